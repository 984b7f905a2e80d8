/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Yielding in loops that read whole keys or values. dphash_pace() alone would
 * let them go through a gigabyte of the longest ones without a break.
 */
#ifndef DPHASH_CORE_PACE_H
#define DPHASH_CORE_PACE_H

#include "core/column.h"

/* Beside the work on a longer item, a yield costs next to nothing. */
#define DPHASH_CHEAP_ITEM_SIZE 256

/* For a @step that read @size bytes. Returns 0 or -EINTR. */
static __always_inline int dphash_pace_bytes(u64 step, size_t size)
{
	return size > DPHASH_CHEAP_ITEM_SIZE ? dphash_yield() : dphash_pace(step);
}

/* The same for a @step that read the item of @row. */
static __always_inline int dphash_pace_item(u64 step, const struct dphash_column *column, u32 row)
{
	size_t size;

	dphash_column_item(column, row, &size);
	return dphash_pace_bytes(step, size);
}

/* The same for a step that read the group of keys from @first. */
static __always_inline int dphash_pace_group(const struct dphash_column *keys, u32 first)
{
	return dphash_is_word(keys->size) ? dphash_pace_by(first, DPHASH_GROUP) : dphash_yield();
}

#endif /* DPHASH_CORE_PACE_H */
