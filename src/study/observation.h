/* A measured deposit or front history, and how far a run is from it.
 *
 * Observations are in the terrain's frame: horizontal x and vertical h in the world frame, and the
 * model's own x and h otherwise. */
#ifndef TALUS_STUDY_OBSERVATION_H
#define TALUS_STUDY_OBSERVATION_H

#include "study/layer.h"
#include "text/doubts.h"
#include "text/table.h"

typedef enum {
    OBSERVED_DEPOSIT, /* columns x and h; zero past its ends, and where h is below zero */
    OBSERVED_FRONT,   /* columns t and front, with t rising */
} ObservationKind;

typedef struct {
    ObservationKind kind;
    Curve curve; /* h against x, or the front against t, of which one point is enough */
    double *values;
    char path[512]; /* for messages */
    Doubts doubts;
} Observation;

/* Local. Release the observation even after a failure. */
TalusStatus observation_from_table(const Table *table, ObservationKind kind, Observation *o,
                                   TalusError *error);
/* Collective. The same, with one rank reading the file. */
TalusStatus observation_load(MPI_Comm comm, const char *path, ObservationKind kind, Observation *o,
                             TalusError *error);
void observation_release(Observation *o);

/* Refuses an observation that lies wholly outside x_min to x_max, as one in other units may, and a
 * front history that goes on after `end`. */
TalusStatus observation_check(const Observation *o, double x_min, double x_max, double end,
                              TalusError *error);

/* The root mean square, in m, of a computed front against t less the observed one. The computed
 * front keeps its last value after its last time. */
double observation_front_misfit(const Observation *o, Curve front);

/* Collective. Runs a case with no file, to its end or to the last observed time. The misfit is the
 * relative L1 error of the deposit, or that of observation_front_misfit, which is NaN if the run
 * has no front. `computed`, unless null, gets the run's own h or front at each observed point. */
TalusStatus observation_run(MPI_Comm comm, const Observation *o, const Case *c, double *misfit,
                            double *computed, TalusError *error);

#endif
