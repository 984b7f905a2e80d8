// SPDX-License-Identifier: GPL-2.0-only
/* Measures while it loads, and shows the samples in /proc/dphash_bench. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/ktime.h>
#include <linux/proc_fs.h>
#include <linux/seq_file.h>
#include <linux/sizes.h>

#include "bench.h"

static uint rounds = 9;
module_param(rounds, uint, 0444);

static const struct workload {
	const char *name;
	unsigned int hit_percent;
	bool chained;
} workloads[] = {
	{ "hit", 100 }, { "miss", 0 }, { "mix", 50 }, { "chain", 100, true },
};

static char *samples;
static size_t samples_size;

static void sample(const struct contest *contest, const char *workload, const char *subject,
		   u64 total, u32 count, const char *unit)
{
	u32 hundredths = div_u64(100 * total, count);

	samples_size += scnprintf(samples + samples_size, SZ_1M - samples_size,
				  "uml\t%s-%s\t%u\t%s\t%u.%02u\t%s\n", contest->name, workload,
				  contest->count, subject, hundredths / 100, hundredths % 100,
				  unit);
}

void bench_size(const struct contest *contest, const char *subject, u64 bytes)
{
	sample(contest, "size", subject, bytes, contest->count, "B/key");
}

int bench_build(const struct contest *contest, const struct dphash_type *type,
		const struct dphash_array *array, struct dphash_table *tables[2])
{
	for (u8 expect = DPHASH_EXPECT_MISSES; expect <= DPHASH_EXPECT_HITS; expect++) {
		const struct dphash_options options = { .expect = expect };
		int err = dphash_table_from_array(type, array, &options, &tables[expect], NULL);

		if (err)
			return err;
		bench_size(contest, expect ? "dphash-hits" : "dphash",
			   dphash_table_info(tables[expect])->bytes);
	}
	return 0;
}

int rhash_peer_fill(struct rhash_peer *peer, const struct rhashtable_params *params, void *nodes,
		    u32 count, size_t node_size)
{
	int err = nodes ? rhashtable_init(&peer->table, params) : -ENOMEM;

	if (err) {
		kvfree(nodes);
		return err;
	}
	peer->nodes = nodes;
	for (u32 row = 0; !err && row < count; row++) {
		struct rhash_head *head = nodes + row * node_size + params->head_offset;

		err = rhashtable_insert_fast(&peer->table, head, *params);
		/* Lookups must not meet a table that is still growing. */
		while (flush_work(&peer->table.run_work))
			cond_resched();
	}
	peer->bytes = rcu_dereference_raw(peer->table.tbl)->size * sizeof(void *) +
		      count * node_size;
	return err;
}

void rhash_peer_free(struct rhash_peer *peer)
{
	if (peer->nodes)
		rhashtable_destroy(&peer->table);
	kvfree(peer->nodes);
}

static u64 set_queries(const struct contest *contest, const struct workload *load)
{
	u64 sum = 0;

	for (u32 i = 0; i < QUERIES; i++) {
		u64 random = scramble(~(u64)i);
		bool hit = (u32)random % 100 < load->hit_percent;
		u32 row = hit ? (u32)(random >> 32) % contest->count :
				contest->count + (random >> 34);

		contest->set_query(contest->state, i, row);
		sum += hit ? row + 1 : 0;
	}
	return sum;
}

/* An untimed pass comes first, so that nobody meets a cold cache. */
static int measure(const struct contest *contest, const struct workload *load,
		   const struct subject *subject, u64 expected)
{
	u64 start, sum;

	if (subject->batched && load->chained)
		return 0;
	rcu_read_lock();
	subject->run(contest->state, load->chained);
	start = ktime_get_ns();
	sum = subject->run(contest->state, load->chained);
	sample(contest, load->name, subject->name, ktime_get_ns() - start, QUERIES, "ns");
	rcu_read_unlock();
	cond_resched();
	if (sum == expected || subject->limit)
		return 0;
	pr_err("%s gives wrong answers to %s-%s\n", subject->name, contest->name, load->name);
	return -EINVAL;
}

int bench_contest(const struct contest *contest)
{
	const struct subject *subject;
	int err = 0;

	for (size_t i = 0; i < ARRAY_SIZE(workloads); i++) {
		u64 expected = set_queries(contest, &workloads[i]);

		for (uint round = 0; round < rounds; round++) {
			for (subject = contest->subjects; !err && subject->name; subject++) {
				if (!subject->slow || round % 4 == 0)
					err = measure(contest, &workloads[i], subject, expected);
			}
		}
	}
	return err;
}

static int show_samples(struct seq_file *file, void *unused)
{
	seq_write(file, samples, samples_size);
	return 0;
}

static int __init bench_init(void)
{
	int err;

	samples = kvmalloc(SZ_1M, GFP_KERNEL);
	if (!samples)
		return -ENOMEM;
	err = bench_integers(1000) ?: bench_integers(100000) ?: bench_integers(1000000) ?:
	      bench_words();
	if (!err && !proc_create_single(KBUILD_MODNAME, 0444, NULL, show_samples))
		err = -ENOMEM;
	if (err)
		kvfree(samples);
	return err;
}

static void __exit bench_exit(void)
{
	remove_proc_entry(KBUILD_MODNAME, NULL);
	kvfree(samples);
}

module_init(bench_init);
module_exit(bench_exit);
MODULE_DESCRIPTION("dphash beside the kernel's own tables");
MODULE_LICENSE("GPL");
MODULE_IMPORT_DPHASH();
