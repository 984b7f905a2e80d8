// SPDX-License-Identifier: GPL-2.0-only
#ifndef DPHASH_BENCH_PEERS_HH
#define DPHASH_BENCH_PEERS_HH

#include <absl/container/flat_hash_map.h>
#include <boost/unordered/unordered_flat_map.hpp>

#include "harness.hh"

/* Each with its own hash, which is what its authors tuned it for. */
template <class Key, class Value>
using boost_map = boost::unordered_flat_map<Key, Value, boost::hash<Key>, std::equal_to<Key>,
					    huge_allocator<std::pair<const Key, Value>>>;

template <class Key, class Value>
using abseil_map = absl::flat_hash_map<Key, Value, absl::Hash<Key>, std::equal_to<Key>,
				       huge_allocator<std::pair<const Key, Value>>>;

/* Returns the bytes that @map took. */
template <class Map, class Key> size_t fill(Map &map, const array<Key> &keys)
{
	size_t before = allocated;

	map.reserve(keys.size());
	for (size_t row = 0; row < keys.size(); row++)
		map.emplace(keys[row], row + 1);
	return allocated - before;
}

template <class Map, class Key>
uint64_t ask_map(const Map &map, const array<Key> &queries, bool chained)
{
	return ask(queries, chained, [&map](const Key &key) -> uint64_t {
		auto found = map.find(key);

		return found == map.end() ? 0 : found->second;
	});
}

template <class Value> array<Value> row_values(size_t count)
{
	array<Value> values(count);

	for (size_t row = 0; row < count; row++)
		values[row] = row + 1;
	return values;
}

#endif
