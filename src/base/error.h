/* Errors travel up to the caller as a status and one line of text. Library code never exits. */
#ifndef TALUS_BASE_ERROR_H
#define TALUS_BASE_ERROR_H

#include <mpi.h>

#include "talus.h"

/* Returns from the enclosing function unless `call` succeeds. */
#define TRY(call)                              \
    do {                                       \
        const TalusStatus try_status = (call); \
        if (try_status != TALUS_OK)            \
            return try_status;                 \
    } while (0)

void error_format(TalusError *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Writes the message and yields the status. Macros, so that analysers see that they never succeed.
 */
#define error_input(error, ...) (error_format((error), __VA_ARGS__), TALUS_BAD_INPUT)
#define error_failure(error, ...) (error_format((error), __VA_ARGS__), TALUS_FAILED)
#define error_memory(error) error_failure((error), "out of memory")

/* Puts context, such as a file's name, in front of the message. */
void error_prefix(TalusError *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Turns the return code of an MPI call into a status. */
TalusStatus error_from_mpi(int code, TalusError *error);

/* Collective. Gives every rank the status and the message of the lowest rank that failed, so that
 * an error on one rank never leaves the others waiting. */
TalusStatus error_agree(MPI_Comm comm, TalusStatus status, TalusError *error);

#endif
