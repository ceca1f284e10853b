/* Coordinate reference systems. All are two-dimensional with easting or longitude first, and are
 * released with crs_free. Null stands for coordinates that name no system. */
#ifndef TALUS_GIS_CRS_H
#define TALUS_GIS_CRS_H

#include <ogr_api.h>
#include <ogr_srs_api.h>
#include <stdbool.h>

#include "talus.h"

typedef OGRSpatialReferenceH Crs;

void crs_free(Crs crs);

/* A file's system, in that form. Null for one that is not tied to the globe. */
Crs crs_copy(Crs original);
/* From an option's value, such as EPSG:31287 or a .prj file. "local" gives null. If the
 * system has heights, their unit in metres goes to `height_unit`, unless that is null. */
TalusStatus crs_parse(const char *option, const char *text, Crs *crs, double *height_unit,
                      TalusError *error);
/* A projection in metres that is true to scale around a point. Null if there is none. */
Crs crs_around(Crs crs, double x, double y);
/* The UTM zone of a point, on the same datum. Null if there is none. */
Crs crs_utm(Crs crs, double x, double y);
/* Whether a map that shows a metre as `scale` metres is true enough to compute on. */
bool crs_is_true(double scale);

bool crs_in_degrees(Crs crs);
const char *crs_name(Crs crs);
/* Metres in one unit of a system that is not in degrees. */
double crs_unit(Crs crs);
/* Metres in the unit of heights of a file's system, before crs_copy, or 0 if it has none. */
double crs_height_unit(Crs original);

/* Whether the numbers are in the range of longitudes and latitudes. */
bool crs_could_be_degrees(OGREnvelope extent);

/* Null, which crs_apply takes as no change, if either system is null or they are the same. */
TalusStatus crs_link(Crs from, Crs to, OGRCoordinateTransformationH *link, TalusError *error);
bool crs_apply(OGRCoordinateTransformationH link, double *x, double *y);
TalusStatus crs_move(OGRGeometryH shape, Crs from, Crs to, TalusError *error);

#endif
