/* The vertices of a line or an outline, from a table. */
#ifndef TALUS_GIS_VERTICES_H
#define TALUS_GIS_VERTICES_H

#include <ogr_api.h>

#include "text/table.h"

/* Adds each row to `line`, and says whether the header names them longitude and latitude. Lengths
 * whose header has a unit are converted to `map_unit`, which is in metres. */
TalusStatus vertices_read(const Table *table, double map_unit, OGRGeometryH line, bool *degrees,
                          TalusError *error);

/* The column of a grid's values: the one beside the coordinates, or else that named z. */
TalusStatus vertices_value_column(const Table *table, int *column, TalusError *error);

#endif
