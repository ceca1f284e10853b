/* The paper's three steps, taken tile by tile.
 *
 * Steps 1 and 2 and the first half of step 3 run on a tile while it is in cache. The pressure solve
 * then joins all tiles, and a second sweep applies it. Order 2 takes two such stages, after Heun.
 */
#include <string.h>

#include "solver/checks.h"
#include "solver/state.h"

/* A tile that has been locked and motionless for a whole step, between two others like it, would
 * compute just what it did before. Its elements stand in the pressure system all the same. */
static bool is_asleep(const Solver *s, int k)
{
    const Seam *seam = &s->grid.seams[k];
    const int stages = s->scheme.order;
    return seam[-1].quiet >= stages && seam[0].quiet >= stages && seam[1].quiet >= stages &&
           !s->never_skip;
}

static bool all_locked(const Work *work, int cells)
{
    for (int face = FIRST; face <= FIRST + cells; face++)
        if (work->unlocked[face] != 0)
            return false;
    return true;
}

static void transport(Solver *s, const Scheme *scheme, Stage stage, int k)
{
    Tile *t = &s->grid.tiles[k];
    TileNote *note = &s->notes[k];
    phase_enter(&s->phases, PHASE_TRANSPORT);
    grid_fetch(&s->grid, k);
    ends_fill(&note->ends, t);
    s->kernels->fluxes(scheme, t, s->work);
    ends_limit_flux(&note->ends, t, s->work);
    s->kernels->transport(scheme, stage, t, s->work);
    ends_add_outflow(&note->ends, t, s->work, s->outflow);
    note->locked = all_locked(s->work, grid_cells_inside(&s->grid, k));
}

static void friction(Solver *s, const Scheme *scheme, Stage stage, int k)
{
    Tile *t = &s->grid.tiles[k];
    phase_enter(&s->phases, PHASE_FRICTION);
    if (scheme->nonhydrostatic) {
        ends_empty(&s->notes[k].ends, t, true);
        s->kernels->mark_edges(scheme, t);
    }
    ends_empty(&s->notes[k].ends, t, false);
    s->kernels->friction(scheme, stage, t, s->work);
}

static void pose_pressure(Solver *s, int k)
{
    phase_enter(&s->phases, PHASE_SOLVE);
    s->kernels->assemble(&s->scheme, &s->grid.tiles[k], s->work);
    s->pressure->take(s->pressure, k, s->work);
}

/* Records a tile's new state, while it is still in cache. */
static void finish(Solver *s, Stage stage, double time, bool quiet, int k)
{
    phase_enter(&s->phases, PHASE_DIAGNOSTICS);
    if (stage != STAGE_PREDICT)
        s->notes[k].motion = s->kernels->track(&s->scheme, time, &s->grid.tiles[k]);
    s->notes[k].stock_known = false;
    s->notes[k].awake = true;
    s->notes[k].locked = quiet;
}

/* The impulse decays through resting grains and never quite ends. Once it is far below the
 * round-off of any pressure in a wet cell, a locked tile is left alone. */
static void project(Solver *s, const Scheme *scheme, Stage stage, double time, int k)
{
    const double negligible = 1e-18 * scheme->g * scheme->dry * scheme->dt;
    const bool quiet = s->notes[k].locked && s->pressure->at_ends(s->pressure, k) <= negligible;
    if (quiet && !s->notes[k].awake)
        return;
    phase_enter(&s->phases, PHASE_SOLVE);
    if (quiet)
        memset(s->work->impulse, 0, sizeof s->work->impulse);
    else
        s->pressure->give(s->pressure, k, s->work);
    s->kernels->project(scheme, stage, &s->grid.tiles[k], s->work);
    finish(s, stage, time, quiet, k);
}

static TalusStatus share(Solver *s, TalusError *error)
{
    phase_enter(&s->phases, PHASE_HALO);
    for (int k = 0; k < s->grid.count; k++) {
        if (!s->notes[k].awake)
            continue;
        Seam *seam = &s->grid.seams[k];
        seam->quiet = s->notes[k].locked ? seam->quiet + 1 : 0;
        grid_publish(&s->grid, k);
    }
    return grid_exchange(&s->grid, error);
}

static TalusStatus take_stage(Solver *s, Stage stage, double time, TalusError *error)
{
    Scheme after_transport = s->scheme;
    if (stage == STAGE_CORRECT) /* which follows the average with the starting state */
        after_transport.dt /= 2;

    for (int k = 0; k < s->grid.count; k++) {
        s->notes[k].awake = !is_asleep(s, k);
        if (!s->notes[k].awake)
            continue;
        transport(s, &s->scheme, stage, k);
        friction(s, &after_transport, stage, k);
        if (s->pressure)
            pose_pressure(s, k);
        else
            finish(s, stage, time, s->notes[k].locked, k);
    }
    if (s->pressure) {
        phase_enter(&s->phases, PHASE_SOLVE);
        TRY(s->pressure->solve(s->pressure, error));
        for (int k = s->grid.count - 1; k >= 0; k--) /* the last tiles are still in cache */
            project(s, &after_transport, stage, time, k);
    }
    return share(s, error);
}

static TalusStatus take_stages(Solver *s, double time, TalusError *error)
{
    if (s->scheme.order == 1)
        return take_stage(s, STAGE_WHOLE, time, error);
    TRY(take_stage(s, STAGE_PREDICT, time, error));
    return take_stage(s, STAGE_CORRECT, time, error);
}

TalusStatus advance_tiles(Solver *s, double dt, double time, TalusError *error)
{
    s->scheme.dt = dt;
    s->outflow[0] = s->outflow[1] = 0;
    const unsigned mode = kernels_enter();
    const TalusStatus status = take_stages(s, time, error);
    kernels_leave(mode);
    return status;
}

TalusStatus adopt_tiles(Solver *s, TalusError *error)
{
    const unsigned mode = kernels_enter();
    for (int k = 0; k < s->grid.count; k++)
        finish(s, STAGE_WHOLE, s->progress.time, false, k);
    kernels_leave(mode);
    return share(s, error);
}
