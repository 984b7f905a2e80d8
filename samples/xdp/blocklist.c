// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: xdp-blocklist INTERFACE TABLE
 *
 * Runs blocklist.bpf.c, whose object lies beside this program, until SIGINT or
 * SIGTERM. Replace the table meanwhile with "dphash load".
 */
#include <bpf/libbpf.h>
#include <dphash/bpf.h>
#include <err.h>
#include <limits.h>
#include <net/if.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define OBJECT_SUFFIX ".bpf.o"

static struct bpf_object *load_object(const char *table)
{
	struct bpf_dphash_name name = {};
	struct bpf_object *object;
	char path[PATH_MAX];
	ssize_t length;

	if (snprintf(name.text, sizeof(name.text), "%s", table) >= sizeof(name.text))
		errx(2, "the name '%s' is too long for a table", table);

	length = readlink("/proc/self/exe", path, sizeof(path) - sizeof(OBJECT_SUFFIX));
	if (length < 0)
		err(2, "/proc/self/exe");
	memcpy(path + length, OBJECT_SUFFIX, sizeof(OBJECT_SUFFIX));

	object = bpf_object__open(path);
	if (!object)
		err(2, "%s", path);
	if (bpf_map__set_initial_value(bpf_object__find_map_by_name(object, ".data.table"),
				       &name, sizeof(name)))
		err(2, "cannot name the table");
	if (bpf_object__load(object))
		err(2, "cannot load the program; it needs root and 'modprobe dphash_bpf'");
	return object;
}

static void report_unchecked(const struct bpf_object *object, const char *table)
{
	unsigned long long unchecked;
	__u32 index = 0;

	if (bpf_map__lookup_elem(bpf_object__find_map_by_name(object, ".bss"), &index,
				 sizeof(index), &unchecked, sizeof(unchecked), 0))
		err(2, "cannot read the counter");
	if (unchecked)
		warnx("%llu packets passed while '%s' was no table of ip keys",
		      unchecked, table);
}

int main(int argc, char **argv)
{
	struct bpf_object *object;
	struct bpf_link *link;
	unsigned int interface;
	sigset_t signals;

	if (argc != 3)
		errx(2, "give an interface and the name of a table");
	interface = if_nametoindex(argv[1]);
	if (!interface)
		err(2, "%s", argv[1]);

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_BLOCK, &signals, NULL);

	object = load_object(argv[2]);
	link = bpf_program__attach_xdp(bpf_object__next_program(object, NULL), interface);
	if (!link)
		err(2, "cannot attach to %s", argv[1]);
	printf("%s: dropping the sources in '%s'\n", argv[1], argv[2]);
	fflush(stdout);

	while (sigwaitinfo(&signals, NULL) < 0)
		continue;

	bpf_link__destroy(link);
	report_unchecked(object, argv[2]);
	bpf_object__close(object);
	return 0;
}
