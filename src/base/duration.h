/* Lengths of wall time, as people and SLURM write them. */
#ifndef TALUS_BASE_DURATION_H
#define TALUS_BASE_DURATION_H

#include <stdbool.h>

/* Whether all of `text` is a duration: numbers with units, largest first, such as 90s, 50m, 1.5h or
 * 1d12h; or one of SLURM's M, M:S, H:M:S, D-H, D-H:M and D-H:M:S. */
bool duration_parse(const char *text, double *seconds);

#endif
