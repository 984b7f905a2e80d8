// SPDX-License-Identifier: GPL-2.0-only
/*
 * Blind mutations land in the bulk of an image, or break its frame. These choose
 * a section first, so the few bytes that give a table its shape get their share.
 */
#include "frame.h"

#define HEADER_SIZE	sizeof(struct dphash_image_header)
#define MAX_IMAGE_SIZE	(640 << 10)
#define FOCUS_SIZE	64

/* Returns how many there are, or 0 unless they lie end to end as they should. */
static u32 find_sections(const struct image *image, struct dphash_image_section **sections)
{
	const struct dphash_image_header *header = (const void *)image->bytes;
	u64 count, limit, offset = HEADER_SIZE;

	if (image->size < HEADER_SIZE || image->size % sizeof(u64))
		return 0;
	count = le32_to_cpu(header->section_count);
	if (count * sizeof(**sections) > image->size - HEADER_SIZE)
		return 0;
	limit = image->size - count * sizeof(**sections);
	*sections = (void *)(image->bytes + limit);
	for (u32 i = 0; i < count; i++) {
		u64 size = le64_to_cpu((*sections)[i].size);

		if (le64_to_cpu((*sections)[i].offset) != offset || size > limit)
			return 0;
		offset = ALIGN(offset + size, DPHASH_IMAGE_ALIGN);
	}
	return offset == limit ? count : 0;
}

/* New bytes repeat the old ones, which are likelier than zeros to be accepted. */
static bool resize_section(struct image *image, u32 index, u64 size)
{
	struct dphash_image_section *sections;
	const u32 count = find_sections(image, &sections);
	size_t start, old_size, old_end, end, rest;
	u8 *bytes;

	if (index >= count || size > MAX_IMAGE_SIZE)
		return false;
	start = le64_to_cpu(sections[index].offset);
	old_size = le64_to_cpu(sections[index].size);
	old_end = ALIGN(start + old_size, DPHASH_IMAGE_ALIGN);
	end = ALIGN(start + size, DPHASH_IMAGE_ALIGN);
	rest = image->size - old_end;

	sections[index].size = cpu_to_le64(size);
	for (u32 i = index + 1; i < count; i++)
		sections[i].offset = cpu_to_le64(le64_to_cpu(sections[i].offset) - old_end + end);
	bytes = calloc(1, end + rest);
	REQUIRE(bytes);
	memcpy(bytes, image->bytes, start);
	for (size_t at = 0; old_size && at < size; at += old_size)
		memcpy(bytes + start + at, image->bytes + start,
		       min_t(size_t, old_size, size - at));
	memcpy(bytes + end, image->bytes + old_end, rest);
	free(image->bytes);
	*image = (struct image){ bytes, end + rest };
	return true;
}

void image_seal(struct image *image)
{
	struct dphash_image_header *header = (void *)image->bytes;
	u64 checksum;

	if (image->size < HEADER_SIZE)
		return;
	header->size = cpu_to_le64(image->size);
	REQUIRE(!dphash_image_checksum(image->bytes, image->size, &dphash_serial_runner,
				       &checksum));
	header->checksum = cpu_to_le64(checksum);
}

bool image_oblige(struct image *image)
{
	const char *wish = strstr(last_error.message, "a section of type");
	struct dphash_image_section *sections;
	const u32 count = find_sections(image, &sections);
	unsigned long long size, wanted;
	unsigned int type;

	if (!wish || sscanf(wish, "a section of type %u has %llu bytes, not %llu", &type, &size,
			    &wanted) != 3)
		return false;
	for (u32 i = 0; i < count; i++) {
		if (le32_to_cpu(sections[i].type) == type && le64_to_cpu(sections[i].size) == size)
			return resize_section(image, i, wanted);
	}
	return false;
}

static void mutate_part(struct tape *dice, u8 *part, size_t size)
{
	static const u32 edges[] = { 0, 1, 2, 31, 32, 33, 63, 64, 65, 128, 255, 1023, 1024,
				     0xffff, 1U << 28, INT_MAX, 1U << 31, U32_MAX };
	size_t at = size > FOCUS_SIZE && draw_below(dice, 2) ? draw_below(dice, size) & ~3U : 0;

	part += at;
	size = min_t(size_t, size - at, FOCUS_SIZE);
	if (size >= sizeof(u32) && !draw_below(dice, 3))
		put_unaligned_le32(edges[draw_below(dice, ARRAY_SIZE(edges))],
				   part + (draw_below(dice, size - 3) & ~3U));
	else if (size && draw_below(dice, 2))
		part[draw_below(dice, size)] += draw_below(dice, 2) ? 1 : -1;
	else if (size)
		LLVMFuzzerMutate(part, size, size);
}

size_t LLVMFuzzerCustomMutator(u8 *data, size_t size, size_t capacity, unsigned int seed)
{
	struct image image = { exact_copy(data, size), size };
	struct dphash_image_section *sections;
	const u32 count = find_sections(&image, &sections);
	struct tape dice = { .state = seed };
	const u32 index = draw_below(&dice, count + 1);

	if (!count || !draw_below(&dice, 16)) {
		free(image.bytes);
		return LLVMFuzzerMutate(data, size, capacity);
	}
	if (index == count)
		mutate_part(&dice, image.bytes + offsetof(struct dphash_image_header, key_count),
			    offsetof(struct dphash_image_header, reserved) -
			    offsetof(struct dphash_image_header, key_count));
	else if (draw_below(&dice, 8))
		mutate_part(&dice, image.bytes + le64_to_cpu(sections[index].offset),
			    le64_to_cpu(sections[index].size));
	else
		resize_section(&image, index,
			       draw_below(&dice, 2 * le64_to_cpu(sections[index].size) + 9));
	if (image.size <= capacity) {
		size = image.size;
		memcpy(data, image.bytes, size);
	}
	free(image.bytes);
	return size;
}
