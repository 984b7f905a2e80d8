// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "core/scheme/group.h"

static noinline u32 row_slot(const struct dphash_function *function,
			     const struct dphash_column *keys, u32 row)
{
	const struct dphash_probe probe = dphash_column_probe(keys, row);

	return dphash_function_slot(function, &probe);
}

u32 dphash_group_slots(const struct dphash_function *function, const struct dphash_column *keys,
		       u32 first, u32 end, u32 slots[DPHASH_GROUP])
{
	const struct dphash_sweep *level = dphash_first_sweep(function);
	u32 count = min_t(u32, end - first, DPHASH_GROUP);
	struct dphash_sweep sweep;
	u64 hashes[DPHASH_GROUP];

	if (!level) {
		for (u32 i = 0; i < count; i++)
			slots[i] = row_slot(function, keys, first + i);
		return count;
	}
	sweep = *level;
	count = dphash_column_hashes(keys, first, end, hashes);
	for (u32 i = 0; i < count; i++)
		__builtin_prefetch(sweep.seeds + dphash_sweep_key(&sweep, hashes[i]).bucket);
	for (u32 i = 0; i < count; i++) {
		struct dphash_sweep_key key = dphash_sweep_key(&sweep, hashes[i]);
		u32 seed = sweep.seeds[key.bucket];

		if (likely(seed != DPHASH_SWEEP_BUMPED))
			slots[i] = dphash_sweep_slot(&sweep, key, seed);
		else
			slots[i] = row_slot(function, keys, first + i);
	}
	return count;
}
