// SPDX-License-Identifier: GPL-2.0-only
/*
 * library-extremes too-many
 *	prints why one row too many is refused
 * library-extremes slots|heap|values FILE
 *	builds an image in which that section passes 4 GiB, writes it, maps it,
 *	verifies it, and looks up every key
 *
 * The rows overlap in one small buffer, so the input costs no memory.
 */
#include <dphash/dphash.h>
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define SECTION_SIZE	(UINT64_C(17) << 28)
#define STRIDE		sizeof(uint64_t)

static struct dphash_error error;

static void check(int result, const char *step)
{
	if (result)
		errx(1, "%s: %s", step, error.message);
}

static int too_many(void)
{
	const struct dphash_type type = { .key = DPHASH_KEY_U16 };
	const struct dphash_rows rows = {
		.keys = { .data = "ab", .size = 2 },
		.count = DPHASH_MAX_KEYS + 1,
	};
	struct dphash_table *table;
	int result = dphash_table_build(&type, &rows, NULL, &table, &error);

	puts(error.message);
	return result != -E2BIG;
}

static void look_up(const struct dphash_table *table, const struct dphash_rows *rows)
{
	const uint64_t *words = rows->keys.data;

	for (size_t row = 0; row < rows->count; row++) {
		const void *bytes;
		uint64_t value;
		size_t size;

		if (dphash_lookup(table, words + row, rows->keys.size, &value, NULL))
			errx(1, "row %zu is not found", row);
		bytes = dphash_value_bytes(table, value, &size);
		if (size != rows->values.size || memcmp(bytes, words + row, size) != 0)
			errx(1, "row %zu has the wrong value", row);
	}
	if (dphash_lookup(table, words + rows->count, rows->keys.size, NULL, NULL) != -ENOENT)
		errx(1, "a stranger is found");
}

static int huge(uint8_t kind, size_t key_size, size_t value_size, const char *path)
{
	const struct dphash_type type = { .key = kind, .value = DPHASH_VALUE_HEX };
	const size_t longer = key_size > value_size ? key_size : value_size;
	const size_t count = SECTION_SIZE / longer;
	uint64_t *words = calloc(count + longer, STRIDE);
	const struct dphash_rows rows = {
		.keys = { words, NULL, STRIDE, key_size },
		.values = { words, NULL, STRIDE, value_size },
		.count = count,
	};
	struct dphash_table *table;

	if (!words)
		err(1, "calloc");
	for (size_t i = 0; i < count + longer; i++)
		words[i] = i * UINT64_C(0x9e3779b97f4a7c15);
	check(dphash_table_build(&type, &rows, NULL, &table, &error), "build");
	check(dphash_table_write(table, path, &error), "write");
	dphash_table_free(table);

	check(dphash_table_map(path, &table, &error), "map");
	check(dphash_table_verify(table, &error), "verify");
	look_up(table, &rows);
	dphash_table_free(table);
	free(words);
	return 0;
}

int main(int argc, char **argv)
{
	if (argc == 2 && !strcmp(argv[1], "too-many"))
		return too_many();
	if (argc == 3 && !strcmp(argv[1], "slots"))
		return huge(DPHASH_KEY_HEX, DPHASH_MAX_KEY_SIZE, STRIDE, argv[2]);
	if (argc == 3 && !strcmp(argv[1], "heap"))
		return huge(DPHASH_KEY_STRING, DPHASH_MAX_KEY_SIZE, STRIDE, argv[2]);
	if (argc == 3 && !strcmp(argv[1], "values"))
		return huge(DPHASH_KEY_HEX, STRIDE, DPHASH_MAX_VALUE_SIZE, argv[2]);
	errx(2, "usage: too-many | slots|heap|values FILE");
}
