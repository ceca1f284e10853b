/* The two results of a sweep, as docs/sweeps.md describes them. */
#ifndef TALUS_SWEEP_STORE_H
#define TALUS_SWEEP_STORE_H

#include "output/reader.h"
#include "sweep/ensemble.h"
#include "sweep/image.h"

/* These write to a stream, whose errors the caller checks. */
TalusStatus store_csv(const Ensemble *ensemble, FILE *out, TalusError *error);
TalusStatus store_h5(const Ensemble *ensemble, FILE *out, TalusError *error);

/* For store_h5, once the other axes are there, with what a path and a map both have. */
TalusStatus store_maps(const Ensemble *ensemble, Image *image, TalusError *error);
extern const Label STORE_REACH, STORE_LEVELS, STORE_PEAKS[PEAK_KINDS];

enum { STORE_VERSION = SWEEP_FILE_VERSION };

/* What a sweep.h5 is. All zeros if it is not one. */
typedef struct {
    bool same; /* it is of the sweep with this definition */
    int version;
    int64_t converted;
} Stored;

Stored store_inspect(const char *path, json_t *definition);

#endif
