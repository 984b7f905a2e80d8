// SPDX-License-Identifier: GPL-2.0-only
/* The families: their collision chances, counted over every member. */
#include "definitions.h"
#include "keys.h"
#include "sections.h"

#define SMALL_WORD_BITS dphash_test_scale(6, 4)

/* Steps through the members whose multipliers share their low @fixed_bits. */
static bool next_member(struct dphash_member *member, unsigned int fixed_bits)
{
	u64 mask = dphash_mask(member->word_bits);

	if (member->family == DPHASH_FAMILY_GF2) {
		for (unsigned int i = 0; i < member->bits; i++) {
			member->rows[i] = (member->rows[i] + 1) & mask;
			if (member->rows[i])
				return true;
		}
		return false;
	}
	if (member->family == DPHASH_FAMILY_OMA) {
		member->offset = (member->offset + 1) & (mask >> member->bits);
		if (member->offset)
			return true;
	}
	member->multiplier = (member->multiplier + BIT(fixed_bits)) & mask;
	return member->multiplier >> fixed_bits;
}

struct census {
	u64 members;
	u64 colliding;
	u64 near;
};

/* Leaves @member as it was. */
static struct census take_census(struct dphash_member *member, unsigned int fixed_bits,
				 u64 a, u64 b)
{
	u64 mask = dphash_mask(member->word_bits);
	struct census census = { 0 };

	do {
		u64 gap = member->multiplier * (a - b) & mask;

		census.members++;
		census.colliding += dphash_member_hash(member, a) == dphash_member_hash(member, b);
		census.near += min(gap, -gap & mask) <= mask >> member->bits;
	} while (next_member(member, fixed_bits));
	return census;
}

static void check_chance(struct kunit *test, struct dphash_member *member, u64 a, u64 b)
{
	struct census census = take_census(member, 1, a, b);
	u64 scaled = census.colliding << member->bits;

	if (member->family != DPHASH_FAMILY_GF2 &&
	    __ffs64(a - b) >= member->word_bits - member->bits)
		KUNIT_ASSERT_EQ(test, scaled, 0);
	else if (member->family == DPHASH_FAMILY_OMS)
		KUNIT_ASSERT_LE(test, scaled, 2 * census.members);
	else
		KUNIT_ASSERT_EQ(test, scaled, census.members);
}

static void check_all_pairs(struct kunit *test, enum dphash_family family,
			    unsigned int word_bits, unsigned int bits)
{
	struct dphash_member member;

	dphash_member_init(&member, family, word_bits, bits);
	for (u64 a = 0; a < BIT(word_bits); a++) {
		for (u64 b = 0; b < a; b++)
			check_chance(test, &member, a, b);
	}
}

static void pairs_collide_as_rarely_as_promised(struct kunit *test)
{
	for (unsigned int word_bits = 1; word_bits <= SMALL_WORD_BITS; word_bits++) {
		for (unsigned int bits = 1; bits <= word_bits; bits++) {
			check_all_pairs(test, DPHASH_FAMILY_OMS, word_bits, bits);
			check_all_pairs(test, DPHASH_FAMILY_OMA, word_bits, bits);
			if (word_bits * bits <= dphash_test_scale(10, 8))
				check_all_pairs(test, DPHASH_FAMILY_GF2, word_bits, bits);
		}
	}
}

/* So the factor of 2 is no slack in the proof. */
static void oms_reaches_twice_the_ideal_chance(struct kunit *test)
{
	struct dphash_member member;
	struct census census;

	dphash_member_init(&member, DPHASH_FAMILY_OMS, 5, 3);
	census = take_census(&member, 1, 1, 3);
	KUNIT_EXPECT_EQ(test, census.members, 16);
	KUNIT_EXPECT_EQ(test, census.colliding, 4);
}

