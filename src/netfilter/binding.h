/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DPHASH_NETFILTER_BINDING_H
#define DPHASH_NETFILTER_BINDING_H

#include <linux/dphash.h>

#include "rule.h"

/**
 * struct xt_dphash_binding - what a rule holds while it is in the kernel
 * @ref: its table's name
 * @key: the table's kind of key
 * @dst: the address is the destination's
 * @dst_port: the port is the destination's
 * @numeric: the table's values are numbers
 * @number: the value to match, if @numeric
 * @size: otherwise, its length
 * @bytes: and its bytes
 *
 * An open reference lets only a table of the same types take the name, and
 * none without keys. So what is checked here once holds for every packet.
 */
struct xt_dphash_binding {
	struct dphash_ref *ref;
	enum dphash_key_kind key;
	bool dst;
	bool dst_port;
	bool numeric;
	u64 number;
	size_t size;
	u8 bytes[XT_DPHASH_VALUE_SIZE];
};

struct xt_dphash_binding *
xt_dphash_bind(const struct xt_dphash_selector *selector,
	       enum xt_dphash_use use, const char *value);
void xt_dphash_unbind(struct xt_dphash_binding *binding);

#endif /* DPHASH_NETFILTER_BINDING_H */
