/* A tile: a run of cells with its own ghosts, small enough to stay in cache through a whole step.
 *
 * Every row is indexed alike. The tile's cells are FIRST to FIRST + cells − 1, and face i is on the
 * left of cell i. Kernels also compute a rim of cells on each side, to the same bits as the
 * neighbouring tile does, so that steps 1 and 2 need one exchange of ghosts. Rows are whole vectors
 * long: there are no loop tails, and cells beyond an end of the domain are simply dry. */
#ifndef TALUS_KERNELS_TILE_H
#define TALUS_KERNELS_TILE_H

#include <stdalign.h>

enum {
    TILE_MIN = 16, /* a tile holds a power of two of cells, in this range */
    TILE_MAX = 256,
    GHOSTS = 5, /* how far steps 1 and 2 reach at order 2 */
    FIRST = 16,
    ROW = FIRST + TILE_MAX + FIRST,
};

typedef double Row[ROW];

typedef struct {
    /* Pivots of the cyclic reduction within the tile, level after level, from index 0. */
    Row own, left, right;
} Pivots;

/* The rows are in the order of their use, which prefetching relies on. */
typedef struct {
    alignas(64) int cells;
    alignas(64) Row h;
    Row u;
    Row bed_rise; /* of z, across each face */
    Row w, q;
    Row bed_slope; /* ∂x b */

    /* Left by step 2 for step 3. */
    Row aspect; /* a face's mean h over Δx, or 0 where q is fixed at 0 */
    Row moving; /* 0 in a cell that friction stopped, else 1 */
    Pivots pivots;

    Row peak_h, peak_speed, peak_pressure;
    Row arrival; /* infinite until the flow arrives */

    Row start_h, start_hu, start_hw; /* at the start of a step of order 2 */
    Row z;
} Tile;

typedef struct {
    Row diag_l, diag_r, off, rhs_l, rhs_r;
} Elements;

/* h, u, w and √(g′ h) on one side of each face. */
typedef struct {
    Row h, u, w, c;
} Sides;

/* Rows that pass from one kernel to the next. All the tiles of a rank share one set. */
typedef struct {
    alignas(64) Row head; /* u² + 4 g′ h: the square of the speed at which a cell could spread */
    Row unlocked;         /* 0 at a locked face, else 1 */
    /* Later passes take over the rows of earlier ones, so that all stay in the first-level cache.
     */
    union {
        struct {
            Row c, mean_u, mean_c, rise, left, right, spread;
        } waves;
        struct {
            Row hu, hw, per_h; /* after step 1 */
            Row root_p;
            Row share; /* the part of its outflow that a cell can supply */
        } cells;
    };
    union {
        struct {
            Row mass, from_left, into_right, upwind_w;
        };
        Elements elements;
        struct {
            Row impulse, coarse; /* Δt q̃, and the level before it in the back substitution */
        };
    };
    /* Order 2: the state on each side of a face, and half of each cell's rise in h + z and in z. */
    Sides left, right;
    Row half_surface, half_bed;
} Work;

#endif
