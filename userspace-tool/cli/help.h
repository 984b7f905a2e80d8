/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The bash completion reads these texts, so their layout is an interface. */
#ifndef DPHASH_CLI_HELP_H
#define DPHASH_CLI_HELP_H

#include "cli/command.h"

/* @commands ends with NULL. */
void help_overview(FILE *out, const struct command *const *commands);
void help_command(const struct command *command);

#endif /* DPHASH_CLI_HELP_H */
