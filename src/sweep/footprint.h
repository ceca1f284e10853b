/* A member's peaks on a map, as its record keeps them: the tiles that it wetted, from the
 * south-west row by row, each with only the values of its wet cells. The bytes do not depend on the
 * ranks. */
#ifndef TALUS_SWEEP_FOOTPRINT_H
#define TALUS_SWEEP_FOOTPRINT_H

#include "case/2d/map.h"
#include "solver/solver.h"

enum { IMPRINT_CELLS = MAP_TILE * MAP_TILE };

/* A cell has a value for each of the first two kinds that it is among. */
typedef enum { AMONG_WET, AMONG_MOVED, AMONG_REACHED, AMONG_RELEASED, AMONG_KINDS } ImprintKind;
enum { IMPRINT_PLANES = AMONG_REACHED };

/* One tile. It is stored up to its last value. */
typedef struct {
    int64_t place; /* among the map's tiles; IMPRINT_END after the last */
    int64_t count; /* of its values */
    double density;
    uint8_t among[AMONG_KINDS][IMPRINT_CELLS / 8];
    double values[IMPRINT_PLANES * IMPRINT_CELLS]; /* cell after cell: peak_h, then peak_speed */
} Imprint;

#define IMPRINT_END INT64_MAX

typedef struct {
    char *bytes; /* free them */
    int size;
} Footprint;

/* Collective, and only rank 0 gets the bytes. Without a solver it holds the bed as its peak_h and
 * the site's marks as its peak_speed, and the cells that have data are the wet ones. */
TalusStatus footprint_take(MPI_Comm comm, const Case *c, const Solver *solver, Footprint *footprint,
                           TalusError *error);

static inline Box imprint_box(int64_t place, int64_t columns)
{
    const int64_t across = map_tiles(columns);
    return (Box){place % across * MAP_TILE, place / across * MAP_TILE, MAP_TILE, MAP_TILE};
}

static inline bool imprint_has(const Imprint *imprint, ImprintKind kind, int cell)
{
    return imprint->among[kind][cell / 8] >> cell % 8 & 1;
}

/* Reads the imprint that lies at *offset in a file, and gives the offset and the place of the next.
 * False if it cannot. */
bool imprint_read(int file, int64_t *offset, Imprint *imprint, int64_t *next);

#endif
