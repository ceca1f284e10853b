/* The two results of a sweep, as docs/sweeps.md describes them. */
#ifndef TALUS_SWEEP_STORE_H
#define TALUS_SWEEP_STORE_H

#include "sweep/ensemble.h"

/* These write to a stream, whose errors the caller checks. They return false without memory. */
bool store_csv(const Ensemble *ensemble, FILE *out);
bool store_h5(const Ensemble *ensemble, FILE *out);

/* Whether `path` is the sweep.h5 of the sweep with this definition. */
bool store_is_of(const char *path, json_t *definition);

#endif
