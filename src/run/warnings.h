/* What a user should know before trusting a run. Every warning is one function in warnings.c. */
#ifndef TALUS_RUN_WARNINGS_H
#define TALUS_RUN_WARNINGS_H

#include <stddef.h>

#include "solver/solver.h"

typedef struct {
    const Case *c;
    const Progress *progress;
    const Measures *first, *measures; /* at time zero, and now */
    double face;                      /* from warnings_find_face */
} Outcome;

/* Collective. The tallest step of the initial mass from one cell to the next, in m, with each rank
 * looking at its own cells. Zero in a hydrostatic run, which a step does not trouble. */
TalusStatus warnings_find_face(MPI_Comm comm, const Case *c, Span own, double *face,
                               TalusError *error);

/* Writes those that apply, one a line. */
void warnings_list(const Outcome *outcome, char *text, size_t size);

#endif
