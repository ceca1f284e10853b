/* The solver of a map, for the files of this folder.
 *
 * A flow covers a few percent of its raster, so the map is a mosaic of those tiles that the flow
 * has come near. A tile is made by its home, the rank whose band of the case holds its ground, and
 * then lives on whichever rank the work calls for. Every rank knows where all tiles are. No
 * arithmetic depends on who owns what, or on which dry tiles exist. */
#ifndef TALUS_SOLVER_2D_MOSAIC_H
#define TALUS_SOLVER_2D_MOSAIC_H

#include <petscsf.h>

#include "base/pool.h"
#include "case/2d/map.h"
#include "kernels/2d/kernels.h"
#include "solver/ops.h"

_Static_assert((int)SIDE == (int)MAP_TILE, "the case's bands are of whole tiles");

/* Of a tile, when it was last computed. The last two have every face locked. */
typedef enum { CALM_MOVING, CALM_RESTING, CALM_DRY } Calm;

/* The work of a tile that sleeps, that is only surveyed, besides its cells, and if all are wet. */
enum { WORK_ASLEEP = 1, WORK_SURVEYED = 12, WORK_BESIDES = 60, WORK_FLOODED = 460 };

enum { SOUTH, NORTH, WEST, EAST, SIDES };

/* What the tiles around a corner add up. A residual has two places, so that a tile can post the
 * next while its neighbours have yet to read the last. */
typedef enum { SUM_MOVING, SUM_NORM, SUM_PART, SUM_NEXT_PART, MOST_SUMS } BorderSum;

/* What the neighbours of a tile read. */
typedef struct {
    Cells *cells;
    double borders[MOST_SUMS][SIDES][POSTS]; /* its share of sums at the corners along its sides */
} Shared;

/* The levels of the multigrid that lie within a tile. The last has just the tile's four corners. */
enum { TILE_LEVELS = 5 };

/* A tile's part of the pressure system. */
typedef struct {
    Posts posts;
    Patch levels[TILE_LEVELS];
    alignas(64) char values[]; /* of the patches */
} System;

typedef struct {
    /* Of these, only the present cells and the plot go along when the tile changes rank. */
    Shared shared;
    Cells *next, both[2];     /* a hydrostatic step swaps the two */
    const Shared *near[3][3]; /* by row and column, with itself in the middle; null if absent */
    Plot *plot;               /* if path_exists */
    System *system;           /* once it has needed one */
    Calm next_calm;
    bool exported; /* another rank reads it */

    int32_t x, y; /* among the tiles */
    int32_t work; /* in the last step, as the cells that would take as long; at least 1 */
    bool worked;  /* its cells were computed in the last step */
    bool stock_known;
    Motion motion;
    Stock stock;
    double outflow; /* of the last step */
    Terrain ground;
    Marks marks;
    alignas(64) char relief[]; /* a Relief, or in mixed precision a RoundedRelief */
} MapTile;

/* A row of the list of all tiles. */
typedef struct {
    int32_t x, y, rank, weight;
} TileEntry;

typedef struct {
    Shared shared;
    Cells cells;
} Copy;

/* The copies of other ranks' tiles that this one's border on, and what brings them. */
typedef struct {
    PetscSF forest;
    int64_t count;
    Copy *copies;
    void *sent, *received;
    MPI_Datatype cells, borders[MOST_SUMS]; /* the latter by how many sums they hold, less one */
} Halo;

typedef struct {
    Solver base;
    const MapKernels *kernels;
    const CaseMap *map;
    int rank, ranks;
    int64_t tile_columns, tile_rows;

    /* All tiles, along a Hilbert curve. Each rank owns one stretch of them. */
    TileEntry *entries;
    int64_t total;
    int32_t *index;  /* of each place's entry, or −1 */
    int64_t *firsts; /* each rank's first entry, and then the total */
    double fairest;  /* the least share of the work that the busiest rank could have had */
    uint64_t *cuts;  /* where on the curve each rank's stretch begins */

    MapTile **tiles; /* this rank's, in that order */
    int64_t count, room;
    Pool pool, system_pool; /* of the tiles, and of their systems */
    Halo halo;
    MapWork *work;
    double top[2]; /* the highest released ground */
} Mosaic;

static inline Mosaic *mosaic_of(const Solver *solver)
{
    return (Mosaic *)solver;
}

static inline const Relief *relief_of(const MapTile *t)
{
    return (const Relief *)t->relief;
}

static inline size_t tile_bytes(const Mosaic *s)
{
    return sizeof(MapTile) + (s->base.scheme.mixed ? sizeof(RoundedRelief) : sizeof(Relief));
}

/* Index i of one of a patch's arrays, in either precision. */
static inline double patch_value(bool mixed, const void *array, long i)
{
    return mixed ? ((const float *)array)[i] : ((const double *)array)[i];
}

static inline void set_patch_value(bool mixed, void *array, long i, double value)
{
    if (mixed)
        ((float *)array)[i] = (float)value;
    else
        ((double *)array)[i] = value;
}

static inline void add_patch_value(bool mixed, void *array, long i, double more)
{
    set_patch_value(mixed, array, i, patch_value(mixed, array, i) + more);
}

/* The entry of the tile at this place, or −1. */
static inline int32_t entry_at(const Mosaic *s, int64_t x, int64_t y)
{
    const bool on_map = x >= 0 && x < s->tile_columns && y >= 0 && y < s->tile_rows;
    return on_map ? s->index[y * s->tile_columns + x] : -1;
}

