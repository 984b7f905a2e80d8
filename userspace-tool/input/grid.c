// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Holds the first rows of a table back until its layout is known. */
#include "input/grid.h"

int dphash_grid_init(struct dphash_grid *grid, struct dphash_input *input, bool csv)
{
	const char *unknown;

	*grid = (struct dphash_grid){
		.input = input,
		.csv = csv,
		.key_count = 1,
		.width = DPHASH_MAX_COLUMNS,
	};
	unknown = dphash_columns_resolve(grid, NULL);
	grid->named = unknown;
	if (unknown && (!*unknown || span_made_of(span_of(unknown), DPHASH_DIGITS ",-")))
		return dphash_input_refuse(input,
					   "'%s' is no column: they count from 1 to %d, a key has up to %d and a value one",
					   unknown, DPHASH_MAX_COLUMNS, DPHASH_MAX_FIELDS);
	if (unknown && input->header == DPHASH_HEADER_NO)
		return dphash_input_refuse(input, "without a header, give columns by number");
	return 0;
}

static bool is_total(const struct dphash_grid *grid, struct span key)
{
	static const char *const words[] = { "Total", "Totals", "Grand Total", "Sum" };
	enum dphash_value_kind value = grid->input->value;

	return (value == DPHASH_VALUE_U32 || value == DPHASH_VALUE_U64) &&
	       span_among(key, words, ARRAY_SIZE(words)) && grid->input->report.rows > 1 &&
	       !grid->input->options.format && dphash_input_is_key(grid->input, &key, 1);
}

static int add_record(struct dphash_grid *grid, const struct dphash_record *row)
{
	struct dphash_input *input = grid->input;
	struct span key[DPHASH_MAX_FIELDS];
	char quoted[DPHASH_QUOTE_SIZE];

	if (unlikely(row->count < grid->needed))
		return dphash_input_bad(input, "the row %s has no column %zu for the %s",
					dphash_quote(quoted, row->cells->text, row->cells->length),
					grid->needed,
					input->value != DPHASH_VALUE_NONE &&
					grid->value >= row->count ? "value" : "key");
	if (unlikely(row->count > grid->width) && dphash_record_width(row) > grid->width)
		return dphash_input_bad(input,
					"the row has %zu columns and the first has %zu; quote the field that holds a delimiter, or give --value-column",
					dphash_record_width(row), grid->width);
	dphash_grid_key(grid, row, key);
	grid->total_line = is_total(grid, key[0]) ? row->line : 0;
	return dphash_input_add_columns(input, key, grid->key_count,
					dphash_grid_value(grid, row));
}

static int hold(struct dphash_grid *grid, const struct dphash_record *row)
{
	size_t size = row->count * sizeof(struct span);
	struct span *cells;
	char *text;

	for (size_t i = 0; i < row->count; i++)
		size += row->cells[i].length;
	cells = malloc(size + 1);
	if (!cells)
		return -ENOMEM;
	text = (char *)(cells + row->count);
	for (size_t i = 0; i < row->count; i++) {
		cells[i] = (struct span){ text, row->cells[i].length };
		text = mempcpy(text, row->cells[i].text, cells[i].length);
	}
	grid->head[grid->head_count++] = (struct dphash_record){ row->line, row->count, cells };
	return 0;
}

static int refuse_names(struct dphash_grid *grid)
{
	const struct dphash_record *header = grid->head;
	char names[DPHASH_MESSAGE_SIZE / 2], quoted[DPHASH_QUOTE_SIZE];
	const char *unknown;
	size_t length = 0;

	for (size_t i = 1; i < grid->head_count; i++) {
		if (dphash_record_width(&grid->head[i]) > dphash_record_width(header))
			header = &grid->head[i];
	}
	*names = '\0';
	for (size_t i = 0; i < header->count; i++) {
		dphash_quote(quoted, header->cells[i].text, header->cells[i].length);
		if (length + 1 + strlen(quoted) + sizeof(" ...") > sizeof(names)) {
			stpcpy(names + length, " ...");
			break;
		}
		length += sprintf(names + length, " %s", quoted);
	}
	unknown = dphash_columns_resolve(grid, header);
	grid->input->line = header->line;
	return dphash_input_fail(grid->input, "there is no column %s among%s",
				 dphash_quote(quoted, unknown, strlen(unknown)), names);
}

static int settle(struct dphash_grid *grid)
{
	struct dphash_input *input = grid->input;
	u64 line = input->line;
	int first, ret = 0;

	if (grid->named)
		return refuse_names(grid);
	first = dphash_layout_infer(grid);
	if (first < 0)
		return first;
	grid->settled = true;
	for (size_t i = first; !ret && i < grid->head_count; i++) {
		input->line = grid->head[i].line;
		ret = add_record(grid, &grid->head[i]);
	}
	input->line = line;
	return ret;
}

static void drop_head(struct dphash_grid *grid)
{
	while (grid->head_count)
		free(grid->head[--grid->head_count].cells);
}

/* The row with the names is the header, and all above it is a title. */
static int take_names(struct dphash_grid *grid, const struct dphash_record *row)
{
	grid->named = false;
	if (grid->input->options.key_column) {
		dphash_columns_complete(grid, dphash_record_width(row));
		grid->settled = true;
		return 0;
	}
	/* Only the rows below can show where the keys are. */
	drop_head(grid);
	grid->headed = true;
	return hold(grid, row);
}

int dphash_grid_row(struct dphash_grid *grid, size_t count)
{
	struct dphash_record row = { grid->input->line, count, grid->cells };
	int ret;

	if (likely(grid->settled))
		return add_record(grid, &row);
	if (grid->named && !dphash_columns_resolve(grid, &row))
		return take_names(grid, &row);
	ret = hold(grid, &row);
	if (ret || grid->head_count < DPHASH_HEAD_ROWS)
		return ret;
	return settle(grid);
}

size_t dphash_grid_split(struct dphash_grid *grid, struct span line, char delimiter)
{
	size_t count = 0;

	while (span_cut(&line, delimiter, &grid->cells[count++]) && count < DPHASH_MAX_COLUMNS)
		;
	return count;
}

bool dphash_grid_comment(struct dphash_grid *grid, struct span line, char delimiter)
{
	struct dphash_record row = { .line = grid->input->line, .cells = grid->cells };

	if (dphash_input_key(grid->input) == DPHASH_KEY_STRING || !dphash_is_comment(line))
		return false;
	/* Unless the key should stand there, this is an empty cell. */
	if (line.length && *line.text == delimiter)
		return delimiter == ';' && !grid->key[0] && !grid->named;

	if (grid->named) {
		row.count = dphash_grid_split(grid, span_from(line, span_run(line, "#;!/ ")),
					      delimiter);
		if (!dphash_columns_resolve(grid, &row) && take_names(grid, &row))
			grid->input->list->starved = true;
		return true;
	}
	/* Before the key's column, any text may stand. */
	row.count = dphash_grid_split(grid, line, delimiter);
	if (!dphash_grid_shows_key(grid, &row))
		return true;
	if (*line.text == '#')
		dphash_input_warn(grid->input, "taken as a comment, though it has a key");
	return *line.text == '#';
}

int dphash_grid_finish(struct dphash_grid *grid, int ret)
{
	if (!ret && !grid->settled && grid->head_count)
		ret = settle(grid);
	if (!ret && grid->total_line) {
		grid->input->line = grid->total_line;
		dphash_input_warn(grid->input, "taken as data, though it looks like a total");
	}
	drop_head(grid);
	return ret;
}
