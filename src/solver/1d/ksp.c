/* The system of step 3 as a PETSc Mat, solved by any KSP. Row i is face i. */
#include <petscksp.h>

#include "solver/1d/pressure.h"
#include "solver/checks.h"

enum { ENTRIES = 4 }; /* of one element, by rows */

typedef struct {
    Pressure base;
    const Grid *grid;
    PetscInt cells;
    PetscScalar *entries, *loads; /* of each cell: its 2 × 2 element, and its two right sides */
    PetscScalar *values;          /* the solution on this rank's cells + 1 faces */
    Mat matrix;
    Vec rhs, solution, residual; /* with the next rank's first face as a ghost */
    KSP ksp;
} Krylov;

static void take(Pressure *p, int k, Work *work)
{
    Krylov *s = (Krylov *)p;
    const Elements *e = &work->elements;
    const size_t first = (size_t)k * s->grid->tile_cells;
    PetscScalar *entry = s->entries + ENTRIES * first, *rhs = s->loads + 2 * first;
    for (int i = FIRST; i < FIRST + s->grid->tile_cells; i++) {
        *entry++ = e->diag_l[i];
        *entry++ = e->off[i];
        *entry++ = e->off[i];
        *entry++ = e->diag_r[i];
        *rhs++ = e->rhs_l[i];
        *rhs++ = e->rhs_r[i];
    }
}

static PetscErrorCode assemble(Krylov *s)
{
    Vec local = NULL;
    PetscScalar *rhs = NULL;
    PetscCall(MatSetValuesCOO(s->matrix, s->entries, INSERT_VALUES));
    PetscCall(VecGhostGetLocalForm(s->rhs, &local));
    PetscCall(VecGetArray(local, &rhs));
    rhs[0] = 0;
    for (size_t i = 0; i < (size_t)s->cells; i++) {
        rhs[i] += s->loads[2 * i];
        rhs[i + 1] = s->loads[2 * i + 1];
    }
    PetscCall(VecRestoreArray(local, &rhs));
    PetscCall(VecGhostRestoreLocalForm(s->rhs, &local));
    PetscCall(VecGhostUpdateBegin(s->rhs, ADD_VALUES, SCATTER_REVERSE));
    return VecGhostUpdateEnd(s->rhs, ADD_VALUES, SCATTER_REVERSE);
}

