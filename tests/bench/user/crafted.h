/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DPHASH_BENCH_CRAFTED_H
#define DPHASH_BENCH_CRAFTED_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C"
#endif
void craft_bumped_keys(uint64_t *keys, size_t count);

#endif
