/* What the kernels' sources share. Each is compiled once for every TALUS_ISA. */
#ifndef TALUS_KERNELS_LOOPS_H
#define TALUS_KERNELS_LOOPS_H

#include "kernels/kernels.h"
#include "physics/lanes.h"

#define PASTE_(a, b) a##_##b
#define PASTE(a, b) PASTE_(a, b)
#define KERNEL(name) PASTE(kernel_##name, TALUS_ISA)

#define DECLARE(result, name, parameters) result KERNEL(name) parameters;
KERNEL_LIST(DECLARE)
#undef DECLARE

enum { RIM = LANES > GHOSTS - 1 ? LANES : GHOSTS - 1 };

// NOLINTBEGIN(bugprone-macro-parentheses): i is a declarator
#define FOR_CELLS(i, tile) for (long i = FIRST, end = FIRST + (tile)->cells; i < end; i += LANES)

/* With the rim. Each pass spoils one more of its outer cells, and they are never read again. */
#define FOR_CELLS_AND_RIM(i, tile) \
    for (long i = FIRST - RIM, end = FIRST + (tile)->cells + RIM; i < end; i += LANES)
// NOLINTEND(bugprone-macro-parentheses)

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
