/* Cuts a profile out of a terrain model, along a line drawn on the map. */
#ifndef TALUS_GIS_CUT_H
#define TALUS_GIS_CUT_H

#include <stdbool.h>
#include <stdint.h>

#include "base/words.h"
#include "gis/warnings.h"
#include "talus.h"

/* The operands and options of `talus profile`. Those not given are null or zero. */
typedef struct {
    const char *dem, *path, *release;
    const char *line, *dem_crs, *path_crs, *height_unit, *no_data;
    double thickness, spacing, smooth;
    bool reverse;
} Request;

typedef struct {
    double east, north; /* in the terrain's coordinates */
    double z, h;        /* in metres */
} Station;

/* Station i is at x = i * spacing, the horizontal distance along the path in metres. */
typedef struct {
    Station *stations;
    int64_t count;
    double spacing;
    double cell; /* the terrain's, in metres */
    Words crs;
    bool degrees; /* whether east and north are */
    Warnings warnings;
} Cut;

/* Call source_start first. Free the stations even after a failure. */
TalusStatus cut_profile(const Request *request, Cut *cut, TalusError *error);

#endif
