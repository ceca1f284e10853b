/* Before step 1: bounds on a tile's state, and its locks unless those bounds rule them out. */
#include "kernels/1d/loops.h"
#include "physics/friction.h"
#include "physics/limits.h"

INLINE Real stirring_at(const Scheme *s, const Tile *t, long i)
{
    return stirring(s, magnitude(load(t->u + i)), load(t->w + i));
}

/* Locks go by the cells' own values at both orders. */
INLINE void find_locks(FrictionLaw law, bool terrain, const Scheme s, const Tile *t, Work *work)
{
    const double *column = column_of(terrain, t, work);
    for (long i = FIRST - RIM; i <= FIRST + t->cells + RIM; i += LANES) {
        const Real l = load(t->h + i - 1), r = load(t->h + i);
        const Real mu = resting(law, &s, surface_between(law, &s, t->surfaces, i - 1, i),
                                0.5 * (l + r) * face_frame(terrain, t, i).cosine);
        const Mask locked =
            is_locked(&s, larger(l, r), larger(stirring_at(&s, t, i - 1), stirring_at(&s, t, i)),
                      magnitude(felt_rise(&s, l, r, surface_rise(column, t, i))), mu);
        store(work->unlocked + i, unless(locked, splat(1)));
    }
}

INLINE void survey(FrictionLaw law, const Scheme *s, Tile *t, Work *work)
{
    Real thinnest = splat(INFINITY), thickest = splat(0);
    Real least_u = splat(INFINITY), most_u = splat(-INFINITY);
    FOR_CELLS_WITHIN (REACH + 2, i, t) {
        thinnest = smaller(load(t->h + i), thinnest);
        thickest = larger(load(t->h + i), thickest);
        least_u = smaller(load(t->u + i), least_u);
        most_u = larger(load(t->u + i), most_u);
    }
    const double rightward = lowest(least_u), leftward = -highest(most_u);
    work->thinnest = lowest(thinnest);
    work->slowest = rightward > 0 ? rightward : leftward > 0 ? leftward : 0;
    /* A law's part of μ at rest never grows with h, and the walls' part never falls. */
    const Surface on = surface_at(law, s, t->surfaces, FIRST);
    const Real mu = resting(law, s, on, splat(work->thinnest)) + resting(law, s, on, thickest);
    t->plain = t->plain && law != FRICTION_IN_PATH && work->thinnest > s->dry &&
               !any(stirring(s, splat(work->slowest), splat(0)) < creep_speed(s, mu));
    /* The margin is for round-off. A quartic's faces may lie outside the range of the means, and
     * so may those of a half step. */
    t->rapid = t->plain && !s->quartic && !s->half_step &&
               rightward > (1 + 1e-9) * sqrt(s->g * highest(thickest));
    if (!t->plain)
        find_locks(law, false, *s, t, work);
}

INLINE void survey_terrain(FrictionLaw law, const Scheme *s, Tile *t, Work *work)
{
    t->plain = false;
    FOR_CELLS_WITHIN (GHOSTS, i, t)
        store(work->column + i, cell_frame(true, t, i).kappa * load(t->h + i));
    find_locks(law, true, *s, t, work);
}

INLINE void find_c(double g, Tile *t, long first, long past)
{
    for (long i = first; i < past; i += LANES)
        store(t->c + i, root(g * load(t->h + i)));
}

void KERNEL(find_c)(const Scheme *s, Tile *t)
{
    find_c(s->g, t, FIRST, FIRST + t->cells);
}

void KERNEL(survey)(const Scheme *s, Tile *t, Work *work)
{
    const bool kept_c = !t->rapid;
#define SPECIALISED(law) (s->terrain ? survey_terrain(law, s, t, work) : survey(law, s, t, work))
    SWITCH_ON_LAW(s)
    if (has_sides(s) || t->rapid)
        return;
    find_c(s->g, t, FIRST - RIM, kept_c ? FIRST : FIRST + t->cells);
    find_c(s->g, t, FIRST + t->cells, FIRST + t->cells + RIM);
}
