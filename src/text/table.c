#include "text/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "text/bounds.h"
#include "text/table_rows.h"

enum { BYTES_PER_BYTE = 4 }; /* of a file: its text, its cells and the numbers in them */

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
    TalusStatus status = table->label ? table_split(table, error) : error_memory(error);
    if (status == TALUS_OK)
        status = table_lay_out(table, error);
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
