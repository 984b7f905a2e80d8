// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* IPv4 and IPv6 addresses, prefixes and ranges. */
#include <arpa/inet.h>

#include "input/text/spelling.h"

#define WHAT "an IP address, prefix or range"

/*
 * Reads a dotted quad, and returns its end or NULL. inet_pton() is slower and
 * refuses zero-padded octets, and inet_aton() takes them for octal.
 */
static __always_inline const char *scan_ipv4(const char *at, const char *end, u8 *bytes)
{
	for (unsigned int i = 0; i < DPHASH_IPV4_SIZE; i++) {
		unsigned int octet = 0, digits = 0;

		if (i && (at == end || *at++ != '.'))
			return NULL;
		for (; digits < 3 && at < end && (u8)(*at - '0') < 10; digits++)
			octet = 10 * octet + (*at++ - '0');
		if (!digits || octet > U8_MAX)
			return NULL;
		bytes[i] = octet;
	}
	return at;
}

static bool parse_ipv6(struct dphash_span text, u8 bytes[DPHASH_IPV6_SIZE])
{
	char copy[INET6_ADDRSTRLEN + sizeof("0:0")];
	const char *quad = NULL;
	u8 ipv4[DPHASH_IPV4_SIZE];
	size_t size;

	if (text.end[-1] == ']' && dphash_span_take(&text, "["))
		text.end--;
	size = dphash_span_size(text);
	if (size >= INET6_ADDRSTRLEN || memchr(text.at, '\0', size))
		return false;
	memcpy(copy, text.at, size);
	copy[size] = '\0';

	/* A dotted quad at the end may be zero-padded too. */
	if (strchr(copy, '.')) {
		quad = strrchr(copy, ':') + 1;
		if (scan_ipv4(quad, copy + size, ipv4) != copy + size)
			return false;
		memcpy(copy + (quad - copy), "0:0", sizeof("0:0"));
	}
	if (inet_pton(AF_INET6, copy, bytes) != 1)
		return false;
	if (quad)
		memcpy(bytes + DPHASH_IPV6_SIZE - sizeof(ipv4), ipv4, sizeof(ipv4));
	return true;
}

/* One address, as a prefix of full length in the family of its spelling. */
static bool parse_address(struct dphash_span text, struct dphash_prefix *prefix)
{
	u8 bytes[DPHASH_IPV6_SIZE];
	const char *end = scan_ipv4(text.at, text.end, bytes);

	if (end && end == text.end)
		prefix->size = DPHASH_IPV4_SIZE;
	else if (memchr(text.at, ':', dphash_span_size(text)) && parse_ipv6(text, bytes))
		prefix->size = DPHASH_IPV6_SIZE;
	else
		return false;
	prefix->address = dphash_address_load(bytes, prefix->size);
	prefix->length = 8 * prefix->size;
	return true;
}

/* Returns NULL, or why @text is no length or netmask for @prefix. */
static const char *parse_length(struct dphash_span text, struct dphash_prefix *prefix)
{
	struct dphash_prefix mask;
	u64 number;
	int length;

	if (!dphash_decimal_parse(text, prefix->length, &number)) {
		prefix->length = number;
		return NULL;
	}
	if (!parse_address(text, &mask) || mask.size != prefix->size)
		return prefix->size == DPHASH_IPV4_SIZE ?
		       "expected a length from 0 to 32 or a netmask after the '/'" :
		       "expected a length from 0 to 128 after the '/'";
	length = dphash_netmask_length(mask.address);
	if (length < 0)
		return "the ones of a netmask must all come first";
	prefix->length = length;
	return NULL;
}

static int emit_range(struct dphash_entry_parser *parser, struct dphash_prefix first,
		      struct dphash_prefix last, struct dphash_span last_text,
		      struct dphash_error *error)
{
	const char *what = "the end of this range";

	if (first.size != last.size) {
		dphash_prefix_unmap(&first);
		dphash_prefix_unmap(&last);
	}
	if (first.size != last.size)
		return dphash_reject(error, last_text, what,
				     "one end is IPv4 and the other IPv6");
	if (dphash_address_less(last.address, first.address))
		return dphash_reject(error, last_text, what, "it lies before the start");
	return dphash_range_emit(parser, first.address, last.address, first.size);
}

