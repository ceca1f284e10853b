/* The communicators that the library works on, on which a failed MPI call returns. */
#ifndef TALUS_BASE_COMM_H
#define TALUS_BASE_COMM_H

#include <mpi.h>

#include "talus.h"

/* Collective. The library's own duplicate of a caller's communicator, which is made once and freed
 * with it. Its errors return, unless the caller has written a handler. What is split or duplicated
 * from it inherits that, inside PETSc and HDF5 too. */
TalusStatus comm_borrow(MPI_Comm given, MPI_Comm *own, TalusError *error);

/* Makes errors on `comm` return where they would abort, and gives the handler that it had. */
MPI_Errhandler comm_soften(MPI_Comm comm);
/* Puts that handler back, unless MPI has ended. */
void comm_restore(MPI_Comm comm, MPI_Errhandler handler);

#endif
