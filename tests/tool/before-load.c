// SPDX-License-Identifier: GPL-2.0-only
/* For LD_PRELOAD: runs the command BEFORE_LOAD just before the first load. */
#include <linux/dphash_ioctl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

int ioctl(int fd, unsigned long request, ...)
{
	const char *command = getenv("BEFORE_LOAD");
	void *argument;
	va_list rest;

	va_start(rest, request);
	argument = va_arg(rest, void *);
	va_end(rest);
	if (request == DPHASH_IOC_LOAD && command) {
		char *copy = strdup(command);

		unsetenv("BEFORE_LOAD");
		if (!copy || system(copy))
			abort();
		free(copy);
	}
	return syscall(SYS_ioctl, fd, request, argument);
}
