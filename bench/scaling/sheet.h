/* What the programs of this folder share: a solver on the case in sheet.yaml or on the map
 * beside it, and their ending. */
#ifndef TALUS_BENCH_SCALING_SHEET_H
#define TALUS_BENCH_SCALING_SHEET_H

#include "solver/solver.h"

typedef struct {
    const char *path;
    const char *name; /* of the solver, or null to take the case as it is */
    int64_t cells;
    Case *c;
    Solver *solver;
} Sheet;

bool sheet_is_map(const char *solver);

/* Collective. Makes the case and the solver, and takes a first step, in which PETSc still sets
 * itself up. Free the sheet even if this fails. */
TalusStatus sheet_start(MPI_Comm comm, Sheet *sheet, TalusError *error);
TalusStatus sheet_advance(Sheet *sheet, int64_t steps, TalusError *error);
void sheet_free(Sheet *sheet);

typedef TalusStatus Program(char **arguments, TalusError *error);

/* The whole of main. `usage` names the `count` arguments, and any after those go to PETSc. */
int sheet_main(int argc, char **argv, int count, const char *usage, Program *program);

#endif
