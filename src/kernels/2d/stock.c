/* Sums and maxima over a tile. */
#include "kernels/2d/loops.h"

Stock KERNEL(map_take_stock)(const Scheme *s, const Relief *g, const Square z, const Cells *cells)
{
    Real volume[PARTS] = {0}, potential[PARTS] = {0};
    Real max_h = splat(0), max_w = splat(0);
    FOR_SQUARE (0, i) {
        const long k = repitched(i, row, SIDE);
        const Frame f = frame_at(s->terrain, g, i);
        const Real h = load(cells->h + k), thickness = f.cosine * h;
        volume[part_of(k)] += h;
        potential[part_of(k)] += h * (load(z + k) + 0.5 * f.kappa * h);
        max_h = larger(thickness, max_h);
        max_w = larger(only_if(thickness > s->thick, magnitude(load(cells->w + k))), max_w);
    }
    return (Stock){total(volume), total(potential), highest(max_h), highest(max_w)};
}
