// SPDX-License-Identifier: GPL-2.0-only
#include "definitions.h"

/* Two indices. Both 0 stands before the first pair. */
struct pair {
	u32 a;
	u32 b;
};

/* Steps through all @b < @a < @count. */
static bool next_pair(struct pair *pair, u32 count)
{
	if (++pair->b >= pair->a) {
		pair->a++;
		pair->b = 0;
	}
	return pair->a < count;
}

static struct dphash_wide shifted(u64 value, unsigned int shift)
{
	struct dphash_wide result = { 0 };

	dphash_wide_add_shifted(&result, (struct dphash_wide){ .low = value }, shift);
	return result;
}

static bool is_less(struct dphash_wide a, struct dphash_wide b)
{
	return a.high != b.high ? a.high < b.high : a.low < b.low;
}

struct dphash_wide dphash_defined_chance(const struct dphash_member *member,
					 unsigned int bits, unsigned int fixed_bits,
					 u64 difference)
{
	unsigned int width_bits = member->word_bits - bits, zeros = __ffs64(difference);
	unsigned int known_bits = min(member->word_bits, fixed_bits + zeros);
	u64 known = member->multiplier * difference & dphash_mask(known_bits);
	u64 distance = min(known, -known & dphash_mask(known_bits));
	bool oms = member->family == DPHASH_FAMILY_OMS;
	u64 width = BIT_ULL(width_bits);

	if (zeros >= width_bits)
		return shifted(0, 0);
	if (known_bits <= width_bits)
		return shifted(oms ? 2 : 1, width_bits);
	if (distance >= width)
		return shifted(0, 0);
	return shifted(oms ? width : width - distance, known_bits - width_bits);
}

/* The numbers below @end that are less than @share, modulo the width. */
static u64 count_below(u64 end, unsigned int width_bits, u64 share)
{
	return (end >> width_bits) * share + min(end & dphash_mask(width_bits), share);
}

u64 dphash_defined_offsets(const struct dphash_member *member, unsigned int bits, u64 a,
			   u64 b, u64 first, u64 end)
{
	unsigned int width_bits = member->word_bits - bits;
	u64 width = BIT_ULL(width_bits), mask = dphash_mask(member->word_bits), start, gap;

	if ((member->multiplier * (b - a) & mask) >= width)
		swap(a, b);
	gap = member->multiplier * (b - a) & mask;
	if (gap >= width)
		return 0;
	start = member->multiplier * a & (width - 1);
	return count_below(start + end, width_bits, width - gap) -
	       count_below(start + first, width_bits, width - gap);
}

/* The whole hash counts 2^(its other bits) times, and the bucket's bits 4 times. */
static void add_cost(struct dphash_wide *cost, const struct dphash_member *member,
		     unsigned int bucket_bits, struct dphash_wide whole,
		     struct dphash_wide bucket)
{
	dphash_wide_add_shifted(cost, whole, bucket_bits ? member->bits - bucket_bits : 0);
	if (bucket_bits)
		dphash_wide_add_shifted(cost, bucket, 2);
}

static struct dphash_wide multiplier_cost(const struct dphash_member *member,
					  const u64 *words, u32 count,
					  unsigned int bucket_bits, unsigned int fixed_bits)
{
	unsigned int top_bits = bucket_bits ?: member->bits;
	struct dphash_wide cost = { 0 };

	for (struct pair pair = { 0 }; next_pair(&pair, count);) {
		u64 difference = words[pair.a] - words[pair.b];

		add_cost(&cost, member, bucket_bits,
			 dphash_defined_chance(member, member->bits, fixed_bits, difference),
			 dphash_defined_chance(member, top_bits, fixed_bits, difference));
	}
	return cost;
}

static struct dphash_wide offset_cost(const struct dphash_member *member, const u64 *words,
				      u32 count, unsigned int bucket_bits, u64 first, u64 end)
{
	unsigned int top_bits = bucket_bits ?: member->bits;
	struct dphash_wide cost = { 0 };

	for (struct pair pair = { 0 }; next_pair(&pair, count);) {
		u64 a = words[pair.a], b = words[pair.b];
		u64 whole = dphash_defined_offsets(member, member->bits, a, b, first, end);
		u64 top = dphash_defined_offsets(member, top_bits, a, b, first, end);

		add_cost(&cost, member, bucket_bits, shifted(whole, 0), shifted(top, 0));
	}
	return cost;
}

static void search_multiplier(struct dphash_member *member, const u64 *words, u32 count,
			      unsigned int bucket_bits)
{
	for (unsigned int bit = 1; bit < member->word_bits; bit++) {
		struct dphash_wide if_clear, if_set;

		if_clear = multiplier_cost(member, words, count, bucket_bits, bit + 1);
		member->multiplier ^= BIT_ULL(bit);
		if_set = multiplier_cost(member, words, count, bucket_bits, bit + 1);
		if (!is_less(if_set, if_clear))
			member->multiplier ^= BIT_ULL(bit);
	}
}

static void search_offset(struct dphash_member *member, const u64 *words, u32 count,
			  unsigned int bucket_bits)
{
	u64 first = 0, end = BIT_ULL(member->word_bits - (bucket_bits ?: member->bits));

	while (end - first > 1) {
		u64 middle = first + (end - first) / 2;

		if (is_less(offset_cost(member, words, count, bucket_bits, middle, end),
			    offset_cost(member, words, count, bucket_bits, first, middle)))
			first = middle;
		else
			end = middle;
	}
	member->offset = first;
}

/* The first rows to be chosen are those of the bucket, at the top of the hash. */
static void search_rows(struct dphash_member *member, const u64 *words, u32 count,
			unsigned int bucket_bits)
{
	for (unsigned int chosen = 0; chosen < member->bits; chosen++) {
		unsigned int index = (chosen + member->bits - bucket_bits) % member->bits;
		u64 row = 0;

		for (unsigned int bit = 0; bit < member->word_bits; bit++) {
			int saved = 0;

			for (struct pair pair = { 0 }; next_pair(&pair, count);) {
				u64 difference = words[pair.a] ^ words[pair.b];

				if (difference >> bit == 1 &&
				    !dphash_member_hash(member, difference))
					saved += hweight64(row & difference) % 2 ? -1 : 1;
			}
			if (saved > 0)
				row |= BIT_ULL(bit);
		}
		member->rows[index] = row;
	}
}

void dphash_defined_search(struct dphash_member *member, const u64 *words, u32 count,
			   unsigned int bucket_bits)
{
	dphash_member_init(member, member->family, member->word_bits, member->bits);
	if (member->family == DPHASH_FAMILY_GF2) {
		search_rows(member, words, count, bucket_bits);
		return;
	}
	search_multiplier(member, words, count, bucket_bits);
	if (member->family == DPHASH_FAMILY_OMA)
		search_offset(member, words, count, bucket_bits);
}

u64 dphash_defined_collisions(const struct dphash_member *member, const u64 *words,
			      u32 count, unsigned int dropped_bits)
{
	u64 collisions = 0;

	for (struct pair pair = { 0 }; next_pair(&pair, count);)
		collisions += !((dphash_member_hash(member, words[pair.a]) ^
				 dphash_member_hash(member, words[pair.b])) >> dropped_bits);
	return collisions;
}
