/* Step 3 by a KSP of PETSc's, which solves the same system to a tolerance as a check on the
 * multigrid. It is made anew in each step, since the tiles change, and its bits depend on the
 * ranks. */
#include <petscksp.h>
#include <stdlib.h>

#include "solver/2d/mosaic.h"
#include "solver/checks.h"

enum { UNKNOWNS = POSTS * POSTS }; /* that each tile numbers */

typedef struct {
    Mat matrix;
    Vec rhs, solution, own;
    KSP ksp;
    IS wanted;
    VecScatter scatter;
    PetscInt *numbers; /* of this rank's tiles' corners; −1 where q is fixed at 0 */
} Krylov;

/* A corner is numbered by the tile of the cell to its north-east, or of the nearest on the map. */
static PetscInt number_of(const Mosaic *s, const MapTile *t, long i, long j)
{
    if (!t->worked || !(t->system->posts.limit[j * POST_PITCH + i] > 0))
        return -1;
    const int64_t x = (int64_t)t->x * SIDE + i, y = (int64_t)t->y * SIDE + j;
    const int64_t column = (x - (x == s->map->columns)) / SIDE,
                  row = (y - (y == s->map->rows)) / SIDE;
    return (PetscInt)((int64_t)entry_at(s, column, row) * UNKNOWNS + (y - row * SIDE) * POSTS + x -
                      column * SIDE);
}

static TalusStatus add_row(const Patch *p, const PetscInt *numbers, long i, long j, Krylov *k,
                           TalusError *error)
{
    PetscInt columns[9];
    PetscScalar values[9];
    for (int n = 0; n < 9; n++) {
        const long x = i + n % 3 - 1, y = j + n / 3 - 1;
        columns[n] = x >= 0 && x < POSTS && y >= 0 && y < POSTS ? numbers[y * POSTS + x] : -1;
        values[n] = patch_value(p->mixed, p->a[n / 3][n % 3], j * p->pitch + i);
    }
    TRY_PETSC(MatSetValues(k->matrix, 1, &columns[4], 9, columns, values, ADD_VALUES));
    return error_from_petsc(VecSetValue(k->rhs, columns[4],
                                        patch_value(p->mixed, p->rhs, j * p->pitch + i),
                                        ADD_VALUES),
                            error);
}

static TalusStatus add_tile(const Mosaic *s, int64_t index, Krylov *k, TalusError *error)
{
    const MapTile *t = s->tiles[index];
    PetscInt *numbers = k->numbers + index * UNKNOWNS;
    const PetscInt first = (PetscInt)((s->firsts[s->rank] + index) * UNKNOWNS);
    for (int n = 0; n < UNKNOWNS; n++)
        numbers[n] = number_of(s, t, n % POSTS, n / POSTS);
    for (int n = 0; n < UNKNOWNS; n++) {
        if (numbers[n] != first + n) /* a number that no corner has gets a row of its own */
            TRY_PETSC(MatSetValue(k->matrix, first + n, first + n, 1, ADD_VALUES));
        if (numbers[n] >= 0)
            TRY(add_row(t->system->levels, numbers, n % POSTS, n / POSTS, k, error));
    }
    for (int n = 0; n < UNKNOWNS; n++)
        numbers[n] = numbers[n] < 0 ? first + n : numbers[n];
    return TALUS_OK;
}

static TalusStatus pose(const Mosaic *s, Krylov *k, TalusError *error)
{
    const PetscInt rows = (PetscInt)(s->count * UNKNOWNS);
    TRY_PETSC(MatCreateAIJ(s->base.comm, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, 9, NULL, 8,
                           NULL, &k->matrix));
    TRY_PETSC(MatCreateVecs(k->matrix, &k->solution, &k->rhs));
    TRY_PETSC(VecSet(k->rhs, 0));
    TalusStatus status = TALUS_OK;
    for (int64_t n = 0; n < s->count && status == TALUS_OK; n++)
        status = add_tile(s, n, k, error);
    TRY(error_agree(s->base.comm, status, error));
    TRY_PETSC(MatAssemblyBegin(k->matrix, MAT_FINAL_ASSEMBLY));
    TRY_PETSC(MatAssemblyEnd(k->matrix, MAT_FINAL_ASSEMBLY));
    TRY_PETSC(VecAssemblyBegin(k->rhs));
    return error_from_petsc(VecAssemblyEnd(k->rhs), error);
}