static void check_conditional_chances(struct kunit *test, struct dphash_member *member,
				      unsigned int fixed_bits)
{
	for (u64 a = 0; a < BIT(member->word_bits); a++) {
		for (u64 b = 0; b < a; b++) {
			struct census census = take_census(member, fixed_bits, a, b);
			u64 count = member->family == DPHASH_FAMILY_OMS ? census.near :
									  census.colliding;
			struct dphash_wide chance;

			chance = dphash_defined_chance(member, member->bits, fixed_bits, a - b);
			KUNIT_ASSERT_EQ(test, chance.low * census.members,
					count << member->word_bits);
			KUNIT_ASSERT_LE(test, census.colliding, census.near);
		}
	}
}

static void check_all_prefixes(struct kunit *test, struct dphash_member *member)
{
	for (unsigned int fixed_bits = 1; fixed_bits <= member->word_bits; fixed_bits++) {
		for (member->multiplier = 1; member->multiplier < BIT(fixed_bits);
		     member->multiplier += 2)
			check_conditional_chances(test, member, fixed_bits);
	}
}

static void conditional_chances_equal_a_count(struct kunit *test)
{
	struct dphash_member member;

	for (unsigned int word_bits = 1; word_bits <= SMALL_WORD_BITS; word_bits++) {
		for (unsigned int bits = 1; bits <= word_bits; bits++) {
			dphash_member_init(&member, DPHASH_FAMILY_OMS, word_bits, bits);
			check_all_prefixes(test, &member);
			dphash_member_init(&member, DPHASH_FAMILY_OMA, word_bits, bits);
			check_all_prefixes(test, &member);
		}
	}
}

/* Every range is the difference of two that start at 0. */
static void check_offset_ranges(struct kunit *test, struct dphash_member *member, u64 a, u64 b)
{
	u64 end = BIT(member->word_bits - 1), before = 0;

	for (member->offset = 0; member->offset < end; member->offset++) {
		KUNIT_ASSERT_EQ(test, before,
				dphash_defined_offsets(member, member->bits, a, b, 0,
						       member->offset));
		before += dphash_member_hash(member, a) == dphash_member_hash(member, b);
	}
	KUNIT_ASSERT_EQ(test, dphash_defined_offsets(member, member->bits, a, b, 0, end), before);
}

/* An odd multiplier only permutes the pairs, so one of them covers all cases. */
static void offset_ranges_equal_a_count(struct kunit *test)
{
	struct dphash_member member;

	for (unsigned int bits = 1; bits <= SMALL_WORD_BITS; bits++) {
		dphash_member_init(&member, DPHASH_FAMILY_OMA, SMALL_WORD_BITS, bits);
		member.multiplier = 11;
		for (u64 a = 0; a < BIT(SMALL_WORD_BITS); a++) {
			for (u64 b = 0; b < a; b++)
				check_offset_ranges(test, &member, a, b);
		}
	}
}

static void wide_sums_carry_and_borrow(struct kunit *test)
{
	struct dphash_wide sum = { 0 };

	dphash_wide_add_product(&sum, 3, U64_MAX);
	dphash_wide_add_product(&sum, 1, 3);
	KUNIT_EXPECT_TRUE(test, sum.high == 3 && sum.low == 0);
	dphash_wide_add_product(&sum, -7, BIT_ULL(63));
	KUNIT_EXPECT_TRUE(test, sum.high == U64_MAX && sum.low == BIT_ULL(63));
	KUNIT_EXPECT_TRUE(test, dphash_wide_is_negative(sum));
	dphash_wide_add_shifted(&sum, (struct dphash_wide){ .low = 5, .high = 1 }, 63);
	KUNIT_EXPECT_TRUE(test, sum.high == BIT_ULL(63) + 2 && sum.low == 0);
	dphash_wide_add_shifted(&sum, (struct dphash_wide){ .low = 3 }, 126);
	KUNIT_EXPECT_TRUE(test, sum.high == BIT_ULL(62) + 2 && sum.low == 0);
	KUNIT_EXPECT_FALSE(test, dphash_wide_is_negative(sum));
}

