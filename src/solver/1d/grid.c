#include "solver/1d/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/pool.h"
#include "solver/checks.h"

/* Large tiles are faster. A small mesh is still cut into eight, to share and to skip. */
static int tile_size(int64_t cells)
{
    int size = TILE_MAX;
    while (size > TILE_MIN && cells / size < 8)
        size /= 2;
    return size;
}

static TalusStatus hold_seams(Grid *grid, TalusError *error)
{
    PetscScalar *values = NULL;
    TRY_PETSC(VecGetArray(grid->seam_vector, &values));
    grid->seams = (Seam *)values + 1;
    return TALUS_OK;
}

static TalusStatus release_seams(Grid *grid, TalusError *error)
{
    PetscScalar *values = (PetscScalar *)(grid->seams - 1);
    grid->seams = NULL;
    TRY_PETSC(VecRestoreArray(grid->seam_vector, &values));
    return TALUS_OK;
}

static TalusStatus decompose(Grid *grid, TalusError *error)
{
    PetscInt first = 0, count = 0;
    TRY_PETSC(DMDACreate1d(grid->comm, DM_BOUNDARY_GHOSTED, (PetscInt)grid->total_tiles,
                           sizeof(Seam) / sizeof(PetscScalar), 1, NULL, &grid->dm));
    TRY_PETSC(DMSetUp(grid->dm));
    TRY_PETSC(DMDAGetCorners(grid->dm, &first, NULL, NULL, &count, NULL, NULL));
    TRY_PETSC(DMCreateLocalVector(grid->dm, &grid->seam_vector));
    TRY(hold_seams(grid, error));
    grid->first_tile = first;

    grid->tiles = allocate_large(count * sizeof(Tile));
    if (!grid->tiles)
        return error_failure(error, "not enough memory for %lld cells on one rank; use more nodes",
                             (long long)count * grid->tile_cells);
    grid->count = (int)count;
    grid_clear(grid);
    return TALUS_OK;
}

TalusStatus grid_create(MPI_Comm comm, int64_t cells, Grid *grid, TalusError *error)
{
    *grid = (Grid){.comm = MPI_COMM_NULL, .cells = cells, .tile_cells = tile_size(cells)};
    grid->first_tile = grid->total_tiles = (cells + grid->tile_cells - 1) / grid->tile_cells;
    TRY_MPI(MPI_Comm_rank(comm, &grid->rank));
    const bool owner = grid->rank < grid->total_tiles;
    TRY_MPI(MPI_Comm_split(comm, owner ? 0 : MPI_UNDEFINED, grid->rank, &grid->comm));
    if (owner)
        TRY_MPI(MPI_Comm_size(grid->comm, &grid->ranks));
    return error_agree(comm, owner ? decompose(grid, error) : TALUS_OK, error);
}

void grid_clear(Grid *grid)
{
    if (grid->count == 0)
        return;
    memset(grid->seams - 1, 0, ((size_t)grid->count + 2) * sizeof(Seam));
    grid->seams[-1].quiet = grid->seams[grid->count].quiet = INFINITY;
    memset(grid->tiles, 0, grid->count * sizeof(Tile));
    for (int k = 0; k < grid->count; k++)
        grid->tiles[k].cells = grid->tile_cells;
}

void grid_free(Grid *grid)
{
    TalusError ignored;
    if (grid->seams)
        (void)release_seams(grid, &ignored);
    (void)VecDestroy(&grid->seam_vector);
    (void)DMDestroy(&grid->dm);
    if (grid->comm != MPI_COMM_NULL)
        (void)MPI_Comm_free(&grid->comm);
    free(grid->tiles);
}

void grid_publish(Grid *grid, int k)
{
    const Tile *t = &grid->tiles[k];
    Seam *seam = &grid->seams[k];
    const double *rows[SEAM_FIELDS] = {t->h, t->u, t->w, t->q};
    for (int f = 0; f < SEAM_FIELDS; f++) {
        memcpy(seam->head[f], rows[f] + FIRST, sizeof seam->head[f]);
        memcpy(seam->tail[f], rows[f] + FIRST + t->cells - GHOSTS, sizeof seam->tail[f]);
    }
}

TalusStatus grid_exchange(Grid *grid, TalusError *error)
{
    if (grid->ranks < 2)
        return TALUS_OK;
    TRY(release_seams(grid, error));
    TRY_PETSC(DMLocalToLocalBegin(grid->dm, grid->seam_vector, INSERT_VALUES, grid->seam_vector));
    TRY_PETSC(DMLocalToLocalEnd(grid->dm, grid->seam_vector, INSERT_VALUES, grid->seam_vector));
    return hold_seams(grid, error);
}

void grid_fetch(const Grid *grid, int k)
{
    Tile *t = &grid->tiles[k];
    const Seam *left = &grid->seams[k - 1], *right = &grid->seams[k + 1];
    double *rows[SEAM_FIELDS] = {t->h, t->u, t->w, t->q};
    const double last_q = t->q[FIRST + t->cells];
    for (int f = 0; f < SEAM_FIELDS; f++) {
        memcpy(rows[f] + FIRST - GHOSTS, left->tail[f], sizeof left->tail[f]);
        memcpy(rows[f] + FIRST + t->cells, right->head[f], sizeof right->head[f]);
    }
    if (grid->first_tile + k + 1 == grid->total_tiles) /* the last face has no other owner */
        t->q[FIRST + t->cells] = last_q;
}
