/* Step 1, at faces: what crosses each. See physics/flux.h. */
#include "kernels/1d/loops.h"
#include "physics/flux.h"
#include "physics/friction.h"

/* What the loop is compiled for. */
typedef struct {
    FrictionLaw law;
    int order;
    bool nonhydrostatic, drops, terrain;
} Variant;

INLINE bool reads_cells(Variant v)
{
    return v.order == 1 && !v.terrain;
}

INLINE Side side_at(Variant v, const Tile *t, const Sides *sides, long cell, long face)
{
    if (reads_cells(v))
        return (Side){load(t->h + cell), load(t->u + cell), load(t->c + cell), load(t->u + cell)};
    const Real along = load(sides->u + face);
    return (Side){load(sides->h + face), face_frame(v.terrain, t, face).cosine * along,
                  load(sides->c + face), along};
}

INLINE Side left_of(Variant v, const Tile *t, const Work *work, long face)
{
    return side_at(v, t, &work->left, face - 1, face);
}

INLINE Side right_of(Variant v, const Tile *t, const Work *work, long face)
{
    return side_at(v, t, &work->right, face, face);
}

INLINE void find_means(Variant v, const Scheme *s, const Tile *t, Work *work, long i)
{
    const Side l = left_of(v, t, work, i), r = right_of(v, t, work, i);
    const Real g = wave_gravity(s, face_frame(v.terrain, t, i));
    prefetch(t->bed_rise, 2, NEXT_RIGHT, i);
    store(work->waves.mean_c + i, root(0.5 * g * (l.h + r.h)));
    store(work->waves.mean_u + i, roe_velocity(l, r));
}

/* Order 1: the rise that diffusion acts on, as one of h. */
INLINE Real rise_over_friction(Variant v, const Scheme *s, Side mean, const Tile *t,
                               const Work *work, long face)
{
    const Frame f = face_frame(v.terrain, t, face);
    const Real along = f.stretch * mean.u, c = f.stretch * mean.c;
    const Surface on = surface_between(v.law, s, t->surfaces, face - 1, face);
    const Real mu =
        friction_at(v.law, s, (Contact){f.cosine * mean.h, magnitude(along), c, c, on}).moving;
    const Real surface = surface_rise(column_of(v.terrain, t, work), t, face);
    return rise_with_friction(s, surface, f.stretch * along, mu) / f.kappa;
}

INLINE void find_weights(Variant v, const Scheme *s, const Tile *t, Work *work, long i)
{
    const Side l = left_of(v, t, work, i), r = right_of(v, t, work, i);
    const Side mean = {.h = 0.5 * (l.h + r.h),
                       .u = load(work->waves.mean_u + i),
                       .c = load(work->waves.mean_c + i)};
    const Weights k = hll_weights(l, r, mean);
    if (v.order == 1)
        store(work->waves.rise + i, rise_over_friction(v, s, mean, t, work, i));
    store(work->waves.right + i, k.right);
    store(work->waves.spread + i, k.spread);
}

INLINE Real bed_rise_at(Variant v, const Tile *t, const Work *work, long face)
{
    if (reads_cells(v))
        return load(t->bed_rise + face);
    const Real lifted =
        load(t->bed_rise + face) + (load(work->right.lift + face) - load(work->left.lift + face));
    if (!v.terrain)
        return lifted;
    return lifted / face_frame(true, t, face).kappa -
           (load(work->right.h + face) - load(work->left.h + face));
}

INLINE void store_flux(Variant v, Flux f, Mask rightwards, const Tile *t, Work *work, long i)
{
    if (v.terrain)
        f = pushing_along(f, cell_frame(true, t, i - 1), cell_frame(true, t, i));
    store(work->mass + i, f.mass);
    store(work->from_left + i, f.from_left);
    store(work->into_right + i, f.into_right);
    if (v.nonhydrostatic) {
        const double *w_l = reads_cells(v) ? t->w + i - 1 : work->left.w + i;
        const double *w_r = reads_cells(v) ? t->w + i : work->right.w + i;
        store(work->upwind_w + i, pick(rightwards, load(w_l), load(w_r)));
    }
}

INLINE void find_flux(Variant v, const Scheme *s, const Tile *t, Work *work, long i)
{
    const Side l = left_of(v, t, work, i), r = right_of(v, t, work, i);
    const Weights k = {load(work->waves.right + i), load(work->waves.spread + i)};
    const Real bed_rise = bed_rise_at(v, t, work, i);
    const Real diffused = v.order == 1 ? load(work->waves.rise + i) : r.h - l.h + bed_rise;
    const Real g = gravity_in(s, face_frame(v.terrain, t, i));
    const Flux f = hll_flux(g, l, r, k, bed_rise, diffused, v.drops);
    store_flux(v, f, f.mass > 0, t, work, i);
}

INLINE void upwind_fluxes(Variant v, const Scheme s, const Tile *restrict t, Work *restrict work)
{
    FOR_CELLS_AND_RIM (i, t) {
        prefetch(t->bed_rise, 1, NEXT_RIGHT, i);
        const Side l = left_of(v, t, work, i), r = right_of(v, t, work, i);
        store_flux(v, upwind_flux(splat(s.g), l, r.h, bed_rise_at(v, t, work, i), v.drops),
                   EVERYWHERE, t, work, i);
    }
}

INLINE void fluxes(Variant v, const Scheme s, const Tile *restrict t, Work *restrict work)
{
    if (!v.terrain && t->rapid)
        upwind_fluxes(v, s, t, work);
    else
        STAGGER(FIRST - RIM, FIRST + t->cells + RIM, find_means(v, &s, t, work, i),
                find_weights(v, &s, t, work, i), find_flux(v, &s, t, work, i));
}

INLINE void fluxes_of_model(bool nonhydrostatic, bool terrain, const Scheme *s, const Tile *t,
                            Work *work)
{
    if (s->order == 2) {
        fluxes((Variant){FRICTION_none, 2, nonhydrostatic, true, terrain}, *s, t, work);
        return;
    }
    const bool drops = terrain || !t->plain || t->steepest > work->thinnest;
#define SPECIALISED(law)                                                           \
    (drops ? fluxes((Variant){law, 1, nonhydrostatic, true, terrain}, *s, t, work) \
           : fluxes((Variant){law, 1, nonhydrostatic, false, terrain}, *s, t, work))
    SWITCH_ON_LAW(s)
}

void KERNEL(fluxes)(const Scheme *s, const Tile *t, Work *work)
{
    if (s->terrain)
        fluxes_of_model(s->nonhydrostatic, true, s, t, work);
    else if (s->nonhydrostatic)
        fluxes_of_model(true, false, s, t, work);
    else
        fluxes_of_model(false, false, s, t, work);
    if (!t->plain)
        FOR_CELLS_AND_RIM (i, t)
            store(work->mass + i, load(work->unlocked + i) * load(work->mass + i));
}
