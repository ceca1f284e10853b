#include "gis/xyz.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "gis/crs.h"
#include "gis/vertices.h"
#include "text/column.h"

static const double OFF_CENTRE = 0.05; /* of a cell: what rounded coordinates may be out by */
static const double SPARSEST = 50;     /* cells for each row of the table */

/* Evenly spaced centres of cells. */
typedef struct {
    double first, step, count;
} Axis;

static int compare(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* The count is 0 unless the values, which this sorts, lie on such an axis. */
static Axis fit_axis(double *values, int64_t count)
{
    qsort(values, (size_t)count, sizeof *values, compare);
    const double span = values[count - 1] - values[0];
    double least = span, steps = 0;
    for (int64_t i = 1; i < count; i++)
        if (values[i] - values[i - 1] > 1e-7 * span)
            least = fmin(least, values[i] - values[i - 1]);
    for (int64_t i = 1; i < count && span > 0; i++)
        steps += round((values[i] - values[i - 1]) / least);
    if (steps == 0)
        return (Axis){0};
    for (int64_t i = 0; i < count; i++)
        if (fabs(remainder((values[i] - values[0]) / span * steps, 1)) > OFF_CENTRE)
            return (Axis){0};
    return (Axis){values[0], span / steps, steps + 1};
}

static TalusStatus fit_axes(const Table *table, OGRGeometryH points, Axis axes[2],
                            TalusError *error)
{
    const int64_t rows = table_rows(table);
    double *x = calloc(2 * (size_t)rows, sizeof *x);
    if (!x)
        return error_memory(error);
    (void)OGR_G_GetPoints(points, x, sizeof *x, x + rows, sizeof *x, NULL, 0);
    axes[0] = fit_axis(x, rows);
    axes[1] = fit_axis(x + rows, rows);
    free(x);
    const double cells = axes[0].count * axes[1].count;
    if (rows < 4 || cells == 0 || cells > SPARSEST * rows)
        return error_input(error,
                           "%s: not a terrain grid, since its points are not evenly spaced in x "
                           "and y; make a raster of them, as gdal_grid does",
                           table_place(table, -1).file);
    return memory_check(MPI_COMM_NULL, cells * sizeof(double), "the grid", error);
}

static TalusStatus fill_cells(const Table *table, int column, OGRGeometryH points,
                              const Axis axes[2], double *cells, TalusError *error)
{
    for (int64_t i = 0; i < (int64_t)(axes[0].count * axes[1].count); i++)
        cells[i] = NAN;
    for (int row = 0; row < table_rows(table); row++) {
        const char *text = table_cell(table, row, column);
        if (!*text || words_find("nan -nan na null", text) >= 0)
            continue;
        const double x = OGR_G_GetX(points, row), y = OGR_G_GetY(points, row);
        double value = 0;
        TRY(table_number(table, row, column, 0, &value, error));
        double *cell = cells + llround((x - axes[0].first) / axes[0].step) +
                       llround((y - axes[1].first) / axes[1].step) * (int64_t)axes[0].count;
        if (!isnan(*cell) && *cell != value)
            return error_at(error, table_place(table, row), NULL,
                            "(%.9g, %.9g) has two values, %g and %g; keep one", x, y, *cell, value);
        *cell = value;
    }
    return TALUS_OK;
}

static TalusStatus make_raster(const Table *table, int column, OGRGeometryH points,
                               GDALDatasetH *raster, TalusError *error)
{
    Axis axes[2];
    TRY(fit_axes(table, points, axes, error));
    const Axis x = axes[0], y = axes[1];
    const int columns = (int)x.count, rows = (int)y.count;
    double map[6] = {x.first - x.step / 2, x.step, 0, y.first - y.step / 2, 0, y.step};
    double *cells = calloc((size_t)columns * (size_t)rows, sizeof *cells);
    *raster = GDALCreate(GDALGetDriverByName("MEM"), "", columns, rows, 1, GDT_Float64, NULL);
    TalusStatus status = cells && *raster ? fill_cells(table, column, points, axes, cells, error)
                                          : error_memory(error);
    if (status == TALUS_OK &&
        (GDALSetGeoTransform(*raster, map) != CE_None ||
         GDALRasterIO(GDALGetRasterBand(*raster, 1), GF_Write, 0, 0, columns, rows, cells, columns,
                      rows, GDT_Float64, 0, 0) != CE_None))
        status = error_memory(error);
    free(cells);
    return status;
}

/* Gives the raster the unit and the system that the header names. */
static TalusStatus label(const Table *table, int column, bool degrees, GDALDatasetH raster,
                         TalusError *error)
{
    const char *header = table_header(table, column);
    const Words unit = heading_parse(header ? header : "", DIMENSION_LENGTH).unit;
    (void)GDALSetRasterUnitType(GDALGetRasterBand(raster, 1),
                                unit.text[0] ? unit.text : table_unit(table, column));
    if (!degrees)
        return TALUS_OK;
    Crs globe = NULL;
    TRY(crs_parse(table_place(table, -1).file, "EPSG:4326", &globe, NULL, error));
    (void)GDALSetSpatialRef(raster, globe);
    crs_free(globe);
    return TALUS_OK;
}

TalusStatus xyz_to_raster(const Table *table, GDALDatasetH *raster, TalusError *error)
{
    OGRGeometryH points = OGR_G_CreateGeometry(wkbLineString);
    bool degrees = false;
    int column = 0;
    TalusStatus status = vertices_value_column(table, &column, error);
    if (status == TALUS_OK)
        status = vertices_read(table, 1, points, &degrees, error);
    if (status == TALUS_OK)
        status = make_raster(table, column, points, raster, error);
    OGR_G_DestroyGeometry(points);
    TRY(status);
    return label(table, column, degrees, *raster, error);
}
