/* What the stages of the table reader share: a text that is cut into rows of cells. */
#ifndef TALUS_TEXT_TABLE_ROWS_H
#define TALUS_TEXT_TABLE_ROWS_H

#include "text/cells.h"
#include "text/table.h"

enum { SAMPLE_ROWS = 200 }; /* from which the layout is judged */

typedef struct {
    uint32_t first_cell;
    unsigned line : 30;
    unsigned quoted : 1;    /* is its first cell */
    unsigned commented : 1; /* a comment that may be the header */
} Row;

struct Table {
    char *label, *text;
    uint32_t *cells; /* offsets into the text */
    Row *rows;       /* all that are not empty, and one more to end the last */
    int64_t cell_count, row_count;
    int64_t header, units, data; /* rows, the first two -1 if absent */
    int columns;
    char delimiter;
    bool row_names; /* R puts one before each row of data, with no name above them */
    Marks marks;
    Notes notes;
    double survey_spacing;
};

static inline uint32_t first_cell(const Table *t, int64_t row)
{
    return t->rows[row].first_cell + (t->row_names && row >= t->data);
}

static inline int row_width(const Table *t, int64_t row)
{
    return (int)(t->rows[row + 1].first_cell - first_cell(t, row));
}

static inline const char *cell_at(const Table *t, int64_t row, int column)
{
    return row >= 0 && column < row_width(t, row) ? t->text + t->cells[first_cell(t, row) + column]
                                                  : "";
}

static inline bool is_filled(const char *cell)
{
    return cell[0] != '\0';
}

static inline bool is_numeric(const char *cell)
{
    double value = 0;
    return cells_number(cell, (Marks){0}, 0, &value) != CELL_TEXT || cells_station(cell, &value);
}

static inline int count_cells(const Table *t, int64_t row, bool (*test)(const char *))
{
    int count = 0;
    for (int column = 0; column < row_width(t, row); column++)
        count += test(cell_at(t, row, column));
    return count;
}

/* Notes the comments, and cuts the text in place. */
TalusStatus table_split(Table *t, TalusError *error);
/* Then finds the titles, the header, the units and the data, and checks each row's width. */
TalusStatus table_lay_out(Table *t, TalusError *error);

#endif
