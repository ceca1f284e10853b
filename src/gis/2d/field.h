/* A field of a map, from a raster or from polygons. */
#ifndef TALUS_GIS_2D_FIELD_H
#define TALUS_GIS_2D_FIELD_H

#include "case/2d/map_writer.h"
#include "gis/2d/input.h"

/* Checks all that can be known before the map is written. A bed is settled before its frame. */
TalusStatus field_settle(Input *in, const Frame *f, MapWriter *out, TalusError *error);

/* Whether it is a place that is made of points or lines, and so has marks and no values. */
static inline bool field_is_marked(const Input *in)
{
    return in->shapes.count && OGR_G_GetDimension(in->shapes.items->geometry) < 2;
}

/* Makes the values of a window. `spare` has as many zeros, and keeps them. */
TalusStatus field_make(Input *in, Window w, double *values, double *spare, TalusError *error);

/* Once all windows are made: refuses a field that misses the map, and warns. */
TalusStatus field_review(Input *in, const Frame *f, TalusError *error);

#endif
