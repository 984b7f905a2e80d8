/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The slots of a build's own rows. */
#ifndef DPHASH_CORE_SCHEME_GROUP_H
#define DPHASH_CORE_SCHEME_GROUP_H

#include "core/scheme/scheme.h"

/* The level that takes nearly all keys, if the function has one. */
static inline const struct dphash_sweep *dphash_first_sweep(const struct dphash_function *function)
{
	if (function->scheme != DPHASH_SCHEME_AUTO || !function->automatic.sweep_count)
		return NULL;
	return &function->automatic.sweeps[0];
}

/* Finds the slots of the group of keys from @first, short of @end. Returns how many. */
u32 dphash_group_slots(const struct dphash_function *function, const struct dphash_column *keys,
		       u32 first, u32 end, u32 slots[DPHASH_GROUP]);

#endif /* DPHASH_CORE_SCHEME_GROUP_H */
