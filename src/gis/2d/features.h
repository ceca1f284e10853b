/* The features of a layer, each by itself, for a case to choose from or to trace. */
#ifndef TALUS_GIS_2D_FEATURES_H
#define TALUS_GIS_2D_FEATURES_H

#include "case/2d/map_writer.h"
#include "gis/2d/input.h"

/* Writes the cells of each polygon, which has been placed and not yet parted from the others, and
 * lists them in a new in->features. */
TalusStatus features_write(Input *in, const Frame *f, MapWriter *out, TalusError *error);

#endif
