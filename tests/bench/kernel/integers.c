// SPDX-License-Identifier: GPL-2.0-only
/* Maps from u64 to u64. The peers are inlined, and their nodes lie in one array. */
#include <linux/hash.h>
#include <linux/rculist.h>
#include <linux/sort.h>

#include "bench.h"

struct pair {
	u64 key;
	u64 value;
};

struct hlist_pair {
	struct hlist_node node;
	struct pair pair;
};

struct rhash_pair {
	struct rhash_head node;
	struct pair pair;
};

struct state {
	u32 count;
	u64 *queries;
	struct pair *pairs;
	struct dphash_table *tables[2];
	struct answers *answers;
	struct hlist_head *heads;
	struct hlist_pair *nodes;
	unsigned int bits;
	struct rhash_peer *jhash, *multiply;
};

static u32 multiply_hash(const void *key, u32 size, u32 seed)
{
	return ((*(const u64 *)key ^ seed) * GOLDEN_RATIO_64) >> 32;
}

#define PARAMS(hash) {							\
	.head_offset = offsetof(struct rhash_pair, node),		\
	.key_offset = offsetof(struct rhash_pair, pair.key),		\
	.key_len = sizeof(u64),						\
	.hashfn = (hash),						\
}

/* As nearly everybody uses it, and with the cheapest hash that it could have. */
static const struct rhashtable_params jhash_params = PARAMS(NULL);
static const struct rhashtable_params multiply_params = PARAMS(multiply_hash);

static __always_inline u64 find_jhash(const void *context, size_t i)
{
	const struct state *state = context;
	struct rhash_pair *found = rhashtable_lookup(&state->jhash->table, &state->queries[i],
						     jhash_params);

	return found ? found->pair.value : 0;
}

static __always_inline u64 find_multiply(const void *context, size_t i)
{
	const struct state *state = context;
	struct rhash_pair *found = rhashtable_lookup(&state->multiply->table, &state->queries[i],
						     multiply_params);

	return found ? found->pair.value : 0;
}

static __always_inline u64 find_hlist(const void *context, size_t i)
{
	const struct state *state = context;
	const u64 key = state->queries[i];
	const struct hlist_pair *at;

	hlist_for_each_entry_rcu(at, &state->heads[hash_64(key, state->bits)], node) {
		if (at->pair.key == key)
			return at->pair.value;
	}
	return 0;
}

/* Without branches, which is the faster way. */
static __always_inline u64 find_sorted(const void *context, size_t i)
{
	const struct state *state = context;
	const struct pair *at = state->pairs;
	const u64 key = state->queries[i];

	for (u32 left = state->count; left > 1; left -= left / 2)
		at += at[left / 2].key <= key ? left / 2 : 0;
	return at->key == key ? at->value : 0;
}

/* Behind a call, as any exported lookup is. */
static noinline u64 read_once(const struct pair *pairs, u32 count, u64 key)
{
	return READ_ONCE(pairs[(key >> 32) * count >> 32].value);
}

static __always_inline u64 find_limit(const void *context, size_t i)
{
	const struct state *state = context;

	return read_once(state->pairs, state->count, state->queries[i]);
}

/* What the instructions of a lookup cost by filling the processor's window alone. */
static __always_inline u64 find_padded(const void *context, size_t i)
{
	asm volatile(".rept 25; nop; .endr");
	return find_limit(context, i);
}

DEFINE_RUN(jhash)
DEFINE_RUN(multiply)
DEFINE_RUN(hlist)
DEFINE_RUN(sorted)
DEFINE_RUN(limit)
DEFINE_RUN(padded)

struct caller {
	const struct dphash_table *table;
	const u64 *queries;
	u64 *value;
};

static __always_inline u64 find_dphash(const void *context, size_t i)
{
	const struct caller *caller = context;
	int err = dphash_lookup_u64(caller->table, caller->queries[i], caller->value);

	return *caller->value & -(u64)!err;
}

static u64 run_single(const struct state *state, enum dphash_expect expect, bool chained)
{
	u64 value = 0;
	const struct caller caller = { state->tables[expect], state->queries, &value };

	return ask(&caller, chained, find_dphash);
}

static u64 run_batches(const struct state *state, enum dphash_expect expect)
{
	u64 sum = 0;

	for (size_t i = 0; i < QUERIES; i += BATCH) {
		dphash_lookup_batch_u64(state->tables[expect], state->queries + i, BATCH,
					state->answers->values, state->answers->found);
		sum += sum_answers(state->answers);
	}
	return sum;
}

