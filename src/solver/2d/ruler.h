/* Distances on a map: along output.path to a cell's nearest point on it, or straight from the top
 * of the release. */
#ifndef TALUS_SOLVER_2D_RULER_H
#define TALUS_SOLVER_2D_RULER_H

#include "solver/2d/mosaic.h"

typedef struct {
    const Mosaic *s;
    double *starts; /* how far along the path each point is */
    /* The tile last measured, and the segments that can be the nearest to a cell of it. */
    const MapTile *tile;
    int64_t *near, count;
} Ruler;

/* False without memory. Free it all the same. */
bool ruler_create(const Mosaic *s, Ruler *r);
void ruler_free(Ruler *r);

/* Of cell k of a tile. The second is the first if there is no path. */
double ruler_straight(const Ruler *r, const MapTile *t, int k);
double ruler_along(Ruler *r, const MapTile *t, int k);
/* How far along the path the top of the release lies, and its end. NaN if there is none. */
double ruler_top(Ruler *r);
double ruler_length(const Ruler *r);

#endif
