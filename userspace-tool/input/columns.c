// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The words of --key-column and --value-column: 2, name, 1-2, first-last, 1,3. */
#include "input/grid.h"

struct selection {
	const struct dphash_record *header;
	u32 columns[DPHASH_MAX_FIELDS];
	size_t count;
};

static bool find_column(const struct dphash_record *header, struct span name, u32 *column)
{
	name = span_trim(name);
	if (span_made_of(name, DPHASH_DIGITS))
		return span_eat_number(&name, column) && --*column < DPHASH_MAX_COLUMNS;

	/* Of "id" and "ID", the one that was asked for. */
	for (int exact = 1; header && name.length && exact >= 0; exact--) {
		for (*column = 0; *column < header->count; ++*column) {
			struct span cell = dphash_cell_bare(header->cells[*column]);

			if (exact ? span_equal(cell, name) : span_equal_nocase(cell, name))
				return true;
		}
	}
	return false;
}

static bool select_run(struct selection *selection, u32 first, u32 last)
{
	if (last < first || last - first >= DPHASH_MAX_FIELDS - selection->count)
		return false;
	while (first <= last)
		selection->columns[selection->count++] = first++;
	return true;
}

/* A name may hold a hyphen, so each one is tried as the middle of a run. */
static bool select_item(struct selection *selection, struct span item)
{
	const struct dphash_record *header = selection->header;
	u32 first, last;

	if (find_column(header, item, &first))
		return select_run(selection, first, first);
	for (size_t i = 0; i < item.length; i++) {
		if (item.text[i] == '-' && find_column(header, span_head(item, i), &first) &&
		    find_column(header, span_from(item, i + 1), &last))
			return select_run(selection, first, last);
	}
	return false;
}

static bool select_all(struct selection *selection, const char *words)
{
	struct span rest = span_of(words), item;
	bool more = true;

	if (select_item(selection, rest))
		return true;
	while (more) {
		more = span_cut(&rest, ',', &item);
		if (!select_item(selection, item))
			return false;
	}
	return true;
}

const char *dphash_columns_resolve(struct dphash_grid *grid,
				   const struct dphash_record *header)
{
	const struct dphash_read_options *options = &grid->input->options;
	struct selection key = { .header = header };

	if (options->key_column) {
		if (!select_all(&key, options->key_column))
			return options->key_column;
		memcpy(grid->key, key.columns, sizeof(grid->key));
		grid->key_count = key.count;
	}
	if (options->value_column &&
	    !find_column(header, span_of(options->value_column), &grid->value))
		return options->value_column;
	return NULL;
}

void dphash_columns_complete(struct dphash_grid *grid, size_t width)
{
	u32 first = grid->key[0], last = grid->key[0];

	for (size_t i = 1; i < grid->key_count; i++) {
		first = min(first, grid->key[i]);
		last = max(last, grid->key[i]);
	}
	grid->needed = last + 1;
	if (grid->input->value == DPHASH_VALUE_NONE)
		return;
	if (!grid->input->options.value_column)
		grid->value = first && grid->needed == width ? first - 1 : last + 1;
	grid->needed = max_t(size_t, grid->needed, grid->value + 1);
}
