// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "core/scheme/round.h"

int dphash_round_check_slots(struct dphash_error *error, u32 slots)
{
	if (slots <= BIT(DPHASH_ROUND_MAX_BITS))
		return 0;
	return dphash_fail(error, -E2BIG,
			   "displacement reaches 2^%u slots, not %u; raise the load factor",
			   DPHASH_ROUND_MAX_BITS, slots);
}

static u32 bucket_count(const struct dphash_round *round)
{
	return 1U << round->bucket_bits;
}

static u32 bucket_size(const struct dphash_round *round, u32 bucket)
{
	return round->starts[bucket + 1] - round->starts[bucket];
}

static int group_positions(struct dphash_round *round, const u64 *hashes, u32 *largest)
{
	u32 *starts = round->starts, mask = dphash_mask(round->slot_bits), end = 0;
	unsigned int shift = round->slot_bits;

	for (u32 i = 0; i < round->count; i++) {
		starts[hashes[i] >> shift]++;
		if (dphash_pace(i))
			return -EINTR;
	}
	*largest = 0;
	for (u32 bucket = 0; bucket <= bucket_count(round); bucket++) {
		*largest = max(*largest, starts[bucket]);
		end += starts[bucket];
		starts[bucket] = end;
		if (dphash_pace(bucket))
			return -EINTR;
	}
	for (u32 i = 0; i < round->count; i++) {
		round->positions[--starts[hashes[i] >> shift]] = hashes[i] & mask;
		if (dphash_pace(i))
			return -EINTR;
	}
	return 0;
}

/* Largest first, then by number. @next has room for every size. */
static int queue_buckets(struct dphash_round *round, u32 *next, u32 largest)
{
	for (u32 bucket = 0; bucket < bucket_count(round); bucket++) {
		next[bucket_size(round, bucket)]++;
		if (dphash_pace(bucket))
			return -EINTR;
	}
	for (u32 size = largest; size > 1; size--) {
		u32 buckets = next[size];

		next[size] = round->queued;
		round->queued += buckets;
		if (dphash_pace(size))
			return -EINTR;
	}
	for (u32 bucket = 0; bucket < bucket_count(round); bucket++) {
		u32 size = bucket_size(round, bucket);

		if (size > 1)
			round->queue[next[size]++] = bucket;
		if (dphash_pace(bucket))
			return -EINTR;
	}
	return 0;
}

int dphash_round_init(struct dphash_round *round, const u64 *hashes, u32 count,
		      unsigned int bucket_bits, unsigned int slot_bits)
{
	u32 largest, *next;
	int err;

	*round = (struct dphash_round){
		.count = count,
		.bucket_bits = bucket_bits,
		.slot_bits = slot_bits,
		.starts = dphash_alloc(BIT_ULL(bucket_bits) + 1, sizeof(u32)),
		.positions = dphash_alloc(count, sizeof(u32)),
		.queue = dphash_alloc(count / 2, sizeof(u32)),
	};
	if (!round->starts || !round->positions || !round->queue)
		return -ENOMEM;
	err = group_positions(round, hashes, &largest);
	if (err)
		return err;

	next = dphash_alloc(largest + 1, sizeof(*next));
	if (!next)
		return -ENOMEM;
	err = queue_buckets(round, next, largest);
	dphash_free(next);
	return err;
}

void dphash_round_destroy(struct dphash_round *round)
{
	dphash_free(round->queue);
	dphash_free(round->positions);
	dphash_free(round->starts);
}

/* @seen is a bitmap of positions, and is clear again after a result of 1. */
static int is_distinct(const struct dphash_round *round, u32 bucket, u64 *seen)
{
	u32 start = round->starts[bucket], end = round->starts[bucket + 1];

	for (u32 i = start; i < end; i++) {
		if (dphash_bitmap_test(seen, round->positions[i]))
			return 0;
		dphash_bitmap_set(seen, round->positions[i]);
		if (dphash_pace(i))
			return -EINTR;
	}
	for (u32 i = start; i < end; i++) {
		seen[round->positions[i] / 64] = 0;
		if (dphash_pace(i))
			return -EINTR;
	}
	return 1;
}

int dphash_round_fits(const struct dphash_round *round)
{
	u64 slots = BIT_ULL(round->slot_bits), placed = 0, *seen;
	int fits = round->count <= slots;

	seen = dphash_bitmap_alloc(slots);
	if (!seen)
		return -ENOMEM;
	for (u32 i = 0; fits > 0 && i < round->queued; i++) {
		u32 bucket = round->queue[i], size = bucket_size(round, bucket);

		fits = size * placed < slots ? is_distinct(round, bucket, seen) : 0;
		placed += size;
		if (dphash_pace(i))
			fits = -EINTR;
	}
	dphash_free(seen);
	return fits;
}

