/* ESRI ASCII grids. GDAL reads a word as zero, and shifts every cell after a missing one, so the
 * text is checked before GDAL sees it. */
#ifndef TALUS_GIS_ASCII_H
#define TALUS_GIS_ASCII_H

#include <stdbool.h>

#include "talus.h"

/* Whether the text begins as a grid does, after any comments. */
bool ascii_is_grid(const char *text);

/* Checks the header, and that there is one number for each cell. Rewrites the text in place, in
 * the one spelling that GDAL reads right: no comments, decimal points, and e for Fortran's D. */
TalusStatus ascii_tidy(const char *name, char *text, TalusError *error);

#endif
