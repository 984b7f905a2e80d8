// SPDX-License-Identifier: GPL-2.0-only
#include <kunit/test.h>
#include <linux/dphash.h>
#include <linux/in6.h>

struct row {
	u8 tiny;
	u64 wide;
	char code[4];
	const char *name;
	struct dphash_bytes address;
	u16 length;
};

static const struct row rows[] = {
	{ 0, 1ULL << 40, "", "zero", { "\xc0\0\2\0", 4 }, 24 },
	{ 255, 7, { 'f', 'u', 'l', 'l' }, "", { "\xc0\0\2\x80", 4 }, 25 },
	{ 9, 8, "a\0z", "zero", { "\x20\x01\x0d\xb8\0\0\0\0\0\0\0\0\0\0\0\0", 16 }, 32 },
};

#define TYPE(of_key, of_value) \
	(&(struct dphash_type){ DPHASH_KEY_##of_key, DPHASH_VALUE_##of_value })
#define MEMBER(how, member) DPHASH_MEMBER(how, struct row, member)
#define ARRAY(...) \
	(&(struct dphash_array){ rows, ARRAY_SIZE(rows), sizeof(rows[0]), __VA_ARGS__ })

static void array_exit(struct kunit *test)
{
	dphash_table_free(test->priv);
}

/* The table lasts until the next build. */
static struct dphash_table *build(struct kunit *test, const struct dphash_type *type,
				  const struct dphash_array *array)
{
	struct dphash_table *table;
	struct dphash_error error;
	int err = dphash_table_from_array(type, array, NULL, &table, &error);

	dphash_table_free(test->priv);
	test->priv = table;
	KUNIT_ASSERT_EQ_MSG(test, err, 0, "%s", error.message);
	return table;
}

static void refuse(struct kunit *test, const struct dphash_type *type,
		   const struct dphash_array *array, int code, u32 row, const char *words)
{
	struct dphash_table *table;
	struct dphash_error error;

	KUNIT_ASSERT_EQ_MSG(test, dphash_table_from_array(type, array, NULL, &table, &error), code,
			    "%s", words);
	KUNIT_EXPECT_NULL(test, table);
	KUNIT_EXPECT_EQ(test, error.row, row);
	KUNIT_EXPECT_NOT_NULL_MSG(test, strstr(error.message, words), "%s", error.message);
}

static void test_numbers(struct kunit *test)
{
	struct dphash_table *table;
	u64 value;

	table = build(test, TYPE(U32, U64),
		      ARRAY(MEMBER(NUMBER, tiny), .value = MEMBER(NUMBER, wide)));
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		KUNIT_EXPECT_EQ(test, dphash_lookup_u32(table, rows[i].tiny, &value), 0);
		KUNIT_EXPECT_EQ(test, value, rows[i].wide);
	}
	KUNIT_EXPECT_EQ(test, dphash_lookup_u32(table, 1, NULL), -ENOENT);

	table = build(test, TYPE(U64, U32), ARRAY(.key = MEMBER(NUMBER, wide)));
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		KUNIT_EXPECT_EQ(test, dphash_lookup_u64(table, rows[i].wide, &value), 0);
		KUNIT_EXPECT_EQ(test, value, i);
	}
}

static void test_strings(struct kunit *test)
{
	static const char *const codes[] = { "", "full", "a" };
	struct dphash_table *table;
	const char *name;
	size_t size;
	u64 value;

	table = build(test, TYPE(STRING, STRING),
		      ARRAY(MEMBER(CHARS, code), .value = MEMBER(STRING, name)));
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		KUNIT_ASSERT_EQ(test, dphash_lookup_bytes(table, codes[i], strlen(codes[i]),
							  &value), 0);
		name = dphash_value_bytes(table, value, &size);
		KUNIT_ASSERT_EQ(test, size, strlen(rows[i].name));
		KUNIT_EXPECT_MEMEQ(test, name, rows[i].name, size);
	}

	table = build(test, TYPE(HEX, NONE), ARRAY(.key = MEMBER(BYTES, code)));
	KUNIT_EXPECT_EQ(test, dphash_lookup_bytes(table, "a\0z", 4, NULL), 0);
	KUNIT_EXPECT_EQ(test, dphash_lookup_bytes(table, "a\0\0", 4, NULL), -ENOENT);
}

