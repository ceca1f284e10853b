/* Step 1, at faces: what crosses each, and whether it is locked. See physics/flux.h. */
#include "kernels/loops.h"
#include "physics/flux.h"
#include "physics/friction.h"

INLINE Side cell(const Tile *t, const Work *work, long i)
{
    return (Side){load(t->h + i), load(t->u + i), load(work->c + i)};
}

INLINE Real rise(const double *row, long face)
{
    return load(row + face) - load(row + face - 1);
}

INLINE Real half_rise_of(const double *row, long i)
{
    return half_rise(rise(row, i), rise(row, i + 1));
}

INLINE void reconstruct(const Scheme s, const Tile *t, Work *work)
{
    FOR_CELLS_AND_RIM (i, t) {
        store(work->half_h + i, half_rise_of(t->h, i));
        store(work->half_u + i, half_rise_of(t->u, i));
        store(work->half_surface + i, half_rise(rise(t->h, i) + load(t->bed_rise + i),
                                                rise(t->h, i + 1) + load(t->bed_rise + i + 1)));
        if (s.nonhydrostatic)
            store(work->half_w + i, half_rise_of(t->w, i));
    }
}

/* Cell i at its right face (towards = 1) or its left (−1). */
INLINE Side at_face(const Scheme *s, const Tile *t, const Work *work, long i, double towards)
{
    const Real h = load(t->h + i) + towards * load(work->half_h + i);
    return (Side){h, load(t->u + i) + towards * load(work->half_u + i), root(s->g * h)};
}

INLINE Real half_bed(const Work *work, long i)
{
    return load(work->half_surface + i) - load(work->half_h + i);
}

INLINE void fluxes(FrictionLaw law, int order, const Scheme s, const Tile *t, Work *work)
{
    FOR_CELLS_AND_RIM (i, t) {
        Side l = cell(t, work, i - 1), r = cell(t, work, i);
        Real bed_rise = load(t->bed_rise + i);
        const Real surface_rise = r.h - l.h + bed_rise;
        Side mean = roe_mean(&s, l, r);
        const Friction f =
            friction_at(law, &s, (Contact){mean.h, magnitude(mean.u), mean.c, mean.c});
        const Mask locked = is_locked(&s, l, r, surface_rise, f.resting);

        Real rough_rise = bed_rise + friction_rise(&s, surface_rise, mean.u, f.moving);
        if (order == 2) {
            l = at_face(&s, t, work, i - 1, 1);
            r = at_face(&s, t, work, i, -1);
            mean = roe_mean(&s, l, r);
            rough_rise = bed_rise -= half_bed(work, i - 1) + half_bed(work, i);
        }
        const Flux flux = hll_flux(&s, l, r, hll_weights(l, r, mean), bed_rise, rough_rise);
        store(work->mass + i, unless(locked, flux.mass));
        store(work->from_left + i, flux.from_left);
        store(work->into_right + i, flux.into_right);
        store(work->unlocked + i, unless(locked, splat(1)));
    }
}

INLINE void upwind_w(int order, const Tile *t, Work *work)
{
    FOR_CELLS_AND_RIM (i, t) {
        Real l = load(t->w + i - 1), r = load(t->w + i);
        if (order == 2) {
            l += load(work->half_w + i - 1);
            r -= load(work->half_w + i);
        }
        store(work->upwind_w + i, pick(load(work->mass + i) > 0, l, r));
    }
}

void KERNEL(fluxes)(const Scheme *s, const Tile *t, Work *work)
{
    const double g = s->g;
    FOR_CELLS_AND_RIM (i, t)
        store(work->c + i, root(g * load(t->h + i)));
    if (s->order == 2)
        reconstruct(*s, t, work);
#define SPECIALISED(law) (s->order == 1 ? fluxes(law, 1, *s, t, work) : fluxes(law, 2, *s, t, work))
    SWITCH_ON_LAW(s->material.friction)
    if (s->nonhydrostatic)
        upwind_w(s->order, t, work);
}
