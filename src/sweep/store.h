/* The two results of a sweep, as docs/sweeps.md describes them. */
#ifndef TALUS_SWEEP_STORE_H
#define TALUS_SWEEP_STORE_H

#include "sweep/ensemble.h"

/* These write to a stream, whose errors the caller checks. They return false without memory. */
bool store_csv(const Ensemble *ensemble, FILE *out);
bool store_h5(const Ensemble *ensemble, FILE *out);

enum { STORE_VERSION = 2 };

/* What a sweep.h5 is. All zeros if it is not one. */
typedef struct {
    bool same; /* it is of the sweep with this definition */
    int version;
    int64_t converted;
} Stored;

Stored store_inspect(const char *path, json_t *definition);

#endif
