/* Between steps 1 and 2: the h and the old q that friction will work with. */
#include "kernels/1d/loops.h"
#include "physics/projection.h"

void KERNEL(find_mean_h)(const Tile *t, Work *work)
{
    FOR_CELLS_AND_RIM (i, t)
        store(work->half.h + i, 0.5 * (load(t->h + i) + load(work->cells.h + i)));
}

INLINE void mark_edges(bool terrain, const Scheme s, Tile *t, const Work *work)
{
    FOR_CELLS_AND_RIM (i, t) {
        const Real l = thickness_at(terrain, work->cells.h, t, i - 1);
        const Real r = thickness_at(terrain, work->cells.h, t, i), thinner = smaller(l, r);
        const Mask edge = is_edge(&s, thinner, larger(l, r));
        store(t->aspect + i, unless(edge, aspect(&s, l, r)));
        store(t->q + i, unless(edge, clamp(load(t->q + i), pressure_limit(&s, thinner))));
    }
}

void KERNEL(mark_edges)(const Scheme *s, Tile *t, const Work *work)
{
    if (s->terrain)
        mark_edges(true, *s, t, work);
    else
        mark_edges(false, *s, t, work);
}

void KERNEL(refine_lift)(const Scheme *s, const Tile *t, Work *work)
{
    const double dt = s->dt;
    const bool plain = t->plain, terrain = s->terrain;
    FOR_CELLS (i, t) {
        const Mask edge =
            plain ? NOWHERE : (load(t->aspect + i) == 0) | (load(t->aspect + i + 1) == 0);
        const Real excess =
            cell_frame(terrain, t, i).stretch * excess_lift(rise(t->q, i), rise(t->q, i + 2));
        store(work->cells.hw + i, load(work->cells.hw + i) - dt * unless(edge, excess));
    }
}
