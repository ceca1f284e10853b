#include "base/comm.h"

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

static bool mpi_is_running(void)
{
    int started = 0, ended = 0;
    (void)MPI_Initialized(&started);
    (void)MPI_Finalized(&ended);
    return started && !ended;
}

static bool aborts(MPI_Errhandler handler)
{
#if MPI_VERSION >= 4
    if (handler == MPI_ERRORS_ABORT)
        return true;
#endif
    return handler == MPI_ERRORS_ARE_FATAL;
}

MPI_Errhandler comm_soften(MPI_Comm comm)
{
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
    if (mpi_is_running() && MPI_Comm_get_errhandler(comm, &handler) == MPI_SUCCESS &&
        aborts(handler))
        (void)MPI_Comm_set_errhandler(comm, MPI_ERRORS_RETURN);
    return handler;
}

void comm_restore(MPI_Comm comm, MPI_Errhandler handler)
{
    if (handler == MPI_ERRHANDLER_NULL || !mpi_is_running())
        return;
    (void)MPI_Comm_set_errhandler(comm, handler);
    (void)MPI_Errhandler_free(&handler);
}

/* The attribute holds the duplicate's number, which takes no memory that could be left behind. */
static MPI_Comm comm_in(void *attribute)
{
    return MPI_Comm_f2c((MPI_Fint)(intptr_t)attribute);
}

static int free_duplicate(MPI_Comm given, int key, void *attribute, void *unused)
{
    (void)given, (void)key, (void)unused;
    MPI_Comm own = comm_in(attribute);
    return mpi_is_running() ? MPI_Comm_free(&own) : MPI_SUCCESS;
}

static TalusStatus find_duplicate(MPI_Comm given, MPI_Comm *own, TalusError *error)
{
    static int key = MPI_KEYVAL_INVALID;
    if (key == MPI_KEYVAL_INVALID)
        TRY(error_from_mpi(
            MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, free_duplicate, &key, NULL), error));
    void *attribute = NULL;
    int found = 0;
    TRY(error_from_mpi(MPI_Comm_get_attr(given, key, (void *)&attribute, &found), error));
    if (found) {
        *own = comm_in(attribute);
        /* The caller may have changed its handler since. */
        comm_restore(*own, comm_soften(given));
        return TALUS_OK;
    }
    TRY(error_from_mpi(MPI_Comm_dup(given, own), error));
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return error_from_mpi(MPI_Comm_set_attr(given, key, (void *)(intptr_t)MPI_Comm_c2f(*own)),
                          error);
}

TalusStatus comm_borrow(MPI_Comm given, MPI_Comm *own, TalusError *error)
{
    if (!mpi_is_running())
        return error_input(error, "MPI is not running; call talus_initialize first");
    if (given == MPI_COMM_NULL)
        return error_input(error, "the communicator is MPI_COMM_NULL; call Talus only on the ranks "
                                  "that belong to one");
    MPI_Errhandler callers = comm_soften(given);
    const TalusStatus status = find_duplicate(given, own, error);
    comm_restore(given, callers);
    return status;
}
