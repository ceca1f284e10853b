/* XYZ grids: a table with a row for each cell, in any order. GDAL's own reader takes few forms of
 * table, needs the rows sorted, and can fill the missing ones with 0. */
#ifndef TALUS_GIS_XYZ_H
#define TALUS_GIS_XYZ_H

#include <gdal.h>

#include "text/table.h"

/* A raster in memory, in which cells without a row are NaN. Close it even after a failure. */
TalusStatus xyz_to_raster(const Table *table, GDALDatasetH *raster, TalusError *error);

#endif
