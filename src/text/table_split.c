/* From the text of a table to its rows and cells. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "text/bounds.h"
#include "text/heading.h"
#include "text/table_rows.h"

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
    Words number = words_format("%.*s", (int)strspn(start, "0123456789.,eE+-"), start);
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

TalusStatus table_split(Table *t, TalusError *error)
{
    note_comments(t);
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
