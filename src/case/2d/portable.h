/* A map case in a form that needs no GDAL. */
#ifndef TALUS_CASE_2D_PORTABLE_H
#define TALUS_CASE_2D_PORTABLE_H

#include "case/2d/map.h"
#include "case/2d/prepared.h"

/* The prepared map behind the case that `source` last resolved to, on rank 0 of that resolution. */
const PreparedMap *portable_map(const CaseSource *source);

/* The case as its source has it, formulas and all, but with `map_name` for each of its files. What
 * the prepared map has fixed is added to the case's warnings. Null without memory. Free it. */
char *portable_yaml(const CaseSource *source, Case *c, const char *map_name);

#endif
