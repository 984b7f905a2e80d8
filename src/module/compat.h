/* SPDX-License-Identifier: GPL-2.0-only */
/* What differs between kernels. compat.mk has the probes. */
#ifndef DPHASH_MODULE_COMPAT_H
#define DPHASH_MODULE_COMPAT_H

#include <linux/export.h>

#ifdef DPHASH_HAVE_BARE_NAMESPACES
#define DPHASH_EXPORT(symbol) EXPORT_SYMBOL_NS_GPL(symbol, DPHASH)
#else
#define DPHASH_EXPORT(symbol) EXPORT_SYMBOL_NS_GPL(symbol, "DPHASH")
#endif

#endif /* DPHASH_MODULE_COMPAT_H */
