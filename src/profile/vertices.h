/* The vertices of a line or an outline, from a table. */
#ifndef TALUS_PROFILE_VERTICES_H
#define TALUS_PROFILE_VERTICES_H

#include <ogr_api.h>

#include "case/table.h"

/* Adds each row to `line`, and says whether the header names them longitude and latitude. Lengths
 * whose header has a unit are converted to `map_unit`, which is in metres. */
TalusStatus vertices_read(const Table *table, double map_unit, OGRGeometryH line, bool *degrees,
                          TalusError *error);

#endif
