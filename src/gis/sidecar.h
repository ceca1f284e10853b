/* What the .prj and .aux.xml files beside a raster say. GDAL drops much of it for a text grid, and
 * passes over a damaged one in silence. */
#ifndef TALUS_GIS_SIDECAR_H
#define TALUS_GIS_SIDECAR_H

#include "base/words.h"
#include "gis/crs.h"

typedef struct {
    double scale, offset, no_data; /* NaN if not given */
    Words unit;                    /* of the values, as written */
    Crs crs;                       /* as written, so perhaps with heights */
    bool unread_prj;               /* there is one, but it names no known system */
} Sidecar;

/* The text of the .prj beside a file, or null if there is none. Free it. */
TalusStatus sidecar_prj(const char *raster, char **text, TalusError *error);

/* Free its system even after a failure. */
TalusStatus sidecar_read(Sidecar *s, const char *raster, int band, bool with_prj,
                         TalusError *error);

#endif
