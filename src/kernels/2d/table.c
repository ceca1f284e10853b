/* The table of a map's kernels, for one instruction set and precision. */
#include "kernels/2d/loops.h"

#define DOUBLE_ENTRY(result, name, parameters) .name = DOUBLE_KERNEL(name),
const MapKernels VARIANT(map_kernels) = {MAP_KERNEL_LIST(ENTRY) MAP_DOUBLE_LIST(DOUBLE_ENTRY)};
