// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "core/filter.h"
#include "core/scheme/group.h"
#include "core/store.h"

#define TASK_ROWS 0x10000

struct fill {
	const struct dphash_rows *rows;
	const struct dphash_function *function;
	struct dphash_filter_image *filter;
	struct dphash_store store;
};

int dphash_store_plan(const struct dphash_rows *rows, u32 slot_count,
		      struct dphash_store_plan *plan)
{
	u32 slot_size = dphash_store_key_bytes(rows->keys.size) + rows->values.size;

	plan->slots_size = (u64)slot_count * slot_size;
	plan->heap_size = 0;
	for (u32 row = 0; !rows->keys.size && row < rows->count; row++) {
		size_t size;

		dphash_column_item(&rows->keys, row, &size);
		plan->heap_size += size > DPHASH_SHORT_SIZE ? size : 0;
		if (dphash_pace(row))
			return -EINTR;
	}
	return 0;
}

/* A long key's cell holds its row for now, in place of the offset. */
static __always_inline void write_key(u8 *slot, u32 key_size, const struct dphash_probe *probe,
				      u32 row)
{
	struct dphash_cell *cell = (struct dphash_cell *)slot;

	if (dphash_is_word(key_size)) {
		dphash_put(slot, key_size, probe->word);
	} else if (key_size) {
		memcpy(slot, probe->bytes, key_size);
	} else if (probe->size <= DPHASH_SHORT_SIZE) {
		struct dphash_short key = dphash_short_pack(probe->bytes, probe->size, false);

		cell->head = cpu_to_le64(key.head);
		cell->tail = cpu_to_le64(key.tail);
	} else {
		cell->head = cpu_to_le64(probe->hash);
		cell->tail = cpu_to_le64((u64)row << DPHASH_CELL_OFFSET_SHIFT |
					 probe->size << DPHASH_CELL_SIZE_SHIFT | DPHASH_CELL_LONG);
	}
}

/* The slots of each group are fetched while the group before is written. */
static __always_inline int fill_rows(const struct fill *fill, u32 first, u32 end, u32 key_size)
{
	const struct dphash_column values = fill->rows->values;
	const struct dphash_store store = fill->store;
	struct dphash_column keys = fill->rows->keys;
	u32 buffers[2][DPHASH_GROUP];
	u32 *ready = buffers[0], *next = buffers[1];
	u32 row = first, count = 0;

	keys.size = key_size;
	if (key_size)
		keys.offsets = NULL;
	while (row < end) {
		u32 fetched = dphash_group_slots(fill->function, &fill->rows->keys, row + count,
						 end, next);

		for (u32 i = 0; i < fetched; i++)
			__builtin_prefetch(dphash_store_slot(&store, next[i]), 1);
		for (u32 i = 0; i < count; i++, row++) {
			const struct dphash_probe probe = dphash_column_probe(&keys, row);
			u64 value = dphash_column_number(&values, row);
			u8 *slot = (u8 *)dphash_store_slot(&store, ready[i]);

			write_key(slot, key_size, &probe, row);
			dphash_put(slot + dphash_store_key_bytes(key_size), values.size, value);
		}
		swap(ready, next);
		count = fetched;
		if (dphash_pace_group(&keys, row))
			return -EINTR;
	}
	return 0;
}

/* The filter cannot be shared out, so it is the first task and the rows catch up. */
static int fill_task(void *context, u32 task, unsigned int worker)
{
	const struct fill *fill = context;
	u32 first = (task - 1) * TASK_ROWS;
	u32 end = min_t(u32, first + TASK_ROWS, fill->rows->count);

	if (!task)
		return fill->filter ? dphash_filter_fill(fill->filter, fill->rows) : 0;
	if (fill->store.key_size == sizeof(u64))
		return fill_rows(fill, first, end, sizeof(u64));
	return fill_rows(fill, first, end, fill->store.key_size);
}

static int fill_heap(const struct fill *fill, u8 *heap)
{
	u64 offset = 0;

	for (u32 i = 0; i < fill->function->extent.slot_count; i++) {
		struct dphash_cell *cell = (struct dphash_cell *)dphash_store_slot(&fill->store, i);
		u64 tail = le64_to_cpu(cell->tail);
		const u8 *key;
		size_t size;

		if (dphash_pace(i))
			return -EINTR;
		if ((u8)tail != DPHASH_CELL_LONG)
			continue;
		key = dphash_column_item(&fill->rows->keys, tail >> DPHASH_CELL_OFFSET_SHIFT,
					 &size);
		memcpy(heap + offset, key, size);
		cell->tail = cpu_to_le64((tail & dphash_mask(DPHASH_CELL_OFFSET_SHIFT)) |
					 offset << DPHASH_CELL_OFFSET_SHIFT);
		offset += size;
		if (dphash_pace_bytes(i, size))
			return -EINTR;
	}
	return 0;
}

/* Keeps the zero key, unless it is a member, from matching an empty slot. */
static int guard_zero_key(const struct fill *fill)
{
	const struct dphash_store *store = &fill->store;
	u8 *zero = dphash_alloc(store->key_size, 1);
	const struct dphash_column zero_key = dphash_column_packed(zero, store->key_size);
	u32 others = 0, lowest = 0;
	u32 slots[DPHASH_GROUP];
	u8 *landing;
	int err = 0;

	if (!zero)
		return -ENOMEM;
	dphash_group_slots(fill->function, &zero_key, 0, 1, slots);
	landing = (u8 *)dphash_store_slot(store, slots[0]);
	dphash_free(zero);
	if (memchr_inv(landing, 0, store->slot_size))
		return 0;
	for (size_t size; !err && others < fill->rows->count; others++) {
		if (!memchr_inv(dphash_column_item(&fill->rows->keys, others, &size), 0,
				store->key_size))
			return 0;
		err = dphash_pace_bytes(others, size);
	}
	while (!err && !memchr_inv(dphash_store_slot(store, lowest), 0, store->key_size))
		err = dphash_pace_bytes(lowest++, store->key_size);
	if (!err)
		memcpy(landing, dphash_store_slot(store, lowest), store->key_size);
	return err;
}

int dphash_store_build(struct dphash_builder *builder, const struct dphash_rows *rows,
		       const struct dphash_function *function,
		       const struct dphash_store_plan *plan,
		       struct dphash_filter_image *filter)
{
	struct fill fill = { .rows = rows, .function = function, .filter = filter };
	void *slots, *heap;
	int err;

	dphash_store_init(&fill.store, rows->keys.size, rows->values.size);
	err = dphash_writer_add(&builder->writer, DPHASH_SECTION_SLOTS, plan->slots_size, &slots);
	if (err)
		return err;
	fill.store.slots = slots;
	err = dphash_run(builder, DIV_ROUND_UP(rows->count, TASK_ROWS) + 1, fill_task, &fill);
	if (err)
		return err;
	if (rows->keys.size)
		return guard_zero_key(&fill);
	err = dphash_writer_add(&builder->writer, DPHASH_SECTION_HEAP, plan->heap_size, &heap);
	return err ?: fill_heap(&fill, heap);
}
