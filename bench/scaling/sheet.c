#include "sheet.h"

#include <math.h>
#include <stdio.h>

#include "base/error.h"

static TalusStatus resolve(MPI_Comm comm, CaseSource *source, Sheet *sheet, TalusError *error)
{
    char cells[32];
    (void)snprintf(cells, sizeof cells, "%lld", (long long)sheet->cells);
    TRY(case_source_set(source, "parameters.cells", cells, error));
    TRY(case_source_set(source, "numerics.solver", sheet->pressure_solver, error));
    return case_resolve(comm, source, &sheet->c, error);
}

TalusStatus sheet_start(MPI_Comm comm, Sheet *sheet, TalusError *error)
{
    CaseSource *source = NULL;
    TalusStatus status = case_source_load(comm, sheet->path, &source, error);
    if (status == TALUS_OK)
        status = resolve(comm, source, sheet, error);
    case_source_free(source);
    TRY(status);
    TRY(solver_create(comm, sheet->c, &sheet->solver, error));
    return sheet_advance(sheet, 1, error);
}

TalusStatus sheet_advance(Sheet *sheet, int64_t steps, TalusError *error)
{
    for (int64_t n = 0; n < steps; n++)
        TRY(solver_step(sheet->solver, INFINITY, 0, error));
    return TALUS_OK;
}

void sheet_free(Sheet *sheet)
{
    solver_free(sheet->solver);
    case_free(sheet->c);
}

int sheet_main(int argc, char **argv, int count, const char *usage, Program *program)
{
    if (argc <= count) {
        (void)fprintf(stderr, "usage: %s %s\n", argv[0], usage);
        return TALUS_BAD_INPUT;
    }
    TalusError error;
    int rank = 0;
    TalusStatus status = talus_initialize(&argc, &argv, &error);
    if (status == TALUS_OK)
        status = error_from_mpi(MPI_Comm_rank(MPI_COMM_WORLD, &rank), &error);
    if (status == TALUS_OK)
        status = program(argv + 1, &error);
    if (status != TALUS_OK && rank == 0)
        (void)fprintf(stderr, "%s: %s\n", argv[0], error.message);
    return talus_finalize(&error) == TALUS_OK ? (int)status : TALUS_FAILED;
}
