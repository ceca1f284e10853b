/* All the members of a sweep, read back from its journals. */
#ifndef TALUS_SWEEP_ENSEMBLE_H
#define TALUS_SWEEP_ENSEMBLE_H

#include "sweep/remarks.h"
#include "sweep/shards.h"
#include "sweep/statistics.h"

/* Where the next imprint of a footprint lies in its journal, and on the map. */
typedef struct {
    int64_t offset, place;
} Cursor;

/* The members of one feature, or else all. */
typedef struct {
    double feature;
    const int64_t *members;
    int64_t count, counted; /* the second is without those that failed */
} Group;

typedef struct {
    Manifest manifest;
    const char *folder;
    int shards;
    /* For each member. */
    double *status, *figures[FIGURE_COUNT];
    char **strings; /* as in its record, without warnings */
    double *inputs; /* its row: numbers, or else positions among the labels */
    /* For each input, an object of its labels and their positions; empty if they are numbers. */
    json_t *labels;
    PointCounts *counts;  /* for each point of the path */
    Cursor *cursors, bed; /* on a map, of each member and of the bed */
    Group *groups;        /* by their features' numbers */
    int64_t *grouped, group_count;
    double *work; /* for the statistics */
    int64_t failed, without_front, ran_off, cut_short, still_moving;
    int64_t converted; /* from journals of an older version */
    bool lacks_speeds; /* of those, so that the counts of speed and pressure mean nothing */
    int first_bound[FIGURE_COUNT]; /* the percentiles from this one on are only lower bounds */
    Remarks remarks;
    char warnings[4096]; /* one a line */
} Ensemble;

/* Local. Bad input if a shard or a member is missing, or the shards are not all of one sweep. Clear
 * the ensemble even then. */
TalusStatus ensemble_load(const char *folder, Ensemble *ensemble, TalusError *error);
void ensemble_clear(Ensemble *ensemble);

/* Of a figure, in one group, or with null each the largest of the groups' own. Pooling the release
 * areas would dilute the worst. */
void ensemble_percentiles(const Ensemble *ensemble, const Group *group, Figure figure,
                          double percentiles[PERCENTILE_COUNT]);

/* What the probabilities and percentiles of a map are, in a sentence. */
const char *ensemble_meaning(const Ensemble *ensemble);

/* A member's value of an input as it was set. After the last input comes its message. */
const char *ensemble_string(const Ensemble *ensemble, int64_t member, int input);

#endif
