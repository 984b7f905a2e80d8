/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Look up in loaded tables from XDP, tc and LSM programs. They need the module
 * dphash_bpf; Documentation/bpf.rst is the guide.
 *
 * This header includes nothing, so it mixes with vmlinux.h and with the
 * system's headers alike.
 */
#ifndef DPHASH_BPF_H
#define DPHASH_BPF_H

#ifdef __bpf__
#define DPHASH_KFUNC __attribute__((section(".ksyms")))
#else
#define DPHASH_KFUNC
#endif

/**
 * struct bpf_dphash_name - the name of a table
 * @text: terminated
 *
 * The verifier wants every argument of a kfunc in memory that the program may
 * write, so a name must not be declared const.
 */
struct bpf_dphash_name {
	char text[32];
};

/**
 * bpf_dphash_test() - ask whether a table has a key
 * @name: the table
 * @key: in the form that &enum dphash_key_kind gives: addresses in network
 *	order, integers little-endian, strings without a terminator
 * @key__sz: bytes in @key
 *
 * Context: Any, in sleepable programs too.
 * Return:
 * * 0 - the key is there
 * * %-ENOENT - it is not
 * * %-ENODEV - no table has that name
 * * %-EINVAL - the table has no keys of that size
 * * %-EOPNOTSUPP - the table stores no keys, and so cannot tell
 * * %-EFAULT - a pointer is NULL
 */
int bpf_dphash_test(const struct bpf_dphash_name *name, const void *key,
		    unsigned int key__sz) DPHASH_KFUNC;

/**
 * bpf_dphash_lookup() - copy out the value of a key
 * @name: the table
 * @key: as for bpf_dphash_test()
 * @key__sz: bytes in @key
 * @value: gets the value, followed by zeros; numbers are little-endian. A
 *	failure leaves it as it was.
 * @value__sz: bytes in @value
 *
 * Context: Any, in sleepable programs too.
 * Return: the size of the value, which is 0 in a set; %-E2BIG if it does not
 * fit; or an error of bpf_dphash_test().
 */
int bpf_dphash_lookup(const struct bpf_dphash_name *name, const void *key,
		      unsigned int key__sz, void *value,
		      unsigned int value__sz) DPHASH_KFUNC;

#endif /* DPHASH_BPF_H */
