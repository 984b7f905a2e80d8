/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Perfect-hash lookup tables: the interface for other modules.
 * Documentation/kernel-api.rst is the guide.
 */
#ifndef _LINUX_DPHASH_H
#define _LINUX_DPHASH_H

#include <linux/dphash_types.h>
#include <linux/types.h>

struct dphash_table;
struct in6_addr;

struct dphash_bytes {
	const void *data;
	size_t size;
};

void dphash_table_free(struct dphash_table *table);
const struct dphash_info *dphash_table_info(const struct dphash_table *table);
const void *dphash_table_image(const struct dphash_table *table, size_t *size);

int dphash_lookup_u16(const struct dphash_table *table, u16 key, u64 *value);
int dphash_lookup_u32(const struct dphash_table *table, u32 key, u64 *value);
int dphash_lookup_u64(const struct dphash_table *table, u64 key, u64 *value);
int dphash_lookup_bytes(const struct dphash_table *table, const void *key,
			size_t size, u64 *value);
int dphash_lookup_ipv4(const struct dphash_table *table, __be32 address,
		       u64 *value, unsigned int *matched);
int dphash_lookup_ipv6(const struct dphash_table *table,
		       const struct in6_addr *address, u64 *value,
		       unsigned int *matched);
int dphash_lookup_mac(const struct dphash_table *table, const u8 *address,
		      u64 *value, unsigned int *matched);
int dphash_lookup_domain(const struct dphash_table *table, const char *name,
			 size_t size, u64 *value, unsigned int *matched);
int dphash_lookup(const struct dphash_table *table, const void *key,
		  size_t size, u64 *value, unsigned int *matched);

ssize_t dphash_lookup_batch_u32(const struct dphash_table *table,
				const u32 *keys, size_t count, u64 *values,
				bool *found);
ssize_t dphash_lookup_batch_u64(const struct dphash_table *table,
				const u64 *keys, size_t count, u64 *values,
				bool *found);
ssize_t dphash_lookup_batch(const struct dphash_table *table,
			    const struct dphash_bytes *keys, size_t count,
			    u64 *values, bool *found);

const void *dphash_value_bytes(const struct dphash_table *table, u64 value,
			       size_t *size);

/* A tuple under construction, in the caller's buffer. */
struct dphash_tuple {
	u8 *data;
	size_t size;
	size_t capacity;
};

void dphash_tuple_init(struct dphash_tuple *tuple, void *buffer,
		       size_t capacity);
void dphash_tuple_add_u16(struct dphash_tuple *tuple, u16 field);
void dphash_tuple_add_u32(struct dphash_tuple *tuple, u32 field);
void dphash_tuple_add_u64(struct dphash_tuple *tuple, u64 field);
void dphash_tuple_add_ipv4(struct dphash_tuple *tuple, __be32 field);
void dphash_tuple_add_bytes(struct dphash_tuple *tuple, const void *field,
			    size_t size);
int dphash_lookup_tuple(const struct dphash_table *table,
			const struct dphash_tuple *tuple, u64 *value);

#endif /* _LINUX_DPHASH_H */
