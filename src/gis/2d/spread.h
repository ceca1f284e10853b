/* A raster of thickness, or of the path, on the cells of a map. Each of its cells is cut by area,
 * as a polygon is, so the volume is kept on any grid. */
#ifndef TALUS_GIS_2D_SPREAD_H
#define TALUS_GIS_2D_SPREAD_H

#include "gis/2d/cover.h"
#include "gis/2d/tileset.h"
#include "text/range.h"

typedef struct {
    Window used;  /* the raster's cells that differ from `elsewhere` lie within it */
    double total; /* of their thickness times their area, in the map's cells */
    /* Of a field of the path, or null. It needs no survey, and all its cells with data count. */
    const Range *range;
} Spread;

/* Reads the whole raster, and refuses a negative thickness. */
TalusStatus spread_survey(Spread *s, Tileset *m, const Overlay *o, double elsewhere,
                          TalusError *error);
TalusStatus spread_cover(const Spread *s, Tileset *m, const Overlay *o, Coverage *cover,
                         TalusError *error);

#endif
