/* A terrain model: a grid whose coordinate system, unit and no-data are settled. */
#ifndef TALUS_GIS_TERRAIN_H
#define TALUS_GIS_TERRAIN_H

#include "gis/grid.h"
#include "gis/warnings.h"

/* What the user says of the file, as the text of options. Each may be null. */
typedef struct {
    const char *crs, *height_unit, *no_data;
} TerrainOptions;

/* Opens the grid and settles its system. Close it with grid_close, even after a failure. */
TalusStatus terrain_open(Grid *terrain, const Source *source, TerrainOptions options,
                         Warnings *warnings, TalusError *error);

/* Settles the unit of the heights. A terrain that names no system first takes that of a shape drawn
 * on it, `drawn_in`, if that is projected. */
TalusStatus terrain_settle(Grid *terrain, TerrainOptions options, Crs drawn_in, TalusError *error);

#endif
