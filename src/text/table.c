#include "text/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "text/bounds.h"
#include "text/cells.h"
#include "text/heading.h"

enum { SAMPLE_ROWS = 200 };  /* from which the layout is judged */
enum { BYTES_PER_BYTE = 4 }; /* of a file: its text, its cells and the numbers in them */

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

static uint32_t first_cell(const Table *t, int64_t row)
{
    return t->rows[row].first_cell + (t->row_names && row >= t->data);
}

static int row_width(const Table *t, int64_t row)
{
    return (int)(t->rows[row + 1].first_cell - first_cell(t, row));
}

static const char *cell_at(const Table *t, int64_t row, int column)
{
    return row >= 0 && column < row_width(t, row) ? t->text + t->cells[first_cell(t, row) + column]
                                                  : "";
}

static bool is_filled(const char *cell)
{
    return cell[0] != '\0';
}

static bool is_numeric(const char *cell)
{
    double value = 0;
    return cells_number(cell, (Marks){0}, 0, &value) != CELL_TEXT || cells_station(cell, &value);
}

static bool is_dashes(const char *cell)
{
    return cell[0] && !cell[strspn(cell, "-[]")];
}

static int count_cells(const Table *t, int64_t row, bool (*test)(const char *))
{
    int count = 0;
    for (int column = 0; column < row_width(t, row); column++)
        count += test(cell_at(t, row, column));
    return count;
}

static TalusStatus split_row(Table *t, char **cursor, char delimiter, int *line, TalusError *error)
{
    t->rows[t->row_count].line = (unsigned)*line;
    t->rows[t->row_count].quoted = **cursor == '"';
    const Place start = {t->label, *line};
    for (CellEnd end = CELL_MORE; end == CELL_MORE;) {
        char *cell = NULL;
        end = cells_next(cursor, delimiter, &cell, line);
        if (end == CELL_UNCLOSED)
            return error_at(error, start, NULL, "a quote is never closed; close it or remove it");
        if (t->cell_count - t->rows[t->row_count].first_cell == LIMIT_TABLE_COLUMNS)
            return error_at(
                error, start, NULL,
                "past the limit of %d columns; give each quantity a column, and each point a row",
                LIMIT_TABLE_COLUMNS);
        t->cells[t->cell_count++] = (uint32_t)(cell - t->text);
    }
    t->rows[t->row_count + 1] = (Row){.first_cell = (uint32_t)t->cell_count};
    return TALUS_OK;
}

/* Whether a comment could be a header, as numpy and gnuplot write one. Moves past its mark. */
static bool may_be_header(char **cursor)
{
    *cursor += strspn(*cursor, " \t#%!/");
    return strcspn(*cursor, "\"\n") == strcspn(*cursor, "\n") && is_letter(**cursor);
}

static TalusStatus split_rows(Table *t, char *cursor, int line, TalusError *error)
{
    for (bool numbers = false; *cursor;) {
        const bool comment = cells_is_comment(cursor);
        if (comment && (numbers || !may_be_header(&cursor))) {
            cursor += strcspn(cursor, "\n");
            cursor += *cursor == '\n';
            line++;
            continue;
        }
        char delimiter = t->delimiter;
        if (comment)
            delimiter = cells_delimiter(cursor, 1);
        TRY(split_row(t, &cursor, delimiter, &line, error));
        Row *row = &t->rows[t->row_count];
        row->commented = comment;
        if (comment ? count_cells(t, t->row_count, heading_is_known) < 2
                    : count_cells(t, t->row_count, is_filled) == 0) {
            t->cell_count = row->first_cell;
            continue;
        }
        numbers = numbers || (!comment && count_cells(t, t->row_count, is_numeric) > 1);
        t->row_count++;
    }
    return TALUS_OK;
}

static void note_survey(Table *t, const char *comment)
{
    static const char name[] = "survey_spacing:";
    comment += strspn(comment, "# \t");
    if (strncasecmp(comment, name, strlen(name)) != 0)
        return;
    const char *start = comment + strlen(name) + strspn(comment + strlen(name), " \t");
    Words number = {""};
    words_append(&number, "%.*s", (int)strspn(start, "0123456789.,eE+-"), start);
    char *comma = strchr(number.text, ',');
    if (comma && is_digit(comma[1])) /* a decimal mark, rather than a spreadsheet's empty cells */
        *comma = '.';
    number.text[strcspn(number.text, ",")] = '\0';
    double value = 0;
    if (number_parse(number.text, 0, &value) && value > 0 && value <= LIMIT_MAGNITUDE)
        t->survey_spacing = value;
}

