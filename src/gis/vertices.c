#include "gis/vertices.h"

#include <stdlib.h>

#include "base/error.h"
#include "text/column.h"

typedef struct {
    Dimension dimension;
    const char *names[2];
} Axes;

/* In order of preference, since a table may have both. */
static const Axes AXES[] = {
    {DIMENSION_LENGTH,
     {"x easting east e xcoord pointx rechtswert", "y northing north n ycoord pointy hochwert"}},
    {DIMENSION_ANGLE, {"longitude lon long lng", "latitude lat"}},
};

/* The column with the earliest of the names, or -1. */
static TalusStatus find_axis(const Table *table, const char *names, Dimension dimension, int *found,
                             TalusError *error)
{
    int best = -1, rival = -1;
    *found = -1;
    for (int column = 0; column < table_columns(table); column++) {
        const int rank =
            words_find(names, heading_parse(table_header(table, column), dimension).name.text);
        if (rank >= 0 && (best < 0 || rank < best))
            best = rank, rival = -1, *found = column;
        else if (rank >= 0 && rank == best)
            rival = column;
    }
    return rival < 0
               ? TALUS_OK
               : error_at(error, table_place(table, -1), NULL,
                          "two columns are named %.40s; keep one", table_header(table, rival));
}

static TalusStatus find_axes(const Table *table, int columns[2], Dimension *dimension,
                             TalusError *error)
{
    if (!table_header(table, 0) && (table_columns(table) == 2 || table_columns(table) == 3))
        return TALUS_OK;
    for (size_t i = 0; table_header(table, 0) && i < sizeof AXES / sizeof *AXES; i++) {
        *dimension = AXES[i].dimension;
        for (int axis = 0; axis < 2; axis++)
            TRY(find_axis(table, AXES[i].names[axis], *dimension, &columns[axis], error));
        if (columns[0] >= 0 && columns[1] >= 0)
            return TALUS_OK;
    }
    return error_at(error, table_place(table, -1), NULL,
                    "has no map coordinates; name two columns x and y, or lon and lat%s",
                    !table_header(table, 0) && table_columns(table) > 3
                        ? ", and remove any marks for thousands, which can split a number in two"
                        : "");
}

TalusStatus vertices_value_column(const Table *table, int *column, TalusError *error)
{
    int axes[2] = {0, 1};
    TRY(find_axes(table, axes, &(Dimension){DIMENSION_LENGTH}, error));
    *column = 3 - axes[0] - axes[1];
    return table_columns(table) == 3
               ? TALUS_OK
               : column_find(table, (ColumnName){"z", DIMENSION_LENGTH, -1}, column, error);
}

static TalusStatus read_axis(const Table *table, int column, Dimension dimension, double map_unit,
                             double *values, TalusError *error)
{
    const Words number = words_format("%d", column + 1);
    TRY(column_read(table, (ColumnName){number.text, dimension, column}, values, error));
    const char *header = table_header(table, column);
    if (dimension == DIMENSION_LENGTH && header &&
        (heading_parse(header, dimension).unit.text[0] ||
         heading_is_unit(table_unit(table, column))))
        for (int64_t row = 0; row < table_rows(table); row++)
            values[row] /= map_unit;
    return TALUS_OK;
}

TalusStatus vertices_read(const Table *table, double map_unit, OGRGeometryH line, bool *degrees,
                          TalusError *error)
{
    int columns[2] = {0, 1};
    Dimension dimension = DIMENSION_LENGTH;
    TRY(find_axes(table, columns, &dimension, error));
    *degrees = dimension == DIMENSION_ANGLE;
    const int64_t rows = table_rows(table);
    double *x = calloc(2 * (size_t)rows, sizeof *x);
    TalusStatus status = x ? TALUS_OK : error_memory(error);
    for (int axis = 0; axis < 2 && status == TALUS_OK; axis++)
        status = read_axis(table, columns[axis], dimension, map_unit, x + axis * rows, error);
    if (status == TALUS_OK)
        (void)OGR_G_SetPoints(line, (int)rows, x, sizeof *x, x + rows, sizeof *x, NULL, 0);
    free(x);
    return status;
}
