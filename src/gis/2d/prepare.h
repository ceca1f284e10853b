/* Puts the GIS files of a case on the cells of its map. The request is
 *
 *     {"domain": {"x_min":, "x_max":, "y_min":, "y_max":, "dx":}, "most_cells":,
 *      "fields": {KEY: {"file": [PATH, ...], "kind":, "value":, "elsewhere":, OPTION: TEXT}},
 *      "path": {"file": PATH, OPTION: TEXT}, "gauges": {"file": PATH, OPTION: TEXT}}
 *
 * without what is not given. A kind is bed, height, thickness or plain. docs/terrain.md has the
 * options, and docs/files.md the prepared map. */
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
