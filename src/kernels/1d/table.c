/* The table of one instruction set's kernels. */
#include "kernels/1d/loops.h"

const Kernels PASTE(kernels, TALUS_ISA) = {.name = QUOTE(TALUS_ISA), KERNEL_LIST(ENTRY)};
