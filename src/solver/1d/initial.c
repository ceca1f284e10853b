/* The state at t = 0. */
#include <math.h>

#include "solver/1d/line.h"
#include "solver/checks.h"

static void survey_bed(const Line *s, int k, Tally *tally)
{
    const Tile *t = &s->grid.tiles[k];
    for (int i = FIRST; i < FIRST + grid_cells_inside(&s->grid, k); i++)
        tally_bed(&s->base, tally, t->z[i], fabs(t->bed_rise[i]));
}

static void fill_flow(const Line *s, int k, Tally *tally)
{
    Tile *t = &s->grid.tiles[k];
    const int cells = grid_cells_inside(&s->grid, k);
    const CaseCells rows = {.h = t->h + FIRST,
                            .u = t->u + FIRST,
                            .w = s->base.scheme.nonhydrostatic ? t->w + FIRST : NULL};
    case_sample(s->base.c, grid_first_cell(&s->grid, k), cells, rows);
    for (int i = FIRST; i < FIRST + t->cells; i++) {
        if (s->base.scheme.terrain)
            t->h[i] *= t->ground->stretch[i];
        if (t->h[i] <= s->base.scheme.dry)
            t->u[i] = t->w[i] = 0;
        t->arrival[i] = INFINITY;
        if (t->h[i] != 0)
            tally_release(tally, t->z[i], t->h[i],
                          fmax(ground_speed(t, i, t->u[i]), hypot(t->u[i], t->w[i])));
    }
}

TalusStatus initial_state(Line *s, TalusError *error)
{
    const Case *c = s->base.c;
    Tally tally = start_tally();
    for (int k = 0; k < s->grid.count; k++) {
        s->notes[k].ends = ends_near(c, grid_first_cell(&s->grid, k), s->grid.tile_cells);
        fill_bed(s, k);
        survey_bed(s, k, &tally);
        fill_flow(s, k, &tally);
        if (s->plots)
            parcel_begin(&s->base, parcel_of(s, k), s->grid.tiles[k].z + FIRST, &tally);
    }
    return solver_begin(&s->base, tally, adopt_tiles(s, error), error);
}
