/* Peaks, sums and maxima over a tile. */
#include "kernels/2d/loops.h"
#include "physics/limits.h"

/* Which of a sum's running totals takes the cells at this index of a Square. */
INLINE long part_of(long k)
{
    return k % STRANDS / LANES;
}

INLINE Motion track(bool terrain, bool nonhydrostatic, const Scheme s, double time, const Relief *g,
                    const Cells *cells, const Places *changed, Marks *marks)
{
    Real wave = splat(0), kinetic[PARTS] = {0};
    FOR_LISTED (*changed, i) {
        const long k = in_square(i), corner = k + (long)((unsigned)k / SIDE);
        const Frame f = frame_at(terrain, g, i);
        const Incline bed = incline_at(terrain, g, i);
        const Real h = load(cells->h + k), c = root(gravity_in(&s, f) * supply(&s, h));
        const Vector along = load_pair(cells->u, k), u = tipped(terrain, g, i, along);
        wave = larger(wave, (magnitude(u.at[0]) + magnitude(u.at[1])) + 2 * c);
        Real square = dot(along, along), p = weight_at(terrain, &s, g, i, h, along);
        raise_peak(marks->speed + k,
                   only_if(f.cosine * h > s.speed_thick, sliding_square(bed, along)));
        if (nonhydrostatic) {
            const Real w = load(cells->w + k);
            square += w * w;
            p += 0.5 * sum_of_four(cells->q + corner, POSTS);
            if (s.damped)
                p += damping_stress(&s.material, c, slide_of(bed, (Velocity){along, w}).off);
        }
        kinetic[part_of(k)] += h * square;
        raise_peak(marks->h + k, h);
        raise_peak(marks->pressure + k, p);
        const Real now = pick(f.cosine * h > s.thick, splat(time), splat(INFINITY));
        store(marks->arrival + k, smaller(now, load(marks->arrival + k)));
    }
    return (Motion){highest(wave), total(kinetic)};
}

Motion KERNEL(map_track)(const Scheme *s, double time, const Relief *g, const Cells *cells,
                         const Places *changed, Marks *marks)
{
    Places all;
    if (!changed) {
        all.count = 0;
        FOR_SQUARE (0, i)
            all.at[all.count++] = (Place)i;
        changed = &all;
    }
    if (s->nonhydrostatic)
        return track(s->terrain, true, *s, time, g, cells, changed, marks);
    return s->terrain ? track(true, false, *s, time, g, cells, changed, marks)
                      : track(false, false, *s, time, g, cells, changed, marks);
}

Stock KERNEL(map_take_stock)(const Scheme *s, const Relief *g, const Cells *cells)
{
    Real volume[PARTS] = {0}, potential[PARTS] = {0};
    Real max_h = splat(0), max_w = splat(0);
    FOR_SQUARE (0, i) {
        const long k = repitched(i, row, SIDE);
        const Frame f = frame_at(s->terrain, g, i);
        const Real h = load(cells->h + k), thickness = f.cosine * h;
        volume[part_of(k)] += h;
        potential[part_of(k)] += h * (load(g->z + k) + 0.5 * f.kappa * h);
        max_h = larger(thickness, max_h);
        max_w = larger(only_if(thickness > s->thick, magnitude(load(cells->w + k))), max_w);
    }
    return (Stock){total(volume), total(potential), highest(max_h), highest(max_w)};
}
