/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DPHASH_TESTS_KFUNCS_H
#define DPHASH_TESTS_KFUNCS_H

#include <dphash/bpf.h>

#define CALL_BUFFER_SIZE 64

/* The only global variable of kfuncs.bpf.c. */
struct call {
	struct bpf_dphash_name table;
	unsigned int test_only;
	unsigned int key_size;
	unsigned int value_size;
	unsigned char key[CALL_BUFFER_SIZE];
	unsigned char value[CALL_BUFFER_SIZE];
};

#endif /* DPHASH_TESTS_KFUNCS_H */
