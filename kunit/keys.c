// SPDX-License-Identifier: GPL-2.0-only
#include "keys.h"

#define LONGEST_STRING	48
#define CLUSTER_BITS	5
/* Crafted words keep to this share of the hashes, as a power of two. */
#define NARROW_BITS	6

const char *const dphash_test_shape_names[DPHASH_TEST_SHAPES] = {
	[DPHASH_TEST_RANDOM] = "random",
	[DPHASH_TEST_STRIDED] = "strided",
	[DPHASH_TEST_SEQUENTIAL] = "sequential",
	[DPHASH_TEST_HIGH_BITS] = "high-bits",
	[DPHASH_TEST_CLUSTERED] = "clustered",
	[DPHASH_TEST_TWO_BITS] = "two-bits",
	[DPHASH_TEST_CRAFTED] = "crafted",
};

/* A permutation of the numbers of @bits: each step can be undone. */
static u64 scramble(u64 number, unsigned int bits)
{
	u64 mask = dphash_mask(bits);

	number &= mask;
	for (int round = 0; round < 3; round++) {
		number = (number * DPHASH_MIX_LEFT + DPHASH_MIX_RIGHT) & mask;
		number ^= number >> (bits / 2);
	}
	return number;
}

u64 dphash_test_random(u64 *state)
{
	*state += DPHASH_MIX_WORD;
	return scramble(*state, 64);
}

static u64 pick_stride(u64 random, unsigned int spare_bits)
{
	static const u64 strides[] = { 250, 4096, 1000003, 0x100000001, BIT_ULL(40) };
	u64 stride = strides[dphash_mulhi(random, ARRAY_SIZE(strides))];

	while (stride > 1 && stride > dphash_mask(spare_bits))
		stride /= 2;
	return stride;
}

/* The next number with as many bits set, or else the first with one more. */
static u64 next_sparse(u64 word, unsigned int bits)
{
	u64 carried = word + (word & -word);

	if (!carried || carried > dphash_mask(bits))
		return dphash_mask(hweight64(word) + 1);
	return carried | (word ^ carried) >> 2 >> __ffs64(word);
}

static u64 next_narrow(u64 *counter, unsigned int bits, unsigned int spare_bits)
{
	unsigned int narrow = min_t(int, NARROW_BITS, spare_bits - 1);
	u64 word;

	do {
		word = scramble((*counter)++, bits);
	} while (dphash_hash_word(word) > U64_MAX >> narrow);
	return word;
}

void dphash_test_words(enum dphash_test_shape shape, unsigned int bits, u64 seed,
		       u64 *words, u32 count)
{
	unsigned int spare_bits = bits - max(dphash_lg(count), 1U);
	u64 state = seed, start = dphash_test_random(&state);
	u64 stride = pick_stride(dphash_test_random(&state), spare_bits);

	for (u32 i = 0; i < count; i++) {
		u64 word;

		switch (shape) {
		case DPHASH_TEST_STRIDED:
			word = start + i * stride;
			break;
		case DPHASH_TEST_SEQUENTIAL:
			word = seed & 1 ? ~(u64)i : i;
			break;
		case DPHASH_TEST_HIGH_BITS:
			word = (u64)i << spare_bits;
			break;
		case DPHASH_TEST_CLUSTERED:
			word = scramble(start + (i >> CLUSTER_BITS), bits - CLUSTER_BITS);
			word = word << CLUSTER_BITS | (i & dphash_mask(CLUSTER_BITS));
			break;
		case DPHASH_TEST_TWO_BITS:
			word = i ? next_sparse(words[i - 1], bits) : 3;
			break;
		case DPHASH_TEST_CRAFTED:
			word = next_narrow(&start, bits, spare_bits);
			break;
		default:
			word = scramble(start + i, bits);
		}
		words[i] = word & dphash_mask(bits);
	}
}

/* Half the strings are the word without its leading zeros, so 0 is empty. */
static u32 string_size(u64 word, bool crafted)
{
	u32 random = scramble(word, 64) >> 32;
	u32 shortest = crafted ? 16 : 9;

	if (!crafted && (!word || random & 1))
		return DIV_ROUND_UP(fls64(word), 8);
	return shortest + random / 2 % (LONGEST_STRING - shortest + 1);
}

/*
 * A key ends in its word. The fixed hash ends in a product, and the eight bytes
 * before the word of a crafted key make one factor zero.
 */
static void spell(u8 *key, u32 size, u64 word, unsigned int word_size, bool crafted)
{
	memset(key, 'k', size);
	dphash_put(key + size - word_size, word_size, word);
	if (crafted)
		put_unaligned_le64(DPHASH_MIX_LEFT, key + size - word_size - 8);
}

int dphash_test_keys(enum dphash_test_shape shape, u32 size, u64 seed, u32 count,
		     struct dphash_column *keys)
{
	bool crafted = shape == DPHASH_TEST_CRAFTED && !dphash_is_word(size);
	unsigned int word_size = size ? min(size - (crafted ? 8 : 0), 8U) : 8;
	u8 *data = dphash_alloc(count, size ?: LONGEST_STRING);
	u64 *offsets = dphash_alloc(count + 1, sizeof(*offsets));
	u64 *words = dphash_alloc(count, sizeof(*words));
	struct dphash_column spelled = dphash_column_packed(data, size);
	int err = -ENOMEM;

	if (!data || !offsets || !words)
		goto out;
	dphash_test_words(crafted ? DPHASH_TEST_RANDOM : shape, 8 * word_size, seed,
			  words, count);
	for (u32 i = 0; i < count; i++) {
		u32 length = size ?: string_size(words[i], crafted);

		spell(data + offsets[i], length, words[i], min(word_size, length), crafted);
		offsets[i + 1] = offsets[i] + length;
	}
	if (!size)
		spelled.offsets = offsets;
	err = dphash_column_select(&spelled, NULL, count, keys);
out:
	dphash_free(words);
	dphash_free(offsets);
	dphash_free(data);
	return err;
}

void dphash_test_shuffle(u64 seed, u32 *order, u32 count)
{
	for (u32 i = 0; i < count; i++) {
		u32 other = dphash_mulhi(dphash_test_random(&seed), i + 1);

		order[i] = i;
		swap(order[i], order[other]);
	}
}
