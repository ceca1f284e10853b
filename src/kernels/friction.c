/* Step 2: the old pressure q acts, and friction slows a cell or stops it:
 *
 *     hu* = hu − Δt G(q),    hu = hu* − Δt μ p sgn(hu*),    hw += Δt (q_l + q_r).
 *
 * h is that after step 1, and μ takes the speed from before it. */
#include "physics/friction.h"
#include "kernels/loops.h"
#include "physics/projection.h"

void KERNEL(mark_edges)(const Scheme *scheme, Tile *t)
{
    const Scheme s = *scheme;
    FOR_CELLS_AND_RIM (i, t) {
        const Real l = load(t->h + i - 1), r = load(t->h + i), thinner = smaller(l, r);
        const Mask edge = is_edge(&s, thinner, larger(l, r));
        store(t->aspect + i, unless(edge, 0.5 / s.dx * (l + r)));
        store(t->q + i, unless(edge, clamp(load(t->q + i), pressure_limit(&s, thinner))));
    }
}

INLINE void friction(FrictionLaw law, bool nonhydrostatic, const Scheme s, Tile *t, Work *work)
{
    FOR_CELLS_AND_RIM (i, t) {
        const Real h = load(t->h + i);
        const Mask dry = h <= s.dry;
        const Real per_h = unless(dry, 1 / h);
        const Real aspect_l = load(t->aspect + i), aspect_r = load(t->aspect + i + 1);
        const Levers c = levers(aspect_l, aspect_r, load(t->bed_slope + i));
        const Real q_l = load(t->q + i), q_r = load(t->q + i + 1);

        Real hu = load(work->hu + i), p = s.g * h;
        if (nonhydrostatic) {
            hu -= s.dt * gradient(c, q_l, q_r);
            p = positive_part(p + (q_l + q_r));
        }
        const Contact at = {h, magnitude(load(t->u + i)), root(p), root(s.g * h)};
        const Friction f = friction_at(law, &s, at);
        const Real left = magnitude(hu) - s.dt * p * f.moving;
        const Mask locked = load(work->unlocked + i) + load(work->unlocked + i + 1) == 0;
        const Mask stops = dry | locked | (left < 0);
        const Real u = unless(stops, with_sign(after_drag(f, s.dt, left * per_h, per_h), hu));
        store(t->u + i, u);

        if (nonhydrostatic) {
            const Real w = unless(stops, (load(work->hw + i) + s.dt * (q_l + q_r)) * per_h);
            store(t->w + i, w);
            store(t->moving + i, unless(stops, splat(1)));
            store_element(&work->elements, i,
                          cell_element(c, aspect_l == 0, aspect_r == 0, per_h, u, w));
        }
    }
}

void KERNEL(friction)(const Scheme *s, Tile *t, Work *work)
{
#define SPECIALISED(law) \
    (s->nonhydrostatic ? friction(law, true, *s, t, work) : friction(law, false, *s, t, work))
    SWITCH_ON_LAW(s->material.friction)
}
