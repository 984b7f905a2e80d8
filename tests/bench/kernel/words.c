// SPDX-License-Identifier: GPL-2.0-only
/* A map from each word of a dictionary to a u32. The peers hash as the dcache does. */
#include <linux/bsearch.h>
#include <linux/kernel_read_file.h>
#include <linux/rculist.h>
#include <linux/sort.h>
#include <linux/stringhash.h>
#include <linux/vmalloc.h>

#include "bench.h"

#define DICTIONARY "/usr/share/dict/american-english-insane"
#define LONGEST 64

struct entry {
	struct dphash_bytes word;
	u32 value;
	/* Spares a chain most of its string comparisons. */
	u32 hash;
};

struct hlist_entry {
	struct hlist_node node;
	struct entry entry;
};

struct rhash_entry {
	struct rhash_head node;
	struct entry entry;
};

struct state {
	u32 count;
	struct entry *entries;
	struct dphash_bytes *queries;
	char *stream;
	struct dphash_table *tables[2];
	struct hlist_head *heads;
	struct hlist_entry *nodes;
	unsigned int bits;
	struct rhash_peer *rhash;
};

static u32 hash_word(const void *key, u32 size, u32 seed)
{
	const struct dphash_bytes *word = key;

	return full_name_hash((void *)(unsigned long)seed, word->data, word->size);
}

static bool same_word(const struct dphash_bytes *a, const struct dphash_bytes *b)
{
	return a->size == b->size && !memcmp(a->data, b->data, a->size);
}

static int compare_node(struct rhashtable_compare_arg *argument, const void *node)
{
	return !same_word(argument->key, &((const struct rhash_entry *)node)->entry.word);
}

static const struct rhashtable_params params = {
	.head_offset = offsetof(struct rhash_entry, node),
	.key_offset = offsetof(struct rhash_entry, entry.word),
	.key_len = sizeof(struct dphash_bytes),
	.hashfn = hash_word,
	.obj_cmpfn = compare_node,
};

static __always_inline u64 find_rhash(const void *context, size_t i)
{
	const struct state *state = context;
	struct rhash_entry *found = rhashtable_lookup(&state->rhash->table, &state->queries[i],
						      params);

	return found ? found->entry.value : 0;
}

static __always_inline u64 find_hlist(const void *context, size_t i)
{
	const struct state *state = context;
	const struct dphash_bytes *word = &state->queries[i];
	const u32 hash = hash_word(word, 0, 0);
	const struct hlist_entry *at;

	hlist_for_each_entry_rcu(at, &state->heads[hash >> (32 - state->bits)], node) {
		if (at->entry.hash == hash && same_word(&at->entry.word, word))
			return at->entry.value;
	}
	return 0;
}

static int compare_words(const void *a, const void *b)
{
	const struct dphash_bytes *left = a, *right = b;

	return (int)(left->size - right->size) ?: memcmp(left->data, right->data, left->size);
}

static __always_inline u64 find_sorted(const void *context, size_t i)
{
	const struct state *state = context;
	const struct entry *found = __inline_bsearch(&state->queries[i], state->entries,
						     state->count, sizeof(*found), compare_words);

	return found ? found->value : 0;
}

static __always_inline u64 find_dphash(const struct state *state, enum dphash_expect expect,
				       size_t i)
{
	u64 value = 0;
	int err = dphash_lookup_bytes(state->tables[expect], state->queries[i].data,
				      state->queries[i].size, &value);

	return value & -(u64)!err;
}

static __always_inline u64 find_misses(const void *state, size_t i)
{
	return find_dphash(state, DPHASH_EXPECT_MISSES, i);
}

static __always_inline u64 find_hits(const void *state, size_t i)
{
	return find_dphash(state, DPHASH_EXPECT_HITS, i);
}

DEFINE_RUN(rhash)
DEFINE_RUN(hlist)
DEFINE_RUN(sorted)
DEFINE_RUN(misses)
DEFINE_RUN(hits)

static const struct subject subjects[] = {
	{ "rhashtable", run_rhash },
	{ "hlist", run_hlist },
	{ "binary-search", run_sorted, .slow = true },
	{ "dphash", run_misses },
	{ "dphash-hits", run_hits },
	{}
};

