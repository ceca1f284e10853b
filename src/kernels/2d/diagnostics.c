/* What every step records of a tile: its peaks, its fastest wave and its kinetic energy. */
#include "kernels/2d/loops.h"
#include "physics/limits.h"

/* The peak of h is that of the state itself, and so is not rounded. */
INLINE void mark_cells(const double *restrict h, Mask reached, double time, double *restrict peak,
                       double *restrict arrival)
{
    for (int k = 0; k < LANES; k++)
        peak[k] = h[k] > peak[k] ? h[k] : peak[k];
    for (unsigned first = bits_of(reached & (load_wide(arrival) == INFINITY)); first;
         first &= first - 1)
        arrival[__builtin_ctz(first)] = time;
}

INLINE Motion track(bool terrain, bool nonhydrostatic, const Scheme s, double time, const Relief *g,
                    const Cells *cells, const Places *changed, Marks *marks)
{
    Real wave = splat(0), kinetic[PARTS] = {0};
    FOR_LISTED (*changed, i) {
        const long k = in_square(i), corner = k + (long)((unsigned)k / SIDE);
        const Frame f = frame_at(terrain, g, i);
        const Incline bed = incline_at(terrain, g, i);
        const Real h = load_wide(cells->h + k), c = root(gravity_in(&s, f) * supply(&s, h));
        const Vector along = velocity_in(cells, k), u = tipped(terrain, g, i, along);
        wave = larger(wave, (magnitude(u.at[0]) + magnitude(u.at[1])) + 2 * c);
        Real square = dot(along, along), p = weight_at(terrain, &s, g, i, h, along);
        raise_peak(marks->speed + k,
                   only_if(f.cosine * h > splat(s.speed_thick), sliding_square(bed, along)));
        if (nonhydrostatic) {
            const Real w = load_wide(cells->w + k);
            square += w * w;
            p += 0.5 * sum_of(FOUR_AT(load_wide, cells->q + corner, POSTS));
            if (s.damped)
                p += damping_stress(&s.material, c, slide_of(bed, (Velocity){along, w}).off);
        }
        kinetic[part_of(k)] += h * square;
        raise_peak(marks->pressure + k, p);
        mark_cells(cells->h + k, f.cosine * h > splat(s.thick), time, marks->h + k,
                   marks->arrival + k);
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
        return track(follows_terrain(s), true, *s, time, g, cells, changed, marks);
    return follows_terrain(s) ? track(true, false, *s, time, g, cells, changed, marks)
                              : track(false, false, *s, time, g, cells, changed, marks);
}
