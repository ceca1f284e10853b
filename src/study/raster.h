/* A field of a map that is read in bands of rows, and how two such lie on each other. */
#ifndef TALUS_STUDY_RASTER_H
#define TALUS_STUDY_RASTER_H

#include "base/box.h"
#include "case/2d/map_writer.h"

/* Its values are not negative. Each holds throughout its cell, and beyond the lattice is 0. */
typedef struct {
    Lattice lattice;
    TalusStatus (*read)(const void *context, Box rows, double *values, TalusError *error);
    const void *context;
    double *band, *bins; /* from raster_allocate */
} Raster;

/* Local. Release the raster even after a failure. */
TalusStatus raster_allocate(Raster *r, TalusError *error);
void raster_release(Raster *r);

/* Integrals over the plane: of the lesser of the two, and of what each has beyond that. */
typedef struct {
    double shared, own, reference;
} Overlap;

/* From means over the cells of the coarser one. That is exact if its values are 0 and 1, and the
 * other's lie between. The order of reading depends on the lattices alone, so it may be collective.
 */
TalusStatus raster_overlap(const Raster *r, const Raster *reference, Overlap *overlap,
                           TalusError *error);

/* The relative L1 error, ∫|h − h_ref| / ∫h_ref. */
double overlap_error(Overlap o);

/* Turns a band of peak thickness into its footprint, of 0 and 1. */
void raster_threshold(Box rows, double *values, double threshold);

#endif
