/* Polygons with values on the cells of a map. */
#ifndef TALUS_GIS_2D_ZONES_H
#define TALUS_GIS_2D_ZONES_H

#include "gis/2d/cover.h"
#include "gis/shapes.h"
#include "gis/warnings.h"
#include "text/range.h"

typedef struct {
    double value;       /* of all polygons, or NaN for each one's own */
    const char *column; /* the name of its own */
    double unit;        /* what its own is multiplied by */
    bool thickness;     /* none may be negative */
    const Range *range; /* or else in which all must lie, or null */
} ZoneValues;

/* Checks the polygons, gives each its value, and moves them into the map's cells. */
TalusStatus zones_place(Shapes *s, ZoneValues v, const Frame *f, TalusError *error);
/* Then takes away their overlaps. Of a release the thickest counts. Otherwise the smallest does, as
 * a zone that is drawn on a background, with a warning if it does not lie within the other. `total`
 * is the sum of their values times their areas. */
TalusStatus zones_part(Shapes *s, bool release, double *total, Warnings *warnings,
                       TalusError *error);

void zones_cover(const Shapes *s, Coverage *cover);

#endif
