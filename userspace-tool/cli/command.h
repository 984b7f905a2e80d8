/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A subcommand is one file that defines one of these, and a row in main.c. */
#ifndef DPHASH_CLI_COMMAND_H
#define DPHASH_CLI_COMMAND_H

#include "cli/arguments.h"

#define ANY_NUMBER UINT_MAX

/**
 * struct command - one subcommand
 * @name: its word
 * @usage: what follows that word
 * @summary: its line in the list of commands
 * @description: the lines at the top of its --help
 * @examples: the lines at the bottom
 * @options: those that it takes, besides --help
 * @min_operands: how many operands it needs
 * @max_operands: how many it can use
 * @run: returns an &enum exit_status
 */
struct command {
	const char *name;
	const char *usage;
	const char *summary;
	const char *description;
	const char *examples;
	u64 options;
	unsigned int min_operands;
	unsigned int max_operands;
	int (*run)(const struct arguments *arguments);
};

static inline bool command_takes(const struct command *command, enum option_id option)
{
	return option == OPTION_HELP || command->options & BIT_ULL(option);
}

extern const struct command build_command;
extern const struct command compare_command;
extern const struct command dump_command;
extern const struct command forget_command;
extern const struct command gen_c_command;
extern const struct command info_command;
extern const struct command list_command;
extern const struct command load_command;
extern const struct command query_command;
extern const struct command rename_command;
extern const struct command restore_command;
extern const struct command save_command;
extern const struct command seal_command;
extern const struct command swap_command;
extern const struct command unload_command;
extern const struct command verify_command;

#endif /* DPHASH_CLI_COMMAND_H */
