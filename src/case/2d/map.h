/* The raster of a map case, and the band of it that this rank holds.
 *
 * Cells are squares of side mesh.dx. Column i and row j have their centre at x0 + (i + ½) dx and
 * y0 + (j + ½) dx, so rows run from south to north. The rows are shared among the ranks of the
 * communicator that resolved the case, in bands of whole tiles. A value depends on its cell alone.
 */
#ifndef TALUS_CASE_2D_MAP_H
#define TALUS_CASE_2D_MAP_H

#include <math.h>

#include "case/case.h"

enum {
    MAP_TILE = 16, /* cells along a side of the solver's tiles */
    MAP_MARGIN =
        6, /* cells around a tile whose bed the solver needs, besides those that smooth it */
};

/* Rows first to end − 1. */
typedef struct {
    int64_t first, end;
} Band;

struct CaseMap {
    int64_t columns, rows; /* mesh.cells is their product */
    double x0, y0;         /* the south-west corner. The first is also mesh.x0. */
    char *crs;             /* as WKT; empty if it is not known */
    Band own, held;        /* the second is wider by map_margin, within the raster */
    /* Row after row. */
    double *bed;       /* of the held rows: b, with the plane added unless local; NaN if no data */
    double *h;         /* of its own rows: as initial.measured says, scaled; 0 on no-data */
    double *u, *v, *w; /* likewise, or null if they are 0 throughout */
    double *cover[COVERS]; /* of the held rows, or null; finite, and in range, on no-data too */
    double *earthworks;    /* of the held rows, or null: the height furthest from 0 in each cell */
    bool lake;             /* h is the depth under a constant initial.surface */
    bool prepared;         /* by `talus prepare`, which fixes the cells */
    /* output.path, or no points. */
    int64_t path_points;
    double *path_x, *path_y;
};

/* The centre of a column or a row. A face is half a cell from it. */
static inline double map_x(const Case *c, double column)
{
    return c->map->x0 + (column + 0.5) * c->mesh.dx;
}

static inline double map_y(const Case *c, double row)
{
    return c->map->y0 + (row + 0.5) * c->mesh.dx;
}

static inline int64_t map_tiles(int64_t cells)
{
    return (cells + MAP_TILE - 1) / MAP_TILE;
}

/* The rows of one rank, which may be none. */
static inline Band map_band(int64_t rows, int rank, int ranks)
{
    const int64_t first = map_tiles(rows) * rank / ranks * MAP_TILE;
    const int64_t end = map_tiles(rows) * (rank + 1) / ranks * MAP_TILE;
    return (Band){first < rows ? first : rows, end < rows ? end : rows};
}

/* With `margin` more rows on each side, within the raster, unless it has none. */
static inline Band map_widened(Band band, int64_t margin, int64_t rows)
{
    if (band.end == band.first)
        return band;
    return (Band){band.first > margin ? band.first - margin : 0,
                  band.end + margin < rows ? band.end + margin : rows};
}

/* Passes of (¼, ½, ¼) that smooth the curvature, and how many cells they reach in effect: five
 * standard deviations. */
static inline int64_t map_passes(const Case *c)
{
    return llround(4 * pow(fmin(fmax(c->terrain.survey_spacing / c->mesh.dx, 1), 16), 2));
}

static inline int64_t map_smoothing_reach(const Case *c)
{
    const double passes = (double)map_passes(c);
    return llround(fmin(passes, 5 * sqrt(passes / 2)));
}

static inline int64_t map_margin(const Case *c)
{
    return MAP_MARGIN + map_smoothing_reach(c);
}

#endif
