/* The lines or the polygons of a file, moved into the terrain's coordinates. */
#ifndef TALUS_GIS_SHAPES_H
#define TALUS_GIS_SHAPES_H

#include "gis/grid.h"

typedef struct {
    OGRGeometryH geometry; /* one line or one polygon */
    char name[80];         /* its attribute `name`, or else its layer's name */
    double thickness;      /* its attribute `thickness`, or NaN */
    Crs crs;
} Shape;

typedef struct {
    const char *file;
    Shape *items;
    int count;
} Shapes;

/* `type` is wkbLineString or wkbPolygon, and there is at least one on success. A table gives the
 * vertices of one. `crs`, if not null, is an option that overrides a line's system, and stands in
 * where a polygon has none. Free the shapes even after a failure. */
TalusStatus shapes_read(Shapes *s, const Source *source, OGRwkbGeometryType type, const char *crs,
                        const Grid *terrain, TalusError *error);
void shapes_free(Shapes *s);

/* Whether a shape is small enough, and in range, to be a flow's path or source in degrees. */
bool shape_could_be_degrees(const Shape *shape);

/* Converts a shape to the terrain's system. Either is taken to be in the other's if it names none,
 * except that degrees are never taken for a grid's units. */
TalusStatus shape_place(Shape *shape, const char *file, const Grid *terrain, TalusError *error);

#endif
