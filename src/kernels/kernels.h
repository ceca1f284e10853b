/* The vector kernels. Each works on one tile, and is built for every instruction set. */
#ifndef TALUS_KERNELS_KERNELS_H
#define TALUS_KERNELS_KERNELS_H

#include "kernels/tile.h"
#include "physics/scheme.h"

/* Which part of a time step is being taken. Order 1 has a whole step only. */
typedef enum { STAGE_WHOLE, STAGE_PREDICT, STAGE_CORRECT } Stage;

/* Sums are over the cells of a tile, in an order that does not depend on the vector width. */
typedef struct {
    double wave;    /* the largest |u| + √(g′ h) */
    double kinetic; /* Σ h (u² + w²); not finite if the state is not */
} Motion;

typedef struct {
    double h, potential; /* Σ h and Σ h (z + h/2) */
    double max_h, max_w, max_speed;
} Stock;

// clang-format off
#define KERNEL_LIST(X)                                                                           \
    /* Step 1: fluxes and locks at faces; then h, and hu and hw in the work rows. */             \
    X(void, fluxes, (const Scheme *, const Tile *, Work *))                                      \
    X(void, transport, (const Scheme *, Stage, Tile *, Work *))                                  \
    /* Step 2: the thin-film rules on q; then u and w. */                                        \
    X(void, mark_edges, (const Scheme *, Tile *))                                                \
    X(void, friction, (const Scheme *, Stage, Tile *, Work *))                                   \
    /* Step 3: an element for each cell; those joined into the one at FIRST; the impulse at */   \
    /* every face, from that at the two ends; and its effect on u, w and q. */                   \
    X(void, assemble, (const Scheme *, const Tile *, Work *))                                    \
    X(void, reduce, (Tile *, Work *))                                                            \
    X(void, expand, (const Tile *, double left, double right, Work *))                           \
    X(void, project, (const Scheme *, Stage, Tile *, const Work *))                              \
    /* Diagnostics: peaks at every step, and the rest on demand. */                              \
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
