/* The paper's three steps, taken tile by tile.
 *
 * Steps 1 and 2 and the first half of step 3 run on a tile while it is in cache. The pressure solve
 * then joins all tiles, and a second sweep applies it. Order 2 takes up to three such stages. */
#include <string.h>

#include "solver/1d/line.h"
#include "solver/checks.h"

/* A tile that has been locked and motionless for a whole step, between two others like it, would
 * compute just what it did before. Its elements stand in the pressure system all the same. */
static bool is_asleep(const Line *s, int k)
{
    const Seam *seam = &s->grid.seams[k];
    const int stages = s->method->count;
    return seam[-1].quiet >= stages && seam[0].quiet >= stages && seam[1].quiet >= stages &&
           !s->base.never_skip && !plot_is_due(&s->base, plot_of(s, k));
}

static bool all_locked(const Work *work, int cells)
{
    for (int face = FIRST; face <= FIRST + cells; face++)
        if (work->unlocked[face] != 0)
            return false;
    return true;
}

static void transport(Line *s, const Scheme *scheme, const Stage *stage, int k)
{
    Tile *t = &s->grid.tiles[k];
    TileNote *note = &s->notes[k];
    phase_enter(&s->base.phases, PHASE_TRANSPORT);
    grid_fetch(&s->grid, k);
    ends_fill(&note->ends, t);
    if (note->ends.count > 0 && !has_sides(scheme)) /* an end may lie within the tile */
        s->kernels->find_c(scheme, t);
    t->plain = note->ends.count == 0 && !s->base.never_skip;
    s->kernels->survey(scheme, t, s->work);
    note->locked = !t->plain && all_locked(s->work, grid_cells_inside(&s->grid, k));
    if (scheme->half_step)
        ends_mirror_pressure(&note->ends, t);
    if (has_sides(scheme))
        s->kernels->reconstruct(scheme, t, s->work);
    s->kernels->fluxes(scheme, t, s->work);
    ends_limit_flux(&note->ends, t, s->work);
    s->kernels->transport(scheme, stage, t, s->work);
    ends_add_outflow(&note->ends, t, s->work, stage->share, s->outflow);
}

static void friction(Line *s, const Scheme *scheme, const Stage *stage, int k)
{
    Tile *t = &s->grid.tiles[k];
    phase_enter(&s->base.phases, PHASE_FRICTION);
    ends_empty(&s->notes[k].ends, s->work, true);
    if (stage->bears == BEARS_MEAN)
        s->kernels->find_mean_h(t, s->work);
    if (scheme->nonhydrostatic && !t->plain)
        s->kernels->mark_edges(scheme, t, s->work);
    ends_empty(&s->notes[k].ends, s->work, false);
    if (scheme->nonhydrostatic && scheme->quartic) {
        ends_mirror_pressure(&s->notes[k].ends, t);
        s->kernels->refine_lift(scheme, t, s->work);
    }
    s->kernels->friction(scheme, stage, t, s->work);
}

static void pose_pressure(Line *s, int k)
{
    phase_enter(&s->base.phases, PHASE_SOLVE);
    s->kernels->assemble(&s->base.scheme, &s->grid.tiles[k], s->work);
    s->pressure->take(s->pressure, k, s->work);
}

/* Records a tile's new state, while it is still in cache. */
static void finish(Line *s, const Stage *stage, double time, bool quiet, int k)
{
    phase_enter(&s->base.phases, PHASE_DIAGNOSTICS);
    if (stage->last)
        s->notes[k].motion = s->kernels->track(&s->base.scheme, time, &s->grid.tiles[k]);
    s->notes[k].stock_known = false;
    s->notes[k].awake = true;
    s->notes[k].locked = quiet;
}

/* The same after a stage, with what the path adds after the last. */
static void conclude(Line *s, const Stage *stage, double time, bool quiet, int k)
{
    if (s->plots && stage->last) {
        quiet &= !plot_is_due(&s->base, &s->plots[k]);
        parcel_settle(&s->base, parcel_of(s, k));
        if (!has_sides(&s->base.scheme))
            s->kernels->find_c(&s->base.scheme, &s->grid.tiles[k]);
    }
    finish(s, stage, time, quiet, k);
}

