/* A tile of a map: a square of cells, the ground under and around it, and the planes that a step
 * works in.
 *
 * A Square holds the tile's own cells, row after row. A Plane has a halo too, and cell (i, j) is at
 * ORIGIN + j PITCH + i. The faces to a cell's west and south, and its south-west corner, share its
 * index. Kernels compute a rim of cells to the same bits as the neighbours do, so a hydrostatic
 * step needs one exchange of ghosts. A loop may run past the end of a row, into places that nothing
 * reads.
 *
 * In mixed precision a Scalar is a float, while the solver is compiled for doubles. So it reads no
 * Plane once a tile is made, and reads a Patch through mosaic.h's patch_value. */
#ifndef TALUS_KERNELS_2D_TILE_H
#define TALUS_KERNELS_2D_TILE_H

#include <stdalign.h>
#include <stdbool.h>
#include <stdint.h>

#include "kernels/surfaces.h"
#include "simd/scalar.h"

enum {
    SIDE = 16,
    HALO = 4,
    PITCH = SIDE + 2 * HALO,
    ORIGIN = HALO * PITCH + HALO + 6, /* so that most loops start on a whole vector */
    PLANE_SIZE = PITCH * (PITCH + 2),
    POSTS = SIDE + 1, /* corners along a side. Neighbouring tiles both hold those between them. */
};

typedef double Square[SIDE * SIDE];
typedef Scalar Plane[PLANE_SIZE];

/* The index in a Plane of index k of a Square. */
static inline int plane_index(int k)
{
    return ORIGIN + k / SIDE * PITCH + k % SIDE;
}

/* What a cell is. A face between the map and a cell outside it is a wall or open, as that cell
 * says. */
enum { OUTSIDE_OPEN = -1, OUTSIDE_WALL = 0, INSIDE = 1 };

typedef struct {
    bool bounded; /* some cell in the planes is outside the map */
    alignas(64) Plane kind;
    Plane rise[2];         /* of z across each face: 0 at a wall, and continued at an open face */
    Plane stretch, cosine; /* √(1 + |∇b|²), and its inverse */
    union {
        Plane slope[2]; /* ∇b, unless the coordinates follow the terrain */
        Plane spin[2];  /* if they do; see physics/relief.h */
    };
    Plane tip[3], bend[3]; /* then also R, and the smoothed B */
} Relief;

/* A Relief as the kernels of mixed precision see it. */
enum { RELIEF_PLANES = 13 };
typedef struct {
    bool bounded;
    alignas(64) float planes[RELIEF_PLANES][PLANE_SIZE];
} RoundedRelief;
_Static_assert(sizeof(Relief) == 64 + RELIEF_PLANES * sizeof(Plane), "both have the same planes");

/* What is known of the ground apart from the step, whatever its precision. */
typedef struct {
    alignas(64) Square z;
    Square stretch;
    int8_t kind[PLANE_SIZE];
} Terrain;

/* The flow. A hydrostatic one has no w and no q. */
typedef struct { // NOLINT(clang-analyzer-optin.performance.Padding): a message begins with calm
    double calm; /* the solver's Calm, which travels with the rest */
    alignas(64) Square h;
    Square u[2], w;
    double q[POSTS * POSTS];
} Cells;

/* The largest values so far: h, the square of the speed along the ground, and p. */
typedef struct {
    alignas(64) Square h;
    Square speed, pressure;
    Square arrival; /* infinite until the flow arrives */
} Marks;

enum {
    OWN_ENTRY = 4, /* of the nine in a row of the matrix */
    OVERRUN = 16,  /* the most by which a loop over a patch passes its end */
    POST_PITCH = POSTS + 1,
    POST_ROOM = ((POSTS + 1) * POST_PITCH + OVERRUN + 7) / 8 * 8,
};

/* A grid of corners with the 9-point system on it. Each array has a zero between its rows, and
 * zeros before and after them. The matrix is symmetric, so the entries before a row's own are
 * those of its neighbours' rows. In a tile, the matrix and the right side are the part that its own
 * cells add. */
typedef struct {
    long columns, rows, pitch;
    bool mixed;
    Scalar *a[3][3]; /* by the neighbour's row and column */
    Scalar *rhs, *x;
    Scalar *norm;   /* Σ|row| of the matrix, and then its inverse; 0 where there is no unknown */
    Scalar *part;   /* a residual */
    Scalar *moving; /* on a tile's first level: how many of a corner's cells were not stopped */
} Patch;

/* What step 3 keeps of a tile between posing the system and applying its solution, at the pitch of
 * its patch. */
typedef struct {
    alignas(64) double height[POST_ROOM]; /* each corner's mean H */
    double limit[POST_ROOM];              /* the most that q may carry; 0 at an edge of the flow */
    double q[POST_ROOM];                  /* the old one, so limited */
    double thickest;                      /* of the heights where there is an unknown */
} Posts;

/* What each cell adds to the system, at the same pitch, from the second row on and amid zeros. */
typedef struct {
    alignas(64) Scalar a[10][POST_ROOM]; /* for each pair of its corners */
    Scalar rhs[4][POST_ROOM], moving[POST_ROOM];
} Elements;

/* A vector of a plane: its first index, and from LANE_BITS up a bit for each lane that is needed.
 */
typedef uint32_t Place;
enum { LANE_BITS = 16 };

typedef struct {
    long count;
    Place at[PITCH * PITCH];
} Places;

/* Planes that pass from one kernel to the next. All the tiles of a rank share one set. */
typedef struct {
    Surfaces *surfaces;             /* the tile's, if the law is FRICTION_IN_PATH */
    const char *next_tile, *system; /* what is to be fetched next of each; see fetch_ahead */
    /* The cells at or beside a wet one, within ever narrower rims. */
    Places predicted, rationed, updated, own;
    Places idle, own_idle; /* the rest, of the last two */
    int visited;           /* the cells in the first */
    bool flooded;          /* these are the lists of a tile that is wet throughout */
    bool thorough;         /* takes no short cut */

    alignas(64) Plane h;
    Plane u[2], w, q; /* with h, the old state of the tile and its neighbours */
    Plane column;     /* κ h */
    Plane head;       /* see physics/limits.h */
    /* Half the rise across a cell, along x and along y. */
    struct {
        Plane h, surface, u[2], w;
    } halves[2];
    struct {
        Plane h, u[2], w;
    } half, next; /* after the half step, and after the whole */
    struct {
        alignas(64) Plane unlocked, mass, carried, push_l, push_r, upwind_t, upwind_w;
        Places wet, dry, doubtful; /* the last may be locked */
    } faces[2];
    Plane hu[2], hw, per_h;
    Plane bearing;  /* the mean of h before and after step 1 */
    Plane pressure; /* 2 q in each cell */
    Plane height;   /* each corner's mean H, before step 1 and then for the bearing */
    Plane moving;   /* 0 in a cell that step 2 stopped, else 1 */
    Plane load;     /* each corner's H q */
    Elements elements;
} MapWork;

#endif
