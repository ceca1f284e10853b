/* Step 1, in cells: the fluxes move h, hu and hw, while h stays positive and u bounded. */
#include "kernels/1d/loops.h"
#include "physics/limits.h"
#include "physics/projection.h"

/* What would leave cell i in this step. */
INLINE Real outflow(const Scheme *s, const Work *work, long i)
{
    return s->dt / s->dx *
           (positive_part(load(work->mass + i + 1)) - smaller(splat(0), load(work->mass + i)));
}

INLINE bool any_overdrawn(const Scheme s, const Tile *t, const Work *work)
{
    Mask overdrawn = NOWHERE;
    FOR_CELLS_WITHIN (REACH, i, t)
        overdrawn |= outflow(&s, work, i) > supply(&s, load(t->h + i));
    return any(overdrawn);
}

/* Scales each cell's outflows down to what it holds. Mass that stays keeps its momentum. */
INLINE void ration(const Scheme s, const Tile *t, Work *work)
{
    FOR_CELLS_AND_RIM (i, t) {
        const Real wanted = outflow(&s, work, i), held = supply(&s, load(t->h + i));
        store(work->share + i, ration_of(wanted, held));
    }
    FOR_CELLS_AND_RIM (i, t) {
        const Real wanted = load(work->mass + i);
        const Mask rightwards = wanted > 0;
        const Real mass =
            wanted * pick(rightwards, load(work->share + i - 1), load(work->share + i));
        const Real withheld =
            (wanted - mass) * pick(rightwards, load(t->u + i - 1), load(t->u + i));
        store(work->mass + i, mass);
        store(work->from_left + i, load(work->from_left + i) - withheld);
        store(work->into_right + i, load(work->into_right + i) - withheld);
    }
}

INLINE Real head_of(const Scheme *s, const double *column, const Tile *t, long i)
{
    return head(s, load(column + i), load(t->u + i) * load(t->u + i));
}

INLINE Real speed_cap(const Scheme *s, const double *column, const Tile *t, long i)
{
    const Real from_left = head_of(s, column, t, i - 1) - 2 * s->g * load(t->bed_rise + i);
    const Real from_right = head_of(s, column, t, i + 1) + 2 * s->g * load(t->bed_rise + i + 1);
    return root(larger(larger(from_left, from_right), head_of(s, column, t, i)));
}

/* Of several stages, the first keeps the state that it starts from and the others mix with that.
 * All but a bare one, which has no Sides, feel a push within each cell. */
typedef enum { BARE, ALONE, KEEPS, MIXES } Role;

/* What the loop is compiled for. */
typedef struct {
    Role role;
    bool nonhydrostatic, guarded;
} Variant;

INLINE Real mix(Role role, double weight, double *start, Real before, Real after)
{
    if (role == KEEPS)
        store(start, before);
    return role == MIXES ? load(start) + weight * (after - load(start)) : after;
}

/* What an update without guards has met. */
typedef struct {
    Real most_leftward, most_rightward; /* mass fluxes */
    Real excess;                        /* of |hu| over the least that the speed cap allows */
    Real thinnest, thickest, pressure;  /* the new h, and |q| */
} Extremes;

/* Whether no cell was overdrawn or capped, and step 2 will find none dry and no q to limit. */
INLINE bool is_plain(const Scheme *s, const Tile *t, const Work *work, Extremes e)
{
    const Real last = splat(work->mass[FIRST + t->cells + REACH]);
    const double drawn =
        highest(larger(last, e.most_rightward)) - lowest(smaller(last, e.most_leftward));
    const Real thinnest = splat(lowest(e.thinnest));
    Mask guards = (e.excess > 0) | (thinnest <= s->dry);
    if (s->nonhydrostatic)
        guards |= is_edge(s, thinnest, e.thickest) | (e.pressure > pressure_limit(s, thinnest));
    return s->dt / s->dx * drawn <= work->thinnest && !any(guards);
}

INLINE void update(Variant v, double weight, const Scheme s, Tile *restrict t, Work *restrict work)
{
    const double ratio = s.dt / s.dx;
    const double *column = column_of(s.terrain, t, work);
    const Real least_cap =
        root(head(&s, splat(work->thinnest), splat(work->slowest * work->slowest)));
    Extremes e = {.thinnest = splat(INFINITY)};
    FOR_CELLS_WITHIN (REACH, i, t) {
        const Real h = load(t->h + i), hu = h * load(t->u + i);
        prefetch(t->h, v.nonhydrostatic ? 3 : 2, NEXT_RIGHT, i);
        const Real in = load(work->mass + i), out = load(work->mass + i + 1);
        Real force = load(work->into_right + i) - load(work->from_left + i + 1);
        if (v.role != BARE)
            force -= load(work->push + i);
        Real new_h = h + ratio * (in - out), new_hu = hu + ratio * force;
        if (v.guarded) {
            new_h = positive_part(new_h); /* clips round-off alone */
            new_hu = clamp(new_hu, new_h * speed_cap(&s, column, t, i));
        }
        const Real final_h = mix(v.role, weight, t->start_h + i, h, new_h);
        store(work->cells.h + i, final_h);
        store(work->cells.per_h + i, 1 / final_h);
        store(work->cells.hu + i, mix(v.role, weight, t->start_hu + i, hu, new_hu));
        if (v.nonhydrostatic) {
            const Real hw = h * load(t->w + i);
            const Real gain = in * load(work->upwind_w + i) - out * load(work->upwind_w + i + 1);
            store(work->cells.hw + i, mix(v.role, weight, t->start_hw + i, hw, hw + ratio * gain));
            e.thickest = larger(final_h, e.thickest);
            e.pressure = larger(magnitude(load(t->q + i)), e.pressure);
        }
        e.most_leftward = smaller(in, e.most_leftward);
        e.most_rightward = larger(in, e.most_rightward);
        e.excess = larger(magnitude(new_hu) - new_h * least_cap, e.excess);
        e.thinnest = smaller(final_h, e.thinnest);
    }
    t->plain = !v.guarded && is_plain(&s, t, work, e);
    t->thick = t->plain && lowest(e.thinnest) > fmax(s.thick, s.speed_thick);
}

/* An update leaves the tile's state as it was, so it can be tried without guards first. */
INLINE void transport(Role role, bool nonhydrostatic, const Scheme *s, double weight, Tile *t,
                      Work *work)
{
    if (t->plain)
        update((Variant){role, nonhydrostatic, false}, weight, *s, t, work);
    if (t->plain)
        return;
    if (any_overdrawn(*s, t, work))
        ration(*s, t, work);
    update((Variant){role, nonhydrostatic, true}, weight, *s, t, work);
}

INLINE void transport_model(Role role, const Scheme *s, double weight, Tile *t, Work *work)
{
    if (s->nonhydrostatic)
        transport(role, true, s, weight, t, work);
    else
        transport(role, false, s, weight, t, work);
}

void KERNEL(transport)(const Scheme *s, const Stage *stage, Tile *t, Work *work)
{
    const bool was_plain = t->plain;
    if (!stage->first)
        transport_model(MIXES, s, stage->weight, t, work);
    else if (!stage->last)
        transport_model(KEEPS, s, stage->weight, t, work);
    else if (has_sides(s))
        transport_model(ALONE, s, stage->weight, t, work);
    else
        transport_model(BARE, s, stage->weight, t, work);
    if (was_plain && !t->plain) /* step 2 will read the locks, of which the survey found none */
        FOR_CELLS_AND_RIM (i, t)
            store(work->unlocked + i, splat(1));
}
