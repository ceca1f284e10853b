/* Puts the GIS files of a case on the cells of its map. The request is
 *
 *     {"domain": {"x_min":, "x_max":, "y_min":, "y_max":, "dx":}, "most_cells":, "crs":,
 *      "fields": {KEY: {"file": [PATH, ...], "kind":, "value":, "elsewhere":, OPTION: TEXT}},
 *      "path": {"file": PATH, OPTION: TEXT}, "gauges": {"file": PATH, OPTION: TEXT}}
 *
 * without what is not given. `crs` is the system of a map whose bed names none. A kind is bed,
 * height, thickness, plain, or the place of an inflow. A field may also have
 *
 *     "cover":     the value of polygons, which unlike "value" a raster may have too
 *     "attribute": the column of polygons unless one is given
 *     "range":     [low, high, whether low is left out], for a field of the path
 *     "measure":   one of MEASURE_NAMES
 *     "features":  true to write each polygon by itself too
 *     "kept":      the digest of values that the caller has, and will copy into their place
 *
 * docs/terrain.md has the options, and case/2d/prepared.h the prepared map. */
#ifndef TALUS_GIS_2D_PREPARE_H
#define TALUS_GIS_2D_PREPARE_H

#include <jansson.h>

#include "talus.h"

/* Writes the map to an empty file. A message begins with the case key to blame. Call source_start
 * first. */
TalusStatus prepare_map(json_t *request, int fd, TalusError *error);

/* The same from standard input to standard output, with any message on standard error. Gives the
 * exit status. */
int prepare_main(void);

#endif
