// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: device-twins COUNT SCHEME:KIND...
 *
 * Has the driver module build each table from its array, builds it here from
 * the same rows as text, and expects the same bytes.
 */
#include "rig.h"

static struct dphash_table *build_from_text(FILE *rows, const struct dphash_options *options)
{
	char line[256], key_words[16], value_words[16];
	struct dphash_table *table;
	struct dphash_list *list;
	struct dphash_type type;

	CHECK(fgets(line, sizeof(line), rows));
	EXPECT(sscanf(line, "%15s %15s", key_words, value_words), 2);
	EXPECT(dphash_type_parse(key_words, value_words, &type, &why), 0);
	EXPECT(dphash_list_new(&type, NULL, &list, &why), 0);
	while (fgets(line, sizeof(line), rows)) {
		size_t length = strcspn(line, "\t\n");
		const char *value = line[length] == '\t' ? line + length + 1 : NULL;

		EXPECT(dphash_list_add(list, line, length, value,
				       value ? strcspn(value, "\n") : 0, &why), 0);
	}
	EXPECT(dphash_list_build(list, options, &table, NULL, &why), 0);
	dphash_list_free(list);
	return table;
}

static void compare(int device, const char *kind, uint8_t scheme, unsigned long count)
{
	const struct dphash_options options = { .scheme = scheme };
	FILE *driver = fdopen(open_file(DRIVER_BUILD, O_RDWR), "r");
	struct dphash_table *table;
	struct dphash_bytes image;
	char command[64];

	CHECK(driver);
	snprintf(command, sizeof(command), "%s %u %lu", kind, scheme, count);
	puts(command);
	EXPECT(write_text(fileno(driver), command), 0);
	table = build_from_text(driver, &options);
	EXPECT(dphash_table_info(table)->keys, count);
	image.data = dphash_table_image(table, &image.size);
	CHECK(serves_image(device, "built", image));
	dphash_table_free(table);
	fclose(driver);
}

int main(int argc, char **argv)
{
	int device = open_device();

	CHECK(argc > 2);
	for (int i = 2; i < argc; i++) {
		char *colon;
		uint8_t scheme = strtoul(argv[i], &colon, 10);

		EXPECT(*colon, ':');
		compare(device, colon + 1, scheme, strtoul(argv[1], NULL, 10));
	}
	return 0;
}