static void test_prefixes(struct kunit *test)
{
	const struct in6_addr ipv6 = { .s6_addr = { 0x20, 0x01, 0x0d, 0xb8, 0xff } };
	struct dphash_table *table;
	unsigned int matched;
	u64 value;

	table = build(test, TYPE(IP, U32),
		      ARRAY(MEMBER(SLICE, address), .extent = MEMBER(NUMBER, length)));
	KUNIT_EXPECT_EQ(test, dphash_lookup_ipv4(table, htonl(0xc0000281), &value, &matched), 0);
	KUNIT_EXPECT_TRUE(test, value == 1 && matched == 25);
	KUNIT_EXPECT_EQ(test, dphash_lookup_ipv6(table, &ipv6, &value, &matched), 0);
	KUNIT_EXPECT_TRUE(test, value == 2 && matched == 32);

	table = build(test, TYPE(IP, NONE), ARRAY(.key = MEMBER(SLICE, address)));
	KUNIT_EXPECT_EQ(test, dphash_lookup_ipv4(table, htonl(0xc0000280), NULL, NULL), 0);
	KUNIT_EXPECT_EQ(test, dphash_lookup_ipv4(table, htonl(0xc0000281), NULL, NULL), -ENOENT);
	KUNIT_EXPECT_EQ(test, dphash_lookup_ipv6(table, &ipv6, NULL, NULL), -ENOENT);
}

static void test_bad_rows(struct kunit *test)
{
	char *endless = kunit_kzalloc(test, DPHASH_MAX_KEY_SIZE + 2, GFP_KERNEL);
	const char *names[2] = { "fine", NULL };
	const struct dphash_array pointers = {
		.base = names,
		.count = ARRAY_SIZE(names),
		.stride = sizeof(names[0]),
		.key = { DPHASH_MEMBER_STRING, 0, sizeof(names[0]) },
	};

	refuse(test, TYPE(U32, NONE), ARRAY(.key = MEMBER(NUMBER, wide)), -ERANGE, 0, "32 bits");
	refuse(test, TYPE(STRING, U32), ARRAY(.key = MEMBER(STRING, name)), -EEXIST, 2, "");
	refuse(test, TYPE(IP, NONE), ARRAY(MEMBER(SLICE, address), .extent = MEMBER(NUMBER, wide)),
	       -EINVAL, 0, "prefix length");
	refuse(test, TYPE(STRING, NONE), &pointers, -EINVAL, 1, "NULL");

	KUNIT_ASSERT_NOT_NULL(test, endless);
	names[1] = memset(endless, 'x', DPHASH_MAX_KEY_SIZE);
	build(test, TYPE(STRING, NONE), &pointers);
	endless[DPHASH_MAX_KEY_SIZE] = 'x';
	refuse(test, TYPE(STRING, NONE), &pointers, -EINVAL, 1, "4096");
}

static void test_bad_descriptions(struct kunit *test)
{
	static const struct {
		struct dphash_type type;
		struct dphash_array_member key, extent, value;
		const char *words;
	} cases[] = {
		{ .words = "no key" },
		{ .key = MEMBER(NUMBER, wide), .words = "not be a NUMBER" },
		{ { DPHASH_KEY_U32 }, MEMBER(BYTES, code), .words = "must be a NUMBER" },
		{ .key = MEMBER(STRING, tiny), .words = "contradicts" },
		{ .key = { DPHASH_MEMBER_BYTES, sizeof(struct row), 1 }, .words = "stride" },
		{ .key = MEMBER(CHARS, code), .extent = MEMBER(NUMBER, tiny), .words = "extent" },
		{ .key = MEMBER(CHARS, code), .value = MEMBER(NUMBER, tiny), .words = "a set" },
		{ { .value = DPHASH_VALUE_HEX }, MEMBER(CHARS, code), .words = "need a value" },
	};
	struct dphash_array *huge = ARRAY(.key = MEMBER(NUMBER, wide));

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		refuse(test, &cases[i].type,
		       ARRAY(cases[i].key, .extent = cases[i].extent, .value = cases[i].value),
		       -EINVAL, DPHASH_NO_ROW, cases[i].words);
	huge->count = DPHASH_MAX_KEYS + 1;
	refuse(test, TYPE(U64, NONE), huge, -E2BIG, DPHASH_NO_ROW, "268435456");
}

static struct kunit_case array_cases[] = {
	KUNIT_CASE(test_numbers),
	KUNIT_CASE(test_strings),
	KUNIT_CASE(test_prefixes),
	KUNIT_CASE(test_bad_rows),
	KUNIT_CASE(test_bad_descriptions),
	{}
};

static struct kunit_suite array_suite = {
	.name = "dphash-array",
	.exit = array_exit,
	.test_cases = array_cases,
};

kunit_test_suite(array_suite);
