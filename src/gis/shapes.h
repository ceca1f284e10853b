/* The points, lines or polygons of a file, moved into the terrain's coordinates. */
#ifndef TALUS_GIS_SHAPES_H
#define TALUS_GIS_SHAPES_H

#include "gis/grid.h"

typedef struct {
    OGRGeometryH geometry; /* one point, line or polygon */
    char name[80];         /* its attribute `name`, or else its layer's name */
    int layer, feature;    /* the second counts from 1 within the first */
    double value;          /* its attribute `column`, or NaN */
    char text[44];         /* the same, as written */
    Crs crs;
} Shape;

typedef struct {
    const char *file;
    Shape *items;
    int count;
    Words layers;  /* the names of those with shapes */
    Words columns; /* the names of the attributes */
    bool lacks_column;
} Shapes;

typedef struct {
    OGRwkbGeometryType type; /* wkbPoint, wkbLineString, wkbPolygon, or wkbUnknown for any */
    const char *crs;         /* an option that stands in where a shape names no system, or null */
    bool overrides;          /* it also replaces one that is named */
    const char *layer;       /* null for all */
    const char *column;      /* null for `thickness` */
} ShapeQuery;

/* There is at least one on success. A table gives points, or the vertices of one shape. Free the
 * shapes even after a failure. */
TalusStatus shapes_read(Shapes *s, const Source *source, ShapeQuery query, const Grid *terrain,
                        TalusError *error);
void shapes_free(Shapes *s);

/* Such as "feature 3 'north'". */
Words shape_label(const Shape *shape);

/* Whether a shape is small enough, and in range, to be a flow's path or source in degrees. */
bool shape_could_be_degrees(const Shape *shape);

/* Converts a shape to the terrain's system. Either is taken to be in the other's if it names none,
 * except that degrees are never taken for a grid's units. */
TalusStatus shape_place(Shape *shape, const char *file, const Grid *terrain, TalusError *error);

#endif
