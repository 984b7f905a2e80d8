/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Rows of cells, whatever separates them: which are data, and which cells count. */
#ifndef DPHASH_INPUT_GRID_H
#define DPHASH_INPUT_GRID_H

#include "input/input.h"

#define DPHASH_MAX_COLUMNS	1024
#define DPHASH_HEAD_ROWS	32

struct dphash_record {
	u64 line;
	size_t count;
	struct span *cells;
};

/**
 * struct dphash_grid - a table while it is read
 * @input: its file
 * @csv: whether it is CSV, where a header is more the rule than the exception
 * @settled: whether the layout is known, so that rows go straight through
 * @named: whether the options name columns, and the header has not come yet
 * @headed: whether it has come, and is the first row of @head
 * @total_line: the line of the latest row if that looks like a sum of the others, or 0
 * @key_count: the columns of a key
 * @key: which they are, from 0
 * @value: the column of the value
 * @needed: the cells that a row must have
 * @width: the cells that a row may fill
 * @head: copies of the first rows, from which the layout is inferred
 * @head_count: how many
 * @cells: room for a format to split a row into
 */
struct dphash_grid {
	struct dphash_input *input;
	bool csv;
	bool settled;
	bool named;
	bool headed;
	u64 total_line;
	size_t key_count;
	u32 key[DPHASH_MAX_FIELDS];
	u32 value;
	size_t needed;
	size_t width;
	struct dphash_record head[DPHASH_HEAD_ROWS];
	size_t head_count;
	struct span cells[DPHASH_MAX_COLUMNS];
};

/* grid.c */

int dphash_grid_init(struct dphash_grid *grid, struct dphash_input *input, bool csv);
/* Takes the first @count of @grid->cells as the row at the current line. */
int dphash_grid_row(struct dphash_grid *grid, size_t count);
/* Fills @grid->cells from a line in which nothing is quoted; returns how many. */
size_t dphash_grid_split(struct dphash_grid *grid, struct span line, char delimiter);
/* Whether a line is a comment, which may still name the columns. */
bool dphash_grid_comment(struct dphash_grid *grid, struct span line, char delimiter);
/* Takes the rows that still wait, unless @ret is an error, and frees the grid. */
int dphash_grid_finish(struct dphash_grid *grid, int ret);

/* Only in a string are the spaces and quotes around a cell data. */
static inline struct span dphash_cell_bare(struct span cell)
{
	cell = span_trim(cell);
	if (cell.length >= 2 && *cell.text == '"' && span_eat_end(&cell, "\""))
		return span_trim(span_from(cell, 1));
	return cell;
}

/* Both need a @row that has the columns. */
static inline void dphash_grid_key(const struct dphash_grid *grid,
				   const struct dphash_record *row,
				   struct span key[DPHASH_MAX_FIELDS])
{
	bool strings = dphash_input_key(grid->input) == DPHASH_KEY_STRING;

	for (size_t i = 0; i < grid->key_count; i++) {
		struct span cell = row->cells[grid->key[i]];

		key[i] = strings ? cell : dphash_cell_bare(cell);
	}
}

static inline struct span dphash_grid_value(const struct dphash_grid *grid,
					    const struct dphash_record *row)
{
	if (grid->input->value == DPHASH_VALUE_NONE)
		return span_of("");
	if (grid->input->value == DPHASH_VALUE_STRING)
		return row->cells[grid->value];
	return dphash_cell_bare(row->cells[grid->value]);
}

/* The cells up to the last that is not blank. */
static inline size_t dphash_record_width(const struct dphash_record *row)
{
	size_t width = row->count;

	while (width && span_is_blank(row->cells[width - 1]))
		width--;
	return width;
}

/* columns.c */

/*
 * Applies --key-column and --value-column, with the names in @header, which may
 * be NULL. Returns the option's text that is no column of it, or NULL.
 */
const char *dphash_columns_resolve(struct dphash_grid *grid,
				   const struct dphash_record *header);
/* Places the value, unless an option has, in rows that are @width wide. */
void dphash_columns_complete(struct dphash_grid *grid, size_t width);

/* layout.c */

/* Chooses the columns by @grid->head. Returns its first row of data, or an error. */
int dphash_layout_infer(struct dphash_grid *grid);
/* Whether @row has a key that is no mere word: never a string or a single label. */
bool dphash_grid_shows_key(const struct dphash_grid *grid, const struct dphash_record *row);
/* Whether people call a column that. */
bool dphash_is_column_name(struct span cell);

#endif /* DPHASH_INPUT_GRID_H */