static void publish(Line *s, int k)
{
    phase_enter(&s->base.phases, PHASE_HALO);
    if (s->notes[k].awake)
        grid_publish(&s->grid, k);
}

/* The impulse decays through resting grains and never quite ends. Once it is far below the
 * round-off of any pressure in a wet cell, a locked tile is left alone. */
static void project(Line *s, const Scheme *scheme, const Stage *stage, double time, int k)
{
    const double negligible = 1e-18 * scheme->g * scheme->dry * scheme->dt;
    const bool quiet = s->notes[k].locked && s->pressure->at_ends(s->pressure, k) <= negligible;
    if (quiet && !s->notes[k].awake)
        return;
    phase_enter(&s->base.phases, PHASE_SOLVE);
    if (quiet)
        memset(s->work->impulse, 0, sizeof s->work->impulse);
    else
        s->pressure->give(s->pressure, k, s->work);
    s->kernels->project(scheme, &s->grid.tiles[k], s->work);
    conclude(s, stage, time, quiet, k);
    publish(s, k);
}

static TalusStatus share(Line *s, TalusError *error)
{
    phase_enter(&s->base.phases, PHASE_HALO);
    for (int k = 0; k < s->grid.count; k++) {
        if (!s->notes[k].awake)
            continue;
        Seam *seam = &s->grid.seams[k];
        seam->quiet = s->notes[k].locked ? seam->quiet + 1 : 0;
    }
    return grid_exchange(&s->grid, error);
}

/* Steps 1 and 2. False if the tile sleeps. */
static bool predict(Line *s, const Scheme *after_transport, const Stage *stage, int k)
{
    s->notes[k].awake = !is_asleep(s, k);
    if (!s->notes[k].awake)
        return false;
    transport(s, &s->base.scheme, stage, k);
    friction(s, after_transport, stage, k);
    return true;
}

/* A seam is renewed only after the next tile has read it. */
static void sweep_once(Line *s, const Scheme *after_transport, const Stage *stage, double time)
{
    for (int k = 0; k <= s->grid.count; k++) {
        if (k < s->grid.count && predict(s, after_transport, stage, k))
            conclude(s, stage, time, s->notes[k].locked, k);
        if (k > 0)
            publish(s, k - 1);
    }
}

static TalusStatus sweep_twice(Line *s, const Scheme *after_transport, const Stage *stage,
                               double time, TalusError *error)
{
    for (int k = 0; k < s->grid.count; k++)
        if (predict(s, after_transport, stage, k))
            pose_pressure(s, k);
    phase_enter(&s->base.phases, PHASE_SOLVE);
    TRY(s->pressure->solve(s->pressure, error));
    for (int k = s->grid.count - 1; k >= 0; k--) /* the last tiles are still in cache */
        project(s, after_transport, stage, time, k);
    return TALUS_OK;
}

static TalusStatus take_stage(Line *s, const Stage *stage, double time, TalusError *error)
{
    Scheme after_transport = s->base.scheme;
    after_transport.dt *= stage->weight; /* steps 2 and 3 follow the mean with the start */

    if (s->pressure)
        TRY(sweep_twice(s, &after_transport, stage, time, error));
    else
        sweep_once(s, &after_transport, stage, time);
    return share(s, error);
}

TalusStatus advance_tiles(Solver *solver, TalusError *error)
{
    Line *s = line_of(solver);
    const double time = solver->progress.time;
    s->outflow[0] = s->outflow[1] = 0;
    const unsigned mode = kernels_enter();
    TalusStatus status = TALUS_OK;
    for (int n = 0; n < s->method->count && status == TALUS_OK; n++)
        status = take_stage(s, &s->method->stages[n], time, error);
    kernels_leave(mode);
    return status;
}

TalusStatus adopt_tiles(Line *s, TalusError *error)
{
    const unsigned mode = kernels_enter();
    for (int k = 0; k < s->grid.count; k++) {
        Tile *t = &s->grid.tiles[k];
        t->thick = false;
        if (!has_sides(&s->base.scheme))
            s->kernels->find_c(&s->base.scheme, t);
        finish(s, &(Stage){.last = true}, s->base.progress.time, false, k);
        publish(s, k);
    }
    kernels_leave(mode);
    return share(s, error);
}
