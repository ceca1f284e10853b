/* The thickness or the footprint of a map, from a result file or from a run in hand. */
#ifndef TALUS_STUDY_VIEW_H
#define TALUS_STUDY_VIEW_H

#include "study/raster.h"
#include "study/stored.h"

typedef struct {
    Lattice lattice;
    double threshold; /* that the peak thickness exceeds in a footprint; NaN for the thickness */
    bool upright;     /* that thickness is normal to the bed, and is to be made vertical */
    const Reader *file;
    int64_t frame;
    /* Or else a run as it is now, whose reading is collective. */
    const TalusRun *run;
    MPI_Comm comm;
} View;

View view_of_file(const Stored *r, int64_t frame, double threshold, bool upright);
View view_of_run(MPI_Comm comm, const Case *c, const TalusRun *run, double threshold, bool upright);

/* The view must outlive it. */
Raster view_raster(const View *v);

#endif
