/* What a tile's kernels know of the path, if Scheme.law is FRICTION_IN_PATH. Each array is indexed
 * as the tile's rows or planes are. */
#ifndef TALUS_KERNELS_SURFACES_H
#define TALUS_KERNELS_SURFACES_H

enum { SURFACE_PLACES = 624 }; /* enough for either kind of tile */

typedef struct {
    double mu_s[SURFACE_PLACES], drag[SURFACE_PLACES], forest[SURFACE_PLACES]; /* see Surface */
    double scour[SURFACE_PLACES]; /* from step 2: the h that the flow would take up in a second */
} Surfaces;

#endif
