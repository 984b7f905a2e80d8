// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Domain names, suffixes, and the exceptions that exclusions leave behind. */
#include <idn2.h>

#include "core/key/name.h"
#include "input/text/spelling.h"

#define WHAT		"a domain name"
#define SUFFIX_MARK	"*."
/* No name holds a colon, and no list format gives this word a meaning. */
#define EXCEPTION_MARK	"except:"
/* A character takes four bytes of UTF-8 at most, and one of punycode at least. */
#define MAX_UNICODE_SIZE (4 * (DPHASH_MAX_DOMAIN_SIZE + 1))

static bool is_ascii(struct dphash_span text)
{
	u8 bits = 0;

	for (; text.at < text.end; text.at++)
		bits |= *text.at;
	return bits < 0x80;
}

static const char *fold_ascii(const u8 *name, size_t length, u8 *entry, size_t *size)
{
	*size = dphash_name_trim(name, length);
	return dphash_name_fold(entry, name, *size);
}

/* Returns NULL, or why the name has no ASCII form. */
static const char *fold_unicode(struct dphash_span name, u8 *entry, size_t *size)
{
	size_t length = dphash_span_size(name);
	u8 copy[MAX_UNICODE_SIZE + 1], *ascii;
	const char *cause;
	int status;

	if (length >= sizeof(copy) || memchr(name.at, '\0', length))
		return fold_ascii((const u8 *)name.at, length, entry, size);
	memcpy(copy, name.at, length);
	copy[length] = '\0';

	status = idn2_lookup_u8(copy, &ascii, IDN2_NFC_INPUT | IDN2_NONTRANSITIONAL);
	/* IDNA2008 forbids symbols, but names with them are in use and are listed. */
	if (status == IDN2_DISALLOWED)
		status = idn2_lookup_u8(copy, &ascii, IDN2_NFC_INPUT | IDN2_TRANSITIONAL);
	if (status != IDN2_OK)
		return idn2_strerror(status);
	cause = fold_ascii(ascii, strlen((const char *)ascii), entry, size);
	idn2_free(ascii);
	return cause;
}

static bool is_dotted_quad(const u8 *name, size_t size)
{
	unsigned int dots = 0;

	for (size_t i = 0; i < size; i++) {
		if (name[i] == '.')
			dots++;
		else if (name[i] < '0' || name[i] > '9')
			return false;
	}
	return dots == 3;
}

static int domain_parse(struct dphash_entry_parser *parser, struct dphash_span text,
			struct dphash_error *error)
{
	struct dphash_span name = text;
	bool exception = dphash_span_take(&name, EXCEPTION_MARK);
	bool suffix = dphash_span_take(&name, SUFFIX_MARK) || dphash_span_take(&name, ".");
	u8 entry[DPHASH_MAX_DOMAIN_SIZE + 1];
	const char *cause;
	size_t size = 0;

	if (is_ascii(name))
		cause = fold_ascii((const u8 *)name.at, dphash_span_size(name), entry, &size);
	else
		cause = fold_unicode(name, entry, &size);
	if (cause)
		return dphash_reject(error, text, WHAT, cause);
	if (is_dotted_quad(entry, size))
		parser->warning = "an IP address is taken as a name; addresses need --key ip";

	suffix |= parser->subdomains;
	if (exception)
		entry[size] = suffix ? DPHASH_SCOPE_EXCEPT_SUFFIX : DPHASH_SCOPE_EXCEPT_NAME;
	else
		entry[size] = suffix ? DPHASH_SCOPE_SUFFIX : DPHASH_SCOPE_NAME;
	return parser->emit(parser->context, entry, size + 1);
}

static char *append(char *text, const void *bytes, size_t size)
{
	memcpy(text, bytes, size);
	return text + size;
}

static char *domain_format(const struct dphash_type *type, const u8 *entry, size_t size,
			   char *text)
{
	enum dphash_scope scope = entry[size - 1];

	if (scope == DPHASH_SCOPE_EXCEPT_NAME || scope == DPHASH_SCOPE_EXCEPT_SUFFIX)
		text = append(text, EXCEPTION_MARK, strlen(EXCEPTION_MARK));
	if (scope == DPHASH_SCOPE_SUFFIX || scope == DPHASH_SCOPE_EXCEPT_SUFFIX)
		text = append(text, SUFFIX_MARK, strlen(SUFFIX_MARK));
	return append(text, entry, size - 1);
}

/* A lookup does not tell whether a match of the whole name was by a suffix. */
static char *domain_format_match(const u8 *key, size_t size, unsigned int matched,
				 char *text)
{
	size = dphash_name_trim(key, size);
	if (matched >= size)
		return append(text, key, size);
	text = append(text, SUFFIX_MARK, strlen(SUFFIX_MARK));
	return append(text, key + size - matched, matched);
}

const struct dphash_spelling dphash_domain_spelling = {
	.name = "domain",
	.trailer_size = 1,
	.parse = domain_parse,
	.format = domain_format,
	.format_match = domain_format_match,
	.exclude = dphash_exclude_domains,
};
