/* Which rows of a table are titles, its header, its units and its data. */
#include <stdlib.h>
#include <string.h>

#include "text/heading.h"
#include "text/table_rows.h"

static bool is_dashes(const char *cell)
{
    return cell[0] && !cell[strspn(cell, "-[]")];
}

static void note_titles(Table *t)
{
    for (int64_t row = 0; row < t->data; row++) {
        if (row == t->header || row == t->units || t->rows[row].commented)
            continue;
        Words title = {""};
        for (int column = 0; column < row_width(t, row); column++)
            words_add(&title, cell_at(t, row, column));
        notes_add(&t->notes, (int)t->rows[row].line, title.text, strlen(title.text));
    }
}

/* The first row that looks like those further down: as wide, and with as many numbers. */
static int64_t first_typical_row(const Table *t)
{
    const int64_t sample = t->row_count < SAMPLE_ROWS ? t->row_count : SAMPLE_ROWS;
    int64_t typical = sample - 1;
    for (int64_t row = sample - 1; row >= sample / 2; row--)
        if (count_cells(t, row, is_numeric) >= count_cells(t, typical, is_numeric))
            typical = row;
    const int numbers = count_cells(t, typical, is_numeric);
    int64_t first = 0;
    while (first < typical &&
           (t->rows[first].commented || count_cells(t, first, is_numeric) < numbers ||
            (numbers < 2 && row_width(t, first) != row_width(t, typical))))
        first++;
    return numbers > 0 ? first : first + 1; /* in a table of words, that one is the header */
}

/* The last row before `end` that could name `width` columns, or -1. */
static int64_t find_header(const Table *t, int64_t end, int width)
{
    int64_t likely = -1;
    for (int64_t row = end - 1; row >= 0; row--) {
        const int filled = count_cells(t, row, is_filled);
        const int blank = count_cells(t, row, is_dashes);
        const bool units = row > 0 && count_cells(t, row, heading_is_unit) + blank == filled;
        if (units || count_cells(t, row, is_numeric) > 0 || (filled < 2 && width > 1) ||
            (t->rows[row].commented && filled != width))
            continue;
        if (count_cells(t, row, heading_is_known) > 0)
            return row; /* rather than a row such as NA,NA below it */
        if (likely < 0 || (filled == width && count_cells(t, likely, is_filled) != width))
            likely = row;
    }
    return likely;
}

static void find_layout(Table *t)
{
    const int64_t typical = first_typical_row(t);
    t->columns = row_width(t, typical < t->row_count ? typical : typical - 1);
    t->header = find_header(t, typical, t->columns);
    t->data = t->header + 1;
    t->units = -1;
    if (t->header >= 0) {
        t->columns = row_width(t, t->header);
        if (t->data < typical && count_cells(t, t->data, is_numeric) == 0 &&
            (count_cells(t, t->data, heading_is_unit) > 0 ||
             count_cells(t, t->data, is_dashes) == count_cells(t, t->data, is_filled)))
            t->units = t->data++;
    }
    /* A title has no number first, whereas a row with a value missing must not be passed over. */
    while (t->data < typical &&
           (t->rows[t->data].commented ||
            (t->header < 0 && !is_numeric(cell_at(t, t->data, 0)) &&
             count_cells(t, t->data, is_numeric) < (row_width(t, t->data) == t->columns ? 1 : 2))))
        t->data++;
}

static bool has_row_names(const Table *t)
{
    for (int64_t row = t->data; row < t->row_count; row++)
        if (!t->rows[row].quoted || row_width(t, row) != t->columns + 1 ||
            strtoll(cell_at(t, row, 0), NULL, 10) != row - t->data + 1)
            return false;
    return t->header >= 0 && t->rows[t->header].quoted &&
           is_filled(cell_at(t, t->data, t->columns));
}

/* A row with too many values, or between spaces too few, has them under the wrong columns. */
static TalusStatus check_row(Table *t, int64_t row, TalusError *error)
{
    const int width = row_width(t, row);
    bool shifted = t->delimiter == ' ' && width < t->columns;
    for (int column = 0; column < width; column++) {
        cells_note_marks(cell_at(t, row, column), &t->marks);
        shifted |= column >= t->columns && is_numeric(cell_at(t, row, column));
    }
    if (!shifted)
        return TALUS_OK;
    return error_at(error, table_place(t, row - t->data), NULL,
                    "the row has %d values, but the table has %d columns; %s", width, t->columns,
                    t->delimiter == ',' ? "with decimal commas, put semicolons between the values"
                                        : "give each column one name and one value a row");
}

TalusStatus table_lay_out(Table *t, TalusError *error)
{
    if (t->row_count > 0)
        find_layout(t);
    if (table_rows(t) == 0)
        return error_input(error, "%s: has no rows of data; check that it is the right file",
                           t->label);
    note_titles(t);
    t->row_names = has_row_names(t);
    t->marks.semicolons = t->delimiter == ';';
    for (int64_t row = t->data; row < t->row_count; row++)
        TRY(check_row(t, row, error));
    return TALUS_OK;
}
