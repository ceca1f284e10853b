/* Step 3 within a tile. Cyclic reduction joins the elements in pairs, level by level, until one
 * spans the tile; once the impulse at its two ends is known, the levels are undone in turn. Levels
 * narrower than a vector fill the spare lanes with numbers that nothing reads. See
 * physics/projection.h. */
#include "physics/projection.h"
#include "kernels/1d/loops.h"

INLINE void store_element(Elements *to, long i, Element e)
{
    store(to->diag_l + i, e.diag_l);
    store(to->diag_r + i, e.diag_r);
    store(to->off + i, e.off);
    store(to->rhs_l + i, e.rhs_l);
    store(to->rhs_r + i, e.rhs_r);
}

INLINE Real aspect_at(bool guarded, const Scheme *s, const Tile *t, long face)
{
    return guarded ? load(t->aspect + face) : aspect(s, load(t->h + face - 1), load(t->h + face));
}

INLINE Mask is_dry(bool guarded, const Scheme *s, Real h)
{
    return guarded ? h <= s->dry : NOWHERE;
}

INLINE void assemble(bool guarded, bool terrain, const Scheme s, const Tile *t, Work *work)
{
    FOR_CELLS (i, t) {
        const Real l = aspect_at(guarded, &s, t, i), r = aspect_at(guarded, &s, t, i + 1);
        const Mask fixed_l = guarded ? l == 0 : NOWHERE, fixed_r = guarded ? r == 0 : NOWHERE;
        const Real per_h = unless(is_dry(guarded, &s, load(t->h + i)), load(work->cells.per_h + i));
        store_element(&work->elements, i,
                      cell_element(levers(cell_frame(terrain, t, i), l, r, load(t->bed_slope + i)),
                                   fixed_l, fixed_r, per_h, load(t->u + i), load(t->w + i)));
    }
}

void KERNEL(assemble)(const Scheme *s, const Tile *t, Work *work)
{
    if (t->plain)
        assemble(false, false, *s, t, work);
    else if (s->terrain)
        assemble(true, true, *s, t, work);
    else
        assemble(true, false, *s, t, work);
}

void KERNEL(reduce)(Tile *t, Work *work)
{
    Elements *e = &work->elements;
    Pivots *pivots = &t->pivots;
    for (long pairs = t->cells / 2, level = 0; pairs > 0; level += pairs, pairs /= 2) {
        for (long k = 0; k < pairs; k += LANES) {
            Element a, b;
            unzip(e->diag_l + FIRST + 2 * k, &a.diag_l, &b.diag_l);
            unzip(e->diag_r + FIRST + 2 * k, &a.diag_r, &b.diag_r);
            unzip(e->off + FIRST + 2 * k, &a.off, &b.off);
            unzip(e->rhs_l + FIRST + 2 * k, &a.rhs_l, &b.rhs_l);
            unzip(e->rhs_r + FIRST + 2 * k, &a.rhs_r, &b.rhs_r);
            Pivot p;
            store_element(e, FIRST + k, join(a, b, &p));
            store(pivots->own + level + k, p.own);
            store(pivots->left + level + k, p.left);
            store(pivots->right + level + k, p.right);
        }
    }
}

void KERNEL(expand)(const Tile *t, double left, double right, Work *work)
{
    /* The levels alternate between two rows, and the last must land in `impulse`. */
    const bool odd_levels = __builtin_ctz((unsigned)t->cells) % 2 != 0;
    double *known = (odd_levels ? work->coarse : work->impulse) + FIRST;
    double *finer = (odd_levels ? work->impulse : work->coarse) + FIRST;
    known[0] = left;
    for (long pairs = 1, cells = t->cells; pairs < cells; pairs *= 2) {
        const long level = cells - 2 * pairs;
        known[pairs] = right;
        for (long k = 0; k < pairs; k += LANES) {
            const Pivot p = {load(t->pivots.own + level + k), load(t->pivots.left + level + k),
                             load(t->pivots.right + level + k)};
            prefetch(t->h, 3, NEXT_LEFT, FIRST + pairs + k);
            zip(finer + 2 * k, load(known + k), between(p, load(known + k), load(known + k + 1)));
        }
        double *spare = known;
        known = finer;
        finer = spare;
    }
    known[t->cells] = right;
}

INLINE void project(bool guarded, bool terrain, const Scheme s, Tile *t, const Work *work)
{
    const double per_dt = 1 / s.dt;
    FOR_CELLS (i, t) {
        const Real h = load(t->h + i), per_h = unless(is_dry(guarded, &s, h), 1 / h);
        const Levers c = levers(cell_frame(terrain, t, i), aspect_at(guarded, &s, t, i),
                                aspect_at(guarded, &s, t, i + 1), load(t->bed_slope + i));
        const Real l = load(work->impulse + i), r = load(work->impulse + i + 1);
        prefetch(t->q, 4, NEXT_LEFT, i);
        store(t->u + i, load(t->u + i) - gradient(c, l, r) * per_h);
        store(t->w + i, load(t->w + i) + uplift(c, l, r) * per_h);
        store(t->q + i, load(t->q + i) + per_dt * l);
    }
    t->q[FIRST + t->cells] += per_dt * work->impulse[FIRST + t->cells];
}

void KERNEL(project)(const Scheme *s, Tile *t, const Work *work)
{
    if (t->plain)
        project(false, false, *s, t, work);
    else if (s->terrain)
        project(true, true, *s, t, work);
    else
        project(true, false, *s, t, work);
    if (t->stops) /* q = 0 between two cells that friction stopped */
        for (long i = FIRST; i <= FIRST + t->cells; i += LANES)
            store(t->q + i,
                  unless(load(t->moving + i - 1) + load(t->moving + i) == 0, load(t->q + i)));
}
