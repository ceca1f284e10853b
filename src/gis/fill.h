/* Finds no-data that a raster does not declare, by the cliff at its edge. */
#ifndef TALUS_GIS_FILL_H
#define TALUS_GIS_FILL_H

#include "gis/grid.h"
#include "gis/warnings.h"

typedef struct {
    double stored; /* the suspect value, as in the file */
    double cliff;  /* in metres, or 0 if there is no suspect */
    int column, row;
} Fill;

enum { FILL_MARGIN = 2 };

/* Looks at a window of stored values, but for its margin, and keeps the highest cliff in `fill`. */
void fill_scan(const Grid *g, Window w, const double *stored, double cell, bool thickness,
               Fill *fill);

/* Looks at the cells that grid_sample uses at a point that the grid covers. `cell` is their size in
 * metres. In a raster of thickness a cliff is ordinary, so only codes other than 0 are suspect. */
TalusStatus fill_find(const Grid *g, double x, double y, double cell, bool thickness, Fill *fill,
                      TalusError *error);

void fill_warn(Fill fill, const Grid *g, const char *where, Warnings *warnings);

#endif
