/* The second half of `talus export --rasters`. cli/export_rasters.c puts the result on standard
 * input as a prepared map, whose header also has
 *
 *     "stamp": {NAME: TEXT}                   metadata for every file
 *     "outline": {"of": FIELD, "above": H}
 *
 * and whose fields have "units" and "description". Each field becomes FIELD.tif. */
#ifndef TALUS_GIS_2D_EXPORT_H
#define TALUS_GIS_2D_EXPORT_H

#include "cli/commands.h"

/* No file takes its name until all are written. Call source_start first. */
TalusStatus export_files(Call *call, const char *folder, bool replace, TalusError *error);

#endif
