// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Many lookups at once. Keys go through each step in groups, so that the cache
 * misses of a step overlap, and no branch depends on whether a key is there.
 */
#include "core/key/kind.h"
#include "core/route.h"

#define GROUP 64

static __always_inline u64 word_at(const void *keys, u32 size, size_t i)
{
	return size == sizeof(u64) ? ((const u64 *)keys)[i] : ((const u32 *)keys)[i];
}

/* Lists the keys that pass the filter, and answers for the others. */
static __always_inline u32 sift(const struct dphash_map *map, const void *keys, u32 size,
				u32 count, u8 *passed, bool *found)
{
	const struct dphash_filter filter = map->filter;
	u64 admitted = 0;
	u32 kept = 0;

	memset(found, 0, count);
	while (count--) {
		u64 hash = dphash_hash_word(word_at(keys, size, count));

		admitted = 2 * admitted + dphash_filter_admits(&filter, hash);
	}
	for (; admitted; admitted &= admitted - 1)
		passed[kept++] = __ffs64(admitted);
	return kept;
}

static __always_inline size_t word_group(const struct dphash_map *map, bool filtered,
					 const void *keys, u32 size, u32 count, u64 *values,
					 bool *found)
{
	const struct dphash_sweep sweep = map->function.automatic.sweeps[0];
	const struct dphash_store store = map->store;
	const u8 *slots[GROUP];
	u8 passed[GROUP];
	size_t hits = 0;

	if (filtered)
		count = sift(map, keys, size, count, passed, found);
	for (u32 n = 0; n < count; n++) {
		u64 word = word_at(keys, size, filtered ? passed[n] : n);
		struct dphash_sweep_key key = dphash_sweep_key(&sweep, dphash_hash_word(word));
		u32 seed = sweep.seeds[key.bucket];
		size_t index = dphash_sweep_slot(&sweep, key, seed);

		if (unlikely(seed == DPHASH_SWEEP_BUMPED))
			index = dphash_map_word_slot(map, word);
		slots[n] = dphash_store_slot(&store, index);
		__builtin_prefetch(slots[n]);
	}
	for (u32 n = 0; n < count; n++) {
		u32 i = filtered ? passed[n] : n;
		bool hit = dphash_store_has_word(&store, slots[n], size, word_at(keys, size, i));

		if (values)
			values[i] = dphash_store_value(&store, slots[n], size);
		found[i] = hit;
		hits += hit;
	}
	return hits;
}

static __always_inline ssize_t word_batch(const struct dphash_table *table,
					  enum dphash_key_kind kind, const void *keys, u32 size,
					  size_t count, u64 *values, bool *found)
{
	const struct dphash_map *map;
	size_t hits = 0;

	if (!table)
		return -ENODEV;
	if (table->info.type.key != kind)
		return -EINVAL;
	map = &table->map;
	if (map->route != DPHASH_ROUTE_FILTER_SWEEP && map->route != DPHASH_ROUTE_SWEEP) {
		for (size_t i = 0; i < count; i++) {
			u64 word = word_at(keys, size, i), *value = values ? &values[i] : NULL;

			found[i] = !(size == sizeof(u64) ? dphash_lookup_u64(table, word, value) :
							   dphash_lookup_u32(table, word, value));
			hits += found[i];
		}
		return hits;
	}
	for (size_t i = 0; i < count; i += GROUP) {
		const void *group = (const u8 *)keys + i * size;
		u32 members = min_t(size_t, count - i, GROUP);
		u64 *answers = values ? values + i : NULL;

		if (map->route == DPHASH_ROUTE_FILTER_SWEEP)
			hits += word_group(map, true, group, size, members, answers, found + i);
		else
			hits += word_group(map, false, group, size, members, answers, found + i);
	}
	return hits;
}

/**
 * dphash_lookup_batch_u32() - look up many keys in a table of u32 keys
 * @table: the table, or NULL
 * @keys: the keys
 * @count: how many; the call does not yield, and is at full speed from 256
 * @values: gets the value of each key that is found; may be NULL
 * @found: gets whether each key is there
 *
 * Context: Any context, NMI included. A published table needs rcu_read_lock().
 * Return: The number of keys found, -EINVAL or -ENODEV.
 */
ssize_t dphash_lookup_batch_u32(const struct dphash_table *table, const u32 *keys,
				size_t count, u64 *values, bool *found)
{
	return word_batch(table, DPHASH_KEY_U32, keys, sizeof(*keys), count, values, found);
}

/**
 * dphash_lookup_batch_u64() - look up many keys in a table of u64 keys
 * @table: the table, or NULL
 * @keys: the keys
 * @count: how many; the call does not yield, and is at full speed from 256
 * @values: gets the value of each key that is found; may be NULL
 * @found: gets whether each key is there
 *
 * Context: Any context, NMI included. A published table needs rcu_read_lock().
 * Return: The number of keys found, -EINVAL or -ENODEV.
 */
ssize_t dphash_lookup_batch_u64(const struct dphash_table *table, const u64 *keys,
				size_t count, u64 *values, bool *found)
{
	return word_batch(table, DPHASH_KEY_U64, keys, sizeof(*keys), count, values, found);
}

/* Starts to fetch the slots that the keys of an exact table will need. */
static void prefetch_slots(const struct dphash_table *table, const struct dphash_bytes *keys,
			   u32 count)
{
	const bool lower = table->info.type.flags & DPHASH_TYPE_IGNORE_CASE;
	const struct dphash_map *map = &table->map;
	const u32 key_size = map->store.key_size;

	for (u32 i = 0; i < count; i++) {
		size_t index;
		u64 hash;

		if (key_size ? keys[i].size != key_size : keys[i].size > DPHASH_MAX_KEY_SIZE)
			continue;
		hash = dphash_probe(key_size, keys[i].data, keys[i].size, lower).hash;
		if (!dphash_route_index(map, map->route, hash, hash, &index))
			__builtin_prefetch(dphash_store_slot(&map->store, index));
	}
}

/**
 * dphash_lookup_batch() - look up many keys in a table of any kind
 * @table: the table, or NULL
 * @keys: the keys, each as dphash_lookup() takes it
 * @count: how many; the call does not yield
 * @values: gets the value of each key that is found; may be NULL
 * @found: gets whether each key is there
 *
 * Context: Any context, NMI included. A published table needs rcu_read_lock().
 * Return: The number of keys found, -ENODEV, or -EINVAL if some key has a size
 * that does not suit the table.
 */
ssize_t dphash_lookup_batch(const struct dphash_table *table, const struct dphash_bytes *keys,
			    size_t count, u64 *values, bool *found)
{
	size_t hits = 0;
	bool swept;

	if (!table)
		return -ENODEV;
	swept = dphash_kind_ops(table->info.type.key)->exact &&
		(table->map.route == DPHASH_ROUTE_FILTER_SWEEP ||
		 table->map.route == DPHASH_ROUTE_SWEEP);
	for (size_t i = 0; i < count; i++) {
		u64 *value = values ? &values[i] : NULL;
		int err;

		if (swept && i % GROUP == 0)
			prefetch_slots(table, keys + i, min_t(size_t, count - i, GROUP));
		if (table->info.type.key == DPHASH_KEY_STRING)
			err = dphash_lookup_bytes(table, keys[i].data, keys[i].size, value);
		else
			err = dphash_lookup(table, keys[i].data, keys[i].size, value, NULL);
		if (unlikely(err == -EINVAL))
			return err;
		found[i] = !err;
		hits += !err;
	}
	return hits;
}
