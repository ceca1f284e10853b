/* The table of a map's kernels, for one instruction set and precision. */
#include "kernels/2d/loops.h"

const MapKernels VARIANT(map_kernels) = {.map_take_stock = IN_DOUBLE(kernel_map_take_stock),
                                         MAP_KERNEL_LIST(ENTRY)};
