/* A map's side of the seam. */
#include "solver/2d/mosaic.h"

#include <stdlib.h>
#include <string.h>

#include "solver/checks.h"

enum { MOVING = 1, HEMMED_IN = 2 }; /* in MAX_RESTLESS */
enum { STEPS_A_BALANCE = 8 };

static void inherit(Solver *solver, Solver *spent)
{
    (void)spent;
    mosaic_of(solver)->halo = (Halo){.cells = MPI_DATATYPE_NULL};
    for (int k = 0; k < MOST_SUMS; k++)
        mosaic_of(solver)->halo.borders[k] = MPI_DATATYPE_NULL;
}

static TalusStatus allocate(Mosaic *s, TalusError *error)
{
    const size_t places = (size_t)(s->tile_columns * s->tile_rows);
    s->index = malloc(places * sizeof *s->index);
    s->firsts = calloc((size_t)s->ranks + 1, sizeof *s->firsts);
    s->cuts = calloc((size_t)s->ranks, sizeof *s->cuts);
    s->work = aligned_alloc(alignof(MapWork), sizeof *s->work);
    if (!s->index || !s->firsts || !s->cuts || !s->work)
        return error_failure(error, "not enough memory for the solver");
    memset(s->index, -1, places * sizeof *s->index);
    memset(s->work, 0, sizeof *s->work);
    return TALUS_OK;
}

static TalusStatus start(Solver *solver, TalusError *error)
{
    Mosaic *s = mosaic_of(solver);
    s->kernels = map_kernels_built(solver->isa, solver->scheme.mixed);
    s->map = solver->c->map;
    s->tile_columns = map_tiles(s->map->columns);
    s->tile_rows = map_tiles(s->map->rows);
    TRY_MPI(MPI_Comm_rank(solver->comm, &s->rank));
    TRY_MPI(MPI_Comm_size(solver->comm, &s->ranks));
    const Band band = map_band(s->map->rows, s->rank, s->ranks);
    const bool own = band.first == s->map->own.first && band.end == s->map->own.end;
    TRY(error_agree(
        solver->comm,
        own ? allocate(s, error)
            : error_failure(error, "a map must run on the ranks that resolved its case"),
        error));
    return mosaic_release(s, error);
}

static void clear(Solver *solver)
{
    Mosaic *s = mosaic_of(solver);
    free_tiles(s);
    pool_free(&s->pool);
    pool_free(&s->system_pool);
    halo_free(&s->halo);
    free(s->tiles);
    free(s->entries);
    free(s->index);
    free(s->firsts);
    free(s->cuts);
    free(s->work);
}

static void report(const Solver *solver, Tally *tally)
{
    const Mosaic *s = mosaic_of(solver);
    for (int64_t k = 0; k < s->count; k++) {
        const MapTile *t = s->tiles[k];
        tally_raise(tally, MAX_WAVE, isfinite(t->motion.kinetic) ? t->motion.wave : INFINITY);
        if (!t->worked)
            continue;
        if (t->shared.cells->calm == CALM_MOVING || t->motion.kinetic > 0)
            tally_raise(tally, MAX_RESTLESS, is_hemmed_in(s, t) ? HEMMED_IN : MOVING);
        sum_add(&tally->sum[SUM_KINETIC], t->motion.kinetic);
        sum_add(&tally->sum[SUM_OUTFLOW], t->outflow);
    }
}

static TalusStatus regroup(Solver *solver, const Tally *tally, TalusError *error)
{
    Mosaic *s = mosaic_of(solver);
    if (tally->max[MAX_RESTLESS] == HEMMED_IN)
        return grow_tiles(s, error);
    return s->ranks > 1 && solver->progress.steps % STEPS_A_BALANCE == 0 ? balance_tiles(s, error)
                                                                         : TALUS_OK;
}

static TalusStatus locate_fault(const Solver *solver, Words *place, TalusError *error)
{
    const Mosaic *s = mosaic_of(solver);
    struct {
        double wave;
        int entry;
    } worst = {-1, 0};
    int cell = 0;
    for (int64_t n = 0; n < s->count; n++)
        for (int k = 0; k < SIDE * SIDE; k++) {
            const Cells *c = s->tiles[n]->shared.cells;
            const double speed = hypot(c->u[0][k], c->u[1][k]);
            const double wave = isfinite(c->h[k] * (speed * speed + c->w[k] * c->w[k]))
                                    ? speed + sqrt(solver->scheme.g * c->h[k])
                                    : INFINITY;
            if (wave > worst.wave) {
                worst.wave = wave;
                worst.entry = (int)(s->firsts[s->rank] + n);
                cell = k;
            }
        }
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_DOUBLE_INT, MPI_MAXLOC, solver->comm));
    const TileEntry *e = &s->entries[worst.entry];
    TRY_MPI(MPI_Bcast(&cell, 1, MPI_INT, e->rank, solver->comm));
    words_append(place, "x = %.10g m, y = %.10g m",
                 map_centre(solver->c, 0, (int64_t)e->x * SIDE + cell % SIDE),
                 map_centre(solver->c, 1, (int64_t)e->y * SIDE + cell / SIDE));
    return TALUS_OK;
}

static Plot *plot(const Solver *solver, int64_t k)
{
    const Mosaic *s = mosaic_of(solver);
    return k < s->count ? s->tiles[k]->plot : NULL;
}

const SolverOps MAP_OPS = {.size = sizeof(Mosaic),
                           .inherit = inherit,
                           .start = start,
                           .clear = clear,
                           .advance = mosaic_advance,
                           .report = report,
                           .regroup = regroup,
                           .locate_fault = locate_fault,
                           .measure = mosaic_measure,
                           .measure_peaks = mosaic_measure_peaks,
                           .read_gauges = mosaic_read_gauges,
                           .parts = mosaic_parts,
                           .part = mosaic_part,
                           .read = mosaic_read,
                           .plot = plot,
                           .state = {MAP_STATE, MAP_STATE_COUNT},
                           .read_state = mosaic_read_state,
                           .restore = mosaic_restore};
