#include "support/flow.h"

#include <petscsys.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "case/2d/map.h"

const char *const PRESSURES[ALL_MODELS] = {"hydrostatic",
                                           "nonhydrostatic",
                                           "nonhydrostatic, damping: true",
                                           "hydrostatic, coordinates: terrain",
                                           "nonhydrostatic, coordinates: terrain",
                                           "nonhydrostatic, coordinates: terrain, damping: true"};
const char *const NUMERICS[SCHEMES] = {"order: 1", "stages: 2", "reconstruction: quartic",
                                       "stages: 1"};

void check_at_most(double value, double limit, const char *text, const char *file, int line)
{
    if (value <= limit)
        return;
    print_error("%s:%d: %s is %.10g, above %.10g\n", file, line, text, value, limit);
    _fail(file, line);
}

void check_near(double value, double wanted, double tolerance, const char *text, const char *file,
                int line)
{
    if (fabs(value - wanted) <= tolerance)
        return;
    print_error("%s:%d: %s is %.17g, not %.17g to %g\n", file, line, text, value, wanted,
                tolerance);
    _fail(file, line);
}

void check_ok(TalusStatus status, const TalusError *error, const char *file, int line)
{
    if (status == TALUS_OK)
        return;
    print_error("%s:%d: %s\n", file, line, error->message);
    _fail(file, line);
}

int start_petsc(void **state)
{
    (void)state;
    return PetscInitializeNoArguments() || PetscPushErrorHandler(PetscReturnErrorHandler, NULL);
}

int stop_petsc(void **state)
{
    (void)state;
    return (int)PetscFinalize();
}

MPI_Comm first_ranks(int ranks)
{
    int rank = 0;
    MPI_Comm comm = MPI_COMM_NULL;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_split(MPI_COMM_WORLD, rank < ranks ? 0 : MPI_UNDEFINED, rank, &comm);
    return comm;
}

void data_path(const char *name, char *path, size_t size)
{
    const char *data = getenv("DATA");
    (void)snprintf(path, size, "%s/%s", data ? data : "", name);
    if (!data || access(path, R_OK) != 0)
        skip();
}

double uniform(uint64_t *seed, double low, double high)
{
    /* SplitMix64, whose streams from consecutive seeds are unrelated. */
    uint64_t bits = *seed += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return low + (high - low) * (double)((bits ^ (bits >> 31)) >> 11) * 0x1p-53;
}

double cell_x(const Flow *f, int cell)
{
    return map_x(f->c, cell % f->columns);
}

double cell_y(const Flow *f, int cell)
{
    const int row = cell / f->columns;
    return map_y(f->c, row);
}

Flow flow_start_with_holes(MPI_Comm comm, bool (*hole)(double x, double y), const char *text)
{
    Flow f = {.comm = comm};
    TalusError error;
    CaseSource *source = NULL;
    assert_ok(case_source_parse("test", text, &source, &error), &error);
    assert_ok(case_resolve(comm, source, &f.c, &error), &error);
    case_source_free(source);
    const CaseMap *map = f.c->map;
    f.cells = (int)f.c->mesh.cells;
    f.rows = map ? (int)map->rows : 1;
    f.columns = f.cells / f.rows;
    f.dx = f.c->mesh.dx;
    for (int k = 0; map && hole && k < (map->held.end - map->held.first) * f.columns; k++) {
        const int cell = k + (int)map->held.first * f.columns;
        map->bed[k] = hole(cell_x(&f, cell), cell_y(&f, cell)) ? NAN : map->bed[k];
    }
    assert_ok(solver_create(comm, f.c, &f.solver, &error), &error);
    f.progress = solver_progress(f.solver);
    double **fields[] = {&f.x, &f.bed, &f.h, &f.u, &f.v, &f.w, &f.q, &f.spare};
    double *block = calloc((size_t)COUNT(fields) * (f.cells + 1), sizeof *block);
    for (int k = 0; k < COUNT(fields); k++)
        *fields[k] = block + (size_t)k * (f.cells + 1);
    if (!map) {
        flow_gather(&f, FIELD_X, f.x);
        flow_gather(&f, FIELD_BED, f.bed);
    }
    flow_read(&f);
    return f;
}

Flow flow_start(MPI_Comm comm, const char *format, ...)
{
    char text[8192];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    assert_in_range(length, 1, sizeof text - 1);
    return flow_start_with_holes(comm, NULL, text);
}

bool flow_step(Flow *f)
{
    if (f->progress->status != FLOW_RUNNING)
        return false;
    TalusError error;
    assert_ok(solver_step(f->solver, INFINITY, 0, &error), &error);
    return true;
}

/* A cell that the flow has not reached gives 0, whatever the field's background. */
static void read_tiles(const Flow *f, Field field, double *whole)
{
    for (int64_t part = 0; part < solver_parts(f->solver, field); part++) {
        double values[MAP_TILE * MAP_TILE];
        const Box box = solver_part(f->solver, field, part);
        solver_read_part(f->solver, field, part, values);
        for (int k = 0; k < COUNT(values); k++) {
            const int64_t i = box.x + k % MAP_TILE, j = box.y + k / MAP_TILE;
            if (i < f->columns && j < f->rows && !(field == FIELD_ARRIVAL_TIME && isnan(values[k])))
                whole[j * f->columns + i] = values[k];
        }
    }
}

void flow_gather(const Flow *f, Field field, double *whole)
{
    const int count = f->cells + (!f->c->map && (field == FIELD_Q || field == FIELD_X_FACE));
    memset(whole, 0, count * sizeof *whole);
    if (f->c->map)
        read_tiles(f, field, whole);
    else
        solver_read_part(f->solver, field, 0, whole + solver_part(f->solver, field, 0).x);
    MPI_Allreduce(MPI_IN_PLACE, whole, count, MPI_UINT64_T, MPI_BOR, f->comm);
}

void flow_read(Flow *f)
{
    flow_gather(f, FIELD_H, f->h);
    flow_gather(f, FIELD_U, f->u);
    if (f->c->map) {
        flow_gather(f, FIELD_V, f->v);
    } else {
        flow_gather(f, FIELD_W, f->w);
        flow_gather(f, FIELD_Q, f->q);
    }
    TalusError error;
    assert_ok(solver_measure(f->solver, &f->measures, &error), &error);
    assert_ok(solver_measure_peaks(f->solver, &f->peaks, &error), &error);
}

void flow_finish(Flow *f)
{
    while (flow_step(f))
        continue;
    flow_read(f);
}

double flow_fastest(const Flow *f)
{
    double fastest = 0;
    flow_gather(f, FIELD_U, f->u);
    if (f->c->map)
        flow_gather(f, FIELD_V, f->v);
    for (int i = 0; i < f->cells; i++)
        fastest = fmax(fastest, f->v[i] == 0 ? fabs(f->u[i]) : hypot(f->u[i], f->v[i]));
    return fastest;
}

void flow_free(Flow *f)
{
    free(f->x);
    solver_free(f->solver);
    case_free(f->c);
}
