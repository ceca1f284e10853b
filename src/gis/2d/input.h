/* One member of a request to prepare a map: a field, the path or the gauges, with its files. */
#ifndef TALUS_GIS_2D_INPUT_H
#define TALUS_GIS_2D_INPUT_H

#include <jansson.h>

#include "gis/2d/spread.h"
#include "gis/shapes.h"

typedef struct {
    const char *key;
    json_t *request;
    OGRwkbGeometryType type; /* of its shapes, if it has any; wkbUnknown for a place */
    Tileset tileset;         /* whose first source may hold shapes instead */
    Shapes shapes;
    Warnings warnings;
    /* Of a field. */
    Overlay overlay;
    Spread spread;
    double elsewhere;
    Measure measure;
    Range range;          /* if spread.range points to it */
    json_t *features;     /* for the header, or null */
    double total, inside; /* of the value times the area in cells: anywhere, and on the map */
} Input;

/* A member of the request as text, or null. */
const char *input_option(const Input *in, const char *name);
/* The attribute that holds its polygons' values. */
const char *input_column(const Input *in);

/* Opens its files. `terrain` is null for the bed itself. Close it even after a failure. */
TalusStatus input_open(Input *in, const Grid *terrain, TalusError *error);
void input_close(Input *in);

/* The system that it names, or null. */
Crs input_crs(const Input *in);

/* A message of the readers, with the case's keys for the flags of `talus profile`, and its own key
 * in front. Free it. */
char *input_reword(const char *key, const char *message, size_t length);

#endif
