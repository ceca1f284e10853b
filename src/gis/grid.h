/* A raster of heights or thicknesses, read where it is needed and interpolated bilinearly between
 * the centres of its cells. GDAL gives corner and centre registration the same geometry. */
#ifndef TALUS_GIS_GRID_H
#define TALUS_GIS_GRID_H

#include <math.h>
#include <sys/param.h> /* MIN and MAX */

#include "gis/crs.h"
#include "gis/source.h"

typedef struct {
    const Source *source;
    GDALRasterBandH band, mask; /* the mask is null if it is to be ignored */
    int columns, rows;
    double to_map[6], to_cell[6]; /* GDAL's affine maps, in which cell (0, 0) is the unit square */
    double cell;                  /* its shorter side, in the map's units */
    OGREnvelope extent;
    double scale, offset; /* from a stored value to the grid's unit */
    double unit;          /* metres in that unit, or 0 if the file does not say */
    double map_unit;      /* metres in one unit of its coordinates, unless they are degrees */
    Words unit_name;      /* as the file has it */
    double no_data[2];    /* stored values, from the .aux.xml and the user, or NaN */
    bool all_real;        /* the user says that no value is a fill */
    bool unread_prj;      /* its .prj names no known system */
    Crs crs;
} Grid;

#define EMPTY_BOX ((OGREnvelope){INFINITY, -INFINITY, INFINITY, -INFINITY})

static inline void box_include(OGREnvelope *box, double x, double y)
{
    *box = (OGREnvelope){fmin(box->MinX, x), fmax(box->MaxX, x), fmin(box->MinY, y),
                         fmax(box->MaxY, y)};
}

/* A rectangle of cells. */
typedef struct {
    int column, row, columns, rows;
} Window;

static inline size_t window_size(Window w)
{
    return w.columns > 0 && w.rows > 0 ? (size_t)w.columns * (size_t)w.rows : 0;
}

static inline Window window_widen(Window w, int margin)
{
    return (Window){w.column - margin, w.row - margin, w.columns + 2 * margin, w.rows + 2 * margin};
}

/* The cells in both, which may be none. */
static inline Window window_meet(Window a, Window b)
{
    const int column = MAX(a.column, b.column), row = MAX(a.row, b.row);
    return (Window){column, row, MIN(a.column + a.columns, b.column + b.columns) - column,
                    MIN(a.row + a.rows, b.row + b.rows) - row};
}

/* Where a cell comes among the window's values, which are by rows. */
static inline size_t window_index(Window w, int column, int row)
{
    return (size_t)(row - w.row) * (size_t)w.columns + (size_t)(column - w.column);
}

/* `band` is null, or a number from 1. `no_data` is null, a stored value that means no data, or
 * "none". Close the grid even after a failure, and before its source. */
TalusStatus grid_open(Grid *g, const Source *source, const char *band, const char *no_data,
                      TalusError *error);
/* Sets `to_map` and all that follows from it and the size. False if it cannot be inverted. */
bool grid_place(Grid *g, const double to_map[6]);
void grid_close(Grid *g);

/* Metres in a unit of length such as "ft" or "US survey foot", or 0. */
double grid_parse_unit(const char *text);

/* The size of a cell that was measured on the globe, to two digits. */
double grid_round_cell(double metres);

/* Refuses a grid that names a unit which is not known. */
TalusStatus grid_check_unit(const Grid *g, TalusError *error);

bool grid_covers(const Grid *g, double x, double y);

/* The stored values of a window that overlaps the grid, by rows: NaN for no-data and off the grid.
 */
TalusStatus grid_read(const Grid *g, Window w, double *stored, TalusError *error);

/* The one to four cells that grid_sample uses at a point. */
Window grid_window(const Grid *g, double x, double y);

/* The value at a point that the grid covers, in the grid's unit. A cell without data counts as
 * `blank`, which may be NaN. Beyond the outermost centres the last slope continues. */
TalusStatus grid_sample(const Grid *g, double x, double y, double blank, double *value,
                        TalusError *error);

#endif
