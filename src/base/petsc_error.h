/* PETSc's errors as one line of Talus's. */
#ifndef TALUS_BASE_PETSC_ERROR_H
#define TALUS_BASE_PETSC_ERROR_H

#include <petscsys.h>

#include "talus.h"

/* Turns the return code of a PETSc call into a status. An option that PETSc cannot use is bad
 * input. Local. */
TalusStatus error_from_petsc(PetscErrorCode code, TalusError *error);

#endif
