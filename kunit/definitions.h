/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The searches as they are defined, one pair of words at a time. These take
 * quadratic time, and are what the fast searches must agree with.
 */
#ifndef DPHASH_KUNIT_DEFINITIONS_H
#define DPHASH_KUNIT_DEFINITIONS_H

#include "core/family/family.h"
#include "core/family/wide.h"

/*
 * 2^word size times the chance that a pair is near (oms) or collides (oma) in a
 * hash of @bits, given the low @fixed_bits of the multiplier of @member.
 */
struct dphash_wide dphash_defined_chance(const struct dphash_member *member,
					 unsigned int bits, unsigned int fixed_bits,
					 u64 difference);

/* Under how many offsets from @first to before @end two words collide in @bits. */
u64 dphash_defined_offsets(const struct dphash_member *member, unsigned int bits, u64 a,
			   u64 b, u64 first, u64 end);

/* As dphash_member_search_split(), or with 0 @bucket_bits dphash_member_search(). */
void dphash_defined_search(struct dphash_member *member, const u64 *words, u32 count,
			   unsigned int bucket_bits);

/* The pairs whose hashes are equal without their low @dropped_bits. */
u64 dphash_defined_collisions(const struct dphash_member *member, const u64 *words,
			      u32 count, unsigned int dropped_bits);

#endif /* DPHASH_KUNIT_DEFINITIONS_H */
