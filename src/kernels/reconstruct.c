/* Step 1 at order 2: h, h + z, u and w on both sides of each face. See physics/faces.h. */
#include "kernels/loops.h"
#include "physics/faces.h"

INLINE Rises rises(const double *row, long i)
{
    return (Rises){rise(row, i - 1), rise(row, i), rise(row, i + 1), rise(row, i + 2)};
}

INLINE Rises surface_rises(const Tile *t, long i)
{
    return (Rises){surface_rise(t, i - 1), surface_rise(t, i), surface_rise(t, i + 1),
                   surface_rise(t, i + 2)};
}

INLINE Mask rough_at(const Tile *t, long i)
{
    return is_rough(load(t->h + i - 1), load(t->h + i), load(t->h + i + 1));
}

INLINE Halves halves(bool quartic, Rises r, Mask rough)
{
    return quartic ? quartic_halves(r, rough) : linear_halves(r);
}

/* Sets a row's values at the two faces of cell i. */
INLINE Halves extend(bool quartic, const double *row, long i, Mask rough, double *left_sides,
                     double *right_sides)
{
    const Halves half = halves(quartic, rises(row, i), rough);
    store(right_sides + i, load(row + i) - half.left);
    store(left_sides + i + 1, load(row + i) + half.right);
    return half;
}

INLINE void reconstruct(bool quartic, const Scheme s, const Tile *t, Work *work)
{
    const bool rapid = t->rapid;
    Sides *left = &work->left, *right = &work->right;
    FOR_CELLS_AND_RIM (i, t) {
        const Real h = load(t->h + i);
        const Mask rough = rough_at(t, i);
        const Halves surface = halves(quartic, surface_rises(t, i), rough);
        const Halves thickness = extend(quartic, t->h, i, rough, left->h, right->h);
        store(work->push + i,
              quartic ? s.g * quartic_push(h, thickness, surface) : 2 * s.g * h * surface.left);
        store(right->lift + i, thickness.left - surface.left);
        store(left->lift + i + 1, surface.right - thickness.right);
    }
    FOR_CELLS_AND_RIM (i, t) {
        const Mask rough = rough_at(t, i);
        prefetch(t->start_hu, 2, THIS_TILE, i);
        (void)extend(quartic, t->u, i, rough, left->u, right->u);
        if (s.nonhydrostatic)
            (void)extend(quartic, t->w, i, rough, left->w, right->w);
        if (!rapid) {
            store(left->c + i, root(s.g * load(left->h + i)));
            store(right->c + i, root(s.g * load(right->h + i)));
        }
    }
}

void KERNEL(reconstruct)(const Scheme *s, const Tile *t, Work *work)
{
    if (s->quartic)
        reconstruct(true, *s, t, work);
    else
        reconstruct(false, *s, t, work);
}
