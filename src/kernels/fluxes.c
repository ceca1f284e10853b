/* Step 1, at faces: what crosses each. See physics/flux.h. */
#include "kernels/loops.h"
#include "physics/flux.h"
#include "physics/friction.h"

/* What the loop is compiled for. */
typedef struct {
    FrictionLaw law;
    int order;
    bool nonhydrostatic, drops;
} Variant;

INLINE Side left_of(Variant v, const Tile *t, const Work *work, long face)
{
    if (v.order == 1)
        return (Side){load(t->h + face - 1), load(t->u + face - 1), load(t->c + face - 1)};
    return (Side){load(work->left.h + face), load(work->left.u + face), load(work->left.c + face)};
}

INLINE Side right_of(Variant v, const Tile *t, const Work *work, long face)
{
    if (v.order == 1)
        return (Side){load(t->h + face), load(t->u + face), load(t->c + face)};
    return (Side){load(work->right.h + face), load(work->right.u + face),
                  load(work->right.c + face)};
}

INLINE void find_means(Variant v, const Scheme *s, const Tile *t, Work *work, long i)
{
    const Side l = left_of(v, t, work, i), r = right_of(v, t, work, i);
    prefetch(t->bed_rise, 2, NEXT_RIGHT, i);
    store(work->waves.mean_c + i, root(0.5 * s->g * (l.h + r.h)));
    store(work->waves.mean_u + i, roe_velocity(l, r));
}

INLINE void find_weights(Variant v, const Scheme *s, const Tile *t, Work *work, long i)
{
    const Side l = left_of(v, t, work, i), r = right_of(v, t, work, i);
    const Side mean = {0.5 * (l.h + r.h), load(work->waves.mean_u + i),
                       load(work->waves.mean_c + i)};
    const Weights k = hll_weights(l, r, mean);
    if (v.order == 1) {
        const Friction f =
            friction_at(v.law, s, (Contact){mean.h, magnitude(mean.u), mean.c, mean.c});
        store(work->waves.rise + i, rise_with_friction(s, surface_rise(t, i), mean.u, f.moving));
    }
    store(work->waves.right + i, k.right);
    store(work->waves.spread + i, k.spread);
}

INLINE Real bed_rise_at(Variant v, const Tile *t, const Work *work, long face)
{
    if (v.order == 1)
        return load(t->bed_rise + face);
    return load(t->bed_rise + face) +
           (load(work->right.lift + face) - load(work->left.lift + face));
}

INLINE void store_flux(Variant v, Flux f, Mask rightwards, const Tile *t, Work *work, long i)
{
    store(work->mass + i, f.mass);
    store(work->from_left + i, f.from_left);
    store(work->into_right + i, f.into_right);
    if (v.nonhydrostatic) {
        const double *w_l = v.order == 1 ? t->w + i - 1 : work->left.w + i;
        const double *w_r = v.order == 1 ? t->w + i : work->right.w + i;
        store(work->upwind_w + i, pick(rightwards, load(w_l), load(w_r)));
    }
}

INLINE void find_flux(Variant v, const Scheme *s, const Tile *t, Work *work, long i)
{
    const Side l = left_of(v, t, work, i), r = right_of(v, t, work, i);
    const Weights k = {load(work->waves.right + i), load(work->waves.spread + i)};
    const Real bed_rise = bed_rise_at(v, t, work, i);
    const Real diffused = v.order == 1 ? load(work->waves.rise + i) : r.h - l.h + bed_rise;
    const Flux f = hll_flux(s, l, r, k, bed_rise, diffused, v.drops);
    store_flux(v, f, f.mass > 0, t, work, i);
}

INLINE void upwind_fluxes(Variant v, const Scheme s, const Tile *restrict t, Work *restrict work)
{
    FOR_CELLS_AND_RIM (i, t) {
        prefetch(t->bed_rise, 1, NEXT_RIGHT, i);
        const Side l = left_of(v, t, work, i), r = right_of(v, t, work, i);
        store_flux(v, upwind_flux(&s, l, r.h, bed_rise_at(v, t, work, i), v.drops), EVERYWHERE, t,
                   work, i);
    }
}

INLINE void fluxes(Variant v, const Scheme s, const Tile *restrict t, Work *restrict work)
{
    if (t->rapid)
        upwind_fluxes(v, s, t, work);
    else
        STAGGER(FIRST - RIM, FIRST + t->cells + RIM, find_means(v, &s, t, work, i),
                find_weights(v, &s, t, work, i), find_flux(v, &s, t, work, i));
}

INLINE void fluxes_of_model(bool nonhydrostatic, const Scheme *s, const Tile *t, Work *work)
{
    if (s->order == 2) {
        fluxes((Variant){FRICTION_none, 2, nonhydrostatic, true}, *s, t, work);
        return;
    }
    const bool drops = !t->plain || t->steepest > work->thinnest;
#define SPECIALISED(law)                                                  \
    (drops ? fluxes((Variant){law, 1, nonhydrostatic, true}, *s, t, work) \
           : fluxes((Variant){law, 1, nonhydrostatic, false}, *s, t, work))
    SWITCH_ON_LAW(s->material.friction)
}

void KERNEL(fluxes)(const Scheme *s, const Tile *t, Work *work)
{
    if (s->nonhydrostatic)
        fluxes_of_model(true, s, t, work);
    else
        fluxes_of_model(false, s, t, work);
    if (!t->plain)
        FOR_CELLS_AND_RIM (i, t)
            store(work->mass + i, load(work->unlocked + i) * load(work->mass + i));
}
