/* What the members of a map come to, one tile at a time, read from the journals as it is needed.
 *
 * If the sweep goes feature by feature, each feature's members are counted by themselves, and a
 * cell takes the largest of the features' figures. */
#ifndef TALUS_SWEEP_ATLAS_H
#define TALUS_SWEEP_ATLAS_H

#include "sweep/ensemble.h"
#include "sweep/statistics.h"

typedef double Chart[IMPRINT_CELLS];

typedef struct {
    Chart release, reach, likeliest; /* the last is a feature's number */
    Chart levels[TALUS_MOST_LEVELS];
    Chart largest[PEAK_KINDS], percentiles[PEAK_KINDS][PERCENTILE_COUNT];
} Charts;

/* Each gets the tiles that it has anything on, in order. */
typedef struct {
    void (*bed)(void *context, Box tile, const Chart bed, const Chart site);
    void (*feature)(void *context, Box tile, int64_t group, const Chart reach);
    void (*all)(void *context, Box tile, const Charts *charts);
    void *context;
} AtlasReader;

TalusStatus atlas_read(const Ensemble *e, const AtlasReader *reader, TalusError *error);

#endif
