/* Step 1, in cells: the fluxes move h, hu and hw, while h stays positive and u bounded. */
#include "kernels/loops.h"

/* What would leave cell i in this step, and what it has to give. */
INLINE Real outflow(const Scheme *s, const Work *work, long i)
{
    return s->dt / s->dx *
           (positive_part(load(work->mass + i + 1)) - smaller(splat(0), load(work->mass + i)));
}

INLINE Real supply(const Scheme *s, const Tile *t, long i)
{
    return only_if(load(t->h + i) > s->dry, load(t->h + i));
}

/* Looks at just the cells whose outflows matter to this tile, since those further out are spoilt.
 */
INLINE bool any_overdrawn(const Scheme s, const Tile *t, const Work *work)
{
    const long first = FIRST - (GHOSTS - 2), last = FIRST + t->cells + (GHOSTS - 2) - LANES;
    Mask overdrawn = outflow(&s, work, last) > supply(&s, t, last);
    for (long i = first; i < last; i += LANES)
        overdrawn |= outflow(&s, work, i) > supply(&s, t, i);
    return any(overdrawn);
}

/* Scales each cell's outflows down to what it holds. Mass that stays keeps its momentum. */
INLINE void ration(const Scheme s, const Tile *t, Work *work)
{
    FOR_CELLS_AND_RIM (i, t) {
        const Real wanted = outflow(&s, work, i), held = supply(&s, t, i);
        store(work->cells.share + i, pick(wanted > held, held / wanted, splat(1)));
    }
    FOR_CELLS_AND_RIM (i, t) {
        const Real wanted = load(work->mass + i);
        const Mask rightwards = wanted > 0;
        const Real mass =
            wanted * pick(rightwards, load(work->cells.share + i - 1), load(work->cells.share + i));
        const Real withheld =
            (wanted - mass) * pick(rightwards, load(t->u + i - 1), load(t->u + i));
        store(work->mass + i, mass);
        store(work->from_left + i, load(work->from_left + i) - withheld);
        store(work->into_right + i, load(work->into_right + i) - withheld);
    }
}

/* A film can lose mass faster than momentum, and feels the push of a thick neighbour. So its new
 * speed is held to what the head of one of the three old cells would give at its own height. */
INLINE Real speed_cap(const Scheme *s, const Tile *t, const Work *work, long i)
{
    const Real from_left = load(work->head + i - 1) - 2 * s->g * load(t->bed_rise + i);
    const Real from_right = load(work->head + i + 1) + 2 * s->g * load(t->bed_rise + i + 1);
    return root(larger(larger(from_left, from_right), load(work->head + i)));
}

/* Heun's method: the first stage keeps the state that it starts from, and the second averages. */
INLINE Real heun(Stage stage, double *start, Real before, Real after)
{
    if (stage == STAGE_PREDICT)
        store(start, before);
    return stage == STAGE_CORRECT ? 0.5 * (load(start) + after) : after;
}

INLINE void update(Stage stage, bool nonhydrostatic, const Scheme s, Tile *t, Work *work)
{
    const double ratio = s.dt / s.dx;
    FOR_CELLS_AND_RIM (i, t) {
        const Real h = load(t->h + i), hu = h * load(t->u + i);
        const Real in = load(work->mass + i), out = load(work->mass + i + 1);
        Real force = load(work->into_right + i) - load(work->from_left + i + 1);
        if (stage != STAGE_WHOLE)
            force -= 2 * s.g * h * load(work->half_surface + i);

        const Real new_h = positive_part(h + ratio * (in - out)); /* clips round-off alone */
        const Real new_hu = clamp(hu + ratio * force, new_h * speed_cap(&s, t, work, i));
        const Real final_h = heun(stage, t->start_h + i, h, new_h);
        store(t->h + i, final_h);
        store(work->cells.per_h + i, 1 / final_h);
        store(work->cells.hu + i, heun(stage, t->start_hu + i, hu, new_hu));
        if (nonhydrostatic) {
            const Real hw = h * load(t->w + i);
            const Real gain = in * load(work->upwind_w + i) - out * load(work->upwind_w + i + 1);
            store(work->cells.hw + i, heun(stage, t->start_hw + i, hw, hw + ratio * gain));
        }
    }
}

INLINE void update_model(Stage stage, const Scheme *s, Tile *t, Work *work)
{
    if (s->nonhydrostatic)
        update(stage, true, *s, t, work);
    else
        update(stage, false, *s, t, work);
}

void KERNEL(transport)(const Scheme *s, Stage stage, Tile *t, Work *work)
{
    if (any_overdrawn(*s, t, work))
        ration(*s, t, work);
    if (stage == STAGE_WHOLE)
        update_model(STAGE_WHOLE, s, t, work);
    else if (stage == STAGE_PREDICT)
        update_model(STAGE_PREDICT, s, t, work);
    else
        update_model(STAGE_CORRECT, s, t, work);
}
