// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The search of oms and oma is not there yet. */
#include "core/family/search.h"

int dphash_multiply_search(struct dphash_member *member, const u64 *words, u32 count,
			   unsigned int bucket_bits)
{
	return -EOPNOTSUPP;
}