/* Queries lie end to end. A non-member ends in a digit instead of its last letter. */
static void set_query(void *context, u32 i, u32 row)
{
	const struct state *state = context;
	const struct dphash_bytes *word = &state->nodes[row % state->count].entry.word;
	struct dphash_bytes *query = &state->queries[i];
	char *text = i ? (char *)query[-1].data + query[-1].size : state->stream;

	memcpy(text, word->data, word->size);
	if (row >= state->count)
		text[word->size - 1] = '0' + row / state->count % 10;
	*query = (struct dphash_bytes){ text, word->size };
}

static int fill_all(const struct contest *contest, struct state *state, const char *text,
		    size_t size)
{
	const struct dphash_type type = { .key = DPHASH_KEY_STRING, .value = DPHASH_VALUE_U32 };
	const struct dphash_array array = {
		.base = state->entries,
		.count = state->count,
		.stride = sizeof(*state->entries),
		.key = DPHASH_MEMBER(SLICE, struct entry, word),
		.value = DPHASH_MEMBER(NUMBER, struct entry, value),
	};
	struct rhash_entry *nodes = kvcalloc(state->count, sizeof(*nodes), GFP_KERNEL);
	int err;

	for (u32 row = 0; nodes && row < state->count; row++) {
		struct entry entry = { { text, strchr(text, '\n') - text }, row + 1 };

		text += entry.word.size + 1;
		entry.word.size = min_t(size_t, entry.word.size, LONGEST);
		entry.hash = hash_word(&entry.word, 0, 0);
		state->entries[row] = entry;
		state->nodes[row].entry = entry;
		nodes[row].entry = entry;
		hlist_add_head_rcu(&state->nodes[row].node,
				   &state->heads[entry.hash >> (32 - state->bits)]);
	}
	err = rhash_peer_fill(state->rhash, &params, nodes, state->count, sizeof(*nodes)) ?:
	      bench_build(contest, &type, &array, state->tables);
	if (err)
		return err;
	sort(state->entries, state->count, sizeof(*state->entries), compare_words, NULL);
	bench_size(contest, "rhashtable", size + state->rhash->bytes);
	bench_size(contest, "hlist", size + (sizeof(*state->heads) << state->bits) +
		   state->count * sizeof(*state->nodes));
	return 0;
}

static int compare_on(const char *text, size_t size, u32 count)
{
	struct rhash_peer rhash = {};
	struct state state = {
		.count = count,
		.entries = kvcalloc(count, sizeof(*state.entries), GFP_KERNEL),
		.queries = kvcalloc(QUERIES, sizeof(*state.queries), GFP_KERNEL),
		.stream = kvcalloc(QUERIES, LONGEST, GFP_KERNEL),
		.heads = kvcalloc(roundup_pow_of_two(count), sizeof(*state.heads), GFP_KERNEL),
		.nodes = kvcalloc(count, sizeof(*state.nodes), GFP_KERNEL),
		.bits = order_base_2(count),
		.rhash = &rhash,
	};
	const struct contest contest = { "words", count, subjects, &state, set_query };
	int err = -ENOMEM;

	if (state.entries && state.queries && state.stream && state.heads && state.nodes)
		err = fill_all(&contest, &state, text, size) ?: bench_contest(&contest);
	rhash_peer_free(&rhash);
	dphash_table_free(state.tables[0]);
	dphash_table_free(state.tables[1]);
	kvfree(state.nodes);
	kvfree(state.heads);
	kvfree(state.stream);
	kvfree(state.queries);
	kvfree(state.entries);
	return err;
}

int bench_words(void)
{
	void *text = NULL;
	ssize_t size = kernel_read_file_from_path(DICTIONARY, 0, &text, INT_MAX, NULL,
						  READING_UNKNOWN);
	u32 count = 0;
	int err;

	if (size < 0)
		return size;
	for (ssize_t i = 0; i < size; i++)
		count += ((const char *)text)[i] == '\n';
	err = count ? compare_on(text, size, count) : -ENODATA;
	vfree(text);
	return err;
}
