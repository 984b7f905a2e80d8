// SPDX-License-Identifier: GPL-2.0-only
/* Ties a new rule to its table, or says in the log why not. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/capability.h>
#include <linux/err.h>
#include <linux/kernel.h>
#include <linux/printk.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "binding.h"
#include "module/compat.h"

/* As in lists, a leading zero does not mean octal. */
static bool read_number(struct xt_dphash_binding *binding, const char *text,
			u64 max)
{
	unsigned int base = strncasecmp(text, "0x", 2) ? 10 : 16;

	binding->numeric = true;
	return !kstrtou64(text, base, &binding->number) && binding->number <= max;
}

static bool read_hex(struct xt_dphash_binding *binding, const char *text)
{
	size_t digits;

	if (!strncasecmp(text, "0x", 2))
		text += 2;
	digits = strlen(text);
	binding->size = digits / 2;
	return digits % 2 == 0 && !hex2bin(binding->bytes, text, binding->size);
}

/* Returns NULL, or an objection like those of xt_dphash_objection(). */
static const char *read_value(struct xt_dphash_binding *binding,
			      enum dphash_value_kind kind, const char *text)
{
	switch (kind) {
	case DPHASH_VALUE_U32:
		return read_number(binding, text, U32_MAX) ? NULL :
		       "needs a 32-bit number after --value";
	case DPHASH_VALUE_U64:
		return read_number(binding, text, U64_MAX) ? NULL :
		       "needs a 64-bit number after --value";
	case DPHASH_VALUE_HEX:
		return read_hex(binding, text) ? NULL :
		       "needs pairs of hex digits after --value";
	default:
		binding->size = strlen(text);
		memcpy(binding->bytes, text, binding->size);
		return NULL;
	}
}

static const char *fit_table(struct xt_dphash_binding *binding, u32 side,
			     enum xt_dphash_use use, const char *value)
{
	const struct dphash_info *info;
	const char *objection;

	binding->dst = side & XT_DPHASH_DST;
	binding->dst_port = binding->dst != !!(side & XT_DPHASH_OTHER_PORT);

	rcu_read_lock();
	info = dphash_table_info(dphash_dereference(binding->ref));
	binding->key = info->type.key;
	objection = xt_dphash_objection(info, side, use);
	if (!objection && use == XT_DPHASH_USE_VALUE)
		objection = read_value(binding, info->type.value, value);
	rcu_read_unlock();
	return objection;
}

/* @value is for XT_DPHASH_USE_VALUE, and need not be terminated. */
struct xt_dphash_binding *
xt_dphash_bind(const struct xt_dphash_selector *selector,
	       enum xt_dphash_use use, const char *value)
{
	struct xt_dphash_binding *binding;
	const char *objection;
	int err;

	/*
	 * Anyone can own a network namespace, but tables belong to the host. A
	 * rule would let its owner query one, and keep it from being unloaded.
	 */
	if (!capable(CAP_NET_ADMIN)) {
		pr_info_ratelimited("a rule needs CAP_NET_ADMIN in the initial user namespace\n");
		return ERR_PTR(-EPERM);
	}
	if (selector->side & ~(XT_DPHASH_DST | XT_DPHASH_OTHER_PORT) ||
	    selector->reserved)
		return ERR_PTR(-EINVAL);
	if (!memchr(selector->table, 0, sizeof(selector->table)) ||
	    (value && !memchr(value, 0, XT_DPHASH_VALUE_SIZE)))
		return ERR_PTR(-ENAMETOOLONG);

	binding = kzalloc(sizeof(*binding), GFP_KERNEL_ACCOUNT);
	if (!binding)
		return ERR_PTR(-ENOMEM);

	binding->ref = dphash_open(selector->table);
	if (IS_ERR(binding->ref)) {
		err = PTR_ERR(binding->ref);
		pr_info_ratelimited("no table is called '%*pE'\n",
				    (int)strlen(selector->table), selector->table);
		goto err_free;
	}

	objection = fit_table(binding, selector->side, use, value);
	if (objection) {
		err = -EINVAL;
		pr_info_ratelimited("table '%s' %s\n", selector->table, objection);
		goto err_close;
	}
	return binding;

err_close:
	dphash_close(binding->ref);
err_free:
	kfree(binding);
	return ERR_PTR(err);
}

void xt_dphash_unbind(struct xt_dphash_binding *binding)
{
	dphash_close(binding->ref);
	kfree(binding);
}
