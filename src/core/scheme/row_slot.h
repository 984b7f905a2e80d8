/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The slots of a build's own rows. */
#ifndef DPHASH_CORE_SCHEME_ROW_SLOT_H
#define DPHASH_CORE_SCHEME_ROW_SLOT_H

#include "core/scheme/scheme.h"

/* The level that takes nearly all keys, if the function has one. */
static __always_inline const struct dphash_sweep *
dphash_first_sweep(const struct dphash_function *function)
{
	if (function->scheme != DPHASH_SCHEME_AUTO || !function->automatic.sweep_count)
		return NULL;
	return &function->automatic.sweeps[0];
}

static __always_inline u32 dphash_row_slot(const struct dphash_function *function,
					   const struct dphash_column *keys, u32 row)
{
	const struct dphash_sweep *sweep = dphash_first_sweep(function);
	struct dphash_probe probe;

	if (likely(sweep)) {
		u64 hash = dphash_column_probe(keys, row).hash;
		struct dphash_sweep_key key = dphash_sweep_key(sweep, hash);
		u32 seed = sweep->seeds[key.bucket];

		if (likely(seed != DPHASH_SWEEP_BUMPED))
			return dphash_sweep_slot(key, seed);
	}
	probe = dphash_column_probe(keys, row);
	return dphash_function_slot(function, &probe);
}

#endif /* DPHASH_CORE_SCHEME_ROW_SLOT_H */