static noinline int parse_any(struct dphash_entry_parser *parser, struct dphash_span text,
			      struct dphash_error *error)
{
	struct dphash_prefix first, last;
	struct dphash_span rest;
	const char *mark = text.at, *cause;

	while (mark < text.end && *mark != '/' && *mark != '-')
		mark++;
	if (!parse_address(dphash_span_trim(text.at, mark), &first))
		return dphash_reject(error, text, WHAT, NULL);
	if (mark == text.end)
		return dphash_prefix_emit(parser, first);

	rest = dphash_span_trim(mark + 1, text.end);
	if (*mark == '-') {
		if (!parse_address(rest, &last))
			return dphash_reject(error, text, WHAT,
					     "expected a whole address after the '-'");
		return emit_range(parser, first, last, rest, error);
	}
	cause = parse_length(rest, &first);
	if (cause)
		return dphash_reject(error, text, WHAT, cause);
	return dphash_prefix_emit(parser, first);
}

static int ip_parse(struct dphash_entry_parser *parser, struct dphash_span text,
		    struct dphash_error *error)
{
	u8 entry[DPHASH_IPV4_SIZE + 1] = { [DPHASH_IPV4_SIZE] = 32 };
	const char *end = scan_ipv4(text.at, text.end, entry);

	if (end && end == text.end)
		return parser->emit(parser->context, entry, sizeof(entry));
	return parse_any(parser, text, error);
}

/* A number is an address only here, where it cannot be a stray count or id. */
static bool parse_range_end(struct dphash_span text, struct dphash_prefix *end)
{
	u64 number;

	if (dphash_decimal_parse(text, U32_MAX, &number))
		return parse_address(text, end);
	*end = (struct dphash_prefix){
		.address.high = number << 32,
		.length = 32,
		.size = DPHASH_IPV4_SIZE,
	};
	return true;
}

static int ip_parse_columns(struct dphash_entry_parser *parser,
			    const struct dphash_bytes *columns, size_t count,
			    struct dphash_error *error)
{
	struct dphash_prefix ends[2];

	if (count != ARRAY_SIZE(ends))
		return dphash_fail(error, -EINVAL,
				   "an ip key takes one column, or two for a range, not %zu",
				   count);
	for (size_t i = 0; i < count; i++) {
		struct dphash_span text = dphash_span_of(columns[i]);

		if (!parse_range_end(text, &ends[i]))
			return dphash_reject(error, text, "an IP address", NULL);
	}
	return emit_range(parser, ends[0], ends[1], dphash_span_of(columns[1]), error);
}

static char *format_prefix(struct dphash_prefix prefix, char *text)
{
	u8 bytes[DPHASH_IPV6_SIZE];

	dphash_prefix_unmap(&prefix);
	dphash_address_store(prefix.address, bytes, prefix.size);
	if (prefix.size == DPHASH_IPV6_SIZE) {
		inet_ntop(AF_INET6, bytes, text, INET6_ADDRSTRLEN);
		return dphash_length_format(&prefix, text + strlen(text));
	}
	for (unsigned int i = 0; i < DPHASH_IPV4_SIZE; i++) {
		if (i)
			*text++ = '.';
		text = dphash_decimal_format(bytes[i], text);
	}
	return dphash_length_format(&prefix, text);
}

static char *ip_format(const struct dphash_type *type, const u8 *entry, size_t size,
		       char *text)
{
	return format_prefix(dphash_prefix_load(entry, size), text);
}

static char *ip_format_match(const u8 *key, size_t size, unsigned int matched, char *text)
{
	struct dphash_prefix prefix = { dphash_address_load(key, size), 8 * size, size };

	dphash_prefix_unmap(&prefix);
	prefix.length = min(matched, prefix.length);
	prefix.address = dphash_address_cut(prefix.address, prefix.length);
	return format_prefix(prefix, text);
}

const struct dphash_spelling dphash_ip_spelling = {
	.name = "ip",
	.trailer_size = 1,
	.parse = ip_parse,
	.parse_columns = ip_parse_columns,
	.format = ip_format,
	.format_match = ip_format_match,
	.exclude = dphash_exclude_prefixes,
};