/* A change to the list changes the images that given keys build. */
static void candidates_are_fixed(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, dphash_candidate_multiplier(0), 0x54ff7cc73997d165ULL);
	KUNIT_EXPECT_EQ(test, dphash_candidate_multiplier(DPHASH_CANDIDATES - 1),
			0x0fe7e8735872d699ULL);
}

static void check_choice(struct kunit *test, struct dphash_member *member, const u64 *words,
			 u32 count, u32 flags)
{
	u64 collisions;

	KUNIT_ASSERT_EQ(test, dphash_member_choose(member, words, count, flags), 0);
	KUNIT_ASSERT_EQ(test, member->searched, !!flags);
	KUNIT_ASSERT_EQ(test, dphash_member_collisions(member, words, count, &collisions), 0);
	KUNIT_ASSERT_EQ(test, collisions, dphash_defined_collisions(member, words, count, 0));
	KUNIT_ASSERT_LE(test, collisions,
			dphash_collision_bound(member->family, count, member->bits));
}

static void candidates_come_before_the_search(struct kunit *test)
{
	u64 *words = kunit_kcalloc(test, 70, sizeof(*words), GFP_KERNEL);
	struct dphash_member member;

	KUNIT_ASSERT_NOT_NULL(test, words);
	for (u8 family = DPHASH_FAMILY_OMS; dphash_is_family(family); family++) {
		for (unsigned int bits = 0; bits <= 12; bits += dphash_test_scale(1, 6)) {
			dphash_test_words(bits % DPHASH_TEST_SHAPES, 64, bits, words, 70);
			dphash_member_init(&member, family, 64, bits);
			check_choice(test, &member, words, 70, DPHASH_OPTION_SEARCH);
			check_choice(test, &member, words, 70, 0);
		}
	}
}

static void check_section(struct kunit *test, const struct dphash_member *member)
{
	struct dphash_builder *builder = dphash_test_write(test, member->family, 0);
	struct dphash_hasher hasher;
	u64 state = member->bits;

	KUNIT_ASSERT_EQ(test, dphash_member_write(member, &builder->writer), 0);
	KUNIT_ASSERT_EQ(test, dphash_hasher_open(dphash_test_read(test), &hasher), 0);
	KUNIT_ASSERT_EQ(test, hasher.bits, member->bits);
	KUNIT_ASSERT_EQ(test, dphash_hasher_reads(&hasher),
			member->family == DPHASH_FAMILY_GF2 ? 8 : 0);
	for (int i = 0; i < 50; i++) {
		u64 word = dphash_test_random(&state);

		KUNIT_ASSERT_EQ(test, dphash_hasher_apply(&hasher, word),
				dphash_member_hash(member, word));
	}
}

static void sections_hash_like_their_members(struct kunit *test)
{
	struct dphash_member member;

	for (u8 family = DPHASH_FAMILY_OMS; dphash_is_family(family); family++) {
		for (unsigned int bits = 0; bits <= 64; bits += dphash_test_scale(1, 16)) {
			dphash_member_init(&member, family, 64, bits);
			dphash_member_candidate(&member, bits % DPHASH_CANDIDATES);
			check_section(test, &member);
		}
	}
}

static struct kunit_case family_cases[] = {
	KUNIT_CASE(pairs_collide_as_rarely_as_promised),
	KUNIT_CASE(oms_reaches_twice_the_ideal_chance),
	KUNIT_CASE(conditional_chances_equal_a_count),
	KUNIT_CASE(offset_ranges_equal_a_count),
	KUNIT_CASE(wide_sums_carry_and_borrow),
	KUNIT_CASE(candidates_are_fixed),
	KUNIT_CASE(candidates_come_before_the_search),
	KUNIT_CASE(sections_hash_like_their_members),
	{}
};

static struct kunit_suite family_suite = {
	.name = "dphash-family",
	.init = dphash_test_sections_init,
	.exit = dphash_test_sections_exit,
	.test_cases = family_cases,
};

kunit_test_suite(family_suite);
