/* Turn the return codes of PETSc and MPI into statuses. They use the `error` that is in scope. */
#ifndef TALUS_SOLVER_CHECKS_H
#define TALUS_SOLVER_CHECKS_H

#include <petscsys.h>

#include "base/error.h"

_Static_assert(_Generic((PetscScalar)0, double : 1, default : 0),
               "Talus needs a PETSc with real scalars in double precision");

static inline TalusStatus error_from_petsc(PetscErrorCode code, TalusError *error)
{
    if (!code)
        return TALUS_OK;
    const char *kind = NULL, *detail = NULL;
    (void)PetscErrorMessage(code, &kind, (void *)&detail); /* not const in older releases */
    const char *text = detail && detail[0] ? detail : kind ? kind : "unknown error";
    return error_failure(error, "PETSc failed: %.*s", (int)strcspn(text, "\n"), text);
}

#define TRY_PETSC(call) TRY(error_from_petsc((call), error))
#define TRY_MPI(call) TRY(error_from_mpi((call), error))

#endif
