/* A profile's side of the seam. */
#include "solver/1d/line.h"

#include <stdlib.h>
#include <string.h>

#include "solver/checks.h"

static void inherit(Solver *solver, Solver *spent)
{
    Line *s = line_of(solver);
    s->grid.comm = MPI_COMM_NULL;
    if (spent && line_of(spent)->grid.cells == solver->c->mesh.cells) {
        s->grid = line_of(spent)->grid;
        line_of(spent)->grid = (Grid){.comm = MPI_COMM_NULL};
    }
}

static TalusStatus allocate_notes(Line *s, TalusError *error)
{
    s->notes = calloc((size_t)s->grid.count + 1, sizeof *s->notes);
    s->work = aligned_alloc(alignof(Work), sizeof *s->work);
    const bool shaped = s->grid.count > 0 && (s->base.scheme.damped || s->base.scheme.terrain);
    if (shaped)
        s->grounds = aligned_alloc(alignof(Ground), s->grid.count * sizeof(Ground));
    const bool plotted = s->grid.count > 0 && path_exists(s->base.c);
    if (plotted)
        s->plots = calloc((size_t)s->grid.count, sizeof *s->plots);
    if (!s->notes || !s->work || (shaped && !s->grounds) || (plotted && !s->plots))
        return error_failure(error, "not enough memory for the solver");
    memset(s->work, 0, sizeof *s->work);
    return TALUS_OK;
}

static TalusStatus create_pressure(Line *s, TalusError *error)
{
    if (!s->base.scheme.nonhydrostatic || s->grid.count == 0)
        return TALUS_OK;
    if (s->base.c->numerics.solver == SOLVER_PETSC)
        return ksp_create(&s->grid, &s->pressure, error);
    return cyclic_create(&s->grid, s->kernels, &s->pressure, error);
}

static TalusStatus start(Solver *solver, TalusError *error)
{
    Line *s = line_of(solver);
    s->kernels = kernels_built(solver->isa);
    s->method = method_of(&solver->scheme);
    if (s->grid.cells == 0)
        TRY(grid_create(solver->comm, solver->c->mesh.cells, &s->grid, error));
    else
        grid_clear(&s->grid);
    TRY(error_agree(solver->comm, allocate_notes(s, error), error));
    TRY(error_agree(solver->comm, create_pressure(s, error), error));
    return initial_state(s, error);
}

static void clear(Solver *solver)
{
    Line *s = line_of(solver);
    if (s->pressure)
        s->pressure->destroy(s->pressure);
    grid_free(&s->grid);
    free(s->grounds);
    free(s->plots);
    free(s->notes);
    free(s->work);
}

static void report(const Solver *solver, Tally *tally)
{
    const Line *s = line_of(solver);
    for (int k = 0; k < s->grid.count; k++) {
        const Motion *motion = &s->notes[k].motion;
        tally_raise(tally, MAX_WAVE, isfinite(motion->kinetic) ? motion->wave : INFINITY);
        tally_raise(tally, MAX_RESTLESS, s->grid.seams[k].quiet < s->method->count);
        sum_add(&tally->sum[SUM_KINETIC], motion->kinetic);
    }
    sum_add(&tally->sum[SUM_OUTFLOW], s->outflow[0]);
    sum_add(&tally->sum[SUM_OUTFLOW], s->outflow[1]);
}

static TalusStatus locate_fault(const Solver *solver, Words *place, TalusError *error)
{
    const Line *s = line_of(solver);
    struct {
        double wave;
        int cell;
    } worst = {-1, 0};
    for (int k = 0; k < s->grid.count; k++) {
        const Tile *t = &s->grid.tiles[k];
        for (int i = FIRST; i < FIRST + grid_cells_inside(&s->grid, k); i++) {
            const bool finite = isfinite(t->h[i] * (t->u[i] * t->u[i] + t->w[i] * t->w[i]));
            const double wave =
                finite ? fabs(t->u[i]) + sqrt(s->base.scheme.g * t->h[i]) : INFINITY;
            if (wave > worst.wave) {
                worst.wave = wave;
                worst.cell = (int)grid_first_cell(&s->grid, k) + i - FIRST;
            }
        }
    }
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_DOUBLE_INT, MPI_MAXLOC, s->base.comm));
    words_append(place, "x = %g m", cell_centre(s->base.c, worst.cell));
    return TALUS_OK;
}

static int64_t parts(const Solver *solver, Field field)
{
    (void)solver, (void)field;
    return 1;
}

static Plot *plot(const Solver *solver, int64_t k)
{
    return plot_of(line_of(solver), k);
}

/* The flow, and then what it has left behind. */
enum { FIRST_PEAK = 4 };
const StateField PROFILE_STATE[] = {{"h", FIELD_H},
                                    {"u", FIELD_U},
                                    {"w", FIELD_W},
                                    {"q", FIELD_Q},
                                    {"peak_h", FIELD_PEAK_H},
                                    {"peak_speed", FIELD_PEAK_SPEED},
                                    {"peak_pressure", FIELD_PEAK_PRESSURE},
                                    {"arrival_time", FIELD_ARRIVAL_TIME},
                                    {"entrained", FIELD_ENTRAINED}};

enum { STATE_COUNT = sizeof PROFILE_STATE / sizeof *PROFILE_STATE };

static void read_state(const Solver *solver, int index, int64_t part, double *values)
{
    (void)part;
    copy_field(line_of(solver), PROFILE_STATE[index].field, FROM_TILES, values);
}

static TalusStatus take_fields(Line *s, int from, int to, StateSource *source, void *context,
                               TalusError *error)
{
    double *values = malloc(((size_t)line_part(&s->base, FIELD_Q, 0).columns + 1) * sizeof *values);
    TalusStatus status = values ? TALUS_OK : error_memory(error);
    for (int k = from; k < to && status == TALUS_OK; k++) {
        const Field field = PROFILE_STATE[k].field;
        status = source(context, k, line_part(&s->base, field, 0), values, error);
        if (status == TALUS_OK)
            copy_field(s, field, INTO_TILES, values);
    }
    free(values);
    return error_agree(s->base.comm, status, error);
}

static TalusStatus restore(Solver *solver, StateSource *source, void *context, TalusError *error)
{
    Line *s = line_of(solver);
    TRY(take_fields(s, 0, FIRST_PEAK, source, context, error));
    TRY(review_start(solver, adopt_tiles(s, error), error));
    /* Last, since adopting the tiles raises peaks without their neighbours' q. */
    return take_fields(s, FIRST_PEAK, solver_state_fields(solver).count, source, context, error);
}

const SolverOps PROFILE_OPS = {.size = sizeof(Line),
                               .inherit = inherit,
                               .start = start,
                               .clear = clear,
                               .advance = advance_tiles,
                               .report = report,
                               .locate_fault = locate_fault,
                               .measure = line_measure,
                               .measure_peaks = line_measure_peaks,
                               .read_gauges = line_read_gauges,
                               .parts = parts,
                               .part = line_part,
                               .read = line_read,
                               .plot = plot,
                               .state = {PROFILE_STATE, STATE_COUNT},
                               .read_state = read_state,
                               .restore = restore};
