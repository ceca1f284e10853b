/* Step 1, at faces: what crosses each, and whether it is locked. See physics/flux.h.
 *
 * It takes several short passes, each of which uses the roots and quotients of the one before. In
 * one long pass the processor's queues fill with work that waits for the divider, at twice the
 * cost. */
#include "kernels/loops.h"
#include "physics/flux.h"
#include "physics/friction.h"

INLINE Real rise(const double *row, long face)
{
    return load(row + face) - load(row + face - 1);
}

INLINE Real surface_rise(const Tile *t, long face)
{
    return rise(t->h, face) + load(t->bed_rise + face);
}

/* Sets a row's values at the two faces of cell i, and gives half its rise. */
INLINE Real extend(const double *row, long i, double *left_sides, double *right_sides)
{
    const Real half = half_rise(rise(row, i), rise(row, i + 1));
    store(right_sides + i, load(row + i) - half);
    store(left_sides + i + 1, load(row + i) + half);
    return half;
}

INLINE void reconstruct(const Scheme s, const Tile *t, Work *work)
{
    Sides *left = &work->left, *right = &work->right;
    FOR_CELLS_AND_RIM (i, t) {
        const Real half_h = extend(t->h, i, left->h, right->h);
        const Real half_surface = half_rise(surface_rise(t, i), surface_rise(t, i + 1));
        prefetch(t->start_h + i, 3, THIS_TILE);
        store(work->half_surface + i, half_surface);
        store(work->half_bed + i, half_surface - half_h);
    }
    FOR_CELLS_AND_RIM (i, t) {
        store(left->c + i, root(s.g * load(left->h + i)));
        store(right->c + i, root(s.g * load(right->h + i)));
        (void)extend(t->u, i, left->u, right->u);
        if (s.nonhydrostatic)
            (void)extend(t->w, i, left->w, right->w);
    }
}

INLINE Side left_of(int order, const Tile *t, const Work *work, long face)
{
    if (order == 1)
        return (Side){load(t->h + face - 1), load(t->u + face - 1), load(work->waves.c + face - 1)};
    return (Side){load(work->left.h + face), load(work->left.u + face), load(work->left.c + face)};
}

INLINE Side right_of(int order, const Tile *t, const Work *work, long face)
{
    if (order == 1)
        return (Side){load(t->h + face), load(t->u + face), load(work->waves.c + face)};
    return (Side){load(work->right.h + face), load(work->right.u + face),
                  load(work->right.c + face)};
}

/* Locks go by the cells' own values at both orders. */
INLINE void find_locks(FrictionLaw law, int order, const Scheme s, const Tile *t, Work *work)
{
    FOR_CELLS_AND_RIM (i, t) {
        const Side l = left_of(1, t, work, i), r = right_of(1, t, work, i);
        const Friction f = friction_at(law, &s, (Contact){.h = 0.5 * (l.h + r.h)});
        store(work->unlocked + i,
              unless(is_locked(&s, l, r, surface_rise(t, i), f.resting), splat(1)));

        prefetch(t->h + i, 3, NEXT_RIGHT);
        const Real sum = left_of(order, t, work, i).h + right_of(order, t, work, i).h;
        store(work->waves.mean_c + i, root(0.5 * s.g * sum));
        store(work->head + i, r.u * r.u + 4 * s.g * r.h);
        if (order == 1)
            store(work->waves.c + i, root(s.g * r.h));
    }
}

INLINE void find_weights(FrictionLaw law, int order, const Scheme s, const Tile *t, Work *work)
{
    FOR_CELLS_AND_RIM (i, t)
        store(work->waves.mean_u + i,
              roe_velocity(left_of(order, t, work, i), right_of(order, t, work, i)));
    FOR_CELLS_AND_RIM (i, t) {
        const Side l = left_of(order, t, work, i), r = right_of(order, t, work, i);
        const Side mean = {0.5 * (l.h + r.h), load(work->waves.mean_u + i),
                           load(work->waves.mean_c + i)};
        prefetch((s.nonhydrostatic ? t->w : t->peak_h) + i, 4, THIS_TILE);
        const Weights k = hll_weights(l, r, mean);
        store(work->waves.left + i, k.left);
        store(work->waves.right + i, k.right);
        store(work->waves.spread + i, k.spread);
        if (order == 1) {
            const Friction f =
                friction_at(law, &s, (Contact){mean.h, magnitude(mean.u), mean.c, mean.c});
            store(work->waves.rise + i,
                  rise_with_friction(&s, surface_rise(t, i), mean.u, f.moving));
        }
    }
}

INLINE void find_fluxes(int order, bool nonhydrostatic, const Scheme s, const Tile *t, Work *work)
{
    FOR_CELLS_AND_RIM (i, t) {
        const Side l = left_of(order, t, work, i), r = right_of(order, t, work, i);
        const Weights k = {load(work->waves.left + i), load(work->waves.right + i),
                           load(work->waves.spread + i)};
        Real bed_rise = load(t->bed_rise + i);
        if (order == 2)
            bed_rise -= load(work->half_bed + i - 1) + load(work->half_bed + i);
        const Real diffused = order == 1 ? load(work->waves.rise + i) : r.h - l.h + bed_rise;
        const Real mass = load(work->unlocked + i) * mass_flux(l, r, k, diffused);
        const MomentumFlux momentum = momentum_flux(&s, l, r, k, bed_rise);
        store(work->mass + i, mass);
        store(work->from_left + i, momentum.from_left);
        store(work->into_right + i, momentum.into_right);
        if (nonhydrostatic) {
            prefetch(t->moving + i, 4, THIS_TILE);
            const double *w_l = order == 1 ? t->w + i - 1 : work->left.w + i;
            const double *w_r = order == 1 ? t->w + i : work->right.w + i;
            store(work->upwind_w + i, pick(mass > 0, load(w_l), load(w_r)));
        }
    }
}

INLINE void fluxes(int order, const Scheme *s, const Tile *t, Work *work)
{
    if (order == 2)
        reconstruct(*s, t, work);
#define SPECIALISED(law) \
    (find_locks(law, order, *s, t, work), find_weights(law, order, *s, t, work))
    SWITCH_ON_LAW(s->material.friction)
    if (s->nonhydrostatic)
        find_fluxes(order, true, *s, t, work);
    else
        find_fluxes(order, false, *s, t, work);
}

void KERNEL(fluxes)(const Scheme *s, const Tile *t, Work *work)
{
    if (s->order == 1)
        fluxes(1, s, t, work);
    else
        fluxes(2, s, t, work);
}
