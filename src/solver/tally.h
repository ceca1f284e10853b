/* Maxima and sums that all ranks agree on, in a single reduction. */
#ifndef TALUS_SOLVER_TALLY_H
#define TALUS_SOLVER_TALLY_H

#include <mpi.h>

#include "solver/sum.h"
#include "talus.h"

enum { TALLY_MAXIMA = 4, TALLY_SUMS = 2 };

/* Each user names the slots that it needs. */
typedef struct {
    double max[TALLY_MAXIMA];
    Sum sum[TALLY_SUMS];
} Tally;

typedef struct {
    MPI_Comm comm;
    int ranks;
    MPI_Datatype type;
    MPI_Op op;
} Tallier;

/* `ranks` stays 0, and there is nothing to free, if this fails. */
TalusStatus tallier_create(MPI_Comm comm, Tallier *tallier, TalusError *error);
void tallier_free(Tallier *tallier);

/* Collective. Replaces this rank's tally with that of all ranks. */
TalusStatus tally_combine(const Tallier *tallier, Tally *tally, TalusError *error);

static inline void tally_raise(Tally *tally, int slot, double value)
{
    if (value > tally->max[slot])
        tally->max[slot] = value;
}

#endif