/* The centre of a column (axis 0) or a row of cells. */
static inline double map_centre(const Case *c, int axis, int64_t i)
{
    return axis ? map_y(c, (double)i) : map_x(c, (double)i);
}

_Static_assert(SIDE *SIDE <= PLOT_CELLS && sizeof(Plane) <= sizeof(double[SURFACE_PLACES]),
               "a tile fits its plot");

static inline Box tile_box(int64_t x, int64_t y)
{
    return (Box){x * SIDE, y * SIDE, SIDE, SIDE};
}

static inline Parcel parcel_of(const Mosaic *s, MapTile *t, Cells *c)
{
    return (Parcel){t->plot, tile_box(t->x, t->y),
                    ORIGIN,  PITCH,
                    c->h,    {c->u[0], c->u[1], s->base.scheme.nonhydrostatic ? c->w : NULL}};
}

/* Those that return a status are collective, unless said otherwise. */

/* ground.c: b of a cell that this rank holds, or NaN if it is not part of the map, and its z. */
double bed_at(const CaseMap *map, int64_t i, int64_t j);
double gravity_bed_at(const Case *c, int64_t i, int64_t j);
/* Local. For a tile whose home this is. False without memory. */
bool shape_relief(const Case *c, int64_t tile_x, int64_t tile_y, Relief *relief);
void keep_relief(const Mosaic *s, const Relief *relief, MapTile *t);

/* tiles.c. Local: adds a dry tile whose home this is, for plan_tiles to place. */
TalusStatus make_tile(Mosaic *s, int64_t x, int64_t y, MapTile **made, TalusError *error);
/* Whether the flow is about to cross from this tile into one that does not exist. */
bool is_hemmed_in(const Mosaic *s, const MapTile *t);
/* Makes the tiles that the flow is near, and places them. */
TalusStatus grow_tiles(Mosaic *s, TalusError *error);
void free_tiles(Mosaic *s);
void free_tile(Mosaic *s, MapTile *t);
bool keep_tile(Mosaic *s, MapTile *t);
MapTile *allocate_tile(Mosaic *s);

/* plan.c: lists the tiles that the ranks hold, shares them out, and links them to their neighbours.
 */
TalusStatus plan_tiles(Mosaic *s, TalusError *error);
/* The same, if some rank has much more than its share of the work. */
TalusStatus balance_tiles(Mosaic *s, TalusError *error);
/* Every rank's items, in the order of the ranks. Free them. */
TalusStatus gather_items(const Mosaic *s, const void *own, int64_t count, size_t size, void **all,
                         int64_t *total, TalusError *error);

/* halo.c. */
TalusStatus halo_link(Mosaic *s, TalusError *error);
TalusStatus halo_share_cells(Mosaic *s, TalusError *error);
TalusStatus halo_share_borders(Mosaic *s, BorderSum first, BorderSum last, TalusError *error);
void halo_free(Halo *halo);

/* stage.c. */
TalusStatus mosaic_advance(Solver *solver, TalusError *error);

/* system.c, all local. Gives a tile a system, if it has none. False without memory. */
bool provide_system(Mosaic *s, MapTile *t);
/* A patch of so many corners in `values`, which are zeros, and how many bytes it takes. */
Patch patch_in(char *values, long columns, long rows, bool mixed);
size_t patch_size(long columns, long rows, bool mixed);
/* A tile posts its part of these sums at the corners that it shares, and completes them once the
 * borders have been shared. One that has not worked posts zeros for the whole step. */
void post_sums(MapTile *t, int level, BorderSum first, BorderSum last);
void complete_sums(MapTile *t, int level, BorderSum first, BorderSum last);

/* multigrid.c and ksp.c: each solves for x in the first level of every tile that has worked. All
 * tiles have posted that level's sums up to SUM_PART. The status is this rank's own so far. */
TalusStatus multigrid_solve(Mosaic *s, TalusStatus status, TalusError *error);
TalusStatus mosaic_ksp_solve(Mosaic *s, TalusStatus status, TalusError *error);

/* initial.c. */
TalusStatus mosaic_release(Mosaic *s, TalusError *error);
TalusStatus mosaic_restore(Solver *solver, StateSource *source, void *context, TalusError *error);

/* fields.c: what is reported of a field at index k of a tile's Squares. */
double tile_value(const Mosaic *s, const MapTile *t, Field field, int k);
int64_t mosaic_parts(const Solver *solver, Field field);
Box mosaic_part(const Solver *solver, Field field, int64_t part);
void mosaic_read(const Solver *solver, Field field, int64_t part, double *values);
enum { MAP_STATE_COUNT = 13 };
extern const StateField MAP_STATE[MAP_STATE_COUNT];
void mosaic_read_state(const Solver *solver, int index, int64_t part, double *values);
void set_tile_state(MapTile *t, int index, const double *values);

/* measure.c, peaks.c and width.c. */
TalusStatus mosaic_measure(Solver *solver, Measures *measures, TalusError *error);
TalusStatus mosaic_read_gauges(Solver *solver, GaugeReading *readings, TalusError *error);
TalusStatus mosaic_measure_peaks(Solver *solver, Peaks *peaks, TalusError *error);
TalusStatus mosaic_measure_width(Mosaic *s, Peaks *peaks, TalusError *error);

#endif
