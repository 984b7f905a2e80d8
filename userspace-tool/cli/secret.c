// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "cli/secret.h"

int secret_read(const char *path, u8 secret[DPHASH_SECRET_SIZE])
{
	FILE *file = fopen(path, "re");
	size_t size;

	if (!file)
		return complain("%s: %s", path, strerror(errno));
	size = fread(secret, 1, DPHASH_SECRET_SIZE, file);
	size += getc(file) != EOF;
	fclose(file);
	if (size != DPHASH_SECRET_SIZE)
		return complain("%s: a secret has 16 bytes", path);
	return 0;
}
