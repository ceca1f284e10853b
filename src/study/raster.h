/* A field of a map that is read in bands of rows, and how two such lie on each other. */
#ifndef TALUS_STUDY_RASTER_H
#define TALUS_STUDY_RASTER_H

#include "base/box.h"
#include "case/2d/map_writer.h"
#include "case/case.h"

/* Its values are not negative. Each holds throughout its cell, and beyond the lattice is 0. */
typedef struct {
    Lattice lattice;
    TalusStatus (*read)(const void *context, Box rows, double *values, TalusError *error);
    const void *context;
    double *band, *bins; /* null at first */
} Raster;

Lattice lattice_of(const Case *map);

/* Integrals over the plane: of the lesser of the two, and of what each has beyond that. */
typedef struct {
    double shared, own, reference;
} Overlap;

/* From means over the cells of the coarser one. That is exact if its values are 0 and 1, and the
 * other's lie between. Collective, as reading may be, or local with MPI_COMM_NULL. */
TalusStatus raster_overlap(MPI_Comm comm, Raster r, Raster reference, Overlap *overlap,
                           TalusError *error);

/* Local. The means of a raster over whole rows of other cells. */
TalusStatus raster_means(Raster r, Lattice onto, Box rows, double *means, TalusError *error);

/* The relative L1 error, ∫|h − h_ref| / ∫h_ref. */
double overlap_error(Overlap o);

/* The intersection over the union. */
double overlap_share(Overlap o);

/* Turns a band of peak thickness into its footprint, of 0 and 1. */
void raster_threshold(Box rows, double *values, double threshold);

#endif
