/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Which types and options describe a table. */
#ifndef DPHASH_CORE_TYPE_H
#define DPHASH_CORE_TYPE_H

#include "core/error.h"

/* Checks @type, and fills in the sizes that its kinds imply. */
int dphash_type_complete(struct dphash_type *type, struct dphash_error *error);

/* Whether a table of one type can answer the callers of the other. */
bool dphash_type_compatible(const struct dphash_type *a, const struct dphash_type *b);

static inline bool dphash_type_has_byte_values(const struct dphash_type *type)
{
	return type->value == DPHASH_VALUE_STRING || type->value == DPHASH_VALUE_HEX;
}

/* Checks @options for a complete @type, and spells out the default family. */
int dphash_options_complete(struct dphash_options *options,
			    const struct dphash_type *type,
			    struct dphash_error *error);

#endif /* DPHASH_CORE_TYPE_H */
