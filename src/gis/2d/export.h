/* The second half of `talus export --rasters`. cli/export_rasters.c puts the result on standard
 * input as a prepared map, whose header also has
 *
 *     "stamp": {NAME: TEXT}                   metadata for every file
 *     "packages": {NAME: [{"layer":, "of": FIELD, "low":, "high":, "column":, "value":}]}
 *
 * and whose fields have "units" and "description". Each field whose description is not empty
 * becomes FIELD.tif, and each package NAME.gpkg, as encode.h has it. */
#ifndef TALUS_GIS_2D_EXPORT_H
#define TALUS_GIS_2D_EXPORT_H

#include "cli/commands.h"

/* No file takes its name until all are written. Call source_start first. */
TalusStatus export_files(Call *call, const char *folder, bool replace, TalusError *error);

#endif
