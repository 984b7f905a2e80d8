// SPDX-License-Identifier: GPL-2.0-only
/* Builds tables of every kind from one array, and spells its rows for the tool. */
#define pr_fmt(format) KBUILD_MODNAME ": " format

#include <linux/if_ether.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "driver.h"

#define TABLE_NAME "built"
/* Rows to look up in one interrupt. */
#define SLICE_ROWS 64

struct row {
	u16 small;
	u32 medium;
	u64 large;
	char word[12];
	const char *sentence;
	u8 digest[20];
	u8 pair[sizeof(u32) + sizeof(u16)];
	__be32 network;
	u8 length;
	u8 mac[ETH_ALEN];
	char domain[24];
	u8 scope;
	char text[56];
};

struct kind {
	const char *name;
	/* As --key and --value spell them. */
	const char *words;
	struct dphash_type type;
	struct dphash_array_member key, value, extent;
};

#define TYPE(of_key, of_value) { DPHASH_KEY_##of_key, DPHASH_VALUE_##of_value }
#define MEMBER(how, member) DPHASH_MEMBER(how, struct row, member)

static const struct kind kinds[] = {
	{ "u16", "u16 u32", TYPE(U16, U32), MEMBER(NUMBER, small) },
	{ "u32", "u32 u64", TYPE(U32, U64), MEMBER(NUMBER, medium), MEMBER(NUMBER, large) },
	{ "u64", "u64 none", TYPE(U64, NONE), MEMBER(NUMBER, large) },
	{ "word", "string string", TYPE(STRING, STRING), MEMBER(CHARS, word),
	  MEMBER(STRING, sentence) },
	{ "sentence", "string u32", TYPE(STRING, U32), MEMBER(STRING, sentence) },
	{ "hex", "hex u32", TYPE(HEX, U32), MEMBER(BYTES, digest) },
	{ "tuple", "u32,u16 u32",
	  { DPHASH_KEY_TUPLE, DPHASH_VALUE_U32, .field_count = 2,
	    .field_kind = { DPHASH_KEY_U32, DPHASH_KEY_U16 } },
	  MEMBER(BYTES, pair) },
	{ "ip", "ip u32", TYPE(IP, U32), MEMBER(BYTES, network),
	  .extent = MEMBER(NUMBER, length) },
	{ "mac", "mac u32", TYPE(MAC, U32), MEMBER(BYTES, mac) },
	{ "domain", "domain u32", TYPE(DOMAIN, U32), MEMBER(CHARS, domain),
	  .extent = MEMBER(NUMBER, scope) },
};

static const struct kind *kind;
static struct row *rows;
static u32 row_count;

static void fill_row(struct row *row, u32 i)
{
	struct dphash_tuple pair;

	row->small = i * 7;
	row->large = i * 0x9e3779b97f4a7c15ULL;
	row->medium = lower_32_bits(row->large);
	snprintf(row->word, sizeof(row->word), "w%x", row->medium);
	snprintf(row->text, sizeof(row->text), "%.*s%u", (int)(i % 40),
		 "keys.of.many.lengths.both.short.and.long", i);
	row->sentence = row->text;
	memcpy(row->digest + 9, &row->large, sizeof(row->large));
	dphash_tuple_init(&pair, row->pair, sizeof(row->pair));
	dphash_tuple_add_u32(&pair, i / 3);
	dphash_tuple_add_u16(&pair, i % 3);
	row->network = cpu_to_be32(0x0a000000 + (i << 8));
	row->length = 24 + i % 9;
	memcpy(row->mac + 2, &row->medium, sizeof(row->medium));
	snprintf(row->domain, sizeof(row->domain), "h%u.example", i);
	row->scope = i % 2 ? DPHASH_SCOPE_SUFFIX : DPHASH_SCOPE_NAME;
}

static const char *string_key(const struct row *row)
{
	return kind->key.form == DPHASH_MEMBER_STRING ? row->sentence : row->word;
}

static int look_up(const struct dphash_table *table, const struct row *row, u64 *value)
{
	switch (kind->type.key) {
	case DPHASH_KEY_U16:
		return dphash_lookup_u16(table, row->small, value);
	case DPHASH_KEY_U32:
		return dphash_lookup_u32(table, row->medium, value);
	case DPHASH_KEY_U64:
		return dphash_lookup_u64(table, row->large, value);
	case DPHASH_KEY_STRING:
		return dphash_lookup_bytes(table, string_key(row), strlen(string_key(row)), value);
	case DPHASH_KEY_IP:
		return dphash_lookup_ipv4(table, row->network, value, NULL);
	case DPHASH_KEY_MAC:
		return dphash_lookup_mac(table, row->mac, value, NULL);
	case DPHASH_KEY_DOMAIN:
		return dphash_lookup_domain(table, row->domain, strlen(row->domain), value, NULL);
	default:
		return dphash_lookup(table, (const u8 *)row + kind->key.offset, kind->key.size,
				     value, NULL);
	}
}

