/* Peaks, sums and maxima over a tile. */
#include "kernels/1d/loops.h"

// NOLINTBEGIN(bugprone-macro-parentheses): i and part are declarators
#define FOR_CELLS_BY_PART(i, part, tile)                                                 \
    for (long group = FIRST, end = FIRST + (tile)->cells; group < end; group += STRANDS) \
        for (long part = 0, i = group; part < PARTS; part++, i += LANES)
// NOLINTEND(bugprone-macro-parentheses)

/* What the loop is compiled for. In a `covered` tile every cell is thick, and was before. */
typedef struct {
    bool sides, nonhydrostatic, damped, terrain, covered;
} Variant;

INLINE Motion track(Variant v, const Scheme s, double time, Tile *t)
{
    const bool keeps_c = !v.sides && !t->rapid, level = v.terrain || t->level;
    Real wave = splat(0), kinetic[PARTS] = {0};
    FOR_CELLS_BY_PART (i, part, t) {
        const Frame f = cell_frame(v.terrain, t, i);
        const Real h = load(t->h + i), u = load(t->u + i), speed = magnitude(u);
        Real square = speed * speed, p = weight_at(v.terrain, &s, t, i, h, u);
        const Real c = v.sides || v.nonhydrostatic ? root(gravity_in(&s, f) * h) : load(t->c + i);
        wave = larger(wave, f.cosine * speed + c);
        if (v.nonhydrostatic) {
            const Real w = load(t->w + i);
            prefetch(t->pivots.right, 4, NEXT_LEFT, i);
            square += w * w;
            p += load(t->q + i) + load(t->q + i + 1);
            if (v.damped)
                p += damping_stress(&s.material, c,
                                    slide_of(incline_at(level, t, i), (Velocity){{{u}}, w}).off);
            if (keeps_c)
                store(t->c + i, c);
        }
        kinetic[part] += h * square;
        raise_peak(t->peak_h + i, h);
        raise_peak(t->peak_speed + i,
                   v.covered ? speed : only_if(f.cosine * h > s.speed_thick, speed));
        raise_peak(t->peak_pressure + i, p);
        if (!v.covered) {
            const Real now = pick(f.cosine * h > s.thick, splat(time), splat(INFINITY));
            store(t->arrival + i, smaller(now, load(t->arrival + i)));
        }
    }
    return (Motion){highest(wave), total(kinetic)};
}

INLINE Motion track_cover(Variant v, const Scheme *s, double time, Tile *t)
{
    if (!v.terrain && t->thick && t->arrived) {
        v.covered = true;
        return track(v, *s, time, t);
    }
    t->arrived = t->thick;
    return track(v, *s, time, t);
}

INLINE Motion track_model(bool sides, bool terrain, const Scheme *s, double time, Tile *t)
{
    if (!s->nonhydrostatic)
        return track_cover((Variant){sides, false, false, terrain, false}, s, time, t);
    return s->damped ? track_cover((Variant){sides, true, true, terrain, false}, s, time, t)
                     : track_cover((Variant){sides, true, false, terrain, false}, s, time, t);
}

Motion KERNEL(track)(const Scheme *s, double time, Tile *t)
{
    if (s->terrain)
        return track_model(true, true, s, time, t);
    return has_sides(s) ? track_model(true, false, s, time, t)
                        : track_model(false, false, s, time, t);
}

/* The hydrostatic model's w = u ∂x b − κ h ∂x u/2, with ∂x u one-sided beside a dry cell. */
void KERNEL(diagnose_w)(const Scheme *scheme, Tile *t)
{
    const Scheme s = *scheme;
    FOR_CELLS (i, t) {
        const Real h = load(t->h + i), u = load(t->u + i);
        const Mask wet_l = load(t->h + i - 1) > s.dry, wet_r = load(t->h + i + 1) > s.dry;
        const Real rise = pick(wet_r, load(t->u + i + 1), u) - pick(wet_l, load(t->u + i - 1), u);
        const Real slope = rise * pick(wet_l & wet_r, splat(0.5 / s.dx), splat(1 / s.dx));
        const Real column = cell_frame(s.terrain, t, i).kappa * h;
        store(t->w + i, only_if(h > s.dry, u * load(t->bed_slope + i) - 0.5 * column * slope));
    }
}

Stock KERNEL(take_stock)(const Scheme *s, const Tile *t)
{
    Real volume[PARTS] = {0}, potential[PARTS] = {0};
    Real max_h = splat(0), max_w = splat(0);
    FOR_CELLS_BY_PART (i, part, t) {
        const Frame f = cell_frame(s->terrain, t, i);
        const Real h = load(t->h + i), thickness = f.cosine * h;
        volume[part] += h;
        potential[part] += h * (load(t->z + i) + 0.5 * f.kappa * h);
        max_h = larger(thickness, max_h);
        max_w = larger(only_if(thickness > s->thick, magnitude(load(t->w + i))), max_w);
    }
    return (Stock){total(volume), total(potential), highest(max_h), highest(max_w)};
}
