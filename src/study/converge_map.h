/* What a mesh study does otherwise for a map. */
#ifndef TALUS_STUDY_CONVERGE_MAP_H
#define TALUS_STUDY_CONVERGE_MAP_H

#include "case/case.h"

typedef struct {
    Case *c;
    TalusRun *run;
} CaseRun;

/* Collective. The relative L1 change of the present h from one run to the other. */
TalusStatus converge_map_change(MPI_Comm comm, CaseRun coarse, CaseRun fine, double *change,
                                TalusError *error);

/* Local. Makes the source give the case's own extent, in cells of half the side. */
TalusStatus converge_map_halve(CaseSource *source, const Case *c, TalusError *error);

#endif
