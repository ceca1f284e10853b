/* A netCDF-4 file, made in memory and written in one piece, since HDF5 cannot close a file on
 * a full disk. After a failure the calls go on harmlessly, and image_finish reports it. */
#ifndef TALUS_SWEEP_IMAGE_H
#define TALUS_SWEEP_IMAGE_H

#include <stdio.h>

#include "output/h5.h"

typedef struct {
    hid_t file;
    bool ok;
} Image;

typedef struct {
    const char *name;
    const char *units; /* null for text */
    const char *long_name;
} Label;

Image image_start(void);
/* `values` are doubles, or for text pointers to strings. */
void image_axis(Image *image, Label label, int64_t length, const void *values);
/* `axes` names one or two, with a space between them. */
void image_variable(Image *image, Label label, const char *axes, const void *values);
/* A variable whose last axes are y and x, for chunks_put to fill. Close it. */
hid_t image_tiles(Image *image, Label label, const char *axes, double background);
/* Closes the file, and returns whether all went well. */
bool image_finish(Image *image, FILE *out);

#endif
