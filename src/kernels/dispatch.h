/* What the kernels of profiles and of maps share: their instruction sets, and what they sum up. */
#ifndef TALUS_KERNELS_DISPATCH_H
#define TALUS_KERNELS_DISPATCH_H

#include <stdbool.h>

typedef struct Kernels Kernels;
typedef struct MapKernels MapKernels;

/* The sets that this build holds, widest first, and then null. */
const Kernels *kernels_built(int index);
/* Null too if that set has no mixed precision. The next one then has. */
const MapKernels *map_kernels_built(int index, bool mixed);
const char *kernels_name(const Kernels *kernels);
bool kernels_supported(const Kernels *kernels);

/* Kernels must run between these two, which make the CPU treat denormal numbers as zero. q decays
 * into them through resting grains, and x86 can take a hundred times longer over each. */
unsigned kernels_enter(void);
void kernels_leave(unsigned saved);

/* Sums are over the cells of a tile, in an order that does not depend on the vector width. */
typedef struct {
    double wave;    /* the fastest, as the CFL condition counts it */
    double kinetic; /* Σ h (u² + w²); not finite if the state is not */
} Motion;

typedef struct {
    double h, potential; /* Σ h and Σ h (z + κ h/2) */
    double max_h, max_w; /* the first as results give it: H in terrain-following coordinates */
} Stock;

#endif
