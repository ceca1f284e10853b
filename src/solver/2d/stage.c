/* A step of a map. Steps 1 and 2 run on a tile while it is in cache, from the old state of it and
 * its neighbours. Step 3 then joins all tiles. */
#include <string.h>

#include "solver/2d/mosaic.h"
#include "solver/checks.h"

/* A tile that was locked throughout, amid others like it, would compute just what it did before.
 * The pressure reaches through resting grains, so in the non-hydrostatic model they must be dry
 * too. */
static bool is_asleep(const Mosaic *s, const MapTile *t)
{
    const double enough = s->base.scheme.nonhydrostatic ? CALM_DRY : CALM_RESTING;
    for (int n = 0; n < 9; n++)
        if (t->near[n / 3][n % 3] && t->near[n / 3][n % 3]->calm < enough)
            return false;
    return true;
}

/* A field of the tile and of its neighbours, which lies at `offset` in their cells. */
static void gather(const MapTile *t, size_t offset, double *plane)
{
    static const Cells DRY;
    for (int n = 0; n < 3; n++) {
        const double *from[3];
        for (int k = 0; k < 3; k++)
            from[k] =
                (const double *)((const char *)(t->near[n][k] ? &t->near[n][k]->cells : &DRY) +
                                 offset);
        for (long j = n == 0 ? SIDE - HALO : 0; j < (n == 2 ? HALO : SIDE); j++) {
            double *to = plane + ORIGIN + (j + (n - 1L) * SIDE) * PITCH;
            memcpy(to - HALO, from[0] + (j + 1) * SIDE - HALO, HALO * sizeof *to);
            memcpy(to, from[1] + j * SIDE, SIDE * sizeof *to);
            memcpy(to + SIDE, from[2] + j * SIDE, HALO * sizeof *to);
        }
    }
}

/* Tiles that share a corner agree on it, and an absent one has zeros. */
static void gather_corners(const MapTile *t, double *plane)
{
    memset(plane, 0, sizeof(Plane));
#pragma GCC unroll 9
    for (long n = 0; n < 9; n++) {
        const Shared *near = t->near[n / 3][n % 3];
        const long east = n % 3 - 1, north = n / 3 - 1;
        const long first = east < 0 ? POSTS - HALO : 0, count = east ? HALO : POSTS;
        for (long j = north < 0 ? POSTS - HALO : 0; near && j < (north > 0 ? HALO : POSTS); j++)
            memcpy(plane + ORIGIN + (j + north * SIDE) * PITCH + first + east * SIDE,
                   near->cells.q + j * POSTS + first, (size_t)count * sizeof *plane);
    }
}

static void keep(const double *plane, long side, double *square)
{
    for (long j = 0; j < side; j++)
        memcpy(square + j * side, plane + ORIGIN + j * PITCH, (size_t)side * sizeof *square);
}

static bool any_wet(const double *plane, long rim, double dry)
{
    for (long j = -rim; j < SIDE + rim; j++)
        for (long i = -rim; i < SIDE + rim; i++)
            if (!(plane[ORIGIN + j * PITCH + i] <= dry))
                return true;
    return false;
}

/* The flux out of the map, from the tile's own cells. */
static double outflow_of(const Relief *g, const MapWork *work)
{
    double sum = 0;
    for (int k = 0; k < SIDE * SIDE && g->bounded; k++)
        for (int d = 0, i = plane_index(k); d < 2 && g->kind[i] == INSIDE; d++) {
            const int step = d ? PITCH : 1;
            sum += g->kind[i + step] == INSIDE ? 0 : work->faces[d].mass[i + step];
            sum -= g->kind[i - step] == INSIDE ? 0 : work->faces[d].mass[i];
        }
    return sum;
}

