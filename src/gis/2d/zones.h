/* Polygons with values on the cells of a map. Where they overlap, the largest value counts. */
#ifndef TALUS_GIS_2D_ZONES_H
#define TALUS_GIS_2D_ZONES_H

#include "gis/2d/cover.h"
#include "gis/shapes.h"

typedef struct {
    double value;       /* of all polygons, or NaN for each one's own */
    const char *column; /* the name of its own */
    double unit;        /* what its own is multiplied by */
    bool thickness;     /* none may be negative */
} ZoneValues;

/* Checks the polygons, gives each its value, moves them into the map's cells and takes away their
 * overlaps. `total` is the sum of their values times their areas there. */
TalusStatus zones_settle(Shapes *s, ZoneValues v, const Frame *f, double *total, TalusError *error);

void zones_cover(const Shapes *s, Cover *cover);

#endif
