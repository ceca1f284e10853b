/* The two ends of the domain, as small corrections to a tile between kernels.
 *
 * A wall mirrors h, z and w, negates u and passes nothing; q there is an unknown. An open end
 * copies the last cell, continues the bed's slope and lets nothing in; q there is 0. */
#ifndef TALUS_SOLVER_1D_ENDS_H
#define TALUS_SOLVER_1D_ENDS_H

#include "case/case.h"
#include "kernels/1d/tile.h"

typedef struct {
    EndKind kind;
    int face;    /* its index in the tile's rows */
    int outward; /* −1 on the left, +1 on the right */
} End;

/* The ends that a tile or its ghosts reach: for most tiles, none. */
typedef struct {
    int count;
    End at[2];
} Ends;

Ends ends_near(const Case *c, int64_t first_cell, int tile_cells);

/* Before step 1: sets the cells just outside. */
void ends_fill(const Ends *ends, Tile *t);
/* Once the fluxes are known: removes those that an end forbids. */
void ends_limit_flux(const Ends *ends, const Tile *t, Work *work);
/* After step 1: adds a share of the flux out through the tile's own ends to out[0] (left) and
 * out[1]. */
void ends_add_outflow(const Ends *ends, const Tile *t, const Work *work, double share,
                      double out[2]);
/* After step 1: empties the cells outside. With `mirror`, a wall keeps one, so it is no edge. */
void ends_empty(const Ends *ends, Work *work, bool mirror);
/* Gives the face beyond a wall the q of its mirror image, which mark_edges clears. */
void ends_mirror_pressure(const Ends *ends, Tile *t);

#endif
