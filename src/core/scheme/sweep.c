// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The buckets are cut into chunks of a fixed size, and each chunk owns a range
 * of the slots. Chunks are therefore independent: they fit the cache, and any
 * number of threads gives the same seeds.
 */
#include "core/scheme/ring.h"

/* Each border between chunks bumps a few keys, which a thorough search minds. */
#define CHUNK_BITS		13
#define THOROUGH_CHUNK_BITS	16

/* The rows are hashed in this many parts at most. */
#define MAX_PARTS		64
#define MIN_PART_ROWS		0x8000

#define SIZE_CLASSES		8
#define STRIDE			16

/*
 * Large buckets are hard to place, so they go first, while their rings are
 * still empty. This is how many buckets each size waits behind the largest.
 */
static const u8 delays[SIZE_CLASSES] = { 0, 233, 130, 79, 47, 29, 11, 0 };

/* A worker's memory for one chunk. */
struct scratch {
	u32 *bounds;
	u32 *turns;
	u16 *order;
	u64 *sorted;
	struct dphash_occupancy taken;
	u32 bumped;
};

/**
 * struct job - the build of one level
 * @set: its keys
 * @sweep: its shape
 * @seeds: its result
 * @thorough: see dphash_sweep_build()
 * @chunk_bits: lg of the buckets in a chunk
 * @chunk_count: chunks
 * @part_count: parts of the rows
 * @block_count: blocks in a chunk's occupancy
 * @cursors: for each part and chunk, first the keys, then where they go
 * @mixed: the keys' mixed hashes, by chunk
 * @scratch: one for each worker
 */
struct job {
	const struct dphash_keyset *set;
	const struct dphash_sweep *sweep;
	u8 *seeds;
	bool thorough;
	unsigned int chunk_bits;
	u32 chunk_count;
	u32 part_count;
	u32 block_count;
	u32 *cursors;
	u64 *mixed;
	struct scratch *scratch;
};

static __always_inline int deal(const struct job *job, u32 part, u64 *out)
{
	const u32 share = DIV_ROUND_UP(job->set->count, job->part_count);
	const u32 end = min((part + 1) * share, job->set->count);
	u32 *cursors = job->cursors + part * job->chunk_count;
	const struct dphash_column keys = job->set->keys;
	const struct dphash_sweep sweep = *job->sweep;
	const unsigned int chunk_bits = job->chunk_bits;

	for (u32 row = part * share; row < end; row++) {
		u64 mixed = dphash_column_probe(&keys, row).hash * sweep.multiplier;
		u32 place = cursors[dphash_sweep_split(&sweep, mixed).bucket >> chunk_bits]++;

		if (out)
			out[place] = mixed;
		if (dphash_pace(row))
			return -EINTR;
	}
	return 0;
}

static int count_part(void *context, u32 part, unsigned int worker)
{
	return deal(context, part, NULL);
}

static int scatter_part(void *context, u32 part, unsigned int worker)
{
	const struct job *job = context;

	return deal(job, part, job->mixed);
}

/* Leaves the last part's cursors at the ends of the chunks. */
static int partition(const struct dphash_builder *builder, struct job *job)
{
	int err = dphash_run(builder, job->part_count, count_part, job);
	u32 total = 0;

	for (u32 chunk = 0; chunk < job->chunk_count; chunk++) {
		for (u32 part = 0; part < job->part_count; part++) {
			u32 *cursor = &job->cursors[part * job->chunk_count + chunk];

			total += *cursor;
			*cursor = total - *cursor;
		}
	}
	return err ?: dphash_run(builder, job->part_count, scatter_part, job);
}

/* Buckets take turns by stride, and within one by size: runs of a size are fast. */
static u32 turn_of(u32 bucket, u32 size)
{
	u32 class = min_t(u32, size, SIZE_CLASSES - 1);

	return (bucket + delays[class]) / STRIDE * SIZE_CLASSES + SIZE_CLASSES - 1 - class;
}

