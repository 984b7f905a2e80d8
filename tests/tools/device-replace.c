// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: device-replace NAME ROUNDS
 *
 * Replaces a table again and again, while a reader on each processor expects
 * every batch to come from one edition: the one that its generation stands for.
 */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "rig.h"

#define EDITIONS 4
#define READERS 2

struct reader {
	pthread_t thread;
	int cpu;
	unsigned int changes;
};

static const char *name;
static uint64_t first_generation;
static atomic_bool done;

static void *read_until_done(void *argument)
{
	struct reader *reader = argument;
	uint64_t last = first_generation, generation = 0;
	int device = open_device();
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(reader->cpu % sysconf(_SC_NPROCESSORS_ONLN), &cpus);
	EXPECT(sched_setaffinity(0, sizeof(cpus), &cpus), 0);
	while (!done) {
		int edition = read_edition(device, name, &generation);

		EXPECT(edition, (generation - first_generation) % EDITIONS);
		CHECK(generation >= last);
		reader->changes += generation != last;
		last = generation;
		sched_yield();
	}
	return NULL;
}

int main(int argc, char **argv)
{
	struct dphash_bytes editions[EDITIONS];
	struct reader readers[READERS] = { 0 };
	int device = open_device();
	unsigned long rounds;
	uint64_t others;

	EXPECT(argc, 3);
	name = argv[1];
	rounds = strtoul(argv[2], NULL, 10);
	for (int i = 0; i < EDITIONS; i++)
		editions[i] = build_edition(i);
	EXPECT(load(device, name, editions[0]), 0);
	first_generation = generation_of(device, name);
	others = version_of(device).used_memory - editions[0].size;

	for (int i = 0; i < READERS; i++) {
		readers[i].cpu = i;
		EXPECT(pthread_create(&readers[i].thread, NULL, read_until_done, &readers[i]), 0);
	}
	for (unsigned long round = 1; round <= rounds; round++) {
		struct dphash_bytes edition = editions[round % EDITIONS];

		EXPECT(load(device, name, edition), 0);
		/* The old table is gone by now, so none can pile up. */
		EXPECT(version_of(device).used_memory, others + edition.size);
	}
	done = true;
	for (int i = 0; i < READERS; i++) {
		EXPECT(pthread_join(readers[i].thread, NULL), 0);
		printf("reader %d saw %u changes\n", i, readers[i].changes);
		CHECK(readers[i].changes >= rounds / 20);
	}
	return 0;
}
