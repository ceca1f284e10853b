/* The rasters and polygons that `talus export` hands to the companion, as gis/2d/export.h
 * describes. */
#ifndef TALUS_CLI_HANDOVER_H
#define TALUS_CLI_HANDOVER_H

#include "base/words.h"
#include "study/outline.h"

typedef struct {
    const Stored *from;
    MapWriter out;
    int file;
    double *values; /* three bands of rows */
} Handover;

/* Close it even after a failure. */
TalusStatus handover_open(Handover *h, const Stored *from, TalusError *error);
/* Makes it this process's standard input. */
TalusStatus handover_finish(Handover *h, TalusError *error);
void handover_close(Handover *h);

typedef struct {
    Words name, description; /* with no description it gets no file, and serves only polygons */
    const char *variable, *units;
    int64_t frame;
    const Outline *observed; /* if given, the values are those of Agreement */
} Product;

typedef enum { AGREEMENT_NEITHER, AGREEMENT_HIT, AGREEMENT_MISS, AGREEMENT_FALSE_ALARM } Agreement;

TalusStatus handover_raster(Handover *h, const Product *p, TalusError *error);

/* The cells of a raster that are above `low` and up to `high`, with `value` in a column. */
typedef struct {
    const char *file, *layer, *of;
    double low, high;
    const char *column;
    double value;
} Patches;

TalusStatus handover_patches(Handover *h, Patches p, TalusError *error);

/* Metadata for every file. It takes the value, which is null if memory ran out. */
TalusStatus handover_stamp(Handover *h, const char *name, json_t *value, TalusError *error);
/* A text attribute of the result. */
json_t *handover_text(const Handover *h, const char *attribute);

/* In export_sweep.c. */
TalusStatus handover_sweep(Handover *h, TalusError *error);

#endif
