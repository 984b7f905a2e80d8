/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The searches behind dphash_member_search(). */
#ifndef DPHASH_CORE_FAMILY_SEARCH_H
#define DPHASH_CORE_FAMILY_SEARCH_H

#include "core/family/family.h"

static __always_inline unsigned int dphash_parity(u64 word)
{
	const u64 nibbles = 0x1111111111111111ULL;

	word ^= word >> 1;
	word ^= word >> 2;
	return (word & nibbles) * nibbles >> 60 & 1;
}

/* Each needs two words or more, and parameters as from dphash_member_init(). */
int dphash_gf2_search(struct dphash_member *member, const u64 *words, u32 count);

/* @bucket_bits is 0, or as for dphash_member_search_split(). */
int dphash_multiply_search(struct dphash_member *member, const u64 *words, u32 count,
			   unsigned int bucket_bits);

u64 dphash_gf2_hash(const struct dphash_member *member, u64 word);
void dphash_gf2_tabulate(const struct dphash_member *member,
			 struct dphash_gf2_tables *tables);

#endif /* DPHASH_CORE_FAMILY_SEARCH_H */
