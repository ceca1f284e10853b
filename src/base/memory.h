/* Refusing work that cannot fit, before the kernel ends the process without a word. */
#ifndef TALUS_BASE_MEMORY_H
#define TALUS_BASE_MEMORY_H

#include <mpi.h>

#include "talus.h"

/* Whether each rank can have `bytes`, which is the same on all, within its own limit and, with the
 * others on its node, within the node's and the job's. `purpose` begins the message. Collective,
 * or local with MPI_COMM_NULL. Small amounts pass at no cost. */
TalusStatus memory_check(MPI_Comm comm, double bytes, const char *purpose, TalusError *error);

#endif
