/* SPDX-License-Identifier: GPL-2.0-only */
/* For a suite that writes one layer's sections and reads them back. */
#ifndef DPHASH_KUNIT_SECTIONS_H
#define DPHASH_KUNIT_SECTIONS_H

#include <kunit/test.h>

#include "core/scheme/scheme.h"

struct dphash_test_sections {
	struct dphash_builder builder;
	struct dphash_reader reader;
	struct dphash_info info;
	struct dphash_error error;
	struct dphash_function function;
};

/* A suite's init and exit; the sections are in &kunit.priv. */
int dphash_test_sections_init(struct kunit *test);
void dphash_test_sections_exit(struct kunit *test);

/* Drops all sections, and sets the options for the next. */
struct dphash_builder *dphash_test_write(struct kunit *test, enum dphash_family family,
					 u32 flags);

/* Starts again at the first section, with no traits and no error. */
struct dphash_reader *dphash_test_read(struct kunit *test);

/* The first @count of @keys, at 128 bits to a slot. */
struct dphash_keyset dphash_test_keyset(struct dphash_column keys, u32 count);

/* Opens the sections as a function of @scheme. */
int dphash_test_open(struct kunit *test, enum dphash_scheme scheme);

/* Asserts that the open function gives each key of @set a slot of its own. */
void dphash_test_assert_perfect(struct kunit *test, const struct dphash_keyset *set);

/* Asserts that the sections are refused with this byte, and opens them without. */
void dphash_test_assert_refused(struct kunit *test, enum dphash_scheme scheme, u32 section,
				size_t offset, u8 byte, const char *cause);

/*
 * Changes the start of every section in many ways. Each result must be refused,
 * or keep the keys of @set within its extent.
 */
void dphash_test_assert_safe(struct kunit *test, enum dphash_scheme scheme,
			     const struct dphash_keyset *set);

#endif /* DPHASH_KUNIT_SECTIONS_H */
