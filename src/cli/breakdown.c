#include "cli/breakdown.h"

#include <signal.h>
#include <unistd.h>

#include "base/error.h"
#include "cli/conclude.h"

/* mpirun takes a second or two to end a job. */
enum { DEFERENCE_SECONDS = 4 };

/* MPI gives a handler no context. */
static Call *current;
static int rank, ranks;

// NOLINTNEXTLINE(readability-non-const-parameter): MPI chooses the type
static void break_down(MPI_Comm *comm, int *code, ...)
{
    (void)comm;
    TalusError error;
    (void)error_from_mpi(*code, &error);
    if (ranks > 1)
        error_prefix(&error, "on rank %d, ", rank);
    /* If rank 0 has failed too, it speaks and ends the job meanwhile. */
    if (rank > 0) {
        (void)signal(SIGTERM, SIG_DFL);
        (void)sleep(DEFERENCE_SECONDS);
    }
    (void)conclude(current, TALUS_FAILED, &error);
    if (ranks > 1)
        (void)MPI_Abort(MPI_COMM_WORLD, TALUS_FAILED);
    _exit(TALUS_FAILED);
}

TalusStatus breakdown_prepare(Call *call, TalusError *error)
{
    current = call;
    TRY(error_from_mpi(MPI_Comm_rank(MPI_COMM_WORLD, &rank), error));
    TRY(error_from_mpi(MPI_Comm_size(MPI_COMM_WORLD, &ranks), error));
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
    TRY(error_from_mpi(MPI_Comm_create_errhandler(break_down, &handler), error));
    TRY(error_from_mpi(MPI_Comm_set_errhandler(MPI_COMM_WORLD, handler), error));
    TRY(error_from_mpi(MPI_Comm_set_errhandler(MPI_COMM_SELF, handler), error));
    return error_from_mpi(MPI_Errhandler_free(&handler), error);
}
