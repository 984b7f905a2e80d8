/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DPHASH_BENCH_H
#define DPHASH_BENCH_H

#include <linux/dphash.h>
#include <linux/mm.h>
#include <linux/rhashtable.h>
#include <linux/slab.h>

/* Far more than a branch predictor can learn. */
#define QUERIES	BIT(19)
#define BATCH	256

struct subject {
	const char *name;
	/* Answers all the queries, and returns the sum of the values that it found. */
	u64 (*run)(const void *state, bool chained);
	bool batched;
	/* It would take most of the time, so it runs in every fourth round. */
	bool slow;
	/* It reads as much as a lookup must, but answers nothing. */
	bool limit;
};

struct contest {
	const char *name;
	u32 count;
	const struct subject *subjects;
	void *state;
	/* Makes query @i the key of @row, or for a @row from @count on a non-member. */
	void (*set_query)(void *state, u32 i, u32 row);
};

/* Runs every workload. The value of a row must be its number plus one. */
int bench_contest(const struct contest *contest);
void bench_size(const struct contest *contest, const char *subject, u64 bytes);

int bench_integers(u32 count);
int bench_words(void);

/* Builds the default table, and the one that expects hits. */
int bench_build(const struct contest *contest, const struct dphash_type *type,
		const struct dphash_array *array, struct dphash_table *tables[2]);

struct rhash_peer {
	struct rhashtable table;
	void *nodes;
	size_t bytes;
};

/* Takes over @nodes, which may be NULL, even if it fails. */
int rhash_peer_fill(struct rhash_peer *peer, const struct rhashtable_params *params, void *nodes,
		    u32 count, size_t node_size);
void rhash_peer_free(struct rhash_peer *peer);

/* Distinct and without a pattern: each step can be undone. */
static inline u64 scramble(u64 number)
{
	for (int i = 0; i < 3; i++) {
		number = (number + 1) * 0xd6e8feb86659fd93ULL;
		number ^= number >> 32;
	}
	return number;
}

/*
 * @find gives the value of query @i, or 0. In a chain the address of each query
 * depends on the answer to the one before.
 */
static __always_inline u64 ask(const void *state, bool chained,
			       u64 (*find)(const void *state, size_t i))
{
	u64 sum = 0, value = 0;
	size_t i = 0;

	for (; chained && i < QUERIES; i++) {
		value = find(state, i + (value >> 63));
		/* Or the compiler would know the top bit of a u32, and break the chain. */
		OPTIMIZER_HIDE_VAR(value);
		sum += value;
	}
	for (; i < QUERIES; i++)
		sum += find(state, i);
	return sum;
}

/* Defines run_NAME() around find_NAME(), which is inlined into its loop. */
#define DEFINE_RUN(name)					\
static u64 run_##name(const void *state, bool chained)		\
{								\
	return ask(state, chained, find_##name);		\
}

struct answers {
	u64 values[BATCH];
	bool found[BATCH];
};

static inline u64 sum_answers(const struct answers *answers)
{
	u64 sum = 0;

	for (int i = 0; i < BATCH; i++)
		sum += answers->values[i] & -(u64)answers->found[i];
	return sum;
}

#endif
