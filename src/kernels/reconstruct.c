/* Step 1 at order 2: h, h + z, u and w on both sides of each face. See physics/faces.h. */
#include "kernels/loops.h"
#include "physics/faces.h"

/* Sets a row's values at the two faces of cell i, and gives half its rise. */
INLINE Real extend(const double *row, long i, double *left_sides, double *right_sides)
{
    const Real half = half_rise(rise(row, i), rise(row, i + 1));
    store(right_sides + i, load(row + i) - half);
    store(left_sides + i + 1, load(row + i) + half);
    return half;
}

void KERNEL(reconstruct)(const Scheme *scheme, const Tile *t, Work *work)
{
    const Scheme s = *scheme;
    Sides *left = &work->left, *right = &work->right;
    FOR_CELLS_AND_RIM (i, t) {
        const Real half_h = extend(t->h, i, left->h, right->h);
        const Real half_surface = half_rise(surface_rise(t, i), surface_rise(t, i + 1));
        prefetch(t->start_h + i, 2, THIS_TILE);
        store(work->push + i, 2 * s.g * load(t->h + i) * half_surface);
        store(right->lift + i, half_h - half_surface);
        store(left->lift + i + 1, half_surface - half_h);
    }
    FOR_CELLS_AND_RIM (i, t) {
        prefetch(t->start_hu + i, 2, THIS_TILE);
        store(left->c + i, root(s.g * load(left->h + i)));
        store(right->c + i, root(s.g * load(right->h + i)));
        (void)extend(t->u, i, left->u, right->u);
        if (s.nonhydrostatic)
            (void)extend(t->w, i, left->w, right->w);
    }
}
