/* A step of a map. Steps 1 and 2 run on a tile while it is in cache, from the old state of it and
 * its neighbours. Step 3 then joins all tiles. */
#include "solver/2d/mosaic.h"
#include "solver/checks.h"

/* A tile that was locked throughout, amid others like it, would compute just what it did before.
 * The pressure reaches through resting grains, so in the non-hydrostatic model they must be dry
 * too. */
static bool is_asleep(const Mosaic *s, const MapTile *t)
{
    const double enough = s->base.scheme.nonhydrostatic ? CALM_DRY : CALM_RESTING;
    for (int n = 0; n < 9; n++)
        if (t->near[n / 3][n % 3] && t->near[n / 3][n % 3]->cells->calm < enough)
            return false;
    return true;
}

static void transport(Mosaic *s, MapTile *t)
{
    const Scheme *scheme = &s->base.scheme;
    const Relief *relief = relief_of(t);
    MapWork *work = s->work;
    s->kernels->map_predict(scheme, relief, work);
    if (scheme->nonhydrostatic)
        s->kernels->map_press_half_step(scheme, relief, work);
    s->kernels->map_brake_half_step(scheme, relief, work);
    s->kernels->map_fluxes(scheme, relief, work);
    s->kernels->map_lock(scheme, relief, work);
    t->outflow = s->kernels->map_transport(scheme, relief, t->shared.cells, work, t->next);
}

static void friction(Mosaic *s, MapTile *t, Wetness wetness)
{
    const Scheme *scheme = &s->base.scheme;
    if (scheme->nonhydrostatic)
        s->kernels->map_press(scheme, relief_of(t), &t->system->posts, s->work);
    if (s->kernels->map_brake(scheme, relief_of(t), s->work, t->next))
        t->next_calm = wetness == WET_WITHIN ? CALM_RESTING : CALM_DRY;
    else
        t->next_calm = CALM_MOVING;
}

/* Adds what the path brings to the new cells, and records them. `changed` may be null. */
static void conclude(Mosaic *s, MapTile *t, Cells *cells, const Places *changed)
{
    phase_enter(&s->base.phases, PHASE_DIAGNOSTICS);
    const bool fed = plot_is_due(&s->base, t->plot);
    if (fed)
        t->next_calm = CALM_MOVING;
    if (t->plot)
        parcel_settle(&s->base, parcel_of(s, t, cells));
    t->motion = s->kernels->map_track(&s->base.scheme, s->base.progress.time, relief_of(t), cells,
                                      fed ? NULL : changed, &t->marks);
    t->stock_known = false;
}

/* All that a tile can do by itself, unless nothing in it can change. False without memory. */
static bool predict(Mosaic *s, MapTile *t)
{
    const Scheme *scheme = &s->base.scheme;
    t->worked = false;
    t->work = WORK_ASLEEP;
    t->outflow = 0;
    t->next_calm = (Calm)t->shared.cells->calm;
    const bool needed = s->base.never_skip || plot_is_due(&s->base, t->plot);
    if (!needed && is_asleep(s, t))
        return true;
    phase_enter(&s->base.phases, PHASE_TRANSPORT);
    const Cells *near[9];
    for (int n = 0; n < 9; n++)
        near[n] = t->near[n / 3][n % 3] ? t->near[n / 3][n % 3]->cells : NULL;
    const Wetness wetness = s->kernels->map_survey(scheme, near, needed, relief_of(t), s->work);
    t->next_calm = CALM_DRY;
    t->work = WORK_SURVEYED;
    if (wetness == WET_NOWHERE)
        return true;
    if (scheme->nonhydrostatic && !provide_system(s, t))
        return false;
    t->worked = true;
    t->work = scheme->nonhydrostatic ? WORK_FLOODED : WORK_BESIDES + s->work->visited;
    s->work->system = (const char *)t->system;
    s->work->surfaces = t->plot ? &t->plot->surfaces : NULL;
    transport(s, t);
    phase_enter(&s->base.phases, PHASE_FRICTION);
    friction(s, t, wetness);
    if (scheme->nonhydrostatic) {
        phase_enter(&s->base.phases, PHASE_SOLVE);
        s->kernels->map_assemble(scheme, relief_of(t), &t->system->posts, t->system->levels,
                                 s->work);
    } else {
        conclude(s, t, t->next, &s->work->own);
    }
    return true;
}

static void finish(Mosaic *s, MapTile *t)
{
    const Scheme *scheme = &s->base.scheme;
    if (t->worked && scheme->nonhydrostatic) {
        phase_enter(&s->base.phases, PHASE_SOLVE);
        s->kernels->map_project(scheme, relief_of(t), &t->system->posts, t->system->levels, t->next,
                                t->shared.cells);
        conclude(s, t, t->shared.cells, NULL);
    } else if (t->worked) {
        Cells *old = t->shared.cells;
        t->shared.cells = t->next;
        t->next = old;
    }
    t->shared.cells->calm = t->next_calm;
}

static TalusStatus advance(Mosaic *s, TalusError *error)
{
    TRY(halo_share_cells(s, error));
    s->work->thorough = s->base.never_skip;
    bool ok = true;
    for (int64_t k = 0; k < s->count; k++) {
        s->work->next_tile = (const char *)&s->tiles[k + 1 < s->count ? k + 1 : k]->marks;
        ok &= predict(s, s->tiles[k]);
        if (s->base.scheme.nonhydrostatic)
            post_sums(s->tiles[k], 0, SUM_MOVING, SUM_PART);
    }
    if (s->base.scheme.nonhydrostatic) {
        phase_enter(&s->base.phases, PHASE_SOLVE);
        const TalusStatus own = ok ? TALUS_OK : error_memory(error);
        TRY(s->base.c->numerics.solver == SOLVER_PETSC ? mosaic_ksp_solve(s, own, error)
                                                       : multigrid_solve(s, own, error));
    }
    for (int64_t k = s->count - 1; k >= 0; k--) /* the last are still in cache */
        finish(s, s->tiles[k]);
    return TALUS_OK;
}

TalusStatus mosaic_advance(Solver *solver, TalusError *error)
{
    const unsigned mode = kernels_enter();
    const TalusStatus status = advance(mosaic_of(solver), error);
    kernels_leave(mode);
    return status;
}
