/* The members' warnings, counted by kind, each with the first member's as an example. */
#ifndef TALUS_SWEEP_REMARKS_H
#define TALUS_SWEEP_REMARKS_H

#include "base/words.h"
#include "talus.h"

enum { REMARK_KINDS = 16 };

typedef struct {
    int64_t count, member;
    Words example;
} Remark;

/* Start from zeros. The kinds are kept in an order that does not depend on that of the members. */
typedef struct {
    int kinds;
    Remark remarks[REMARK_KINDS];
} Remarks;

/* Counts each line of a member's warnings. */
void remarks_add(Remarks *remarks, int64_t member, const char *lines);

#endif
