/* The seam between what profiles and maps share and what each does in its own way.
 *
 * The clock, the rule of rest and the step's one reduction are above it. Each kind of solver begins
 * with a Solver, and fills in one SolverOps. */
#ifndef TALUS_SOLVER_OPS_H
#define TALUS_SOLVER_OPS_H

#include <math.h>

#include "base/words.h"
#include "physics/scheme.h"
#include "solver/path.h"
#include "solver/snapshot.h"
#include "solver/tally.h"

/* With the fields and the Progress, all that the rest of a run depends on. */
typedef struct {
    double volume_initial;
    double volume_out, volume_out_error; /* a compensated sum */
    double peak_kinetic, lively_until;   /* for the rule of rest */
    double free_fall;                    /* see Peaks */
    double wave_limit;                   /* a wave faster than this means that the run broke down */
} History;

typedef struct SolverOps SolverOps;

struct Solver {
    const SolverOps *ops;
    MPI_Comm comm;
    const Case *c;
    int isa;          /* this rank's index among the kernels that were built */
    const char *simd; /* see solver_simd */
    Scheme scheme;
    Tallier tallier;
    Phases phases;
    Progress progress;
    History history;
    double wave;                    /* the fastest, as the CFL condition counts it */
    double kinetic;                 /* Σ h (|u|² + w²) */
    double longest_step;            /* that the steepest slope allows */
    double before;                  /* the time at which the step under way began */
    double next_delay, inflows_end; /* see path.h */
    bool never_skip; /* computes sleeping tiles, and every guard, to show that nothing changes */
};

/* The slots of a step's tally. Anything still moves if MAX_RESTLESS is above zero, and the outflow
 * is a volume a second. */
enum { MAX_WAVE, MAX_RESTLESS, MAX_ALARM, MAX_TROUBLE };
enum { SUM_KINETIC, SUM_OUTFLOW };

/* Those that return a status are collective, and as in solver.h unless said otherwise. */
struct SolverOps {
    size_t size; /* of the whole solver, which starts as zeros */
    /* Takes what it can use from a spent solver of its kind, which may be null. */
    void (*inherit)(Solver *s, Solver *spent);
    /* Fills in the state at t = 0, and ends with solver_begin. */
    TalusStatus (*start)(Solver *s, TalusError *error);
    void (*clear)(Solver *s);

    /* A step of scheme.dt, which ends at progress.time. It may fail on some ranks alone. */
    TalusStatus (*advance)(Solver *s, TalusError *error);
    /* Adds this rank's share of the state that a step has left. */
    void (*report)(const Solver *s, Tally *tally);
    /* Acts on the tally of all ranks. It may be null. */
    TalusStatus (*regroup)(Solver *s, const Tally *tally, TalusError *error);
    /* "x = 3 m": the first cell that is not finite, or else the one with the fastest wave. */
    TalusStatus (*locate_fault)(const Solver *s, Words *place, TalusError *error);

    TalusStatus (*measure)(Solver *s, Measures *measures, TalusError *error);
    TalusStatus (*measure_peaks)(Solver *s, Peaks *peaks, TalusError *error);
    TalusStatus (*read_gauges)(Solver *s, GaugeReading *readings, TalusError *error);
    int64_t (*parts)(const Solver *s, Field field);
    Box (*part)(const Solver *s, Field field, int64_t part);
    void (*read)(const Solver *s, Field field, int64_t part, double *values);
    /* That of this rank's tile k, or null past the last. Only if path_exists. */
    Plot *(*plot)(const Solver *s, int64_t k);

    StateFields state; /* the last is FIELD_ENTRAINED, which only an erodible layer needs */
    void (*read_state)(const Solver *s, int index, int64_t part, double *values);
    /* Replaces the fields, and calls review_start. */
    TalusStatus (*restore)(Solver *s, StateSource *source, void *context, TalusError *error);
};

extern const SolverOps PROFILE_OPS, MAP_OPS;

/* The slots of a tally of the bed and the release: the largest rise of z across a cell, −z, the top
 * of the pile, and its speed. */
enum { MAX_RISE, MAX_MINUS_Z, MAX_TOP, MAX_SPEED };

static inline Tally start_tally(void)
{
    return (Tally){.max = {[MAX_TOP] = -INFINITY, [MAX_MINUS_Z] = -INFINITY}};
}

static inline void tally_bed(const Solver *s, Tally *tally, double z, double rise)
{
    tally_raise(tally, MAX_MINUS_Z, -z);
    /* Along the bed no slope accelerates a flow by more than g. */
    tally_raise(tally, MAX_RISE, s->scheme.terrain ? fmin(rise, s->scheme.dx) : rise);
}

/* The thickness counts twice, since the tip of a dam break runs at 2√(g h). */
static inline void tally_release(Tally *tally, double z, double h, double speed)
{
    tally_raise(tally, MAX_TOP, z + 2 * h);
    tally_raise(tally, MAX_SPEED, speed);
}

/* A cell's length on a profile, and its area on a map. */
static inline double cell_size(const Case *c)
{
    return c->map ? c->mesh.dx * c->mesh.dx : c->mesh.dx;
}

/* |∇b|, from γ. */
static inline double slope_of(double stretch)
{
    return sqrt(stretch * stretch - 1);
}

/* A fifth of the speed of waves at the front's thickness. Slower grains only creep. */
static inline double least_advance(const Scheme *scheme)
{
    return 0.2 * sqrt(scheme->g * scheme->thick);
}

/* Where x lies among `cells` centres from `first` on: a cell, and the part of the way to the next,
 * held within the first and the last. */
static inline int64_t cell_before(double x, double first, double dx, int64_t cells, double *part)
{
    const double place = fmin(fmax((x - first) / dx - 0.5, 0), (double)cells - 1);
    *part = place - floor(place);
    return (int64_t)place;
}

/* step.c: brings `wave` and the rule of rest up to date with a state that was set from outside.
 * `adopted` is how that went on this rank. Collective. */
TalusStatus review_start(Solver *s, TalusStatus adopted, TalusError *error);
/* step.c: the same for the first state, and the limits that follow from this rank's tally of it. */
TalusStatus solver_begin(Solver *s, Tally tally, TalusStatus adopted, TalusError *error);

#endif
