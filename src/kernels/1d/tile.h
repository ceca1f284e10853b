/* A tile: a run of cells with its own ghosts, small enough to stay in cache through a whole step.
 *
 * Every row is indexed alike. The tile's cells are FIRST to FIRST + cells − 1, and face i is on the
 * left of cell i. Kernels also compute a rim of cells on each side, to the same bits as the
 * neighbouring tile does, so that steps 1 and 2 need one exchange of ghosts. Rows are whole vectors
 * long: there are no loop tails, and cells beyond an end of the domain are simply dry. */
#ifndef TALUS_KERNELS_1D_TILE_H
#define TALUS_KERNELS_1D_TILE_H

#include <stdalign.h>
#include <stdbool.h>

#include "kernels/surfaces.h"

enum {
    TILE_MIN = 16, /* a tile holds a power of two of cells, in this range */
    TILE_MAX = 256,
    REACH = 3,   /* step 1 is needed this many cells beyond a tile */
    STENCIL = 3, /* and a flux reads up to this many on each side of its face */
    GHOSTS = REACH + STENCIL,
    FIRST = 16,
    ROW = FIRST + TILE_MAX + FIRST,
};

typedef double Row[ROW];

typedef struct {
    /* Pivots of the cyclic reduction within the tile, level after level, from index 0. */
    Row own, left, right;
} Pivots;

/* The shape of the bed, which the paper's model does not need. */
typedef struct {
    alignas(64) Row stretch; /* √(1 + (∂x b)²) */
    Row cosine;              /* its inverse */
    Row curvature;           /* ∂x ∂x b, smoothed */
} Ground;

/* The rows are in the order of their use, which prefetching relies on. */
typedef struct {
    alignas(64) int cells;
    const Ground *ground; /* if the model is damped, or its coordinates follow the terrain */
    Surfaces *surfaces;   /* if the law is FRICTION_IN_PATH */
    double steepest;      /* the largest |bed_rise| */
    bool level;           /* bed_slope is 0 throughout */
    bool plain;           /* no guard can act in this stage; see kernels.h */
    bool rapid;           /* every wave runs to the right in it */
    bool stops;           /* friction may have stopped a cell in it */
    bool thick;           /* every cell counts as reached by the flow, and so does its speed */
    bool arrived;         /* every cell has its time of arrival */

    alignas(64) Row bed_rise; /* of z, across each face */
    union {
        Row c;       /* without Sides: √(g′ h), kept for the next step unless `rapid` */
        Row start_h; /* order 2: with start_hu and start_hw, the state at the start of the step */
    };
    Row h, u, w, q;
    Row bed_slope; /* ∂x b in the model's axes, so 0 in those that follow the terrain */
    Pivots pivots;
    Row peak_h, peak_speed, peak_pressure;
    Row start_hu, start_hw;

    /* Rows that a plain tile leaves alone. */
    Row aspect;  /* a face's mean h over Δx, or 0 where q is fixed at 0 */
    Row moving;  /* if `stops`: 0 in a cell that friction stopped, else 1 */
    Row arrival; /* infinite until the flow arrives */
    Row z;
} Tile;

typedef struct {
    Row diag_l, diag_r, off, rhs_l, rhs_r;
} Elements;

/* h, u, w and the speed of waves on one side of each face, and how far z there is above its cell's
 * mean. In terrain-following coordinates `lift` is how far η is. */
typedef struct {
    Row h, u, w, c, lift;
} Sides;

/* Rows that pass from one kernel to the next. All the tiles of a rank share one set. */
typedef struct {
    double thinnest, slowest; /* lower bounds on h and |u| before step 1 */
    /* Later passes take over the rows of earlier ones, to stay in the first-level cache. */
    union {
        struct {
            alignas(64) Row mean_u;
            Row mean_c, rise, right, spread;
        } waves;
        struct {
            Row h, hu, hw, per_h; /* after step 1 */
            Row root_p;
        } cells;
    };
    union {
        struct {
            Row mass, from_left, into_right, upwind_w;
            Row share; /* the part of its outflow that a cell can supply */
        };
        struct {
            Row braking, moving; /* Δt μ p, and the tile's row of that name */
            Row celerity;        /* √(g′ κ h), for damping */
        };
        Elements elements;
        struct {
            Row impulse, coarse; /* Δt q̃, and the level before it in the back substitution */
        };
    };
    Row unlocked; /* 0 at a locked face, else 1. Not set for a plain tile. */
    /* If has_sides: the state on each side of a face, and the push of the surface within each cell.
     */
    Sides left, right;
    Row push;
    struct {
        Row h;       /* the mean of those before and after step 1 */
        Row u, w, q; /* u and w after the half step, and the q that acts in it */
    } half;
    Row column; /* κ h, in terrain-following coordinates */
} Work;

#endif