/* Before the text is cut into cells. */
static void note_comments(Table *t)
{
    int line = 1;
    for (const char *p = t->text; *p; line++) {
        const size_t length = strcspn(p, "\n");
        const char *comment = cells_is_comment(p) ? p : memchr(p, '#', length);
        if (comment) {
            notes_add(&t->notes, line, comment, length - (size_t)(comment - p));
            note_survey(t, comment);
        }
        p += length + (p[length] == '\n');
    }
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

static TalusStatus split(Table *t, TalusError *error)
{
    char *start = t->text;
    if (strncasecmp(start, "ncols ", 6) == 0)
        return error_input(
            error, "%s: a terrain grid, not a profile; cut one from it with `talus profile`",
            t->label);
    const bool declared = strncmp(start, "sep=", 4) == 0 && start[4] && start[5] == '\n';
    t->delimiter = (char)(declared ? start[4] : cells_delimiter(start, SAMPLE_ROWS));
    size_t lines = 2, breaks = 0;
    for (const char *p = start; *p; p++) {
        lines += *p == '\n';
        breaks +=
            *p == t->delimiter || *p == ' ' || *p == '\t' || *p == ',' || *p == ';' || *p == '|';
    }
    TRY(memory_check(
        MPI_COMM_NULL,
        (double)(strlen(start) + lines * sizeof *t->rows + (lines + breaks) * sizeof *t->cells),
        t->label, error));
    t->rows = calloc(lines, sizeof *t->rows);
    t->cells = calloc(lines + breaks, sizeof *t->cells);
    if (!t->rows || !t->cells)
        return error_memory(error);
    return split_rows(t, declared ? start + 6 : start, declared ? 2 : 1, error);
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

static TalusStatus analyse(Table *t, TalusError *error)
{
    note_comments(t);
    TRY(split(t, error));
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

/* Takes over the text. */
static TalusStatus adopt(const char *label, char *text, Table **adopted, TalusError *error)
{
    Table *table = calloc(1, sizeof *table);
    if (!table) {
        free(text);
        return error_memory(error);
    }
    table->text = text;
    table->label = strdup(label);
    const TalusStatus status = table->label ? analyse(table, error) : error_memory(error);
    if (status == TALUS_OK)
        *adopted = table;
    else
        table_free(table);
    return status;
}

TalusStatus table_parse(const char *label, const char *text, Table **table, TalusError *error)
{
    char *plain = NULL;
    TRY(place_blame(text_decode(text, strlen(text), &plain, error), (Place){label, 0}, NULL,
                    error));
    return adopt(label, plain, table, error);
}

TalusStatus table_read(const char *path, Table **table, TalusError *error)
{
    char *text = NULL;
    TRY(file_read_text(path, LIMIT_TABLE_BYTES, &text, error));
    return adopt(path, text, table, error);
}

TalusStatus table_load(MPI_Comm comm, const char *path, Table **table, TalusError *error)
{
    char *text = NULL;
    TRY(file_share_text(comm, path, LIMIT_TABLE_BYTES, &text, error));
    Table *own = NULL;
    TalusStatus status = memory_check(comm, BYTES_PER_BYTE * (double)strlen(text), path, error);
    if (status == TALUS_OK)
        status = error_agree(comm, adopt(path, text, &own, error), error);
    else
        free(text);
    if (status == TALUS_OK)
        *table = own;
    else
        table_free(own);
    return status;
}

void table_free(Table *table)
{
    if (!table)
        return;
    free(table->label);
    free(table->text);
    free(table->cells);
    free(table->rows);
    free(table);
}

int64_t table_rows(const Table *table)
{
    return table->row_count - table->data;
}

int table_columns(const Table *table)
{
    return table->columns;
}

const char *table_header(const Table *table, int column)
{
    return table->header < 0 ? NULL : cell_at(table, table->header, column);
}

const char *table_unit(const Table *table, int column)
{
    return cell_at(table, table->units, column);
}

const Notes *table_notes(const Table *table)
{
    return &table->notes;
}

double table_survey_spacing(const Table *table)
{
    return table->survey_spacing;
}

const char *table_cell(const Table *table, int64_t row, int column)
{
    return cell_at(table, table->data + row, column);
}

Place table_place(const Table *table, int64_t row)
{
    row = row < 0 ? table->header : table->data + row;
    return (Place){table->label, row < 0 ? 0 : (int)table->rows[row].line};
}

TalusStatus table_number(const Table *table, int64_t row, int column, int shift, double *value,
                         TalusError *error)
{
    const char *cell = table_cell(table, row, column);
    const CellKind kind = cells_number(cell, table->marks, shift, value);
    if (kind == CELL_NUMBER && isfinite(*value))
        return TALUS_OK;
    if (kind == CELL_AMBIGUOUS)
        error_format(error,
                     "the mark in %.40s could be for decimals or for thousands; save the table "
                     "with commas between values, decimal points, and no mark for thousands",
                     cell);
    else if (cell[0])
        error_format(error, "\"%.40s\" is not a finite number; correct it, or put # before the row",
                     cell);
    else
        error_format(error, "the value is missing; fill it in, or remove the row");
    char position[32];
    (void)snprintf(position, sizeof position, "column %d", column + 1);
    const char *name = cell_at(table, table->header, column);
    return place_blame(TALUS_BAD_INPUT, table_place(table, row), name[0] ? name : position, error);
}
