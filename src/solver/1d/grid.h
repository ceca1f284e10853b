/* The mesh, cut into tiles and shared among the ranks.
 *
 * The size of a tile depends on the number of cells alone, and a rank owns whole tiles, so no
 * arithmetic depends on who owns what. A 1D DMDA with one point for each tile owns the
 * decomposition. Its values are the tile's seam: the cells that its neighbours need as ghosts, of
 * every field, so that an exchange is one message each way. */
#ifndef TALUS_SOLVER_1D_GRID_H
#define TALUS_SOLVER_1D_GRID_H

#include <petscdmda.h>
#include <stdbool.h>
#include <stdint.h>

#include "kernels/1d/tile.h"
#include "talus.h"

enum { SEAM_FIELDS = 4 };

typedef struct {
    double quiet; /* for how many stages on end the tile has been locked and motionless */
    double head[SEAM_FIELDS][GHOSTS], tail[SEAM_FIELDS][GHOSTS];
} Seam;

typedef struct {
    /* The ranks that own tiles. MPI_COMM_NULL on the others, when there are too few to go round. */
    MPI_Comm comm;
    int rank, ranks;
    int64_t cells, total_tiles;
    int tile_cells;
    int64_t first_tile; /* of this rank */
    int count;
    Tile *tiles;
    Seam *seams; /* from −1 to count; the outer two belong to the neighbouring ranks */
    DM dm;
    Vec seam_vector;
} Grid;

/* Collective. The grid starts clear. Free the grid even if this fails. */
TalusStatus grid_create(MPI_Comm comm, int64_t cells, Grid *grid, TalusError *error);
/* Makes the tiles and seams zeros. */
void grid_clear(Grid *grid);
void grid_free(Grid *grid);

/* The global index of tile k's first cell. */
static inline int64_t grid_first_cell(const Grid *grid, int k)
{
    return (grid->first_tile + k) * grid->tile_cells;
}

/* How many of tile k's cells lie inside the domain. */
static inline int grid_cells_inside(const Grid *grid, int k)
{
    const int64_t left = grid->cells - grid_first_cell(grid, k);
    return left < grid->tile_cells ? (int)left : grid->tile_cells;
}

/* Copies tile k's outer cells to its seam. */
void grid_publish(Grid *grid, int k);
/* Collective. Brings in the seams of the neighbouring ranks. */
TalusStatus grid_exchange(Grid *grid, TalusError *error);
/* Fills tile k's ghosts from the seams beside it. Beyond the mesh they are dry. */
void grid_fetch(const Grid *grid, int k);

#endif
