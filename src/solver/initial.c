/* The state at t = 0, and the limits that follow from it. */
#include <math.h>

#include "solver/checks.h"
#include "solver/state.h"

enum { MAX_RISE, MAX_MINUS_Z, MAX_TOP, MAX_SPEED };

/* The bed of one tile and its ghosts: cells `first` on. */
typedef struct {
    int64_t first;
    double b[TILE_MAX + 2 * GHOSTS];
} Bed;

/* The rise of b + lean x across a face. Beyond a wall the bed is mirrored, and beyond an open end
 * it keeps its last slope. */
static double rise_at(const Case *c, const Bed *bed, int64_t face, double lean)
{
    const int64_t last = c->mesh.cells;
    if (face > 0 && face < last)
        return bed->b[face - bed->first] - bed->b[face - bed->first - 1] + lean * c->mesh.dx;
    const bool left = face <= 0;
    const int64_t beyond = left ? -face : face - last;
    const bool wall = (left ? c->domain.left : c->domain.right) == END_WALL;
    if (wall && beyond == 0)
        return 0;
    const int64_t depth = wall && beyond < STENCIL && beyond < last ? beyond : 1;
    const int64_t inner = left ? depth : last - depth;
    const double rise = last > 1 ? bed->b[inner - bed->first] - bed->b[inner - bed->first - 1] : 0;
    return (wall ? -1 : 1) * (rise + lean * c->mesh.dx);
}

static void fill_bed(const Solver *s, int k, Tally *tally)
{
    const Case *c = s->c;
    Tile *t = &s->grid.tiles[k];
    const int64_t first = grid_first_cell(&s->grid, k), cells = c->mesh.cells;
    const int64_t end = first + t->cells + GHOSTS < cells ? first + t->cells + GHOSTS : cells;
    Bed bed = {.first = first > 0 ? first - GHOSTS : 0};
    case_sample(c, bed.first, end - bed.first, (CaseCells){.bed = bed.b});

    const double lean = -tan(c->tilt);
    for (int i = 1 - GHOSTS; i < t->cells + GHOSTS; i++) {
        t->bed_rise[FIRST + i] = rise_at(c, &bed, first + i, lean);
        t->steepest = fmax(t->steepest, fabs(t->bed_rise[FIRST + i]));
    }
    for (int i = -1; i <= t->cells; i++)
        t->bed_slope[FIRST + i] =
            (rise_at(c, &bed, first + i, 0) + rise_at(c, &bed, first + i + 1, 0)) /
            (2 * c->mesh.dx);
    for (int i = 0; i < grid_cells_inside(&s->grid, k); i++) {
        const double z = bed.b[first + i - bed.first] + lean * cell_centre(c, first + i);
        t->z[FIRST + i] = z;
        tally_raise(tally, MAX_MINUS_Z, -z);
        tally_raise(tally, MAX_RISE, fabs(t->bed_rise[FIRST + i]));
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
        fill_bed(s, k, &tally);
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
