/* An outline or a deposit that was observed on a map, and how far a run is from it. */
#ifndef TALUS_STUDY_OBSERVATION_MAP_H
#define TALUS_STUDY_OBSERVATION_MAP_H

#include "study/outline.h"

typedef struct {
    const char *path;
    bool deposit;
    /* The rest is zero at first. */
    MPI_Comm comm;
    bool reads;   /* this rank alone has the outline open */
    bool upright; /* the run's deposit is made vertical, as a survey is */
    Outline outline;
} MapObservation;

/* Collective. Lays it on the cells of a case. Only rank 0 gets the doubts. Close it even after a
 * failure. */
TalusStatus observation_map_open(MPI_Comm comm, MapObservation *o, const Case *c, Doubts *doubts,
                                 TalusError *error);
void observation_map_close(MapObservation *o);

/* Collective, on the ranks that opened it. Runs a case with no file. The misfit is the relative L1
 * error of the deposit, or one less the overlap of the footprints. */
TalusStatus observation_map_run(const MapObservation *o, const Case *c, double *misfit,
                                TalusError *error);

#endif
