/* The path: which line of its file, and where its stations lie. */
#ifndef TALUS_GIS_PATH_H
#define TALUS_GIS_PATH_H

#include "gis/cut.h"
#include "gis/shapes.h"

/* The only line, or the one that `choice` gives by name or by a number from 1. */
TalusStatus path_choose(const Shapes *lines, const char *choice, Shape **line, TalusError *error);

/* Spaces the cut's stations along a line in the terrain's coordinates. Distances are the map's,
 * unless it is in degrees or far from true to scale; then they are taken on the ellipsoid. */
TalusStatus path_stations(const Request *request, const Shape *line, const Grid *terrain, Cut *cut,
                          TalusError *error);

#endif
