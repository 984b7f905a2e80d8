// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The words for what the interfaces give as numbers. */
#include "core/scheme/ops.h"
#include "core/scheme/scheme.h"

const char *dphash_version(void)
{
	return DPHASH_VERSION;
}

const char *dphash_scheme_name(unsigned int scheme)
{
	const struct dphash_scheme_ops *ops = dphash_scheme_ops(scheme);

	return ops ? ops->name : NULL;
}

const char *dphash_family_name(unsigned int family)
{
	static const char *const names[] = {
		[DPHASH_FAMILY_OMS] = "oms",
		[DPHASH_FAMILY_OMA] = "oma",
		[DPHASH_FAMILY_GF2] = "gf2",
	};

	return family < ARRAY_SIZE(names) ? names[family] : NULL;
}
