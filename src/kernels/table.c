/* The table of one instruction set's kernels. */
#include "kernels/loops.h"

#define QUOTE_(word) #word
#define QUOTE(word) QUOTE_(word)
#define ENTRY(result, name, parameters) .name = KERNEL(name),

const Kernels PASTE(kernels, TALUS_ISA) = {.name = QUOTE(TALUS_ISA), KERNEL_LIST(ENTRY)};
