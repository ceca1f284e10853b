/* What the kernels' sources share. Each is compiled once for every TALUS_ISA. */
#ifndef TALUS_KERNELS_LOOPS_H
#define TALUS_KERNELS_LOOPS_H

#include <stdint.h>

#include "kernels/kernels.h"
#include "physics/lanes.h"

#define PASTE_(a, b) a##_##b
#define PASTE(a, b) PASTE_(a, b)
#define KERNEL(name) PASTE(kernel_##name, TALUS_ISA)

#define DECLARE(result, name, parameters) result KERNEL(name) parameters;
KERNEL_LIST(DECLARE)
#undef DECLARE

enum { RIM = LANES > GHOSTS - 1 ? LANES : GHOSTS - 1 };

#define FOR_CELLS(i, tile) for (long i = FIRST, end = FIRST + (tile)->cells; i < end; i += LANES)

/* With the rim. Each pass spoils one more of its outer cells, and they are never read again. */
#define FOR_CELLS_AND_RIM(i, tile) \
    for (long i = FIRST - RIM, end = FIRST + (tile)->cells + RIM; i < end; i += LANES)

/* The tile that holds a place, and those that the first and the second sweep take after it. */
typedef enum { THIS_TILE = 0, NEXT_RIGHT = 1, NEXT_LEFT = -1 } Ahead;

/* Asks for a place in `rows` consecutive rows of a tile. Loops that wait on the divider call it for
 * the rows of later loops, which would otherwise wait on memory. */
INLINE void prefetch(const double *place, int rows, Ahead tile)
{
    const uintptr_t address = (uintptr_t)place + (intptr_t)tile * sizeof(Tile);
    for (int row = 0; row < rows; row++)
        // NOLINTNEXTLINE(performance-no-int-to-ptr): there may be no such tile, which is harmless
        __builtin_prefetch((const void *)(address + row * sizeof(Row)), 0, 2);
}

/* Runs SPECIALISED(law), which the kernel defines, with the law as a constant. */
#define LAW_CASE(name, keys, formula) \
    case FRICTION_##name:             \
        SPECIALISED(FRICTION_##name); \
        break;
#define SWITCH_ON_LAW(law)      \
    switch (law) {              \
        FRICTION_LAWS(LAW_CASE) \
    default:                    \
        break;                  \
    }

#endif
