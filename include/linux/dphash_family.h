/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Universal hashes of 64-bit keys, and the search for one that is sure to suit a
 * given set of keys. Documentation/families.rst is the guide.
 */
#ifndef _LINUX_DPHASH_FAMILY_H
#define _LINUX_DPHASH_FAMILY_H

#include <linux/dphash_types.h>
#include <linux/types.h>

/* One member of a family. */
struct dphash_hash;

/**
 * struct dphash_hash_params - what tells the members of a family apart
 * @multiplier: for oms and oma; odd
 * @offset: for oma; below 2^(64 - bits)
 * @rows: for gf2: bit i of a hash is the parity of @rows[i] & key
 */
struct dphash_hash_params {
	u64 multiplier;
	u64 offset;
	u64 rows[64];
};

/**
 * dphash_hash_search() - find a hash with few collisions on a set of keys
 * @family: %DPHASH_FAMILY_OMS, %DPHASH_FAMILY_OMA or %DPHASH_FAMILY_GF2
 * @bits: the size of a hash value, 0 to 64
 * @keys: the keys, in any order
 * @count: how many, at most %DPHASH_MAX_KEYS
 * @flags: 0, or %DPHASH_OPTION_SEARCH to skip the fixed candidates
 *
 * At most dphash_hash_bound() pairs of @keys collide under the result. The same
 * set and arguments give the same hash within one release, so it hides nothing
 * from anybody who may choose further keys.
 *
 * Context: Process context. May sleep.
 * Return: A hash for dphash_hash_free(), or an ERR_PTR(): -EINVAL for a bad
 * argument, -E2BIG for too many keys, -EEXIST if two keys are equal, -EINTR
 * after a fatal signal, or -ENOMEM, also if a work array would reach 2 GiB.
 */
struct dphash_hash *dphash_hash_search(enum dphash_family family, unsigned int bits,
				       const u64 *keys, size_t count, u32 flags);

/**
 * dphash_hash_bound() - the most collisions that a search leaves
 * @family: the family
 * @bits: the size of a hash value
 * @count: the number of keys, at most %DPHASH_MAX_KEYS
 *
 * Context: Any context.
 * Return: A number of pairs of keys. If it is 0, the hash will be perfect.
 */
u64 dphash_hash_bound(enum dphash_family family, unsigned int bits, u32 count);

/**
 * dphash_hash_create() - make a hash from its parameters
 * @family: %DPHASH_FAMILY_OMS, %DPHASH_FAMILY_OMA or %DPHASH_FAMILY_GF2
 * @bits: the size of a hash value, 0 to 64
 * @params: the parameters
 *
 * Bits of @params that the family does not leave open are ignored, so random
 * bytes give a uniformly random member.
 *
 * Context: Process context. May sleep.
 * Return: A hash for dphash_hash_free(), or an ERR_PTR(): -EINVAL or -ENOMEM.
 */
struct dphash_hash *dphash_hash_create(enum dphash_family family, unsigned int bits,
				       const struct dphash_hash_params *params);

/**
 * dphash_hash_get_params() - read the parameters of a hash
 * @hash: the hash
 * @params: receives them, with 0 for those that its family does not use
 *
 * Context: Any context.
 */
void dphash_hash_get_params(const struct dphash_hash *hash,
			    struct dphash_hash_params *params);

/**
 * dphash_hash_u64() - hash a key
 * @hash: the hash
 * @key: any key
 *
 * Context: Any context, NMI included.
 * Return: A value of as many bits as @hash was made for.
 */
u64 dphash_hash_u64(const struct dphash_hash *hash, u64 key);

/**
 * dphash_hash_free() - free a hash
 * @hash: the hash; NULL and ERR_PTR() values are ignored
 *
 * Context: Process context. May sleep.
 */
void dphash_hash_free(struct dphash_hash *hash);

#endif /* _LINUX_DPHASH_FAMILY_H */
