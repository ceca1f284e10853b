/* The fields of a result as GeoTIFF, and its zones as a GeoPackage. Both are made in GDAL's
 * memory, since GDAL does not always tell of a disk that is full. */
#ifndef TALUS_GIS_2D_ENCODE_H
#define TALUS_GIS_2D_ENCODE_H

#include "gis/crs.h"

/* A field of a prepared map. */
typedef struct {
    int columns, rows;
    double x0, y0, dx;
    Crs crs;
    const double *values; /* from south to north; NaN where there is no data */
    const char *units, *description;
    char **stamp; /* metadata, as GDAL lists it */
} Sheet;

/* `file` is a name under /vsimem. If either fails, GDAL's last message says why. */
bool encode_raster(const Sheet *s, const char *file);

/* A polygon for each patch of cells whose values are above `low` and up to `high`. Its columns are
 * its area, and one more that holds `value`. */
typedef struct {
    const double *values; /* as a Sheet's */
    const char *layer, *column;
    double low, high, value;
} Selection;

bool encode_polygons(const Sheet *s, const Selection *selections, size_t count, const char *file);

#endif