static bool is_answered(const struct dphash_table *table, u32 i)
{
	const char *text;
	size_t size;
	u64 value;

	if (look_up(table, &rows[i], &value))
		return false;
	switch (kind->type.value) {
	case DPHASH_VALUE_U32:
		return value == i;
	case DPHASH_VALUE_U64:
		return value == rows[i].large;
	case DPHASH_VALUE_STRING:
		text = dphash_value_bytes(table, value, &size);
		return size == strlen(rows[i].sentence) && !memcmp(text, rows[i].sentence, size);
	default:
		return true;
	}
}

struct slice {
	u32 first;
	u32 wrong;
};

static void check_slice(void *argument)
{
	struct slice *slice = argument;
	u32 end = min(slice->first + SLICE_ROWS, row_count);

	rcu_read_lock();
	for (u32 i = slice->first; i < end; i++)
		slice->wrong += !is_answered(dphash_find(TABLE_NAME, sizeof(TABLE_NAME)), i);
	rcu_read_unlock();
}

static int check_rows(void)
{
	struct slice slice = {};

	for (; slice.first < row_count; slice.first += SLICE_ROWS) {
		for (int context = 0; context < DRIVER_CONTEXTS; context++)
			driver_run_in(context, check_slice, &slice);
		cond_resched();
	}
	return slice.wrong ? -EDOM : 0;
}

static int publish_rows(const struct dphash_options *options)
{
	const struct dphash_array array = {
		.base = rows,
		.count = row_count,
		.stride = sizeof(*rows),
		.key = kind->key,
		.extent = kind->extent,
		.value = kind->value,
	};
	struct dphash_table *table;
	struct dphash_error error;
	int err;

	err = dphash_table_from_array(&kind->type, &array, options, &table, &error) ?:
	      dphash_publish(TABLE_NAME, table, &error);
	if (!err)
		return 0;
	WARN_ON(!error.message[0]);
	if (err != -ENOMEM)
		pr_info("%s\n", error.message);
	dphash_table_free(table);
	return err;
}

static int make_rows(u32 count)
{
	if (rows && count == row_count)
		return 0;
	driver_build_exit();
	rows = kvcalloc(count, sizeof(*rows), GFP_KERNEL | __GFP_NOWARN);
	if (!rows)
		return -ENOMEM;
	for (row_count = 0; row_count < count; row_count++) {
		fill_row(&rows[row_count], row_count);
		cond_resched();
	}
	return 0;
}

int driver_build(const char *command)
{
	struct dphash_options options = {};
	char name[16];
	u32 count;

	if (sscanf(command, "%15s %hhu %u", name, &options.scheme, &count) != 3)
		return -EINVAL;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		if (strcmp(kinds[i].name, name))
			continue;
		kind = &kinds[i];
		return make_rows(count) ?: publish_rows(&options) ?: check_rows();
	}
	return -EINVAL;
}

static void show_key(struct seq_file *file, const struct row *row, u32 i)
{
	switch (kind->type.key) {
	case DPHASH_KEY_U16:
		seq_printf(file, "%u", row->small);
		break;
	case DPHASH_KEY_U32:
		seq_printf(file, "%u", row->medium);
		break;
	case DPHASH_KEY_U64:
		seq_printf(file, "%llu", row->large);
		break;
	case DPHASH_KEY_STRING:
		seq_puts(file, string_key(row));
		break;
	case DPHASH_KEY_HEX:
		seq_printf(file, "%*phN", (int)sizeof(row->digest), row->digest);
		break;
	case DPHASH_KEY_TUPLE:
		seq_printf(file, "%u,%u", i / 3, i % 3);
		break;
	case DPHASH_KEY_IP:
		seq_printf(file, "%pI4/%u", &row->network, row->length);
		break;
	case DPHASH_KEY_MAC:
		seq_printf(file, "%pM", row->mac);
		break;
	case DPHASH_KEY_DOMAIN:
		seq_printf(file, "%s%s", row->scope ? "*." : "", row->domain);
		break;
	}
}

/* The last row comes first, since the order must not matter. */
void driver_build_show(struct seq_file *file)
{
	if (!rows)
		return;
	seq_printf(file, "%s\n", kind->words);
	for (u32 i = row_count; i--;) {
		show_key(file, &rows[i], i);
		if (kind->type.value == DPHASH_VALUE_U32)
			seq_printf(file, "\t%u", i);
		else if (kind->type.value == DPHASH_VALUE_U64)
			seq_printf(file, "\t%llu", rows[i].large);
		else if (kind->type.value == DPHASH_VALUE_STRING)
			seq_printf(file, "\t%s", rows[i].sentence);
		seq_putc(file, '\n');
	}
}

void driver_build_exit(void)
{
	kvfree(rows);
	rows = NULL;
	row_count = 0;
}
