/* What lies in the path, for profiles and maps alike: the ground's own friction and forest, a layer
 * to take up, releases that wait, and inflows. Grains are added at the end of a step.
 *
 * A run that has any of these gives each tile a Plot. Only what has been taken up is state: whether
 * a release still waits, and what has flowed in, follow from the time. */
#ifndef TALUS_SOLVER_PATH_H
#define TALUS_SOLVER_PATH_H

#include "kernels/surfaces.h"
#include "solver/solver.h"
#include "solver/tally.h"

enum { PLOT_CELLS = 256, VELOCITIES = 3 };

typedef struct {
    Surfaces surfaces;
    /* The tile's own cells, row after row. Thicknesses are as the solver's h. */
    double stretch[PLOT_CELLS];
    double layer[PLOT_CELLS], taken[PLOT_CELLS];
    double delay[PLOT_CELLS], waiting[PLOT_CELLS], velocity[VELOCITIES][PLOT_CELLS];
    double due; /* the next of those delays */
    bool fed;   /* by an inflow */
} Plot;

/* A tile, as far as the path has to know it. */
typedef struct {
    Plot *plot;
    Box box;
    int origin,
        pitch; /* in the surfaces: the place of the first cell, and the step to the next row */
    double *h, *velocity[VELOCITIES]; /* u, v and w; null if the run has none */
} Parcel;

/* A cell as the case gives it. Covers that it does not give are ignored. */
typedef struct {
    double covers[COVERS];
    double stretch, slope; /* γ and ∂x b, in the model's axes */
} Site;

/* Whether friction has to ask the ground, and whether the tiles need plots. */
bool path_has_surfaces(const Case *c);
bool path_exists(const Case *c);

/* A plot starts as zeros. It then gets each place in and around its tile, and each of its cells. */
void plot_set_place(const Solver *s, Plot *plot, int place, const Site *site);
void plot_set_cell(const Solver *s, Plot *plot, int cell, const Site *site);
/* Takes a release that is delayed out of the tile's flow, and notes any inflow. That counts in the
 * tally of the release, at the heights z of the tile's cells. */
void parcel_begin(const Solver *s, Parcel parcel, const double *z, Tally *tally);
/* Whether any inflow enters the box. Its cells that one does are set in `cells`, unless null. */
bool inflows_meet(const Case *c, Box box, bool *cells);

/* Whether the step under way brings grains to this plot, which may be null. */
bool plot_is_due(const Solver *s, const Plot *plot);
/* Ends the step for a tile that it has computed, as it must any that is due. */
void parcel_settle(const Solver *s, Parcel parcel);
/* What has been taken up, normal to the bed. */
double plot_entrained(const Plot *plot, int cell);

/* Collective. Finds the next delay, once the time has been set or has passed the last. */
TalusStatus path_review(Solver *s, TalusError *error);
/* Whether a release or an inflow is still to come. */
bool path_is_pending(const Solver *s);
/* The longest step from now, up to `dt`, that resolves the waves of what flows in. */
double path_longest_step(const Solver *s, double dt);
/* Collective. Adds the path's volumes. */
TalusStatus path_measure(Solver *s, Measures *measures, TalusError *error);

#endif
