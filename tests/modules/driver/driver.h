/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A module through which the tests call the kernel API. Each of its files in
 * /sys/kernel/debug/dphash_driver takes a line as a command, and shows a result.
 */
#ifndef DPHASH_DRIVER_H
#define DPHASH_DRIVER_H

#include <linux/dphash.h>
#include <linux/seq_file.h>

enum driver_context {
	DRIVER_TASK,
	DRIVER_HARDIRQ,
	DRIVER_NMI,
	DRIVER_CONTEXTS
};

int driver_context_init(void);
void driver_context_exit(void);
/* Returns whether @function ran there; a small machine lacks some contexts. */
bool driver_run_in(enum driver_context context, void (*function)(void *), void *argument);

/*
 * "KIND SCHEME COUNT" builds a table, publishes it as "built", and looks up
 * every row in every context. Shows the types and the rows as text.
 */
int driver_build(const char *command);
void driver_build_show(struct seq_file *file);
void driver_build_exit(void);

/*
 * "NAME" opens a table of editions and reads it on every processor, in every
 * context; an empty line stops that. Shows what the readers saw.
 */
int driver_watch(const char *command);
void driver_watch_show(struct seq_file *file);

#endif /* DPHASH_DRIVER_H */
