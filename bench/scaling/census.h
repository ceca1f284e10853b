/* Counts what a program sends, PETSc included, through MPI's profiling interface. */
#ifndef TALUS_BENCH_SCALING_CENSUS_H
#define TALUS_BENCH_SCALING_CENSUS_H

#include <stdbool.h>
#include <stdint.h>

enum { CENSUS_RANKS = 64 };

typedef struct {
    int64_t messages, bytes;
} Flow;

typedef struct {
    Flow to[CENSUS_RANKS]; /* by rank in MPI_COMM_WORLD */
    Flow collectives;      /* calls, and the bytes that each leaves on a rank */
    bool incomplete;       /* there were more ranks or persistent requests than it has room for */
} Census;

/* What this rank has sent since the last call. */
Census census_take(void);

#endif