static TalusStatus solve(const Mosaic *s, Krylov *k, TalusError *error)
{
    PC preconditioner = NULL;
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    TRY_PETSC(KSPCreate(s->base.comm, &k->ksp));
    TRY_PETSC(KSPSetOperators(k->ksp, k->matrix, k->matrix));
    TRY_PETSC(KSPSetType(k->ksp, KSPCG));
    TRY_PETSC(KSPGetPC(k->ksp, &preconditioner));
    TRY_PETSC(PCSetType(preconditioner, PCJACOBI));
    TRY_PETSC(KSPSetTolerances(k->ksp, 1e-8, 1e-100, PETSC_DEFAULT, 100000));
    TRY_PETSC(KSPSetFromOptions(k->ksp));
    TRY_PETSC(KSPSolve(k->ksp, k->rhs, k->solution));
    TRY_PETSC(KSPGetConvergedReason(k->ksp, &reason));
    if (reason < 0)
        return error_failure(error,
                             "the pressure solve failed with %s; try other options of PETSc's, or "
                             "numerics.solver: multigrid",
                             KSPConvergedReasons[reason]);
    return TALUS_OK;
}

static TalusStatus hand_out(const Mosaic *s, Krylov *k, TalusError *error)
{
    const PetscInt count = (PetscInt)(s->count * UNKNOWNS);
    const PetscScalar *values = NULL;
    TRY_PETSC(ISCreateGeneral(PETSC_COMM_SELF, count, k->numbers, PETSC_USE_POINTER, &k->wanted));
    TRY_PETSC(VecCreateSeq(PETSC_COMM_SELF, count, &k->own));
    TRY_PETSC(VecScatterCreate(k->solution, k->wanted, k->own, NULL, &k->scatter));
    TRY_PETSC(VecScatterBegin(k->scatter, k->solution, k->own, INSERT_VALUES, SCATTER_FORWARD));
    TRY_PETSC(VecScatterEnd(k->scatter, k->solution, k->own, INSERT_VALUES, SCATTER_FORWARD));
    TRY_PETSC(VecGetArrayRead(k->own, &values));
    for (int64_t index = 0; index < s->count; index++) {
        const MapTile *t = s->tiles[index];
        for (int n = 0; n < UNKNOWNS && t->worked; n++) {
            const bool live = number_of(s, t, n % POSTS, n / POSTS) >= 0;
            const Patch *p = t->system->levels;
            set_patch_value(p->mixed, p->x, n / POSTS * p->pitch + n % POSTS,
                            live ? values[index * UNKNOWNS + n] : 0);
        }
    }
    return error_from_petsc(VecRestoreArrayRead(k->own, &values), error);
}

TalusStatus mosaic_ksp_solve(Mosaic *s, TalusStatus status, TalusError *error)
{
    TRY(error_agree(s->base.comm, status, error));
    TRY(halo_share_borders(s, SUM_MOVING, SUM_MOVING, error));
    for (int64_t n = 0; n < s->count; n++)
        complete_sums(s->tiles[n], 0, SUM_MOVING, SUM_MOVING);
    Krylov k = {.numbers = malloc(((size_t)s->count * UNKNOWNS + 1) * sizeof(PetscInt))};
    status = error_agree(s->base.comm, k.numbers ? TALUS_OK : error_memory(error), error);
    if (k.numbers && status == TALUS_OK)
        status = pose(s, &k, error);
    if (status == TALUS_OK)
        status = solve(s, &k, error);
    if (status == TALUS_OK)
        status = hand_out(s, &k, error);
    (void)VecScatterDestroy(&k.scatter);
    (void)ISDestroy(&k.wanted);
    (void)KSPDestroy(&k.ksp);
    (void)VecDestroy(&k.own);
    (void)VecDestroy(&k.solution);
    (void)VecDestroy(&k.rhs);
    (void)MatDestroy(&k.matrix);
    free(k.numbers);
    return status;
}
