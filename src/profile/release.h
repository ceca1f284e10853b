/* The thickness of the released mass along the path. */
#ifndef TALUS_PROFILE_RELEASE_H
#define TALUS_PROFILE_RELEASE_H

#include "profile/cut.h"
#include "profile/grid.h"

/* Sets h at the cut's stations from request->release, a raster or polygons. */
TalusStatus release_sample(const Request *request, const Grid *terrain, Cut *cut,
                           TalusError *error);

#endif
