#include "base/error.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_format(TalusError *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void error_prefix(TalusError *error, const char *format, ...)
{
    TalusError prefix;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(prefix.message, sizeof prefix.message, format, arguments);
    va_end(arguments);
    const TalusError cause = *error;
    error_format(error, "%s%s", prefix.message, cause.message);
}

TalusStatus error_from_mpi(int code, TalusError *error)
{
    if (code == MPI_SUCCESS)
        return TALUS_OK;
    char text[MPI_MAX_ERROR_STRING] = "unknown error";
    int length = 0;
    (void)MPI_Error_string(code, text, &length);
    for (char *at = strchr(text, '\n'); at; at = strchr(at, '\n')) /* MPICH gives a whole stack */
        *at = ' ';
    return error_failure(error, "MPI failed: %s", text);
}

TalusStatus error_agree(MPI_Comm comm, TalusStatus status, TalusError *error)
{
    int rank = 0;
    TRY(error_from_mpi(MPI_Comm_rank(comm, &rank), error));
    struct {
        int rank, status;
    } first = {status == TALUS_OK ? INT_MAX : rank, (int)status};
    TRY(error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_2INT, MPI_MINLOC, comm), error));
    if (first.rank == INT_MAX)
        return TALUS_OK;
    TRY(error_from_mpi(MPI_Bcast(error->message, sizeof error->message, MPI_CHAR, first.rank, comm),
                       error));
    return (TalusStatus)first.status;
}
