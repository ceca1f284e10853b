/* The start of step 1: each cell's slopes, and its advance by Δt/2 with them, after Hancock. The
 * momenta are left for q and friction to act on. */
#include "kernels/2d/loops.h"
#include "physics/faces.h"

INLINE Real half_of(Real left, Real right)
{
    return linear_halves((Rises){.left = left, .right = right}).left;
}

INLINE Real half_rise(Setting v, const Relief *g, const Scalar *plane, long i, int d)
{
    return half_of(across(v.bounded, g, plane, i, d),
                   across(v.bounded, g, plane, i + stride(d), d));
}

/* A wall mirrors the velocity towards it. Outside the map the plane holds zeros. */
INLINE Real normal_rise(Setting v, const Relief *g, const Scalar *u, long face, int d)
{
    const Real rise = across(v.bounded, g, u, face, d);
    return v.bounded ? pick(is_wall(g, face, d), 2 * across(false, g, u, face, d), rise) : rise;
}

typedef struct {
    Real h, surface, w;
    Vector u;
} Slopes;

INLINE Slopes find_slopes(Setting v, const Relief *g, MapWork *work, long i, int d)
{
    const long next = i + stride(d);
    Slopes half = {.h = half_rise(v, g, work->h, i, d),
                   .surface = half_of(surface_rise(v.bounded, g, work, i, d),
                                      surface_rise(v.bounded, g, work, next, d))};
    half.u.at[d] =
        half_of(normal_rise(v, g, work->u[d], i, d), normal_rise(v, g, work->u[d], next, d));
    half.u.at[1 - d] = half_rise(v, g, work->u[1 - d], i, d);
    store(work->halves[d].h + i, half.h);
    store(work->halves[d].surface + i, half.surface);
    store_pair(work->halves[d].u, i, half.u);
    if (v.nonhydrostatic) {
        half.w = half_rise(v, g, work->w, i, d);
        store(work->halves[d].w + i, half.w);
    }
    return half;
}

/* Half of Δx ∇·(R U), with centred differences of R. */
INLINE Real spreading(Setting v, const Relief *g, Vector along, Slopes x, Slopes y, long i)
{
    if (!v.terrain)
        return x.u.at[0] + y.u.at[1];
    Vector turn;
    for (int d = 0; d < 2; d++)
        turn.at[d] = (load(g->tip[d] + i + 1) - load(g->tip[d] + i - 1)) +
                     (load(g->tip[d + 1] + i + PITCH) - load(g->tip[d + 1] + i - PITCH));
    return (tipped(true, g, i, x.u).at[0] + tipped(true, g, i, y.u).at[1]) +
           0.25 * dot(turn, along);
}

INLINE void predict(Setting v, const Scheme s, const Relief *restrict g, MapWork *restrict work)
{
    const Scalar ratio = (Scalar)(s.dt / s.dx);
    const char *ahead = work->next_tile;
    FOR_LISTED (work->predicted, i) {
        fetch_ahead(&ahead, 8 * sizeof(Scalar));
        const Slopes x = find_slopes(v, g, work, i, 0), y = find_slopes(v, g, work, i, 1);
        const Real h = load(work->h + i);
        const Vector along = load_pair(work->u, i), u = tipped(v.terrain, g, i, along);
        const Real thinning = dot(u, (Vector){{x.h, y.h}}) + h * spreading(v, g, along, x, y, i);
        store(work->half.h + i, positive_part(h - ratio * thinning));
        const Vector carried = added(scaled(u.at[0], x.u), scaled(u.at[1], y.u));
        const Vector pushed =
            scaled(splat(s.g), tipped(v.terrain, g, i, (Vector){{x.surface, y.surface}}));
        Vector moved = added(along, scaled(splat(-ratio), added(carried, pushed)));
        if (v.terrain)
            moved = added(moved, scaled(splat(0.5 * s.dt), turning_at(g, i, along)));
        store_pair(work->hu, i, scaled(h, moved));
        if (v.nonhydrostatic) {
            store(work->per_h + i, 1 / h);
            store(work->hw + i, h * (load(work->w + i) - ratio * dot(u, (Vector){{x.w, y.w}})));
        }
    }
    work->next_tile = ahead;
}

void KERNEL(map_predict)(const Scheme *s, const Relief *g, MapWork *work)
{
#define SPECIALISED(setting) predict(setting, *s, g, work)
    SWITCH_ON_SETTING(s, g);
}
