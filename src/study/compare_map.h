/* The misfit of a map's result: of its footprint, and against another result of its thickness. */
#ifndef TALUS_STUDY_COMPARE_MAP_H
#define TALUS_STUDY_COMPARE_MAP_H

#include "study/compare.h"
#include "study/stored.h"

/* The thickness is that of the frames, which the caller has chosen. */
TalusStatus compare_maps(const Stored *r, const Stored *other, const int64_t frames[2],
                         Comparison *c, TalusError *error);

/* `path` holds polygons, or a raster of peak thickness. */
TalusStatus compare_map_with_outline(const Stored *r, const char *path, Comparison *c,
                                     TalusError *error);

#endif
