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

/* Modulo 2^64. An odd number is its own inverse in 3 bits; a step doubles them. */
static inline u64 dphash_inverse(u64 odd)
{
	u64 result = odd;

	for (unsigned int bits = 3; bits < 64; bits *= 2)
		result *= 2 - odd * result;
	return result;
}

/**
 * struct dphash_goal - one part of the cost that a search keeps down
 * @bits: it counts the pairs that agree in this many top bits of the hash
 * @weight_bits: each costs 2^@weight_bits
 *
 * In a list of goals @bits ascends.
 */
struct dphash_goal {
	unsigned int bits;
	unsigned int weight_bits;
};

/* Each needs two words or more, and parameters as from dphash_member_init(). */
int dphash_gf2_search(struct dphash_member *member, const u64 *words, u32 count);
int dphash_multiplier_search(struct dphash_member *member, const u64 *words, u32 count,
			     const struct dphash_goal *goals, unsigned int goal_count);

/* For the multiplier that @member has. */
int dphash_offset_search(struct dphash_member *member, const u64 *words, u32 count,
			 const struct dphash_goal *goals, unsigned int goal_count);

u64 dphash_gf2_hash(const struct dphash_member *member, u64 word);
void dphash_gf2_tabulate(const struct dphash_member *member,
			 struct dphash_gf2_tables *tables);

#endif /* DPHASH_CORE_FAMILY_SEARCH_H */
