#include "sheet.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/file.h"
#include "base/number.h"
#include "case/2d/map.h"

/* What each solver's name changes in its case. */
static const char *const SOLVERS[][3] = {
    {"cyclic", "numerics.solver", "cyclic"},  {"petsc", "numerics.solver", "petsc"},
    {"map", "model.pressure", "hydrostatic"}, {"map-nh", "model.pressure", "nonhydrostatic"},
    {"map-deep", "parameters.dx", "0.1"},
};

bool sheet_is_map(const char *solver)
{
    return strncmp(solver, "map", 3) == 0;
}

/* A map is the squarest rectangle of whole tiles. */
static TalusStatus shape(CaseSource *source, const Sheet *sheet, TalusError *error)
{
    const int64_t tiles = sheet->cells / MAP_TILE / MAP_TILE;
    int64_t rows = (int64_t)sqrt((double)tiles);
    while (rows > 1 && tiles % rows != 0)
        rows--;
    if (sheet_is_map(sheet->name))
        TRY(case_source_set(source, "parameters.rows",
                            number_format((double)(rows * MAP_TILE)).text, error));
    TRY(case_source_set(source, "parameters.cells", number_format((double)sheet->cells).text,
                        error));
    for (size_t k = 0; k < sizeof SOLVERS / sizeof *SOLVERS; k++)
        if (strcmp(sheet->name, SOLVERS[k][0]) == 0)
            return case_source_set(source, SOLVERS[k][1], SOLVERS[k][2], error);
    return error_input(error, "%s is not a solver of docs/scaling.md", sheet->name);
}

TalusStatus sheet_start(MPI_Comm comm, Sheet *sheet, TalusError *error)
{
    CaseSource *source = NULL;
    char *map =
        sheet->name && sheet_is_map(sheet->name) ? file_beside(sheet->path, "map.yaml") : NULL;
    TalusStatus status = case_source_load(comm, map ? map : sheet->path, &source, error);
    if (status == TALUS_OK && sheet->name)
        status = shape(source, sheet, error);
    if (status == TALUS_OK)
        status = case_resolve(comm, source, &sheet->c, error);
    case_source_free(source);
    free(map);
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
