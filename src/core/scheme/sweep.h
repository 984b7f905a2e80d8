/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * A sweep level: bucket-and-seed hashing as in PHast (Beling and Sanders 2025),
 * with the ring placement of Vigna's PHastR.
 *
 * A key's hash picks a bucket, and in proportion a slice of the slots. The
 * bucket's 8-bit seed picks a place on the ring that starts at the slice. Seed 0
 * bumps the whole bucket to the next level. Nothing is ever retried, so a level
 * takes linear time on any input; it just may bump every key.
 */
#ifndef DPHASH_CORE_SCHEME_SWEEP_H
#define DPHASH_CORE_SCHEME_SWEEP_H

#include "core/scheme/ops.h"

#define DPHASH_SWEEP_BUMPED	0
#define DPHASH_SWEEP_RING	1024

struct dphash_sweep {
	u64 multiplier;
	u64 bucket_count;
	u64 slice_count;
	const u8 *seeds;
	u32 first_slot;
};

/* A key on one level. @offsets holds a place on the ring for each of 4 patterns. */
struct dphash_sweep_key {
	u64 bucket;
	u64 slice;
	u64 offsets;
};

static __always_inline struct dphash_sweep_key
dphash_sweep_split(const struct dphash_sweep *sweep, u64 mixed)
{
	struct dphash_sweep_key key;

	key.bucket = dphash_multiply(mixed, sweep->bucket_count, &key.offsets);
	key.slice = dphash_mulhi(mixed, sweep->slice_count);
	return key;
}

static __always_inline struct dphash_sweep_key
dphash_sweep_key(const struct dphash_sweep *sweep, u64 hash)
{
	return dphash_sweep_split(sweep, hash * sweep->multiplier);
}

/* Within the level. The low two bits of the seed are its pattern. */
static __always_inline u64 dphash_sweep_slot(struct dphash_sweep_key key, u32 seed)
{
	return key.slice + ((u32)(key.offsets >> (16 * seed & 63)) + 4 * seed) % DPHASH_SWEEP_RING;
}

static inline u64 dphash_sweep_slot_count(const struct dphash_sweep *sweep)
{
	return sweep->slice_count + DPHASH_SWEEP_RING - 1;
}

/*
 * Finds the @seeds of a level, and counts the keys that they bump. A @thorough
 * search packs tighter and takes longer.
 */
int dphash_sweep_build(const struct dphash_builder *builder,
		       const struct dphash_keyset *set, const struct dphash_sweep *sweep,
		       bool thorough, u8 *seeds, u32 *bumped);

#endif /* DPHASH_CORE_SCHEME_SWEEP_H */
