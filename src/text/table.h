/* Tables of text, in the forms that docs/files.md lists. Messages begin with the file and line. */
#ifndef TALUS_TEXT_TABLE_H
#define TALUS_TEXT_TABLE_H

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

#include "text/document.h"
#include "text/notes.h"

typedef struct Table Table;

/* Local. A table has at least one row. */
TalusStatus table_read(const char *path, Table **table, TalusError *error);
/* Collective: one rank reads the file, and all get the table. */
TalusStatus table_load(MPI_Comm comm, const char *path, Table **table, TalusError *error);
/* From UTF-8 in memory. `label` stands for the file. */
TalusStatus table_parse(const char *label, const char *text, Table **table, TalusError *error);
void table_free(Table *table);

/* Rows of data: titles, comments, the header and empty rows do not count. */
int64_t table_rows(const Table *table);
int table_columns(const Table *table);

/* A column's name as written, or null if the table has no header. */
const char *table_header(const Table *table, int column);
/* A column's entry in the row of units below the header. Empty if there is none. */
const char *table_unit(const Table *table, int column);
/* Its comments and titles. */
const Notes *table_notes(const Table *table);
/* The length that a comment gives as `# survey_spacing: 5`, or 0. */
double table_survey_spacing(const Table *table);
/* Without quotes or the spaces around it. Empty if the row ends before the column. */
const char *table_cell(const Table *table, int64_t row, int column);
/* Where a row is in the file. The header is row -1. */
Place table_place(const Table *table, int64_t row);

/* A cell as a finite number, with the table's own decimal mark, times ten to the power `shift`.
 * To read whole columns by name, with their units, see column.h. */
TalusStatus table_number(const Table *table, int64_t row, int column, int shift, double *value,
                         TalusError *error);

#endif
