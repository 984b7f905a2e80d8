// SPDX-License-Identifier: GPL-2.0-only
/* Uses the installed library, as C99 and as C++. Leaves an image at argv[1]. */
#include <dphash/dphash.h>

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static struct dphash_table *build_services(void)
{
	struct dphash_observer later;
	struct dphash_table *table;
	struct dphash_error error;
	struct dphash_list *list;
	struct dphash_type type;

	assert(!dphash_type_parse("string", "u32", &type, &error));
	memset(&later, 0, sizeof(later));
	later.reserved[3] = &later;
	assert(dphash_list_new(&type, &later, &list, &error) == -EINVAL);
	assert(!dphash_list_new(&type, NULL, &list, &error));
	assert(!dphash_list_add(list, "ssh", 3, "22", 2, &error));
	assert(!dphash_list_add(list, "http", 4, "0x50", 4, &error));
	assert(!dphash_list_build(list, NULL, &table, NULL, &error));
	dphash_list_free(list);
	return table;
}

static void check_and_free(struct dphash_table *table)
{
	uint64_t value;

	assert(dphash_table_info(table)->keys == 2);
	assert(!dphash_lookup_bytes(table, "http", 4, &value) && value == 80);
	assert(dphash_lookup_bytes(table, "ftp", 3, &value) == -ENOENT);
	assert(dphash_lookup_u64(table, 22, &value) == -EINVAL);
	assert(!dphash_table_verify(table, NULL));
	dphash_table_free(table);
}

/* The copy is not aligned, and is gone before the table is used. */
static void check_copies(const struct dphash_table *original)
{
	struct dphash_table *table;
	struct dphash_error error;
	size_t size;
	const void *image = dphash_table_image(original, &size);
	char *copy = (char *)malloc(size + 1);

	assert(copy);
	memcpy(copy + 1, image, size);
	for (size_t cut = 0; cut < size; cut++) {
		assert(dphash_table_from_image(copy + 1, cut, &table, &error) == -EBADMSG);
		assert(!table && error.message[0]);
	}
	assert(!dphash_table_from_image(copy + 1, size, &table, NULL));
	memset(copy, 0, size + 1);
	free(copy);
	check_and_free(table);
}

int main(int argc, char **argv)
{
	struct dphash_table *mapped, *table = build_services();
	struct dphash_error error;

	assert(argc == 2);
	check_copies(table);
	assert(dphash_table_map(argv[1], &mapped, &error) == -ENOENT);
	assert(strstr(error.message, argv[1]));
	assert(!dphash_table_write(table, argv[1], &error));
	assert(!dphash_table_map(argv[1], &mapped, &error));
	assert(!dphash_table_write(table, argv[1], NULL));
	check_and_free(mapped);
	check_and_free(table);

	assert(!dphash_name_check("a-Z_0.9", NULL) && dphash_name_check("", NULL) == -EINVAL);
	assert(dphash_device_unload(-1, "name", 0, &error) == -EBADF && error.message[0]);
	assert(!strcmp(dphash_version(), DPHASH_VERSION));
	puts(dphash_version());
	return 0;
}
