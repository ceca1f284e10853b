#include "base/petsc_error.h"

#include <string.h>

#include "base/error.h"

TalusStatus error_from_petsc(PetscErrorCode code, TalusError *error)
{
    if (!code)
        return TALUS_OK;
    const char *text = NULL;
    char *specific = NULL;
    if (PetscErrorMessage(code, &text, &specific) == 0 && specific && *specific)
        text = specific;
    text = text ? text : "unknown error";
    const int length = (int)strcspn(text, "\n");
    if (code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_USER || code == PETSC_ERR_FILE_OPEN)
        return error_input(error, "PETSc: %.*s; check the options given to PETSc", length, text);
    return error_failure(error, "PETSc: %.*s", length, text);
}