static u32 turn_count(u32 buckets)
{
	return ((buckets + U8_MAX) / STRIDE + 1) * SIZE_CLASSES;
}

/*
 * Sorts a chunk's keys, so that those of bucket i lie from bounds[i] to
 * bounds[i + 1]. Oversized buckets are bumped here, and so count as empty.
 */
static int sort_chunk(const struct job *job, struct scratch *scratch, u32 chunk, u32 buckets)
{
	const u32 *ends = job->cursors + (job->part_count - 1) * job->chunk_count;
	const u32 first = chunk ? ends[chunk - 1] : 0, end = ends[chunk];
	const u32 first_bucket = chunk << job->chunk_bits;
	const struct dphash_sweep sweep = *job->sweep;
	u8 *seeds = job->seeds + first_bucket;
	u32 *cursors = scratch->bounds + 1;
	u64 *sorted = scratch->sorted;
	const u64 *mixed = job->mixed;
	u32 total = 0;

	memset(scratch->bounds, 0, (buckets + 1) * sizeof(*scratch->bounds));
	for (u32 i = first; i < end; i++) {
		cursors[dphash_sweep_split(&sweep, mixed[i]).bucket - first_bucket]++;
		if (dphash_pace(i))
			return -EINTR;
	}
	for (u32 bucket = 0; bucket < buckets; bucket++) {
		u32 size = cursors[bucket];
		bool fits = size <= DPHASH_RING_MAX_KEYS;

		/* An empty bucket keeps this seed, so that a miss stops on this level. */
		seeds[bucket] = fits;
		cursors[bucket] = total;
		total += fits ? size : 0;
	}
	scratch->bumped += end - first - total;
	for (u32 i = first; i < end; i++) {
		u32 bucket = dphash_sweep_split(&sweep, mixed[i]).bucket - first_bucket;

		if (likely(seeds[bucket]))
			sorted[cursors[bucket]++] = mixed[i];
		if (dphash_pace(i))
			return -EINTR;
	}
	return 0;
}

static void schedule_chunk(struct scratch *scratch, u32 buckets)
{
	const u32 *bounds = scratch->bounds;
	u32 *turns = scratch->turns;
	u32 total = 0;

	memset(turns, 0, turn_count(buckets) * sizeof(*turns));
	for (u32 i = 0; i < buckets; i++)
		turns[turn_of(i, bounds[i + 1] - bounds[i])]++;
	for (u32 turn = 0; turn < turn_count(buckets); turn++) {
		total += turns[turn];
		turns[turn] = total - turns[turn];
	}
	for (u32 i = 0; i < buckets; i++)
		scratch->order[turns[turn_of(i, bounds[i + 1] - bounds[i])]++] = i;
}

/* No key of this bucket or a later one has a lower slice. */
static u32 first_slice(const struct dphash_sweep *sweep, u32 bucket)
{
	return div_u64(bucket * sweep->slice_count, sweep->bucket_count);
}

/* Neighbouring chunks meet half way along the rings that they share. */
static void fence_chunk(const struct job *job, struct dphash_occupancy *taken,
			u32 first_bucket, u32 end_bucket)
{
	const struct dphash_sweep *sweep = job->sweep;
	const u32 half = DPHASH_SWEEP_RING / 2;
	u32 border;

	memset(taken->blocks, 0, job->block_count * sizeof(*taken->blocks));
	taken->origin = first_slice(sweep, first_bucket);
	border = first_slice(sweep, end_bucket) - taken->origin + half;
	for (u32 slot = 0; first_bucket && slot < half; slot++)
		dphash_occupancy_flip(taken, slot);
	for (u32 slot = 0; end_bucket < sweep->bucket_count && slot <= half; slot++)
		dphash_occupancy_flip(taken, border + slot);
}

