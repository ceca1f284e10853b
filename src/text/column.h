/* Columns of a table, found by name and read in SI units. */
#ifndef TALUS_TEXT_COLUMN_H
#define TALUS_TEXT_COLUMN_H

#include "text/bounds.h"
#include "text/doubts.h"
#include "text/heading.h"
#include "text/table.h"

typedef struct {
    const char *name; /* in any letter case, or a synonym from heading.c, or a number from 1 */
    Dimension dimension;
    /* From 0, in a table without a header, or -1 to need one. Of two columns, any above 0 is the
     * second. */
    int position;
} ColumnName;

/* The position of a column that needs a header, unless there are only two. */
enum { NAMED = LIMIT_TABLE_COLUMNS };

/* Which column that is, from 0. */
TalusStatus column_find(const Table *table, ColumnName name, int *column, TalusError *error);

/* The column of x: the one that is `chosen` by name or number, or if that is null a distance. */
TalusStatus column_find_x(const Table *table, const char *chosen, int *column, TalusError *error);

/* Refuses a table of points on a map: x beside a y that varies and is not the column `height`, with
 * no distance to stand for x. */
TalusStatus column_check_not_map(const Table *table, int height, TalusError *error);

/* Fills in one value for each row, converted from the unit in the header. A missing value or a
 * no-data code is an error. */
TalusStatus column_read(const Table *table, ColumnName name, double *values, TalusError *error);

/* The same for a column that is found already and stands for a `quantity` such as x or h. A unit
 * that a comment or a title states is converted too. An x may be a station, and with `blanks` a
 * blank is 0. */
TalusStatus column_measure(const Table *table, int column, ColumnName quantity, bool blanks,
                           double *values, Doubts *doubts, TalusError *error);

/* What the header, the comments and the titles say of a column's unit. */
Mention column_mention(const Table *table, int column, ColumnName quantity);

/* Refuses a bed whose values, with no header to say so, are map coordinates, and doubts one whose
 * values may be. */
TalusStatus column_check_unnamed(const Table *table, int height, Doubts *doubts, TalusError *error);

#endif
