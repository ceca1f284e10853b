/* ESRI ASCII grids. GDAL reads a word as zero, and shifts every cell after a missing one, and is
 * slow, so it is given only the header. */
#ifndef TALUS_GIS_ASCII_H
#define TALUS_GIS_ASCII_H

#include <stdbool.h>

#include "talus.h"

/* Whether the text begins as a grid does, after any comments. */
bool ascii_is_grid(const char *text);

/* Checks the header, and reads one number for each cell, by rows from the north. Free the values
 * even after a failure. The text becomes the header and one cell, in the one spelling that GDAL
 * reads right: no comments, decimal points, and e for Fortran's D. */
TalusStatus ascii_read(const char *name, char *text, double **values, TalusError *error);

#endif