static int equip(const struct job *job, struct scratch *scratch)
{
	u32 buckets = min_t(u32, 1U << job->chunk_bits, job->sweep->bucket_count);

	if (scratch->bounds)
		return 0;
	scratch->bounds = dphash_alloc(buckets + 1, sizeof(*scratch->bounds));
	scratch->turns = dphash_alloc(turn_count(buckets), sizeof(*scratch->turns));
	scratch->order = dphash_alloc(buckets, sizeof(*scratch->order));
	scratch->sorted = dphash_alloc(min(buckets * DPHASH_RING_MAX_KEYS, job->set->count),
				       sizeof(*scratch->sorted));
	scratch->taken.blocks = dphash_alloc(job->block_count, sizeof(*scratch->taken.blocks));
	if (scratch->bounds && scratch->turns && scratch->order && scratch->sorted &&
	    scratch->taken.blocks)
		return 0;
	return -ENOMEM;
}

static int sweep_chunk(void *context, u32 chunk, unsigned int worker)
{
	const struct job *job = context;
	const u32 first = chunk << job->chunk_bits;
	const u32 buckets = min_t(u32, 1U << job->chunk_bits, job->sweep->bucket_count - first);
	struct scratch *scratch = &job->scratch[worker];
	int err = equip(job, scratch) ?: sort_chunk(job, scratch, chunk, buckets);

	if (err)
		return err;
	schedule_chunk(scratch, buckets);
	fence_chunk(job, &scratch->taken, first, first + buckets);
	for (u32 turn = 0; turn < buckets; turn++) {
		u32 bucket = scratch->order[turn];
		u32 size = scratch->bounds[bucket + 1] - scratch->bounds[bucket];
		u8 seed;

		if (!size)
			continue;
		seed = dphash_ring_place(job->sweep, &scratch->taken,
					 scratch->sorted + scratch->bounds[bucket], size,
					 job->thorough);
		job->seeds[first + bucket] = seed;
		if (seed == DPHASH_SWEEP_BUMPED)
			scratch->bumped += size;
		if (dphash_pace(turn))
			return -EINTR;
	}
	return 0;
}

int dphash_sweep_build(const struct dphash_builder *builder,
		       const struct dphash_keyset *set, const struct dphash_sweep *sweep,
		       bool thorough, u8 *seeds, u32 *bumped)
{
	const unsigned int workers = builder->runner->workers;
	const unsigned int chunk_bits = thorough ? THOROUGH_CHUNK_BITS : CHUNK_BITS;
	struct job job = {
		.set = set,
		.sweep = sweep,
		.seeds = seeds,
		.thorough = thorough,
		.chunk_bits = chunk_bits,
		.chunk_count = ((sweep->bucket_count - 1) >> chunk_bits) + 1,
		/* The order within a chunk has no say, so this may follow the workers. */
		.part_count = min_t(u32, set->count / MIN_PART_ROWS + 1,
				    min_t(u32, workers, MAX_PARTS)),
	};
	u32 span = first_slice(sweep, min_t(u32, 1U << chunk_bits, sweep->bucket_count));
	int err = -ENOMEM;

	/* One block for the last ring, and one for each rounding and read ahead. */
	job.block_count = span / DPHASH_OCCUPANCY_BLOCK + 4;
	job.cursors = dphash_alloc(job.part_count * job.chunk_count, sizeof(*job.cursors));
	job.mixed = dphash_alloc(set->count, sizeof(*job.mixed));
	job.scratch = dphash_alloc(workers, sizeof(*job.scratch));
	if (job.cursors && job.mixed && job.scratch)
		err = partition(builder, &job) ?:
		      dphash_run(builder, job.chunk_count, sweep_chunk, &job);

	*bumped = 0;
	for (unsigned int i = 0; job.scratch && i < workers; i++) {
		struct scratch *scratch = &job.scratch[i];

		*bumped += scratch->bumped;
		dphash_free(scratch->bounds);
		dphash_free(scratch->turns);
		dphash_free(scratch->order);
		dphash_free(scratch->sorted);
		dphash_free(scratch->taken.blocks);
	}
	dphash_free(job.scratch);
	dphash_free(job.mixed);
	dphash_free(job.cursors);
	return err;
}
