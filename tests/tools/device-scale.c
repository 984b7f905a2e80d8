// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: device-scale words FILE | numbers COUNT | tables
 *
 * Loads a large table, and asks the kernel for all its keys and for as many
 * others; or loads as many tables as there may be.
 */
#include "rig.h"

#define NON_MEMBERS 1000000
#define BATCH_KEYS DPHASH_MAX_BATCH_KEYS

static struct dphash_result results[BATCH_KEYS];
static uint16_t sizes[BATCH_KEYS];
static int device;

/* Returns how many keys are found. With @numbered, a key's value is its row. */
static size_t ask(const struct dphash_column *keys, size_t count, bool numbered)
{
	const uint64_t *offsets = keys->offsets;
	size_t found = 0;

	for (size_t first = 0; first < count; first += BATCH_KEYS) {
		struct dphash_ioc_batch batch = { .head = head("large") };

		batch.results = address(results);
		batch.count = count - first < BATCH_KEYS ? count - first : BATCH_KEYS;
		batch.keys = address(keys->data) + (offsets ? offsets[first] : first * keys->size);
		batch.keys_size = offsets ? offsets[first + batch.count] - offsets[first] :
					    batch.count * keys->size;
		batch.key_sizes = offsets ? address(sizes) : 0;
		for (size_t i = 0; offsets && i < batch.count; i++)
			sizes[i] = offsets[first + i + 1] - offsets[first + i];

		EXPECT(call(device, DPHASH_IOC_BATCH, &batch), 0);
		EXPECT(batch.answered, batch.count);
		for (size_t i = 0; numbered && i < batch.count; i++)
			EXPECT(results[i].value, first + i);
		found += batch.found;
	}
	return found;
}

struct words {
	char *text;
	uint64_t *offsets;
	size_t count;
};

static void add_word(struct words *words, const char *word, size_t size, char suffix)
{
	uint64_t *offset = &words->offsets[words->count++];

	memcpy(words->text + offset[0], word, size);
	words->text[offset[0] + size] = suffix;
	offset[1] = offset[0] + size + !!suffix;
}

static struct words new_words(size_t bytes)
{
	return (struct words){
		.text = allocate(bytes),
		.offsets = allocate((NON_MEMBERS + 1) * sizeof(uint64_t)),
	};
}

static struct dphash_column column_of(const struct words *words)
{
	return (struct dphash_column){ .data = words->text, .offsets = words->offsets };
}

static void test_words(const char *path)
{
	int file = open_file(path, O_RDONLY);
	size_t size = lseek(file, 0, SEEK_END);
	const char *text = mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0);
	struct words members = new_words(size), others = new_words(2 * size + NON_MEMBERS);
	uint32_t *numbers = allocate(NON_MEMBERS * sizeof(*numbers));
	struct dphash_rows rows = { .values = { numbers, .stride = 4, .size = 4 } };
	struct dphash_column keys = column_of(&others);

	CHECK(text != MAP_FAILED);
	for (const char *word = text, *end; word < text + size; word = end + 1) {
		end = memchr(word, '\n', text + size - word);
		CHECK(end && members.count < NON_MEMBERS && !memchr(word, '#', end - word));
		numbers[members.count] = htole32(members.count);
		add_word(&members, word, end - word, 0);

		/* Each differs from a member by one byte that no member has. */
		for (const char *mark = "#\n"; *mark && others.count < NON_MEMBERS; mark++)
			add_word(&others, word, end - word, *mark);
	}
	rows.keys = column_of(&members);
	rows.count = members.count;
	EXPECT(load(device, "large", build_image(DPHASH_KEY_STRING, DPHASH_VALUE_U32, &rows)), 0);
	printf("%zu of %zu members\n", ask(&rows.keys, rows.count, true), rows.count);
	printf("%zu of %zu others\n", ask(&keys, others.count, false), others.count);
	free(members.text);
	free(members.offsets);
	free(others.text);
	free(others.offsets);
	free(numbers);
}

static void test_numbers(size_t count)
{
	uint64_t *keys = allocate((count + NON_MEMBERS) * sizeof(*keys));
	struct dphash_rows rows = { { keys, .stride = 8, .size = 8 }, .count = count };

	for (uint64_t i = 0; i < count + NON_MEMBERS; i++)
		keys[i] = i * 0x9e3779b97f4a7c15;
	EXPECT(load(device, "large", build_image(DPHASH_KEY_U64, DPHASH_VALUE_NONE, &rows)), 0);
	printf("%zu of %zu members\n", ask(&rows.keys, count, false), count);
	rows.keys.data = keys + count;
	printf("%zu of %u others\n", ask(&rows.keys, NON_MEMBERS, false), NON_MEMBERS);
	free(keys);
}

static void test_tables(void)
{
	static struct dphash_status statuses[DPHASH_MAX_TABLES];
	struct dphash_ioc_list list = { .head = head(""), address(statuses), DPHASH_MAX_TABLES };
	const struct dphash_rows no_rows = { 0 };
	struct dphash_bytes image = build_image(DPHASH_KEY_U32, DPHASH_VALUE_NONE, &no_rows);
	char name[DPHASH_NAME_SIZE];

	for (int i = DPHASH_MAX_TABLES; i--;) {
		snprintf(name, sizeof(name), "the-longest-name-there-is.%05d", i);
		EXPECT(load(device, name, image), 0);
	}
	REFUSED(load(device, "one-more", image), EDQUOT, "4096 tables");
	EXPECT(load(device, name, image), 0);
	EXPECT(call_pair(device, DPHASH_IOC_RENAME, name, "renamed"), 0);

	EXPECT(call(device, DPHASH_IOC_LIST, &list), 0);
	for (uint32_t i = 1; i < list.count; i++)
		CHECK(strcmp(statuses[i - 1].name, statuses[i].name) < 0);
	printf("%u tables\n", list.count);
}

int main(int argc, char **argv)
{
	device = open_device();
	if (argc == 3 && !strcmp(argv[1], "words"))
		test_words(argv[2]);
	else if (argc == 3 && !strcmp(argv[1], "numbers"))
		test_numbers(strtoul(argv[2], NULL, 10));
	else if (argc == 2 && !strcmp(argv[1], "tables"))
		test_tables();
	else
		return 2;
	return 0;
}
