/* Merges the journals in a sweep's folder into members.csv and sweep.h5. */
#ifndef TALUS_SWEEP_COLLECT_H
#define TALUS_SWEEP_COLLECT_H

#include <jansson.h>

#include "sweep/statistics.h"
#include "talus.h"

#define COLLECTED_FILES "sweep.h5 members.csv"

typedef struct {
    int64_t members, failed, without_front, ran_off, still_moving;
    const char *meaning; /* of a map's probabilities; null for a profile */
    double runout[PERCENTILE_COUNT], area[PERCENTILE_COUNT];
    int first_bound;     /* those from this one on are only lower bounds */
    double loop_seconds; /* of all members together */
    char warnings[4096]; /* one a line */
} Collected;

/* Collective: rank 0 does the work, and has the figures. Results of this very sweep stay as they
 * are, or are set aside if of an older format. Others are refused, unless they are to be replaced.
 * It fails if every member did. */
TalusStatus collect(MPI_Comm comm, const char *folder, bool replace, Collected *collected,
                    TalusError *error);

/* Local. Refuses results in the folder that are not those of this definition, which may be null. */
TalusStatus collect_check_results(const char *folder, json_t *definition, TalusError *error);

#endif
