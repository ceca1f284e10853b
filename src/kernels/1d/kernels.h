/* The vector kernels. Each works on one tile, and is built for every instruction set.
 *
 * Much of the scheme is guards for dry, thin and resting ground: locks, rationing, the speed cap
 * and the rules for q at an edge. A tile is *plain* in a stage once bounds on its state have shown
 * that none of them can act, and it then runs the same loops compiled without them, to the same
 * result. The solver sets Tile.plain as a stage begins; `survey` and `transport` may clear it.
 *
 * A plain tile is also *rapid* if all of it is supercritical towards +x, as most of an avalanche
 * is. The HLL flux there is the upwind one, which needs no wave speeds and no friction.
 *
 * In terrain-following coordinates, or on ground that varies, no tile is plain. */
#ifndef TALUS_KERNELS_1D_KERNELS_H
#define TALUS_KERNELS_1D_KERNELS_H

#include "kernels/1d/tile.h"
#include "kernels/dispatch.h"
#include "physics/scheme.h"

/* Whether the fluxes read Work's Sides, and not the cells themselves. */
static inline bool has_sides(const Scheme *s)
{
    return s->order == 2 || s->terrain;
}

// clang-format off
#define KERNEL_LIST(X)                                                                           \
    /* Step 1: bounds and locks; states at faces, for order 2; fluxes; and h, hu and hw in */    \
    /* the work rows. */                                                                         \
    X(void, survey, (const Scheme *, Tile *, Work *))                                            \
    X(void, reconstruct, (const Scheme *, const Tile *, Work *))                                 \
    X(void, brake_half_step, (const Scheme *, const Tile *, Work *)) /* part of that */          \
    X(void, fluxes, (const Scheme *, const Tile *, Work *))                                      \
    X(void, transport, (const Scheme *, const Stage *, Tile *, Work *))                          \
    /* Step 2: the h that one stage bears; the thin-film rules on q; its curvature, for */       \
    /* quartics; and the new h, u and w. */                                                      \
    X(void, find_mean_h, (const Tile *, Work *))                                                 \
    X(void, mark_edges, (const Scheme *, Tile *, const Work *))                                  \
    X(void, refine_lift, (const Scheme *, const Tile *, Work *))                                 \
    X(void, friction, (const Scheme *, const Stage *, Tile *, Work *))                           \
    /* Step 3: an element for each cell; those joined into the one at FIRST; the impulse at */   \
    /* every face, from that at the two ends; and its effect on u, w and q. */                   \
    X(void, assemble, (const Scheme *, const Tile *, Work *))                                    \
    X(void, reduce, (Tile *, Work *))                                                            \
    X(void, expand, (const Tile *, double left, double right, Work *))                           \
    X(void, project, (const Scheme *, Tile *, const Work *))                                     \
    /* Diagnostics: peaks at every step, and the rest on demand. */                              \
    X(void, find_c, (const Scheme *, Tile *))                                                    \
    X(Motion, track, (const Scheme *, double time, Tile *))                                      \
    X(void, diagnose_w, (const Scheme *, Tile *))                                                \
    X(Stock, take_stock, (const Scheme *, const Tile *))
// clang-format on

struct Kernels {
    const char *name;
#define MEMBER(result, name, parameters) result(*name) parameters;
    KERNEL_LIST(MEMBER)
#undef MEMBER
};

#endif
