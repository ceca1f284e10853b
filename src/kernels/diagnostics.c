/* Peaks, sums and maxima over a tile. */
#include "kernels/loops.h"

/* A sum keeps this many running totals, whatever the vector width, so that all widths round alike.
 */
enum { STRANDS = 8, PARTS = STRANDS / LANES };

// NOLINTBEGIN(bugprone-macro-parentheses): i and part are declarators
#define FOR_CELLS_BY_PART(i, part, tile)                                                 \
    for (long group = FIRST, end = FIRST + (tile)->cells; group < end; group += STRANDS) \
        for (long part = 0, i = group; part < PARTS; part++, i += LANES)
// NOLINTEND(bugprone-macro-parentheses)

INLINE double total(const Real parts[PARTS])
{
    double s[STRANDS];
    memcpy(s, parts, sizeof s);
    return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
}

INLINE void raise_peak(double *peak, Real x)
{
    store(peak, larger(x, load(peak)));
}

/* What the loop is compiled for. In a `covered` tile every cell is thick, and was before. */
typedef struct {
    int order;
    bool nonhydrostatic, covered;
} Variant;

INLINE Motion track(Variant v, const Scheme s, double time, Tile *t)
{
    const bool keeps_c = v.order == 1 && !t->rapid;
    Real wave = splat(0), kinetic[PARTS] = {0};
    FOR_CELLS_BY_PART (i, part, t) {
        const Real h = load(t->h + i), speed = magnitude(load(t->u + i));
        Real square = speed * speed, p = s.g * h;
        const Real c = v.order == 1 && !v.nonhydrostatic ? load(t->c + i) : root(p);
        wave = larger(wave, speed + c);
        if (v.nonhydrostatic) {
            prefetch(t->pivots.right, 4, NEXT_LEFT, i);
            square += load(t->w + i) * load(t->w + i);
            p += load(t->q + i) + load(t->q + i + 1);
            if (keeps_c)
                store(t->c + i, c);
        }
        kinetic[part] += h * square;
        raise_peak(t->peak_h + i, h);
        raise_peak(t->peak_speed + i, v.covered ? speed : only_if(h > s.speed_thick, speed));
        raise_peak(t->peak_pressure + i, p);
        if (!v.covered) {
            const Real now = pick(h > s.thick, splat(time), splat(INFINITY));
            store(t->arrival + i, smaller(now, load(t->arrival + i)));
        }
    }
    return (Motion){highest(wave), total(kinetic)};
}

INLINE Motion track_model(int order, bool nonhydrostatic, const Scheme *s, double time, Tile *t)
{
    if (t->thick && t->arrived)
        return track((Variant){order, nonhydrostatic, true}, *s, time, t);
    t->arrived = t->thick;
    return track((Variant){order, nonhydrostatic, false}, *s, time, t);
}

Motion KERNEL(track)(const Scheme *s, double time, Tile *t)
{
    if (s->order == 1)
        return s->nonhydrostatic ? track_model(1, true, s, time, t)
                                 : track_model(1, false, s, time, t);
    return s->nonhydrostatic ? track_model(2, true, s, time, t) : track_model(2, false, s, time, t);
}

/* The hydrostatic model's w = u ∂x b − h ∂x u/2, with ∂x u one-sided beside a dry cell. */
void KERNEL(diagnose_w)(const Scheme *scheme, Tile *t)
{
    const Scheme s = *scheme;
    FOR_CELLS (i, t) {
        const Real h = load(t->h + i), u = load(t->u + i);
        const Mask wet_l = load(t->h + i - 1) > s.dry, wet_r = load(t->h + i + 1) > s.dry;
        const Real rise = pick(wet_r, load(t->u + i + 1), u) - pick(wet_l, load(t->u + i - 1), u);
        const Real slope = rise * pick(wet_l & wet_r, splat(0.5 / s.dx), splat(1 / s.dx));
        store(t->w + i, only_if(h > s.dry, u * load(t->bed_slope + i) - 0.5 * h * slope));
    }
}

Stock KERNEL(take_stock)(const Scheme *s, const Tile *t)
{
    Real volume[PARTS] = {0}, potential[PARTS] = {0};
    Real max_h = splat(0), max_w = splat(0);
    FOR_CELLS_BY_PART (i, part, t) {
        const Real h = load(t->h + i);
        volume[part] += h;
        potential[part] += h * (load(t->z + i) + 0.5 * h);
        max_h = larger(h, max_h);
        max_w = larger(only_if(h > s->thick, magnitude(load(t->w + i))), max_w);
    }
    return (Stock){total(volume), total(potential), highest(max_h), highest(max_w)};
}
