/* The state at t = 0, and the limits that follow from it. */
#include <math.h>

#include "solver/checks.h"
#include "solver/state.h"

enum { MAX_RISE, MAX_MINUS_Z, MAX_TOP, MAX_SPEED };

static void survey_bed(const Solver *s, int k, Tally *tally)
{
    const Tile *t = &s->grid.tiles[k];
    /* Along the bed no slope accelerates a flow by more than g. */
    const double most = s->scheme.terrain ? s->scheme.dx : INFINITY;
    for (int i = FIRST; i < FIRST + grid_cells_inside(&s->grid, k); i++) {
        tally_raise(tally, MAX_MINUS_Z, -t->z[i]);
        tally_raise(tally, MAX_RISE, fmin(fabs(t->bed_rise[i]), most));
    }
}

static void fill_flow(const Solver *s, int k, Tally *tally)
{
    Tile *t = &s->grid.tiles[k];
    const int cells = grid_cells_inside(&s->grid, k);
    const CaseCells rows = {
        .h = t->h + FIRST, .u = t->u + FIRST, .w = s->scheme.nonhydrostatic ? t->w + FIRST : NULL};
    case_sample(s->c, grid_first_cell(&s->grid, k), cells, rows);
    for (int i = FIRST; i < FIRST + t->cells; i++) {
        if (s->scheme.terrain)
            t->h[i] *= t->ground->stretch[i];
        if (t->h[i] <= s->scheme.dry)
            t->u[i] = t->w[i] = 0;
        t->arrival[i] = INFINITY;
        if (t->h[i] == 0)
            continue;
        /* The thickness counts twice, since the tip of a dam break runs at 2√(g h). */
        tally_raise(tally, MAX_TOP, t->z[i] + 2 * t->h[i]);
        tally_raise(tally, MAX_SPEED, fmax(ground_speed(t, i, t->u[i]), hypot(t->u[i], t->w[i])));
    }
}

TalusStatus initial_state(Solver *s, TalusError *error)
{
    const Case *c = s->c;
    Tally tally = {.max = {[MAX_TOP] = -INFINITY, [MAX_MINUS_Z] = -INFINITY}};
    for (int k = 0; k < s->grid.count; k++) {
        s->notes[k].ends = ends_near(c, grid_first_cell(&s->grid, k), s->grid.tile_cells);
        fill_bed(s, k);
        survey_bed(s, k, &tally);
        fill_flow(s, k, &tally);
    }
    TRY(tally_combine(&s->tallier, &tally, error));
    s->progress = (Progress){.status = FLOW_RUNNING, .frame_due = true, .sample_due = true};
    TRY(review_start(s, adopt_tiles(s, error), error));

    /* A thin sheet at rest has slow waves, but the speed that it gains in a step must obey the CFL
     * condition too. */
    const double g = s->scheme.g;
    s->longest_step = c->mesh.dx * sqrt(c->time.cfl / (2 * g * tally.max[MAX_RISE]));
    s->history.free_fall =
        sqrt(2 * g * (tally.max[MAX_TOP] + tally.max[MAX_MINUS_Z])) + tally.max[MAX_SPEED];
    s->history.wave_limit = 1e3 * (s->wave + s->history.free_fall);

    Measures measures;
    TRY(solver_measure(s, &measures, error));
    s->history.volume_initial = measures.volume;
    return TALUS_OK;
}
