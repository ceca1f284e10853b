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
        store(t->aspect + i, unless(edge, 0.5 / s.dx * (l + r)));
        store(t->q + i, unless(edge, clamp(load(t->q + i), pressure_limit(&s, thinner))));
    }
}

INLINE Levers levers_of(const Scheme *s, const double *h, Real bed_slope)
{
    return levers(0.5 / s->dx * (load(h - 1) + load(h)), 0.5 / s->dx * (load(h) + load(h + 1)),
                  bed_slope);
}

INLINE void friction(FrictionLaw law, bool nonhydrostatic, bool predicts, const Scheme s, Tile *t,
                     Work *work)
{
    FOR_CELLS_AND_RIM (i, t) {
        const Real h = load(t->h + i), bed_slope = load(t->bed_slope + i);
        const Mask dry = h <= s.dry;
        const Real per_h = unless(dry, 1 / h);
        const Real aspect_l = load(t->aspect + i), aspect_r = load(t->aspect + i + 1);
        const Levers c = levers(aspect_l, aspect_r, bed_slope);
        const Real q_l = load(t->q + i), q_r = load(t->q + i + 1);

        const Real load_h = predicts ? load(t->start_h + i) : h;
        Real hu = load(work->hu + i), p = s.g * load_h;
        if (nonhydrostatic) {
            hu -=
                s.dt * gradient(predicts ? levers_of(&s, t->start_h + i, bed_slope) : c, q_l, q_r);
            p = positive_part(p + (q_l + q_r));
        }
        const Contact at = {load_h, magnitude(load(t->u + i)), root(p), root(s.g * load_h)};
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

INLINE void friction_of_stage(FrictionLaw law, bool nonhydrostatic, Stage stage, const Scheme *s,
                              Tile *t, Work *work)
{
    if (stage == STAGE_PREDICT)
        friction(law, nonhydrostatic, true, *s, t, work);
    else
        friction(law, nonhydrostatic, false, *s, t, work);
}

void KERNEL(friction)(const Scheme *s, Stage stage, Tile *t, Work *work)
{
#define SPECIALISED(law)                                                 \
    (s->nonhydrostatic ? friction_of_stage(law, true, stage, s, t, work) \
                       : friction_of_stage(law, false, stage, s, t, work))
    SWITCH_ON_LAW(s->material.friction)
}
