/* What a user should know before trusting a run. Every warning is one function in warnings.c. */
#ifndef TALUS_RUN_WARNINGS_H
#define TALUS_RUN_WARNINGS_H

#include <stddef.h>

#include "solver/solver.h"

typedef struct {
    const Case *c;
    const Progress *progress;
    const Measures *measures;
} Outcome;

/* Writes those that apply, one a line. */
void warnings_list(const Outcome *outcome, char *text, size_t size);

#endif
