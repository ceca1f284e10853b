/* An observed footprint, laid on the cells of a map by the companion. On one process. */
#ifndef TALUS_STUDY_OUTLINE_H
#define TALUS_STUDY_OUTLINE_H

#include "case/2d/prepared.h"
#include "study/raster.h"
#include "text/doubts.h"

typedef struct {
    PreparedMap map;
    Lattice lattice;
    double threshold;
    bool polygons; /* or else a raster of peak thickness */
} Outline;

/* Close it even after a failure. */
TalusStatus outline_open(Outline *o, const char *path, Lattice lattice, double threshold,
                         Doubts *doubts, TalusError *error);
void outline_close(Outline *o);

/* The share of each cell that the polygons cover, or 1 where the raster's mean over the cell
 * exceeds the threshold. */
Raster outline_raster(const Outline *o);

#endif
