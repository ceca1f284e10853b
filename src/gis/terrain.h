/* A terrain model: a grid whose coordinate system, unit and no-data are settled. */
#ifndef TALUS_GIS_TERRAIN_H
#define TALUS_GIS_TERRAIN_H

#include "gis/grid.h"
#include "gis/warnings.h"

/* What the user says of the file, as the text of options. Each may be null. */
typedef struct {
    const char *crs, *height_unit, *no_data, *band;
} TerrainOptions;

/* Gives the grid this system, which it then owns. */
void terrain_assume_crs(Grid *terrain, Crs crs);

/* Opens the grid of something that lies on a terrain, in the system that the options give. */
TalusStatus terrain_open_layer(Grid *g, const Source *source, TerrainOptions options,
                               TalusError *error);

/* Opens the grid and settles its system. Close it with grid_close, even after a failure. */
TalusStatus terrain_open(Grid *terrain, const Source *source, TerrainOptions options,
                         Warnings *warnings, TalusError *error);

/* Settles the unit of the heights. A terrain that names no system first takes that of a shape drawn
 * on it, `drawn_in`, if that is projected. */
TalusStatus terrain_settle(Grid *terrain, TerrainOptions options, Crs drawn_in, TalusError *error);

/* Metres in the unit that an option names. */
TalusStatus terrain_parse_unit(const char *text, double *unit, TalusError *error);

/* Refuses a file in degrees on a terrain that names no system. */
TalusStatus terrain_admit(const Grid *terrain, Crs crs, const char *file, TalusError *error);

#endif
