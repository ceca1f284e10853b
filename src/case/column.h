/* Columns of a table, found by name and read in SI units. */
#ifndef TALUS_CASE_COLUMN_H
#define TALUS_CASE_COLUMN_H

#include "case/heading.h"
#include "case/table.h"

typedef struct {
    const char *name; /* in any letter case, or a synonym from heading.c, or a number from 1 */
    Dimension dimension;
    /* From 0, in a table without a header, or -1 to need one. Of two columns, any above 0 is the
     * second. */
    int position;
} ColumnName;

/* Which column that is, from 0. */
TalusStatus column_find(const Table *table, ColumnName name, int *column, TalusError *error);

/* Refuses a table of points on a map: x beside a y that varies and is not the column `height`, with
 * no distance to stand for x. */
TalusStatus column_check_not_map(const Table *table, int height, TalusError *error);

/* Fills in one value for each row, converted from the unit in the header. A missing value or a
 * no-data code is an error. */
TalusStatus column_read(const Table *table, ColumnName name, double *values, TalusError *error);

#endif
