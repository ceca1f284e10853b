/* The mass of a run at one time, laid along an axis on which runs and measurements can meet.
 *
 * Along the model's x, thickness is h. Along the horizontal it is vertical: a cell of a local run
 * leans over its neighbours, and its area is shared among those below it. In
 * terrain-following coordinates h is normal to the bed, and the thickness along either axis is
 * vertical. Volume is kept. */
#ifndef TALUS_STUDY_LAYER_H
#define TALUS_STUDY_LAYER_H

#include "case/1d/curve.h"
#include "case/case.h"

typedef struct {
    int64_t cells;
    double *x;       /* where the centre of each cell's bed lies on the axis */
    double *h;       /* cell i holds the area stretch[i] h[i] dx */
    double *stretch; /* 1, unless h is normal to the bed */
    double dx;       /* along the model's x */
    double lean;     /* how far along the axis a point moves for each metre of h below it */
} Layer;

/* Local. Allocates the arrays, with x and h as zeros. Release the layer even after a failure. */
TalusStatus layer_allocate(Layer *layer, int64_t cells, TalusError *error);
void layer_release(Layer *layer);

/* Takes h to be normal to the bed. The bed's heights must be in h, and dx known. */
void layer_follow_bed(Layer *layer);

/* Collective. Gives every rank the whole of a run's present state, along the horizontal or the
 * model's x. Release the layer even after a failure. */
TalusStatus layer_gather(MPI_Comm comm, const Case *c, const TalusRun *run, bool horizontal,
                         Layer *layer, TalusError *error);

/* The face before cell i, for i from 0 to the number of cells. */
double layer_face(const Layer *layer, int64_t i);

/* The largest x at which a curve, or a layer's h, falls through `thickness`: its end if it stays
 * above, and NaN if it is nowhere above. */
double curve_front(Curve curve, double thickness);
double layer_front(const Layer *layer, double thickness);

/* The mean thickness over each cell's stretch of the axis. What leans past an end is left out. */
TalusStatus layer_thickness(const Layer *layer, double *h, TalusError *error);

/* The relative L1 error, ∫|h − h_ref| dx / ∫h_ref dx, from means over the coarser layer's cells. */
TalusStatus layer_error(const Layer *layer, const Layer *reference, double *relative,
                        TalusError *error);
/* The same over the layer's cells, against a curve that is zero past its ends. */
TalusStatus layer_curve_error(const Layer *layer, Curve reference, double *relative,
                              TalusError *error);

#endif
