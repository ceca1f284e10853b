/* The table of one instruction set's kernels for maps. */
#include "kernels/2d/loops.h"

const MapKernels PASTE(map_kernels, TALUS_ISA) = {MAP_KERNEL_LIST(ENTRY)};
