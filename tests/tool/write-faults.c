// SPDX-License-Identifier: GPL-2.0-only
/*
 * For LD_PRELOAD. The call that FAULT_AT names raises FAULT_SIGNAL, or without
 * that fails with ENOSPC. FAULT_NO_TMPFILE acts a file system without O_TMPFILE.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool fails(const char *call)
{
	const char *at = getenv("FAULT_AT"), *number = getenv("FAULT_SIGNAL");

	if (!at || strcmp(at, call) != 0)
		return false;
	if (number)
		return raise(atoi(number));
	errno = ENOSPC;
	return true;
}

ssize_t write(int fd, const void *data, size_t size)
{
	return fails(__func__) ? -1 : syscall(SYS_write, fd, data, size);
}

int fsync(int fd)
{
	return fails(__func__) ? -1 : syscall(SYS_fsync, fd);
}

int linkat(int from_fd, const char *from, int to_fd, const char *to, int flags)
{
	return fails(__func__) ? -1 : syscall(SYS_linkat, from_fd, from, to_fd, to, flags);
}

int renameat(int from_fd, const char *from, int to_fd, const char *to)
{
	return fails(__func__) ? -1 : syscall(SYS_renameat2, from_fd, from, to_fd, to, 0);
}

int openat64(int fd, const char *path, int flags, ...)
{
	bool unnamed = (flags & O_TMPFILE) == O_TMPFILE;
	va_list rest;
	mode_t mode;

	if (unnamed && getenv("FAULT_NO_TMPFILE")) {
		errno = EOPNOTSUPP;
		return -1;
	}
	va_start(rest, flags);
	mode = unnamed || flags & O_CREAT ? va_arg(rest, mode_t) : 0;
	va_end(rest);
	return syscall(SYS_openat, fd, path, flags, mode);
}
