/* The inside of a Solver, for the files of this folder. */
#ifndef TALUS_SOLVER_STATE_H
#define TALUS_SOLVER_STATE_H

#include "kernels/1d/kernels.h"
#include "physics/ground.h"
#include "solver/1d/ends.h"
#include "solver/1d/grid.h"
#include "solver/1d/method.h"
#include "solver/1d/pressure.h"
#include "solver/solver.h"
#include "solver/tally.h"

/* What the solver keeps about a tile, apart from the cells so that passing over a tile is cheap. */
typedef struct {
    Ends ends;
    bool awake;  /* computed in this stage */
    bool locked; /* at every face, when it was last computed */
    Motion motion;
    bool stock_known;
    Stock stock;
} TileNote;

/* With the fields and the Progress, all that the rest of a run depends on. */
typedef struct {
    double volume_initial;
    double volume_out, volume_out_error; /* a compensated sum */
    double peak_kinetic, lively_until;   /* for the rule of rest */
    double free_fall;                    /* see Peaks */
    double wave_limit;                   /* a wave faster than this means that the run broke down */
} History;

struct Solver {
    MPI_Comm comm;
    const Case *c;
    const Kernels *kernels;
    const char *simd; /* see solver_simd */
    Scheme scheme;
    const Method *method;
    Grid grid;
    TileNote *notes;
    Ground *grounds; /* the tiles', if they have one */
    Work *work;
    Pressure *pressure; /* null in hydrostatic runs, and on a rank without tiles */
    Tallier tallier;
    Phases phases;
    Progress progress;
    History history;
    double wave;         /* the largest |u| + √(g′ h) */
    double kinetic;      /* Σ h (u² + w²) */
    double longest_step; /* that the steepest slope allows */
    double outflow[2];   /* the mean flux out of each end in this step */
    bool never_skip; /* computes sleeping tiles, and every guard, to show that nothing changes */
};

static inline double cell_centre(const Case *c, int64_t i)
{
    return c->mesh.x0 + ((double)i + 0.5) * c->mesh.dx;
}

/* The thickness that results give for an h at index i of a tile: H if the axes follow the bed. */
static inline double shown_thickness(const Solver *s, const Tile *t, int i, double h)
{
    return s->scheme.terrain ? t->ground->cosine[i] * h : h;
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

/* bed.c: fills the rows of tile k that describe the bed. */
void fill_bed(const Solver *s, int k);

/* initial.c: fills the tiles from the case. Collective. */
TalusStatus initial_state(Solver *s, TalusError *error);

/* stage.c: a step of this rank's tiles, up to `time`. Collective over those with tiles. */
TalusStatus advance_tiles(Solver *s, double dt, double time, TalusError *error);
/* stage.c: takes up tiles whose state was set from outside. Collective over those with tiles. */
TalusStatus adopt_tiles(Solver *s, TalusError *error);

/* step.c: brings `wave` and the rule of rest up to date after adopt_tiles. Collective. */
TalusStatus review_start(Solver *s, TalusStatus adopted, TalusError *error);

/* fields.c: makes tile k's ghosts current, and its w in a hydrostatic run. */
void complete_tile(const Solver *s, int k);
/* fields.c: what is reported of a field that tiles hold, at index i of a tile. */
double cell_value(const Solver *s, const Tile *t, Field field, int i);
/* fields.c: this rank's part of a field that tiles hold, just as they hold it. */
typedef enum { FROM_TILES, INTO_TILES } Direction;
void copy_field(const Solver *s, Field field, Direction direction, double *values);

#endif
