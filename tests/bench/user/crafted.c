// SPDX-License-Identifier: GPL-2.0-only
#include "core/scheme/auto.h"
#include "crafted.h"

/* Keeps the words that fall into the first 32nd of the buckets on both sweeps. */
void craft_bumped_keys(uint64_t *keys, size_t count)
{
	static const u64 multipliers[] = DPHASH_AUTO_MULTIPLIERS;

	for (u64 word = 0; count; word++) {
		u64 hash = dphash_hash_word(word);

		if (!((hash * multipliers[0] | hash * multipliers[1]) >> 59))
			keys[--count] = word;
	}
}
