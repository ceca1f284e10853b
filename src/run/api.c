/* The public functions that start the library, load cases and create runs. */
#include <stdlib.h>

#include "base/comm.h"
#include "base/error.h"
#include "run/state.h"
#include "solver/checks.h"

TalusStatus talus_initialize(int *argc, char ***argv, TalusError *error)
{
    TRY_PETSC(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
    TRY_PETSC(PetscOptionsSetValue(NULL, "-no_signal_handler", NULL));
    /* PETSc replaces the world's error handler. */
    MPI_Errhandler callers = comm_soften(MPI_COMM_WORLD);
    const TalusStatus status = error_from_petsc(PetscInitialize(argc, argv, NULL, NULL), error);
    comm_restore(MPI_COMM_WORLD, callers);
    /* What PETSc refuses at this point is one of its options. */
    return status == TALUS_OK ? TALUS_OK : TALUS_BAD_INPUT;
}

TalusStatus talus_finalize(TalusError *error)
{
    MPI_Errhandler callers = comm_soften(MPI_COMM_WORLD);
    const TalusStatus status = error_from_petsc(PetscFinalize(), error);
    comm_restore(MPI_COMM_WORLD, callers);
    return status;
}

TalusStatus talus_case_load(MPI_Comm comm, const char *path, TalusCase **loaded, TalusError *error)
{
    *loaded = NULL;
    TRY(comm_borrow(comm, &comm, error));
    TalusCase *c = calloc(1, sizeof *c);
    TalusStatus status = error_agree(comm, c ? TALUS_OK : error_memory(error), error);
    if (status == TALUS_OK && c)
        status = case_source_load(comm, path, &c->source, error);
    if (status != TALUS_OK)
        free(c);
    *loaded = status == TALUS_OK ? c : NULL;
    return status;
}

TalusStatus talus_case_set(TalusCase *c, const char *key, const char *value, TalusError *error)
{
    return case_source_set(c->source, key, value, error);
}

void talus_case_free(TalusCase *c)
{
    if (c)
        case_source_free(c->source);
    free(c);
}

TalusStatus talus_run_create(MPI_Comm comm, TalusCase *c, const char *path, unsigned flags,
                             TalusRun **created, TalusError *error)
{
    Case *resolved = NULL;
    *created = NULL;
    TRY(comm_borrow(comm, &comm, error));
    TRY(case_resolve(comm, c->source, &resolved, error));
    TalusRun *run = NULL;
    TalusStatus status = run_create(comm, resolved, &run, error);
    if (status == TALUS_OK)
        run->adopted = resolved;
    else
        case_free(resolved);
    if (status == TALUS_OK && path)
        status =
            run_open_files(run, path, flags, case_source_has(c->source, "output.every"), error);
    if (status == TALUS_OK)
        *created = run;
    else
        talus_run_free(run);
    return status;
}
