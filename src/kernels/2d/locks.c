/* Step 1, after the fluxes: of the faces that have no lively cell, those that are locked pass no
 * mass. */
#include "kernels/2d/loops.h"
#include "physics/limits.h"

INLINE Real felt_at(const Scheme *s, const Relief *g, const MapWork *work, long face, int d)
{
    return felt_rise(s, load(work->h + face - stride(d)), load(work->h + face),
                     surface_rise(true, g, work, face, d));
}

/* A lock on the rise across a face alone would hold slopes that are too steep off the axes. */
INLINE Real steepness_at(const Scheme *s, const Relief *g, const MapWork *work, long face, int d)
{
    const long left = face - stride(d), up = stride(1 - d);
    const Axes axes = axes_at(follows_terrain(s), true, g, face, d);
    Vector rise;
    rise.at[d] = felt_at(s, g, work, face, d);
    rise.at[1 - d] =
        0.25 * ((felt_at(s, g, work, left, 1 - d) + felt_at(s, g, work, left + up, 1 - d)) +
                (felt_at(s, g, work, face, 1 - d) + felt_at(s, g, work, face + up, 1 - d)));
    const Vector along = times(axes.tip, rise);
    return root(dot(along, along) / axes.frame.kappa);
}

INLINE Real stirring_at(const Scheme *s, const MapWork *work, long i)
{
    const Vector along = load_pair(work->u, i);
    return stirring(s, root(dot(along, along)), load(work->w + i));
}

INLINE void lock(FrictionLaw law, int d, const Scheme s, const Relief *restrict g,
                 MapWork *restrict work)
{
    FOR_LANES (work->faces[d].doubtful, lanes, i) {
        const long left = i - stride(d);
        const Real l = load(work->h + left), r = load(work->h + i), thicker = larger(l, r);
        const Real stirs = larger(stirring_at(&s, work, left), stirring_at(&s, work, i));
        const Real cosine =
            follows_terrain(&s) ? 0.5 * (load(g->cosine + left) + load(g->cosine + i)) : splat(1);
        const Real mu = resting(law, &s, surface_between(law, &s, work->surfaces, left, i),
                                0.5 * (l + r) * cosine);
        if (!(bits_of(stirs < creep_speed(&s, mu)) & lanes))
            continue;
        const Mask locked = is_locked(&s, thicker, stirs, steepness_at(&s, g, work, i, d), mu);
        store(work->faces[d].unlocked + i, unless(locked, splat(1)));
        store(work->faces[d].mass + i, unless(locked, load(work->faces[d].mass + i)));
    }
}

void KERNEL(map_lock)(const Scheme *s, const Relief *g, MapWork *work)
{
#define SPECIALISED(law) lock(law, 0, *s, g, work), lock(law, 1, *s, g, work)
    SWITCH_ON_LAW(s)
}
