/* The thickness of the released mass anywhere on the terrain, from a raster or from polygons. */
#ifndef TALUS_GIS_RELEASE_H
#define TALUS_GIS_RELEASE_H

#include "gis/shapes.h"
#include "gis/terrain.h"

typedef struct {
    const char *file;
    double thickness;       /* within polygons, or 0 for their own */
    const char *crs;        /* as in shapes_read */
    TerrainOptions terrain; /* whose unit and no-data hold for a raster too */
} ReleaseOptions;

typedef struct {
    OGRPreparedGeometryH inside;
    OGREnvelope extent;
    double thickness; /* NaN if it has none */
    bool valid;
} Area;

typedef struct {
    Source source;
    Grid grid;                         /* if the source is one */
    OGRCoordinateTransformationH link; /* from the terrain's coordinates to the grid's */
    Area *areas;
    int area_count;
    OGRGeometryH point;
} Release;

typedef struct {
    double h;     /* in metres; NaN if a polygon there has no thickness */
    bool tangled; /* a polygon there crosses itself */
} Depth;

/* Close the release even after a failure. It must not be moved while open. */
TalusStatus release_open(Release *r, ReleaseOptions options, const Grid *terrain,
                         TalusError *error);
void release_close(Release *r);

/* At a point in the terrain's coordinates. Where polygons overlap, the thickest counts. */
TalusStatus release_at(const Release *r, double x, double y, Depth *depth, TalusError *error);

#endif
