/* The vector kernels of a map. Each works on one tile, and is built for every instruction set. The
 * scheme is order 2 in one stage. */
#ifndef TALUS_KERNELS_2D_KERNELS_H
#define TALUS_KERNELS_2D_KERNELS_H

#include "kernels/2d/tile.h"
#include "kernels/dispatch.h"
#include "physics/scheme.h"

/* Step 1 also gives h to this many cells around a tile, since a corner needs its four. */
static inline int rim_of(const Scheme *s)
{
    return s->nonhydrostatic;
}

typedef enum { WET_NOWHERE, WET_AROUND, WET_WITHIN } Wetness;

// clang-format off
#define MAP_KERNEL_LIST(X)                                                                         \
    /* Starts the work from a tile and its neighbours, by row and column and null if absent. */    \
    /* Unless it is `needed`, a tile with no wet cell in or beside it goes no further. */          \
    X(Wetness, map_survey, (const Scheme *, const Cells *const near[9], bool needed,               \
                            const Relief *, MapWork *))                                            \
    /* Step 1: slopes and the half step's momenta; fluxes; locks; and the new h and momenta. */    \
    /* The last gives the new cells their h, and returns the flux out of the map. */               \
    X(void, map_predict, (const Scheme *, const Relief *, MapWork *))                              \
    X(void, map_fluxes, (const Scheme *, const Relief *, MapWork *))                               \
    X(void, map_lock, (const Scheme *, const Relief *, MapWork *))                                 \
    X(double, map_transport, (const Scheme *, const Relief *, const Cells *from, MapWork *,        \
                              Cells *to))                                                          \
    /* Step 2, over the half step or the whole: the old q acts, and then friction. The last */     \
    /* gives the new cells their velocity, and says whether every face of the tile is locked. */   \
    X(void, map_press_half_step, (const Scheme *, const Relief *, MapWork *))                      \
    X(void, map_brake_half_step, (const Scheme *, const Relief *, MapWork *))                      \
    X(void, map_press, (const Scheme *, const Relief *, Posts *, MapWork *))                       \
    X(bool, map_brake, (const Scheme *, const Relief *, MapWork *, Cells *))                       \
    /* Step 3: the tile's part of the system, and the effect of the impulse that solves it. */     \
    X(void, map_assemble, (const Scheme *, const Relief *, Posts *, const Patch *, MapWork *))     \
    X(void, map_project, (const Scheme *, const Relief *, const Posts *, const Patch *,            \
                          const Cells *from, Cells *to))                                           \
    /* The parts of a multigrid cycle; see multigrid.c. */                                         \
    X(void, patch_norm, (const Patch *))                                                           \
    X(void, patch_start, (const Patch *))                                                          \
    X(void, patch_residual, (const Patch *, const Patch *next))                                    \
    X(void, patch_relax, (const Patch *, double weight))                                           \
    X(void, patch_coarsen, (const Patch *fine, const Patch *coarse, Scalar *scratch))              \
    X(void, patch_correct, (const Patch *fine, const Patch *coarse, Scalar *scratch))              \
    /* The peaks, of the cells that changed or if that is null of all. */                          \
    X(Motion, map_track, (const Scheme *, double time, const Relief *, const Cells *,              \
                          const Places *changed, Marks *))
// clang-format on

/* Sums and maxima, on demand. They are in double, whatever the step's precision. */
typedef Stock TakeStock(const Scheme *, const Terrain *, const Cells *);

struct MapKernels {
#define MEMBER(result, name, parameters) result(*name) parameters;
    MAP_KERNEL_LIST(MEMBER)
#undef MEMBER
    TakeStock *map_take_stock;
};

#endif
