// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "cli/guard.h"

#define ALL_KEYS (100 * (u64)MILLION)

int guard_parse(struct guard *guard, const struct arguments *arguments)
{
	*guard = (struct guard){
		.dry_run = option_given(arguments, OPTION_DRY_RUN),
		.quiet = option_given(arguments, OPTION_QUIET),
		.limits_shrink = option_given(arguments, OPTION_MAX_SHRINK),
		.max_shrink = ALL_KEYS,
	};
	return option_decimal(arguments, OPTION_MAX_SHRINK, 0, ALL_KEYS, &guard->max_shrink);
}

int guard_check_shrink(const struct guard *guard, const char *name, u32 old_keys, u32 new_keys)
{
	u64 lost = old_keys - min(old_keys, new_keys);

	if (lost * ALL_KEYS <= old_keys * guard->max_shrink)
		return 0;
	return complain("%s would shrink by %.3g%%, from %u keys to %u, past --max-shrink %g",
			name, 100.0 * lost / old_keys, old_keys, new_keys,
			(double)guard->max_shrink / MILLION);
}
