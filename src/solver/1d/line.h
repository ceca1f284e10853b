/* The solver of a profile, for the files of this folder. */
#ifndef TALUS_SOLVER_1D_LINE_H
#define TALUS_SOLVER_1D_LINE_H

#include "kernels/1d/kernels.h"
#include "physics/ground.h"
#include "solver/1d/ends.h"
#include "solver/1d/grid.h"
#include "solver/1d/method.h"
#include "solver/1d/pressure.h"
#include "solver/ops.h"

/* What the solver keeps about a tile, apart from the cells so that passing over a tile is cheap. */
typedef struct {
    Ends ends;
    bool awake;  /* computed in this stage */
    bool locked; /* at every face, when it was last computed */
    Motion motion;
    bool stock_known;
    Stock stock;
} TileNote;

typedef struct {
    Solver base;
    const Kernels *kernels;
    const Method *method;
    Grid grid;
    TileNote *notes;
    Ground *grounds; /* the tiles', if they have one */
    Plot *plots;     /* likewise */
    Work *work;
    Pressure *pressure; /* null in hydrostatic runs, and on a rank without tiles */
    double outflow[2];  /* the mean flux out of each end in this step */
} Line;

static inline Line *line_of(const Solver *solver)
{
    return (Line *)solver;
}

static inline double cell_centre(const Case *c, int64_t i)
{
    return c->mesh.x0 + ((double)i + 0.5) * c->mesh.dx;
}

/* The thickness that results give for an h at index i of a tile: H if the axes follow the bed. */
static inline double shown_thickness(const Line *s, const Tile *t, int i, double h)
{
    return s->base.scheme.terrain ? t->ground->cosine[i] * h : h;
}

/* The speed along the ground of a velocity along x, at index i of a tile. */
static inline double ground_speed(const Tile *t, int i, double u)
{
    return fabs(u) * stretch(t->bed_slope[i] * t->bed_slope[i]);
}

/* Where a quantity falls through `level`, between a cell that is above it and the next one outward
 * (+1 or −1). That is the cell's face at an end, or if the next is above it too. */
static inline double crossing(const Case *c, int64_t cell, int outward, double own, double next,
                              double level)
{
    const bool at_face = cell + outward < 0 || cell + outward == c->mesh.cells || next > level;
    return cell_centre(c, cell) +
           outward * (at_face ? 0.5 : (own - level) / (own - next)) * c->mesh.dx;
}

_Static_assert((int)TILE_MAX <= (int)PLOT_CELLS && (int)ROW <= (int)SURFACE_PLACES,
               "a tile fits its plot");

static inline Plot *plot_of(const Line *s, int64_t k)
{
    return s->plots && k < s->grid.count ? &s->plots[k] : NULL;
}

static inline Parcel parcel_of(const Line *s, int k)
{
    Tile *t = &s->grid.tiles[k];
    return (Parcel){
        plot_of(s, k),
        {grid_first_cell(&s->grid, k), 0, grid_cells_inside(&s->grid, k), 1},
        .origin = FIRST,
        .h = t->h + FIRST,
        .velocity = {t->u + FIRST, NULL, s->base.scheme.nonhydrostatic ? t->w + FIRST : NULL}};
}

/* bed.c: fills the rows of tile k that describe the bed, and its plot. */
void fill_bed(const Line *s, int k);

/* initial.c: fills the tiles from the case. Collective. */
TalusStatus initial_state(Line *s, TalusError *error);

/* stage.c: a step of this rank's tiles. Collective over those with tiles. */
TalusStatus advance_tiles(Solver *solver, TalusError *error);
/* stage.c: takes up tiles whose state was set from outside. Collective over those with tiles. */
TalusStatus adopt_tiles(Line *s, TalusError *error);

/* fields.c: makes tile k's ghosts current, and its w in a hydrostatic run. */
void complete_tile(const Line *s, int k);
/* fields.c: what is reported of a field that tiles hold, at index i of a tile. */
double cell_value(const Line *s, const Tile *t, Field field, int i);
/* fields.c: this rank's part of a field that tiles hold, just as they hold it. */
typedef enum { FROM_TILES, INTO_TILES } Direction;
void copy_field(const Line *s, Field field, Direction direction, double *values);

/* The rest of its SolverOps: measure.c, peaks.c and fields.c. */
TalusStatus line_measure(Solver *solver, Measures *measures, TalusError *error);
TalusStatus line_read_gauges(Solver *solver, GaugeReading *readings, TalusError *error);
TalusStatus line_measure_peaks(Solver *solver, Peaks *peaks, TalusError *error);
void line_read(const Solver *solver, Field field, int64_t part, double *values);
Box line_part(const Solver *solver, Field field, int64_t part);

#endif
