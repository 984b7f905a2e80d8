// SPDX-License-Identifier: GPL-2.0-only
/*
 * Builds a table from an array at init, the job for which one would run gperf,
 * and uses it to classify words:
 *
 *	modprobe dphash_keywords words=GET,put,BREW
 *
 * The table is the module's own and never changes, so it needs no name and no
 * RCU, and the row number that it gives can be trusted.
 */
#define pr_fmt(format) KBUILD_MODNAME ": " format

#include <linux/dphash.h>
#include <linux/module.h>
#include <linux/string.h>

struct method {
	const char *name;
	bool safe;
	bool idempotent;
};

static const struct method methods[] = {
	{ "GET",	true,	true },
	{ "HEAD",	true,	true },
	{ "OPTIONS",	true,	true },
	{ "TRACE",	true,	true },
	{ "PUT",	false,	true },
	{ "DELETE",	false,	true },
	{ "POST",	false,	false },
	{ "PATCH",	false,	false },
	{ "CONNECT",	false,	false },
};

static char *words[16];
static int word_count;
module_param_array(words, charp, &word_count, 0444);
MODULE_PARM_DESC(words, "Words to classify in the kernel's log");

static struct dphash_table *table;

static const struct method *find_method(const char *word)
{
	u64 row;

	if (dphash_lookup_bytes(table, word, strlen(word), &row))
		return NULL;
	return &methods[row];
}

static void classify(const char *word)
{
	const struct method *method = find_method(word);

	if (method)
		pr_info("%s is the HTTP method %s: %s, %s\n", word, method->name,
			method->safe ? "safe" : "not safe",
			method->idempotent ? "idempotent" : "not idempotent");
	else
		pr_info("%s is no HTTP method\n", word);
}

static int __init keywords_init(void)
{
	static const struct dphash_type type = {
		.key = DPHASH_KEY_STRING,
		.flags = DPHASH_TYPE_IGNORE_CASE,
		.value = DPHASH_VALUE_U32,
	};
	/* With no value member, a key's value is the number of its row. */
	static const struct dphash_array array = {
		.base = methods,
		.count = ARRAY_SIZE(methods),
		.stride = sizeof(methods[0]),
		.key = DPHASH_MEMBER(STRING, struct method, name),
	};
	struct dphash_error error;
	int err;

	err = dphash_table_from_array(&type, &array, NULL, &table, &error);
	if (err) {
		pr_err("%s\n", error.message);
		return err;
	}
	for (int i = 0; i < word_count; i++)
		classify(words[i]);
	return 0;
}
module_init(keywords_init);

static void __exit keywords_exit(void)
{
	dphash_table_free(table);
}
module_exit(keywords_exit);

MODULE_DESCRIPTION("dphash sample: a keyword table built at init");
MODULE_LICENSE("GPL");
MODULE_IMPORT_DPHASH();