static u64 run_misses(const void *state, bool chained)
{
	return run_single(state, DPHASH_EXPECT_MISSES, chained);
}

static u64 run_hits(const void *state, bool chained)
{
	return run_single(state, DPHASH_EXPECT_HITS, chained);
}

static u64 run_misses_batch(const void *state, bool chained)
{
	return run_batches(state, DPHASH_EXPECT_MISSES);
}

static u64 run_hits_batch(const void *state, bool chained)
{
	return run_batches(state, DPHASH_EXPECT_HITS);
}

static const struct subject subjects[] = {
	{ "rhashtable", run_jhash },
	{ "rhashtable-multiply", run_multiply },
	{ "hlist", run_hlist },
	{ "binary-search", run_sorted, .slow = true },
	{ "one-read", run_limit, .limit = true },
	{ "one-read-25-nops", run_padded, .limit = true },
	{ "dphash", run_misses },
	{ "dphash-hits", run_hits },
	{ "dphash-batch", run_misses_batch, .batched = true },
	{ "dphash-hits-batch", run_hits_batch, .batched = true },
	{}
};

static void set_query(void *context, u32 i, u32 row)
{
	((struct state *)context)->queries[i] = scramble(row);
}

static int fill_rhash(const struct state *state, struct rhash_peer *peer,
		      const struct rhashtable_params *params)
{
	struct rhash_pair *nodes = kvcalloc(state->count, sizeof(*nodes), GFP_KERNEL);

	for (u32 row = 0; nodes && row < state->count; row++)
		nodes[row].pair = state->pairs[row];
	return rhash_peer_fill(peer, params, nodes, state->count, sizeof(*nodes));
}

static int compare_pairs(const void *a, const void *b)
{
	u64 left = ((const struct pair *)a)->key, right = ((const struct pair *)b)->key;

	return (left > right) - (left < right);
}

static int fill_all(const struct contest *contest, struct state *state)
{
	const struct dphash_type type = { .key = DPHASH_KEY_U64, .value = DPHASH_VALUE_U64 };
	const struct dphash_array array = {
		.base = state->pairs,
		.count = state->count,
		.stride = sizeof(*state->pairs),
		.key = DPHASH_MEMBER(NUMBER, struct pair, key),
		.value = DPHASH_MEMBER(NUMBER, struct pair, value),
	};
	int err;

	for (u32 row = 0; row < state->count; row++) {
		struct hlist_pair *node = &state->nodes[row];

		node->pair = (struct pair){ scramble(row), row + 1 };
		state->pairs[row] = node->pair;
		hlist_add_head_rcu(&node->node,
				   &state->heads[hash_64(node->pair.key, state->bits)]);
	}
	err = bench_build(contest, &type, &array, state->tables) ?:
	      fill_rhash(state, state->jhash, &jhash_params) ?:
	      fill_rhash(state, state->multiply, &multiply_params);
	if (err)
		return err;
	sort(state->pairs, state->count, sizeof(*state->pairs), compare_pairs, NULL);
	bench_size(contest, "hlist",
		   (sizeof(*state->heads) << state->bits) + state->count * sizeof(*state->nodes));
	bench_size(contest, "rhashtable", state->jhash->bytes);
	return 0;
}

int bench_integers(u32 count)
{
	struct rhash_peer jhash = {}, multiply = {};
	struct state state = {
		.count = count,
		.queries = kvcalloc(QUERIES, sizeof(*state.queries), GFP_KERNEL),
		.pairs = kvcalloc(count, sizeof(*state.pairs), GFP_KERNEL),
		.answers = kzalloc(sizeof(*state.answers), GFP_KERNEL),
		.heads = kvcalloc(roundup_pow_of_two(count), sizeof(*state.heads), GFP_KERNEL),
		.nodes = kvcalloc(count, sizeof(*state.nodes), GFP_KERNEL),
		.bits = order_base_2(count),
		.jhash = &jhash,
		.multiply = &multiply,
	};
	const struct contest contest = { "u64", count, subjects, &state, set_query };
	int err = -ENOMEM;

	if (state.queries && state.pairs && state.answers && state.heads && state.nodes)
		err = fill_all(&contest, &state) ?: bench_contest(&contest);
	rhash_peer_free(&jhash);
	rhash_peer_free(&multiply);
	dphash_table_free(state.tables[0]);
	dphash_table_free(state.tables[1]);
	kvfree(state.nodes);
	kvfree(state.heads);
	kfree(state.answers);
	kvfree(state.pairs);
	kvfree(state.queries);
	return err;
}
