// SPDX-License-Identifier: GPL-2.0-only
/* The families, as another module sees them. */
#include <kunit/test.h>
#include <linux/dphash_family.h>

#include "core/family/family.h"

static const u64 keys[] = { 0, 1, 2, BIT_ULL(32), BIT_ULL(63), U64_MAX };

static struct dphash_hash_params *params_alloc(struct kunit *test)
{
	struct dphash_hash_params *params = kunit_kzalloc(test, sizeof(*params), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, params);
	return params;
}

static void search_gives_the_known_answer(struct kunit *test)
{
	static const u8 expected[] = { 0, 13, 11, 1, 8, 2 };
	struct dphash_hash_params *params = params_alloc(test);
	struct dphash_hash *hash;

	hash = dphash_hash_search(DPHASH_FAMILY_OMA, 4, keys, ARRAY_SIZE(keys),
				  DPHASH_OPTION_SEARCH);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, hash);
	for (unsigned int i = 0; i < ARRAY_SIZE(keys); i++)
		KUNIT_EXPECT_EQ(test, dphash_hash_u64(hash, keys[i]), expected[i]);
	dphash_hash_get_params(hash, params);
	KUNIT_EXPECT_EQ(test, params->multiplier, 0xd800000010000001ULL);
	dphash_hash_free(hash);
}

static void a_bound_of_zero_means_perfect(struct kunit *test)
{
	for (u8 family = DPHASH_FAMILY_OMS; dphash_is_family(family); family++) {
		unsigned int bits = family == DPHASH_FAMILY_OMS ? 5 : 4;
		struct dphash_hash *hash;
		u64 taken = 0;

		KUNIT_EXPECT_EQ(test, dphash_hash_bound(family, bits - 1, ARRAY_SIZE(keys)), 1);
		KUNIT_EXPECT_EQ(test, dphash_hash_bound(family, bits, ARRAY_SIZE(keys)), 0);
		hash = dphash_hash_search(family, bits, keys, ARRAY_SIZE(keys), 0);
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, hash);
		for (unsigned int i = 0; i < ARRAY_SIZE(keys); i++)
			taken |= BIT_ULL(dphash_hash_u64(hash, keys[i]));
		KUNIT_EXPECT_EQ(test, hweight64(taken), ARRAY_SIZE(keys));
		dphash_hash_free(hash);
	}
}

static void any_parameters_make_a_member(struct kunit *test)
{
	static const struct {
		u64 multiplier;
		u64 offset;
		u64 row;
		u64 hash_of_3;
	} expected[] = {
		[DPHASH_FAMILY_OMS] = { 0x4555555555555555, 0, 0, 0xc },
		[DPHASH_FAMILY_OMA] = { 0x4555555555555555, 0x0fffffffffffffff, 0, 0xd },
		[DPHASH_FAMILY_GF2] = { 0, 0, 0x5555555555555555, 0xf },
	};
	struct dphash_hash_params *params = params_alloc(test);

	for (u8 family = DPHASH_FAMILY_OMS; dphash_is_family(family); family++) {
		struct dphash_hash *hash;

		memset(params, 0x55, sizeof(*params));
		params->multiplier = 0x4555555555555554;
		params->offset = U64_MAX;
		hash = dphash_hash_create(family, 4, params);
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, hash);
		dphash_hash_get_params(hash, params);
		KUNIT_EXPECT_EQ(test, params->multiplier, expected[family].multiplier);
		KUNIT_EXPECT_EQ(test, params->offset, expected[family].offset);
		KUNIT_EXPECT_EQ(test, params->rows[3], expected[family].row);
		KUNIT_EXPECT_EQ(test, params->rows[4], 0);
		KUNIT_EXPECT_EQ(test, dphash_hash_u64(hash, 3), expected[family].hash_of_3);
		dphash_hash_free(hash);
	}
}

static int try_search(enum dphash_family family, unsigned int bits, const u64 *words,
		      size_t count, u32 flags)
{
	struct dphash_hash *hash = dphash_hash_search(family, bits, words, count, flags);
	int err = PTR_ERR_OR_ZERO(hash);

	dphash_hash_free(hash);
	return err;
}

static void arguments_are_checked(struct kunit *test)
{
	static const u64 repeated[] = { 7, 8, 7 };

	KUNIT_EXPECT_EQ(test, try_search(DPHASH_FAMILY_DEFAULT, 4, keys, 6, 0), -EINVAL);
	KUNIT_EXPECT_EQ(test, try_search(DPHASH_FAMILY_GF2 + 1, 4, keys, 6, 0), -EINVAL);
	for (u8 family = DPHASH_FAMILY_OMS; dphash_is_family(family); family++) {
		KUNIT_EXPECT_EQ(test, try_search(family, 65, keys, 6, 0), -EINVAL);
		KUNIT_EXPECT_EQ(test, try_search(family, 4, keys, 6, DPHASH_OPTION_SECRET),
				-EINVAL);
		KUNIT_EXPECT_EQ(test, try_search(family, 4, keys, DPHASH_MAX_KEYS + 1, 0), -E2BIG);
		KUNIT_EXPECT_EQ(test, try_search(family, 4, repeated, 3, 0), -EEXIST);
		KUNIT_EXPECT_EQ(test, try_search(family, 4, NULL, 0, 0), 0);
		KUNIT_EXPECT_EQ(test, try_search(family, 0, keys, 6, DPHASH_OPTION_SEARCH), 0);
		KUNIT_EXPECT_EQ(test, try_search(family, 64, keys, 6, DPHASH_OPTION_SEARCH), 0);
	}
}

static struct kunit_case family_exports_cases[] = {
	KUNIT_CASE(search_gives_the_known_answer),
	KUNIT_CASE(a_bound_of_zero_means_perfect),
	KUNIT_CASE(any_parameters_make_a_member),
	KUNIT_CASE(arguments_are_checked),
	{}
};

static struct kunit_suite family_exports_suite = {
	.name = "dphash-family-exports",
	.test_cases = family_exports_cases,
};

kunit_test_suite(family_exports_suite);
