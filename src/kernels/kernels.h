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
 * In terrain-following coordinates no tile is plain. */
#ifndef TALUS_KERNELS_KERNELS_H
#define TALUS_KERNELS_KERNELS_H

#include "kernels/tile.h"
#include "physics/scheme.h"

/* Whether the fluxes read Work's Sides, and not the cells themselves. */
static inline bool has_sides(const Scheme *s)
{
    return s->order == 2 || s->terrain;
}

/* Sums are over the cells of a tile, in an order that does not depend on the vector width. */
typedef struct {
    double wave;    /* the largest |u| + √(g′ h) */
    double kinetic; /* Σ h (u² + w²); not finite if the state is not */
} Motion;

typedef struct {
    double h, potential; /* Σ h and Σ h (z + κ h/2) */
    double max_h, max_w; /* the first as results give it: H in terrain-following coordinates */
} Stock;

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

typedef struct {
    const char *name;
#define MEMBER(result, name, parameters) result(*name) parameters;
    KERNEL_LIST(MEMBER)
#undef MEMBER
} Kernels;

/* The sets that this build holds, widest first, and then null. */
const Kernels *kernels_built(int index);
bool kernels_supported(const Kernels *kernels);

/* Kernels must run between these two, which make the CPU treat denormal numbers as zero. q decays
 * into them through resting grains, and x86 can take a hundred times longer over each. */
unsigned kernels_enter(void);
void kernels_leave(unsigned saved);

#endif
