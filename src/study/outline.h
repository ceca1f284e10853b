/* An observed footprint or deposit, laid on the cells of a map. On one process. */
#ifndef TALUS_STUDY_OUTLINE_H
#define TALUS_STUDY_OUTLINE_H

#include "case/2d/prepared.h"
#include "study/view.h"

typedef struct {
    PreparedMap map; /* as the companion laid it */
    Stored *result;  /* or else another map's result */
    View view;       /* of that result */
    Lattice lattice;
    double threshold;
    bool polygons; /* or else a raster of thickness */
} Outline;

/* `path` holds polygons, a raster or a result. A threshold of NaN asks for the thickness of a
 * deposit, which is 0 where it is negative or unknown. Close it even after a failure. */
TalusStatus outline_open(Outline *o, const char *path, Lattice lattice, double threshold,
                         Doubts *doubts, TalusError *error);
void outline_close(Outline *o);

/* The share of each cell that the polygons or the result's footprint cover, or 1 where the raster's
 * mean over the cell exceeds the threshold. Of a deposit, that mean. */
Raster outline_raster(const Outline *o);

#endif
