/* What a map's case puts on the ground, for the pictures of its results. */
#ifndef TALUS_SOLVER_2D_SITE_H
#define TALUS_SOLVER_2D_SITE_H

#include "solver/solver.h"

/* Whether there is more to mark than a release that the first frame shows. */
bool site_is_marked(const Case *c);

/* The variable `site` on a tile of this rank's own rows. A release or earthworks count where they
 * exceed output.front_thickness. */
void site_marks(const Case *c, Box tile, double *marks);

#endif
