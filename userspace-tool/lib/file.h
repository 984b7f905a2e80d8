/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the library's readers and writers of files share. */
#ifndef DPHASH_LIB_FILE_H
#define DPHASH_LIB_FILE_H

#include <sys/stat.h>

#include "core/error.h"

/* The failure of the last system call, as a result that is sure to be one. */
static inline int dphash_errno(void)
{
	int err = -errno;

	return err < 0 ? err : -EIO;
}

static inline bool dphash_same_file(const struct stat *a, const struct stat *b)
{
	return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Opens an @image from dphash_image_resize(), and frees it in the end either way. */
int dphash_table_adopt(void *image, size_t size, struct dphash_table **table,
		       struct dphash_error *error);

/* dphash_table_write() for any @contents. A @secret is for the owner's eyes only. */
int dphash_file_replace(const char *path, struct dphash_bytes contents, bool secret,
			struct dphash_error *error);

#endif /* DPHASH_LIB_FILE_H */
