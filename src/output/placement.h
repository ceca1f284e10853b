/* What places a map's result on the ground, as the CF conventions and GDAL want it. Both are local,
 * and return whether all went well. */
#ifndef TALUS_OUTPUT_PLACEMENT_H
#define TALUS_OUTPUT_PLACEMENT_H

#include "output/h5.h"
#include "output/variables.h"

/* The attributes of x, of y, or of a field over both. */
bool placement_describe(hid_t dataset, const Case *c, const Variable *v);
/* The cells' size, output.path, and the variable `crs` if the coordinate system is known. */
bool placement_store(hid_t file, const Case *c);

#endif
