/* The values of a raster on the cells of a map. On its own grid they are copied. Otherwise GDAL
 * interpolates them bilinearly, at points no further apart than the raster's cells, and a cell
 * takes the mean of its points. That keeps a plane flat, which a weighted mean of the cells would
 * not. */
#ifndef TALUS_GIS_2D_RESAMPLE_H
#define TALUS_GIS_2D_RESAMPLE_H

#include "gis/2d/frame.h"
#include "gis/2d/tileset.h"

/* Fills a window of the map. A cell is NaN if under half of its points have data. */
TalusStatus resample(Tileset *m, const Overlay *o, Window w, double *values, TalusError *error);

#endif