/**
 * struct placer - a round in progress
 * @round: its keys
 * @entries: its result
 * @tree: how many placed keys have a slot with a given prefix, at the index
 *	that is a 1 followed by that prefix
 * @steps: work done, for dphash_pace()
 */
struct placer {
	const struct dphash_round *round;
	u8 *entries;
	u32 *tree;
	u32 steps;
};

static void set_entry(struct placer *placer, size_t bucket, u32 displacement)
{
	unsigned int size = dphash_entry_size(placer->round->slot_bits);

	dphash_put(placer->entries + bucket * size, size, displacement);
}

/*
 * Fixes the displacement from the top, each time sending the keys to the
 * halves that hold fewer others. That at least halves the pairs in the way.
 */
static int place_bucket(struct placer *placer, u32 bucket)
{
	const struct dphash_round *round = placer->round;
	const u32 *positions = round->positions + round->starts[bucket];
	u32 size = bucket_size(round, bucket), *tree = placer->tree;
	u32 leaves = 1U << round->slot_bits, displacement = 0, steps = placer->steps;

	for (int bit = round->slot_bits - 1; bit >= 0; bit--) {
		u64 if_clear = 0, if_set = 0;

		for (u32 i = 0; i < size; i++) {
			u32 node = (leaves | (positions[i] ^ displacement)) >> bit;

			if_clear += tree[node];
			if_set += tree[node ^ 1];
			if (dphash_pace(steps++))
				return -EINTR;
		}
		displacement |= (u32)(if_set < if_clear) << bit;
		if (!if_clear || !if_set)
			break;
	}
	for (u32 i = 0; i < size; i++) {
		for (u32 node = leaves | (positions[i] ^ displacement); node; node /= 2)
			tree[node]++;
		if (dphash_pace(steps++))
			return -EINTR;
	}
	set_entry(placer, bucket, displacement);
	placer->steps = steps;
	return 0;
}

static int place_singles(struct placer *placer, enum dphash_singles singles)
{
	const struct dphash_round *round = placer->round;
	const u32 *taken = placer->tree + BIT(round->slot_bits);
	u32 slot = 0;

	for (u32 bucket = 0; bucket < bucket_count(round); bucket++) {
		if (dphash_pace(bucket))
			return -EINTR;
		if (bucket_size(round, bucket) != 1)
			continue;
		if (singles == DPHASH_SINGLES_COUNTED) {
			if (place_bucket(placer, bucket))
				return -EINTR;
			continue;
		}
		for (; taken[slot]; slot++) {
			if (dphash_pace(slot))
				return -EINTR;
		}
		set_entry(placer, bucket, round->positions[round->starts[bucket]] ^ slot++);
	}
	return 0;
}

int dphash_round_place(const struct dphash_round *round, enum dphash_singles singles,
		       u8 *entries)
{
	struct placer placer = {
		.round = round,
		.entries = entries,
		.tree = dphash_alloc(BIT_ULL(round->slot_bits + 1), sizeof(u32)),
	};
	int err = 0;

	if (!placer.tree)
		return -ENOMEM;
	for (u32 i = 0; !err && i < round->queued; i++)
		err = place_bucket(&placer, round->queue[i]);
	if (!err)
		err = place_singles(&placer, singles);
	dphash_free(placer.tree);
	return err;
}

static u64 section_size(unsigned int bucket_bits, unsigned int slot_bits)
{
	return (u64)dphash_entry_size(slot_bits) << bucket_bits;
}

int dphash_round_write(const struct dphash_round *round, enum dphash_singles singles,
		       struct dphash_writer *writer, u8 **entries)
{
	void *data;
	int err;

	err = dphash_writer_add(writer, DPHASH_SECTION_DISPLACEMENTS,
				section_size(round->bucket_bits, round->slot_bits), &data);
	if (err)
		return err;
	if (entries)
		*entries = data;
	return dphash_round_place(round, singles, data);
}

const u8 *dphash_round_take(struct dphash_reader *reader, unsigned int bucket_bits,
			    unsigned int slot_bits)
{
	return dphash_reader_take(reader, DPHASH_SECTION_DISPLACEMENTS,
				  section_size(bucket_bits, slot_bits));
}
