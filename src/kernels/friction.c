/* Step 2: the old pressure q acts, and friction slows a cell or stops it:
 *
 *     hu* = hu − Δt G(q),    hu = hu* − Δt μ p sgn(hu*),    hw += Δt (q_l + q_r).
 *
 * h is that after step 1, and μ takes the speed from before it. In Heun's predictor G and p take
 * the h from before it too: if both stages used the later one, they would be only of order 1 in
 * time. */
#include "physics/friction.h"
#include "kernels/loops.h"
#include "physics/projection.h"

void KERNEL(mark_edges)(const Scheme *scheme, Tile *t)
{
    const Scheme s = *scheme;
    FOR_CELLS_AND_RIM (i, t) {
        const Real l = load(t->h + i - 1), r = load(t->h + i), thinner = smaller(l, r);
        const Mask edge = is_edge(&s, thinner, larger(l, r));
        store(t->aspect + i, unless(edge, aspect(&s, l, r)));
        store(t->q + i, unless(edge, clamp(load(t->q + i), pressure_limit(&s, thinner))));
    }
}

/* G(q) acts on hu and q on hw, and √p is made ready. */
INLINE void apply_pressure(bool predicts, const Scheme s, const Tile *t, Work *work)
{
    const double *h = predicts ? t->start_h : t->h;
    FOR_CELLS_AND_RIM (i, t) {
        const Real q_l = load(t->q + i), q_r = load(t->q + i + 1), here = load(h + i);
        const Real aspect_l = predicts ? aspect(&s, load(h + i - 1), here) : load(t->aspect + i);
        const Real aspect_r =
            predicts ? aspect(&s, here, load(h + i + 1)) : load(t->aspect + i + 1);
        const Levers c = levers(aspect_l, aspect_r, load(t->bed_slope + i));
        store(work->cells.hu + i, load(work->cells.hu + i) - s.dt * gradient(c, q_l, q_r));
        store(work->cells.hw + i, load(work->cells.hw + i) + s.dt * (q_l + q_r));
        store(work->cells.root_p + i, root(positive_part(s.g * here + (q_l + q_r))));
    }
}

INLINE void brake(FrictionLaw law, bool nonhydrostatic, const Scheme s, const double *bearing,
                  Tile *t, Work *work)
{
    FOR_CELLS_AND_RIM (i, t) {
        const Real h = load(bearing + i), c = root(s.g * h);
        const Real root_p = nonhydrostatic ? load(work->cells.root_p + i) : c;
        const Real p = nonhydrostatic ? root_p * root_p : s.g * h;
        const Friction f = friction_at(law, &s, (Contact){h, magnitude(load(t->u + i)), root_p, c});
        const Real hu = load(work->cells.hu + i), per_h = load(work->cells.per_h + i);
        const Real left = magnitude(hu) - s.dt * p * f.moving;
        const Mask locked = load(work->unlocked + i) + load(work->unlocked + i + 1) == 0;
        const Mask stops = (load(t->h + i) <= s.dry) | locked | (left < 0);
        store(t->u + i, unless(stops, with_sign(after_drag(f, s.dt, left * per_h, per_h), hu)));
        if (nonhydrostatic) {
            store(t->w + i, unless(stops, load(work->cells.hw + i) * per_h));
            store(t->moving + i, unless(stops, splat(1)));
        }
    }
}

void KERNEL(friction)(const Scheme *s, Stage stage, Tile *t, Work *work)
{
    if (s->nonhydrostatic && stage == STAGE_PREDICT)
        apply_pressure(true, *s, t, work);
    else if (s->nonhydrostatic)
        apply_pressure(false, *s, t, work);
    const double *bearing = stage == STAGE_PREDICT ? t->start_h : t->h;
#define SPECIALISED(law)                                        \
    (s->nonhydrostatic ? brake(law, true, *s, bearing, t, work) \
                       : brake(law, false, *s, bearing, t, work))
    SWITCH_ON_LAW(s->material.friction)
}
