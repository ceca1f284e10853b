/* Step 2: the old pressure q acts, and friction slows a cell or stops it:
 *
 *     hu* = hu − Δt G(q),    hu = hu* − Δt μ p sgn(hu*),    hw += Δt (q_l + q_r).
 *
 * μ takes the speed from before step 1. G and p take h from before or after it, as the stage says.
 */
#include "physics/friction.h"
#include "kernels/loops.h"
#include "physics/projection.h"

void KERNEL(mark_edges)(const Scheme *scheme, Tile *t, const Work *work)
{
    const Scheme s = *scheme;
    FOR_CELLS_AND_RIM (i, t) {
        const Real l = load(work->cells.h + i - 1), r = load(work->cells.h + i);
        const Real thinner = smaller(l, r);
        const Mask edge = is_edge(&s, thinner, larger(l, r));
        store(t->aspect + i, unless(edge, aspect(&s, l, r)));
        store(t->q + i, unless(edge, clamp(load(t->q + i), pressure_limit(&s, thinner))));
    }
}

void KERNEL(refine_lift)(const Scheme *s, const Tile *t, Work *work)
{
    const double dt = s->dt;
    const bool plain = t->plain;
    FOR_CELLS (i, t) {
        const Mask edge =
            plain ? NOWHERE : (load(t->aspect + i) == 0) | (load(t->aspect + i + 1) == 0);
        const Real excess = excess_lift(rise(t->q, i), rise(t->q, i + 2));
        store(work->cells.hw + i, load(work->cells.hw + i) - dt * unless(edge, excess));
    }
}

/* What the loop is compiled for. */
typedef struct {
    FrictionLaw law;
    bool nonhydrostatic, guarded;
} Variant;

typedef struct {
    const double *h; /* that bears on the bed */
    double *root_p;
} Bearing;

/* After step 1 the cells beyond a wall are empty; only mark_edges saw their mirror image. */
INLINE Real aspect_at(Variant v, const Scheme *s, Bearing b, const Tile *t, long face)
{
    if (v.guarded && b.h != t->h)
        return load(t->aspect + face);
    return aspect(s, load(b.h + face - 1), load(b.h + face));
}

/* G(q) acts on hu and q on hw, and √p is made ready. */
INLINE void apply_pressure(Variant v, const Scheme *s, Bearing b, const Tile *t, Work *work, long i)
{
    const Real h = load(b.h + i);
    if (!v.nonhydrostatic) {
        store(b.root_p + i, root(s->g * h));
        return;
    }
    prefetch(t->pivots.own, 3, THIS_TILE, i);
    const Real q_l = load(t->q + i), q_r = load(t->q + i + 1);
    const Levers c =
        levers(aspect_at(v, s, b, t, i), aspect_at(v, s, b, t, i + 1), load(t->bed_slope + i));
    store(work->cells.hu + i, load(work->cells.hu + i) - s->dt * gradient(c, q_l, q_r));
    store(work->cells.hw + i, load(work->cells.hw + i) + s->dt * (q_l + q_r));
    store(b.root_p + i, root(positive_part(s->g * h + (q_l + q_r))));
}

INLINE Friction friction_of(Variant v, const Scheme *s, Bearing b, const Tile *t, long i)
{
    const Real h = load(b.h + i), root_p = load(b.root_p + i);
    const Real c = v.nonhydrostatic ? root(s->g * h) : root_p;
    return friction_at(v.law, s, (Contact){h, magnitude(load(t->u + i)), root_p, c});
}

INLINE void find_braking(Variant v, const Scheme *s, Bearing b, const Tile *t, Work *work, long i)
{
    const Real root_p = load(b.root_p + i);
    const Real dt_p = v.nonhydrostatic ? s->dt * root_p * root_p : s->dt * s->g * load(b.h + i);
    store(work->braking + i, dt_p * friction_of(v, s, b, t, i).moving);
}

/* Gives the tile its new state, and says which cells stopped. */
INLINE Mask brake(Variant v, const Scheme *s, Bearing b, Tile *t, Work *work, long i)
{
    const Real h = load(work->cells.h + i), per_h = load(work->cells.per_h + i);
    const Real hu = load(work->cells.hu + i), left = magnitude(hu) - load(work->braking + i);
    const Real speed = after_drag(friction_of(v, s, b, t, i), s->dt, left * per_h, per_h);
    Mask stops = left < 0;
    if (v.nonhydrostatic)
        prefetch(t->q, 2, NEXT_RIGHT, i);
    else
        prefetch(t->peak_h, 3, THIS_TILE, i);
    if (v.guarded)
        stops |= (h <= s->dry) | (load(work->unlocked + i) + load(work->unlocked + i + 1) == 0);
    store(t->h + i, h);
    store(t->u + i, unless(stops, with_sign(speed, hu)));
    if (v.nonhydrostatic) {
        store(t->w + i, unless(stops, load(work->cells.hw + i) * per_h));
        store(work->moving + i, unless(stops, splat(1)));
    }
    return stops;
}

INLINE void friction(Variant v, const Scheme s, Bearing b, Tile *t, Work *work)
{
    const long rim = v.nonhydrostatic ? RIM : 0; /* step 3 looks one cell beyond the tile */
    Mask stops = NOWHERE;
    STAGGER(FIRST - rim, FIRST + t->cells + rim, apply_pressure(v, &s, b, t, work, i),
            find_braking(v, &s, b, t, work, i), stops |= brake(v, &s, b, t, work, i));
    t->stops = v.nonhydrostatic && any(stops);
    if (t->stops)
        memcpy(t->moving, work->moving, (FIRST + t->cells + 1) * sizeof(double));
}

INLINE void friction_of_model(bool nonhydrostatic, const Scheme *s, Bearing b, Tile *t, Work *work)
{
#define SPECIALISED(law)                                                        \
    (t->plain ? friction((Variant){law, nonhydrostatic, false}, *s, b, t, work) \
              : friction((Variant){law, nonhydrostatic, true}, *s, b, t, work))
    SWITCH_ON_LAW(s->material.friction)
}

void KERNEL(friction)(const Scheme *s, const Stage *stage, Tile *t, Work *work)
{
    const double *h = stage->bears_earlier ? t->h : work->cells.h;
    if (s->nonhydrostatic)
        friction_of_model(true, s, (Bearing){h, work->cells.root_p}, t, work);
    else /* where √p is c */
        friction_of_model(false, s, (Bearing){h, s->order == 1 ? t->c : work->cells.root_p}, t,
                          work);
}
