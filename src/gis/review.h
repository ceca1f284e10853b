/* Warns of a path that is unlikely to be what was meant. */
#ifndef TALUS_GIS_REVIEW_H
#define TALUS_GIS_REVIEW_H

#include "gis/cut.h"
#include "gis/release.h"

/* Its course on the map and its heights, before any smoothing. */
TalusStatus review_path(const Request *r, const Grid *terrain, Cut *cut, TalusError *error);

/* How it crosses the release, which some station lies in. */
TalusStatus review_release(const Release *release, const Grid *terrain, Cut *cut,
                           TalusError *error);

#endif
