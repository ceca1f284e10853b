/* `talus export --rasters`. GDAL brings an HDF5 of its own, so this program reads the result and
 * hands it to the companion, as gis/2d/export.h describes. */
#ifndef TALUS_CLI_EXPORT_RASTERS_H
#define TALUS_CLI_EXPORT_RASTERS_H

#include "cli/commands.h"

/* `path` is a result, or a sweep's folder or file. The companion replaces this process, so it
 * returns only with an error. */
TalusStatus export_rasters(const Call *call, const char *path, TalusError *error);

#endif
