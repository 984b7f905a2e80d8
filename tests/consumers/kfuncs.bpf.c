// SPDX-License-Identifier: GPL-2.0-only
/* The programs that kfuncs.c runs. */
#include <linux/bpf.h>
#include <linux/errno.h>

#include <bpf/bpf_helpers.h>

#include "kfuncs.h"

#pragma clang attribute push(__attribute__((preserve_access_index)), apply_to = record)
struct qstr {
	const unsigned char *name;
};

struct dentry {
	struct qstr d_name;
};

#pragma clang attribute pop

struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, __u64);
} empty SEC(".maps");

struct call call;

SEC("tc")
int make_call(struct __sk_buff *skb)
{
	__u32 value_size = call.value_size;
	__u32 key_size = call.key_size;

	if (key_size > sizeof(call.key) || value_size > sizeof(call.value))
		return -ERANGE;

	if (call.test_only)
		return bpf_dphash_test(&call.table, call.key, key_size);
	return bpf_dphash_lookup(&call.table, call.key, key_size, call.value, value_size);
}

SEC("tc")
int pass_null(struct __sk_buff *skb)
{
	return bpf_dphash_lookup(&call.table, call.key, sizeof(__u32),
				 bpf_map_lookup_elem(&empty, call.key), sizeof(__u64));
}

/*
 * Refuses to create a file whose name is listed, with its value as the errno.
 * The program is sleepable, so RCU is the kfunc's business.
 */
SEC("lsm.s/inode_create")
int guard_names(struct dentry **arguments)
{
	const struct dentry *dentry = arguments[1];
	char name[CALL_BUFFER_SIZE] = {};
	__u32 error = 0;
	long size;

	size = bpf_probe_read_kernel_str(name, sizeof(name), dentry->d_name.name);
	if (size < 1 || size > sizeof(name))
		return 0;
	if (bpf_dphash_lookup(&call.table, name, size - 1, &error, sizeof(error)) < 0)
		return 0;
	return error == EROFS ? -EROFS : -EPERM;
}

char LICENSE[] SEC("license") = "GPL";
