// SPDX-License-Identifier: GPL-2.0-only
/*
 * Readers of a table of editions, as tests/tools/rig.h builds them: every value
 * holds its key and the edition, so a mixture of two tables shows.
 */
#include <linux/delay.h>
#include <linux/kthread.h>

#include "driver.h"

#define EDITION_KEYS	256
#define MAX_READERS	2

static struct dphash_ref *ref;
static char name[DPHASH_NAME_SIZE];
static struct task_struct *readers[MAX_READERS];
static atomic_t rounds[DRIVER_CONTEXTS], changes, torn;

static bool is_whole(const struct dphash_table *table, u32 *edition)
{
	u64 value;

	if (dphash_lookup_u64(table, 0, &value))
		return false;
	*edition = upper_32_bits(value);
	for (u64 key = 1; key < EDITION_KEYS; key += 5) {
		if (dphash_lookup_u64(table, key, &value) || value != ((u64)*edition << 32 | key))
			return false;
	}
	return true;
}

static void read_table(void *last_edition)
{
	u32 by_ref = 0, by_name, *last = last_edition;

	rcu_read_lock();
	if (!is_whole(dphash_dereference(ref), &by_ref) ||
	    !is_whole(dphash_find(name, sizeof(name)), &by_name))
		atomic_inc(&torn);
	rcu_read_unlock();
	if (by_ref != *last)
		atomic_inc(&changes);
	*last = by_ref;
}

static int read_until_stopped(void *unused)
{
	u32 last_edition = 0;

	while (!kthread_should_stop()) {
		for (int context = 0; context < DRIVER_CONTEXTS; context++) {
			if (driver_run_in(context, read_table, &last_edition))
				atomic_inc(&rounds[context]);
		}
		/* Waking up interrupts whatever else runs here, at any point. */
		usleep_range(200, 400);
	}
	return 0;
}

static void stop_readers(void)
{
	for (int cpu = 0; cpu < MAX_READERS; cpu++) {
		if (readers[cpu])
			kthread_stop(readers[cpu]);
		readers[cpu] = NULL;
	}
	dphash_close(ref);
	ref = NULL;
}

int driver_watch(const char *command)
{
	stop_readers();
	if (!*command)
		return 0;
	ref = dphash_open(command);
	if (IS_ERR(ref))
		return PTR_ERR(ref);
	strscpy_pad(name, command, sizeof(name));

	for (int cpu = 0; cpu < MAX_READERS && cpu_online(cpu); cpu++) {
		struct task_struct *reader;

		reader = kthread_run_on_cpu(read_until_stopped, NULL, cpu, "dphash_watch/%u");
		if (IS_ERR(reader)) {
			stop_readers();
			return PTR_ERR(reader);
		}
		readers[cpu] = reader;
	}
	return 0;
}

void driver_watch_show(struct seq_file *file)
{
	seq_printf(file, "task=%d hardirq=%d nmi=%d changes=%d torn=%d\n",
		   atomic_read(&rounds[DRIVER_TASK]), atomic_read(&rounds[DRIVER_HARDIRQ]),
		   atomic_read(&rounds[DRIVER_NMI]), atomic_read(&changes), atomic_read(&torn));
}
