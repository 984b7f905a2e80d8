// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: kfuncs OBJECT make_call|pass_null [TABLE HEX-KEY test|CAPACITY]...
 *        kfuncs OBJECT guard_names TABLE COMMAND...
 *
 * The first has that tc program make each call, and prints a line with the result,
 * and for a CAPACITY the buffer. The second runs COMMAND under the LSM program.
 */
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <err.h>
#include <linux/if_ether.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "kfuncs.h"

#define UNTOUCHED 0xee

static void describe_call(struct call *call, char **words)
{
	const char *hex = words[1];

	memset(call, 0, sizeof(*call));
	memset(call->value, UNTOUCHED, sizeof(call->value));
	memcpy(call->table.text, words[0], strnlen(words[0], sizeof(call->table.text)));
	while (call->key_size < sizeof(call->key) && hex[0] && hex[1]) {
		const char pair[] = { hex[0], hex[1], 0 };

		call->key[call->key_size++] = strtoul(pair, NULL, 16);
		hex += 2;
	}

	call->test_only = !strcmp(words[2], "test");
	call->value_size = strtoul(words[2], NULL, 10) % sizeof(call->value);
}

static void make_call(const struct bpf_program *program, const struct call *call)
{
	static const char frame[ETH_ZLEN];
	struct bpf_test_run_opts run = {
		.sz = sizeof(run),
		.data_in = frame,
		.data_size_in = sizeof(frame),
	};
	int result;

	if (bpf_prog_test_run_opts(bpf_program__fd(program), &run))
		err(2, "cannot run the program");
	if (call->value[call->value_size] != UNTOUCHED)
		errx(2, "the kfunc wrote past its buffer");

	result = run.retval;
	if (result < 0)
		fputs(strerrorname_np(-result), stdout);
	else
		printf("%d", result);
	for (unsigned int i = 0; i < call->value_size; i++)
		printf("%s%02x", i ? "" : " ", call->value[i]);
	putchar('\n');
}

static int run_guarded(const struct bpf_program *program, char **command)
{
	int status;
	pid_t child;

	if (!bpf_program__attach_lsm(program))
		err(2, "cannot attach the program");
	if (posix_spawnp(&child, command[0], NULL, NULL, command, environ) ||
	    waitpid(child, &status, 0) < 0 || !WIFEXITED(status))
		errx(2, "cannot run %s", command[0]);
	return WEXITSTATUS(status);
}

int main(int argc, char **argv)
{
	struct bpf_program *program, *other;
	struct bpf_object *object;
	struct call *call;

	if (argc < 5)
		errx(2, "too few arguments");

	object = bpf_object__open(argv[1]);
	if (!object)
		err(2, "%s", argv[1]);
	program = bpf_object__find_program_by_name(object, argv[2]);
	if (!program)
		errx(2, "no program is called %s", argv[2]);
	bpf_object__for_each_program(other, object)
		bpf_program__set_autoload(other, other == program);
	if (bpf_object__load(object))
		err(2, "cannot load %s", argv[1]);

	call = mmap(NULL, sizeof(*call), PROT_READ | PROT_WRITE, MAP_SHARED,
		    bpf_object__find_map_fd_by_name(object, ".bss"), 0);
	if (call == MAP_FAILED)
		err(2, "mmap");

	if (bpf_program__type(program) == BPF_PROG_TYPE_LSM) {
		snprintf(call->table.text, sizeof(call->table.text), "%s", argv[3]);
		return run_guarded(program, argv + 4);
	}
	for (int i = 3; i + 3 <= argc; i += 3) {
		describe_call(call, argv + i);
		make_call(program, call);
	}
	return 0;
}