static PetscErrorCode fetch_solution(Krylov *s)
{
    Vec local = NULL;
    const PetscScalar *values = NULL;
    PetscCall(VecGhostUpdateBegin(s->solution, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(VecGhostUpdateEnd(s->solution, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(VecGhostGetLocalForm(s->solution, &local));
    PetscCall(VecGetArrayRead(local, &values));
    memcpy(s->values, values, (s->cells + 1) * sizeof *values);
    PetscCall(VecRestoreArrayRead(local, &values));
    return VecGhostRestoreLocalForm(s->solution, &local);
}

/* `preonly` reports success whatever its preconditioner did, so the residual is the judge. */
static TalusStatus check_residual(Krylov *s, TalusError *error)
{
    PetscReal residual = 0, rhs = 0, matrix = 0, solution = 0;
    TRY_PETSC(MatResidual(s->matrix, s->rhs, s->solution, s->residual));
    TRY_PETSC(VecNorm(s->residual, NORM_INFINITY, &residual));
    TRY_PETSC(VecNorm(s->rhs, NORM_INFINITY, &rhs));
    if (residual <= 1e-8 * rhs)
        return TALUS_OK;
    TRY_PETSC(MatNorm(s->matrix, NORM_INFINITY, &matrix));
    TRY_PETSC(VecNorm(s->solution, NORM_INFINITY, &solution));
    if (residual <= 1e-13 * matrix * solution) /* round-off, on a very fine mesh */
        return TALUS_OK;
    return error_failure(error,
                         "the pressure solve did not converge: -ksp_type preonly left %.2g of the "
                         "residual; use a direct -pc_type, or -ksp_type cg",
                         (double)(residual / rhs));
}

static TalusStatus solve(Pressure *p, TalusError *error)
{
    Krylov *s = (Krylov *)p;
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    PetscBool direct = PETSC_FALSE;
    TRY_PETSC(assemble(s));
    TRY_PETSC(KSPSolve(s->ksp, s->rhs, s->solution));
    TRY_PETSC(KSPGetConvergedReason(s->ksp, &reason));
    if (reason < 0)
        return error_failure(error,
                             "the pressure solve did not converge: PETSc reports %s; change the "
                             "-ksp_* and -pc_* options, or use numerics.solver: cyclic",
                             KSPConvergedReasons[reason]);
    TRY_PETSC(PetscObjectTypeCompare((PetscObject)s->ksp, KSPPREONLY, &direct));
    if (direct)
        TRY(check_residual(s, error));
    TRY_PETSC(fetch_solution(s));
    return TALUS_OK;
}

static const PetscScalar *tile_values(const Krylov *s, int k)
{
    return s->values + (size_t)k * s->grid->tile_cells;
}

static double at_ends(const Pressure *p, int k)
{
    const Krylov *s = (const Krylov *)p;
    return fmax(fabs(*tile_values(s, k)), fabs(*tile_values(s, k + 1)));
}

static void give(const Pressure *p, int k, Work *work)
{
    const Krylov *s = (const Krylov *)p;
    memcpy(work->impulse + FIRST, tile_values(s, k), (s->grid->tile_cells + 1) * sizeof(double));
}

static void destroy(Pressure *p)
{
    Krylov *s = (Krylov *)p;
    (void)KSPDestroy(&s->ksp);
    (void)MatDestroy(&s->matrix);
    (void)VecDestroy(&s->rhs);
    (void)VecDestroy(&s->solution);
    (void)VecDestroy(&s->residual);
    (void)PetscFree3(s->entries, s->loads, s->values);
    (void)PetscFree(s);
}

static PetscErrorCode create_matrix(Krylov *s, PetscInt first, PetscInt rows)
{
    const size_t count = (size_t)ENTRIES * s->cells;
    PetscInt *row = NULL, *column = NULL;
    PetscCall(MatCreate(s->grid->comm, &s->matrix));
    PetscCall(MatSetSizes(s->matrix, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetType(s->matrix, MATAIJ));
    PetscCall(PetscMalloc2(count, &row, count, &column));
    for (size_t k = 0; k < count; k++) {
        row[k] = first + (PetscInt)(k / ENTRIES + k % ENTRIES / 2);
        column[k] = first + (PetscInt)(k / ENTRIES + k % 2);
    }
    PetscCall(MatSetPreallocationCOO(s->matrix, (PetscCount)count, row, column));
    PetscCall(PetscFree2(row, column));
    return MatSetOption(s->matrix, MAT_SPD, PETSC_TRUE);
}

static PetscErrorCode create(Krylov *s)
{
    const Grid *grid = s->grid;
    const PetscInt first = (PetscInt)grid_first_cell(grid, 0), next = first + s->cells;
    const PetscInt ghosts = grid->rank + 1 < grid->ranks, rows = s->cells + 1 - ghosts;
    const size_t cells = s->cells;
    PetscCall(
        PetscCalloc3(ENTRIES * cells, &s->entries, 2 * cells, &s->loads, cells + 1, &s->values));
    PetscCall(create_matrix(s, first, rows));
    PetscCall(VecCreateGhost(grid->comm, rows, PETSC_DETERMINE, ghosts, &next, &s->rhs));
    PetscCall(VecDuplicate(s->rhs, &s->solution));
    PetscCall(VecDuplicate(s->rhs, &s->residual));

    PC pc = NULL;
    PetscCall(KSPCreate(grid->comm, &s->ksp));
    PetscCall(KSPSetOperators(s->ksp, s->matrix, s->matrix));
    PetscCall(KSPSetType(s->ksp, KSPPREONLY));
    PetscCall(KSPGetPC(s->ksp, &pc));
    PetscCall(PCSetType(pc, PCREDUNDANT));
    PetscCall(KSPSetTolerances(s->ksp, 1e-12, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
    return KSPSetFromOptions(s->ksp);
}

TalusStatus ksp_create(const Grid *grid, Pressure **created, TalusError *error)
{
    Krylov *s = NULL;
    TRY_PETSC(PetscNew(&s));
    *s = (Krylov){.base = {take, solve, at_ends, give, destroy},
                  .grid = grid,
                  .cells = (PetscInt)grid->count * grid->tile_cells};
    *created = &s->base;
    const PetscErrorCode code = create(s);
    const TalusStatus status = error_from_petsc(code, error);
    return code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_ARG_OUTOFRANGE ? TALUS_BAD_INPUT
                                                                                  : status;
}
