/* The path and the gauges of a map, as {"x": [], "y": []} in metres. */
#ifndef TALUS_GIS_2D_MARKS_H
#define TALUS_GIS_2D_MARKS_H

#include "gis/2d/input.h"

/* Both refuse what lies off the map. `bed` is null for a formula. Release `*marks` even after a
 * failure. */
TalusStatus marks_path(Input *in, const Frame *f, Input *bed, json_t **marks, TalusError *error);
TalusStatus marks_gauges(Input *in, const Frame *f, json_t **marks, TalusError *error);
/* A list with each point or line of a place, as a list of [x, y]. */
TalusStatus marks_place(Input *in, const Frame *f, json_t **marks, TalusError *error);

#endif
