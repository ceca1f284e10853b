/* The solver: one case, advanced step by step on one communicator. PETSc must be initialised.
 *
 * Functions that return a status are collective, and return the same one on every rank. */
#ifndef TALUS_SOLVER_SOLVER_H
#define TALUS_SOLVER_SOLVER_H

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/box.h"
#include "case/case.h"
#include "solver/phases.h"
#include "talus.h"

typedef struct Solver Solver;

typedef enum { FLOW_RUNNING, FLOW_AT_REST, FLOW_END_TIME, FLOW_FAILED } FlowStatus;

/* Where the run stands. The same on every rank. */
typedef struct {
    FlowStatus status;
    double time;
    int64_t steps;
    bool frame_due;  /* the state is the first, the last, or on a multiple of output.every */
    bool sample_due; /* the state is the first, the last, or the first past a time of the series */
    int alarm;       /* the largest that any rank passed to the last step */
} Progress;

/* Figures of the present state. The same bits on every rank, and on any number of ranks. */
typedef struct {
    double front, rear,
        front_world;    /* NaN on a map, or if h nowhere reaches output.front_thickness */
    double front_speed; /* |u| in the foremost cell that does reach it */
    double volume, kinetic_energy, potential_energy, max_w;
    /* Of the run so far. A release that still waits counts in the first, and in `volume`. */
    double volume_initial, volume_out, volume_entrained, volume_in;
    double volume_waiting;
} Measures;

/* All that has taken part. */
static inline double volume_in_all(const Measures *m)
{
    return m->volume_initial + m->volume_entrained + m->volume_in;
}

enum { GULLY_WIDTH = 2 }; /* cells */

/* Figures of all states so far, likewise. A place that nothing reaches is NaN. */
typedef struct {
    /* The last place where the thickness ever exceeded output.front_thickness, along the model's x
     * and in the terrain's frame, and the volume that now lies past it. On a map both are the
     * largest distance of such a cell along output.path, or else from the top of the release. */
    double reach, runout, volume_beyond;
    double
        moving_beyond;     /* the volume there, or at the runout itself, that more than creeps.
                            * On a map this goes by the distance from the release, whatever the path. */
    double area;           /* on a map, of the cells where it did; NaN on a profile */
    double struck_outside; /* and of other cells that passed one of output.pressure_levels */
    double width;          /* on a map, across the flow in cells, where it is strong; else 0 */
    int64_t gully;         /* 1 + the index of a cell where a track is under GULLY_WIDTH, or 0 */
    bool ran_off;          /* it did so in a cell at an open end */
    bool cut_short; /* that was on a map or at the right end, so the runout is only a lower bound */
    bool passed_path; /* the footprint goes on past the end of output.path */
    bool left_path;   /* or reaches clearly further from the release than that line measures */
    double steepest;  /* slope under the footprint, in coordinates that follow the bed; else 0 */
    double thickness, speed, impact_pressure; /* the largest anywhere; speed is along the ground */
    double
        pressure_reach[TALUS_MOST_LEVELS]; /* as the runout, for each of output.pressure_levels */
    double bulk_speed; /* the largest root mean square of the speed over the mass */
    double free_fall;  /* the speed that the release could gain without friction */
} Peaks;

typedef struct {
    double h, u, w, q, v;
} GaugeReading;

typedef enum {
    FIELD_X,
    FIELD_X_FACE,
    FIELD_H,
    FIELD_U,
    FIELD_W,
    FIELD_Q,
    FIELD_BED,
    FIELD_BED_WORLD_X,
    FIELD_BED_WORLD_Z,
    FIELD_MAP_X,
    FIELD_MAP_Y,
    FIELD_PEAK_H,
    FIELD_PEAK_SPEED,
    FIELD_PEAK_PRESSURE,
    FIELD_PEAK_IMPACT_PRESSURE,
    FIELD_ARRIVAL_TIME,
    FIELD_ENTRAINED,
    FIELD_Y, /* only maps have these */
    FIELD_V,
    FIELD_SITE,
    FIELD_DELAYED, /* the thickness of a release that has a delay */
} Field;

/* A profile has one more of these than it has cells. */
static inline bool field_is_on_faces(Field field)
{
    return field == FIELD_X_FACE || field == FIELD_Q;
}

/* The case must outlive the solver. */
TalusStatus solver_create(MPI_Comm comm, const Case *c, Solver **created, TalusError *error);
/* The same in place of *solver, which is null or a spent one on the same communicator. Its grid is
 * kept if the cells are as many, since on a small mesh that is most of the cost of starting. */
TalusStatus solver_renew(MPI_Comm comm, const Case *c, Solver **solver, TalusError *error);
void solver_free(Solver *s);

/* Takes one step, which ends no later than `until`, the next frame's time and time.end. `alarm` is
 * any number from 0 up, which reaches all ranks with no message of its own. After a failure the
 * status is FLOW_FAILED, the message gives the time and place, and the fields can still be read. */
TalusStatus solver_step(Solver *s, double until, int alarm, TalusError *error);

const Progress *solver_progress(const Solver *s);
TalusStatus solver_measure(Solver *s, Measures *measures, TalusError *error);
TalusStatus solver_measure_peaks(Solver *s, Peaks *peaks, TalusError *error);
/* One reading for each of output.gauges, on every rank. */
TalusStatus solver_read_gauges(Solver *s, GaugeReading *readings, TalusError *error);

/* The parts of a field that this rank holds. Local.
 *
 * On a profile that is one, which is empty if there are too few cells to go round. On a map they
 * are tiles, which may reach past its edge, and no rank has those that the flow has not come near.
 * A map's x and y are one part, on the first rank. */
int64_t solver_parts(const Solver *s, Field field);
Box solver_part(const Solver *s, Field field, int64_t part);
void solver_read_part(const Solver *s, Field field, int64_t part, double *values);
/* What a field is where no part covers it. */
double solver_background(Field field);

/* The solver times its own phases. A caller that writes files enters PHASE_OUTPUT, then PHASE_NONE.
 */
Phases *solver_phases(Solver *s);

/* The narrowest vector kernels that any rank uses: "avx512", "avx2" or "baseline". TALUS_SIMD
 * forces one. */
const char *solver_simd(const Solver *s);

#endif
