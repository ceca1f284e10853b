/* Sums and maxima over a tile. */
#include "kernels/2d/loops.h"

Stock KERNEL(map_take_stock)(const Scheme *s, const Terrain *g, const Cells *cells)
{
    Real volume[PARTS] = {0}, potential[PARTS] = {0};
    Real max_h = splat(0), max_w = splat(0);
    for (long k = 0; k < (long)SIDE * SIDE; k += LANES) {
        const Real stretch = load(g->stretch + k);
        const Frame f = s->terrain ? terrain_frame(stretch, 1 / stretch) : plane_frame();
        const Real h = load(cells->h + k), thickness = f.cosine * h;
        volume[part_of(k)] += h;
        potential[part_of(k)] += h * (load(g->z + k) + 0.5 * f.kappa * h);
        max_h = larger(thickness, max_h);
        max_w = larger(only_if(thickness > s->thick, magnitude(load(cells->w + k))), max_w);
    }
    return (Stock){total(volume), total(potential), highest(max_h), highest(max_w)};
}
