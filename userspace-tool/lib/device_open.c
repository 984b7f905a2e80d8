// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Opens /dev/dphash, or finds out why not and what would help. */
#include <fcntl.h>
#include <glob.h>
#include <stdlib.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "lib/file.h"

#define MODULE_INDEX "/lib/modules/%s/modules.dep"

static bool lists_module(const char *index)
{
	FILE *file = fopen(index, "re");
	bool listed = false;
	size_t capacity = 0;
	char *line = NULL;

	if (!file)
		return false;
	while (!listed && getline(&line, &capacity, file) > 0)
		listed = strstr(line, "/dphash.ko");
	free(line);
	fclose(file);
	return listed;
}

/* @release may be a pattern. */
static bool is_installed_for(const char *release)
{
	char pattern[PATH_MAX];
	bool installed = false;
	glob_t indexes;

	snprintf(pattern, sizeof(pattern), MODULE_INDEX, release);
	if (glob(pattern, 0, NULL, &indexes))
		return false;
	for (size_t i = 0; !installed && i < indexes.gl_pathc; i++)
		installed = lists_module(indexes.gl_pathv[i]);
	globfree(&indexes);
	return installed;
}

static int explain_absence(struct dphash_error *error)
{
	struct utsname kernel;

	uname(&kernel);
	if (!access("/sys/module/dphash", F_OK))
		return dphash_fail(error, -ENODEV,
				   "the dphash module is loaded, but %s is missing or stale; in a container, pass the device in",
				   DPHASH_DEVICE_PATH);
	if (is_installed_for(kernel.release))
		return dphash_fail(error, -ENODEV,
				   "the dphash module is not loaded; run 'modprobe dphash' as root");
	if (is_installed_for("*"))
		return dphash_fail(error, -ENODEV,
				   "the dphash module is installed for another kernel, but not for %s; after a kernel upgrade, run 'apt install linux-headers-%s && dkms autoinstall && modprobe dphash' as root",
				   kernel.release, kernel.release);
	return dphash_fail(error, -ENODEV,
			   "the dphash module is not loaded, and not installed for kernel %s; install linux-headers-%s and dphash-dkms and run 'modprobe dphash', or in the source tree 'make && insmod build/dphash.ko'",
			   kernel.release, kernel.release);
}

int dphash_device_open(struct dphash_error *error)
{
	int err, device = open(DPHASH_DEVICE_PATH, O_RDONLY | O_CLOEXEC);

	if (device >= 0)
		return device;
	err = dphash_errno();
	if (err == -ENOENT || err == -ENODEV || err == -ENXIO)
		return explain_absence(error);
	if (err == -EACCES || err == -EPERM)
		return dphash_fail(error, err,
				   "%s: %s; run as root, or for lookups join the group dphash ('usermod -aG dphash USER') and log in again",
				   DPHASH_DEVICE_PATH, strerror(-err));
	return dphash_fail(error, err, "%s: %s", DPHASH_DEVICE_PATH, strerror(-err));
}