static void transport(Mosaic *s, MapTile *t)
{
    const Scheme *scheme = &s->base.scheme;
    MapWork *work = s->work;
    gather(t, offsetof(Cells, u[0]), work->u[0]);
    gather(t, offsetof(Cells, u[1]), work->u[1]);
    if (scheme->nonhydrostatic) {
        gather(t, offsetof(Cells, w), work->w);
        gather_corners(t, work->q);
    }
    s->kernels->map_predict(scheme, &t->relief, work);
    if (scheme->nonhydrostatic)
        s->kernels->map_press_half_step(scheme, &t->relief, work);
    s->kernels->map_brake_half_step(scheme, &t->relief, work);
    s->kernels->map_lock(scheme, &t->relief, work);
    s->kernels->map_fluxes(scheme, &t->relief, work);
    s->kernels->map_transport(scheme, &t->relief, work);
    t->outflow = scheme->dx * outflow_of(&t->relief, work);
}

static void friction(Mosaic *s, MapTile *t)
{
    const Scheme *scheme = &s->base.scheme;
    MapWork *work = s->work;
    if (scheme->nonhydrostatic)
        s->kernels->map_press(scheme, &t->relief, &t->system->posts, work);
    if (s->kernels->map_brake(scheme, &t->relief, work))
        t->next_calm = any_wet(work->h, 0, scheme->dry) ? CALM_RESTING : CALM_DRY;
    else
        t->next_calm = CALM_MOVING;
    keep(work->next.h, SIDE, t->next.h);
    keep(work->next.u[0], SIDE, t->next.u[0]);
    keep(work->next.u[1], SIDE, t->next.u[1]);
    if (!scheme->nonhydrostatic)
        return;
    keep(work->next.w, SIDE, t->next.w);
    phase_enter(&s->base.phases, PHASE_SOLVE);
    s->kernels->map_assemble(scheme, &t->relief, &t->system->posts, t->system->levels, work);
}

/* Steps 1 and 2, unless nothing in the tile can change. False without memory. */
static bool predict(Mosaic *s, MapTile *t)
{
    t->worked = false;
    t->outflow = 0;
    t->next_calm = (Calm)t->shared.calm;
    const bool needed = s->base.never_skip || plot_is_due(&s->base, t->plot);
    if (!needed && is_asleep(s, t))
        return true;
    phase_enter(&s->base.phases, PHASE_TRANSPORT);
    gather(t, offsetof(Cells, h), s->work->h);
    t->next_calm = CALM_DRY;
    if (!needed && !any_wet(s->work->h, 1, s->base.scheme.dry))
        return true;
    if (s->base.scheme.nonhydrostatic && !provide_system(t))
        return false;
    t->worked = true;
    s->work->ahead = (const char *)t->system;
    transport(s, t);
    phase_enter(&s->base.phases, PHASE_FRICTION);
    friction(s, t);
    return true;
}

static void finish(Mosaic *s, MapTile *t)
{
    const Scheme *scheme = &s->base.scheme;
    t->shared.calm = t->next_calm;
    if (!t->worked)
        return;
    if (scheme->nonhydrostatic) {
        phase_enter(&s->base.phases, PHASE_SOLVE);
        s->kernels->map_project(scheme, &t->relief, &t->system->posts, t->system->levels, &t->next);
    }
    phase_enter(&s->base.phases, PHASE_DIAGNOSTICS);
    memcpy(&t->shared.cells, &t->next, scheme->nonhydrostatic ? sizeof(Cells) : offsetof(Cells, w));
    if (plot_is_due(&s->base, t->plot))
        t->shared.calm = CALM_MOVING;
    if (t->plot)
        parcel_settle(&s->base, parcel_of(s, t));
    t->motion = s->kernels->map_track(scheme, s->base.progress.time, &t->relief, &t->shared.cells,
                                      &t->marks);
    t->stock_known = false;
}

static TalusStatus advance(Mosaic *s, TalusError *error)
{
    TRY(halo_share_cells(s, error));
    bool ok = true;
    for (int64_t k = 0; k < s->count; k++) {
        ok &= predict(s, s->tiles[k]);
        if (s->base.scheme.nonhydrostatic)
            post_sums(s->tiles[k], 0, SUM_MOVING, SUM_PART);
    }
    if (s->base.scheme.nonhydrostatic) {
        phase_enter(&s->base.phases, PHASE_SOLVE);
        TRY(error_agree(s->base.comm, ok ? TALUS_OK : error_memory(error), error));
        TRY(s->base.c->numerics.solver == SOLVER_PETSC ? mosaic_ksp_solve(s, error)
                                                       : multigrid_solve(s, error));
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
