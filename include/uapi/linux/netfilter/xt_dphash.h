/* SPDX-License-Identifier: (GPL-2.0-only WITH Linux-syscall-note) OR MIT */
/*
 * Revision 0 of the dphash match and the DPHASH target.
 *
 * Strings are terminated, and unknown flags and reserved fields must be zero.
 * Each rule ends in a pointer for the kernel's own use, which is aligned so
 * that 32- and 64-bit programs agree on the layout.
 */
#ifndef _UAPI_LINUX_NETFILTER_XT_DPHASH_H
#define _UAPI_LINUX_NETFILTER_XT_DPHASH_H

#include <linux/dphash_ioctl.h>
#include <linux/types.h>

/* With the terminator. */
#define XT_DPHASH_VALUE_SIZE 132

struct xt_dphash_binding;

/**
 * enum xt_dphash_side - which end of a packet gives the key
 * @XT_DPHASH_DST: the destination, not the source
 * @XT_DPHASH_OTHER_PORT: the port is that of the opposite end
 */
enum xt_dphash_side {
	XT_DPHASH_DST = 1 << 0,
	XT_DPHASH_OTHER_PORT = 1 << 1,
};

/**
 * struct xt_dphash_selector - what to look up, and where
 * @table: the name of a table of ``ip``, ``ip,u16`` or ``mac`` keys
 * @side: &enum xt_dphash_side
 * @reserved: zero
 */
struct xt_dphash_selector {
	char table[DPHASH_NAME_SIZE];
	__u32 side;
	__u32 reserved;
};

/**
 * enum xt_dphash_match_flags - when a packet matches
 * @XT_DPHASH_INVERT: turn the whole answer round
 * @XT_DPHASH_VALUE: the key must be found with the given value
 * @XT_DPHASH_OTHER_VALUE: with %XT_DPHASH_VALUE, with any but the given value
 */
enum xt_dphash_match_flags {
	XT_DPHASH_INVERT = 1 << 0,
	XT_DPHASH_VALUE = 1 << 1,
	XT_DPHASH_OTHER_VALUE = 1 << 2,
};

/**
 * struct xt_dphash_mtinfo - the match
 * @selector: the lookup
 * @flags: &enum xt_dphash_match_flags
 * @value: as text, which the kernel reads by the table's kind of value
 * @binding: ignored, and read back as zero
 */
struct xt_dphash_mtinfo {
	struct xt_dphash_selector selector;
	__u32 flags;
	char value[XT_DPHASH_VALUE_SIZE];
	struct xt_dphash_binding *binding __attribute__((aligned(8)));
};

/**
 * struct xt_dphash_tginfo - the target
 * @selector: the lookup, in a table of u32 values
 * @mask: the bits of the mark that take those of the value
 * @reserved: zero
 * @binding: ignored, and read back as zero
 */
struct xt_dphash_tginfo {
	struct xt_dphash_selector selector;
	__u32 mask;
	__u32 reserved;
	struct xt_dphash_binding *binding __attribute__((aligned(8)));
};

#endif /* _UAPI_LINUX_NETFILTER_XT_DPHASH_H */
