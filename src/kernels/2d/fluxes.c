/* Step 1, at faces: which are locked, and what crosses the others. One flux serves both directions,
 * and the velocity along a face goes with the mass. See physics/flux.h. */
#include "kernels/2d/loops.h"
#include "physics/flux.h"
#include "physics/friction.h"
#include "physics/limits.h"

/* A face's axes: the means of its two cells. */
typedef struct {
    Frame frame;
    Matrix tip;
} Axes;

INLINE Axes axes_at(bool terrain, bool bounded, const Relief *g, long face, int d)
{
    Axes axes = {frame_between(frame_at(terrain, g, face - stride(d)), frame_at(terrain, g, face)),
                 {{splat(1), splat(0), splat(1)}}};
    for (int k = 0; k < ENTRIES && terrain; k++)
        axes.tip.at[k] = 0.5 * (load(g->tip[k] + face - stride(d)) + load(g->tip[k] + face));
    if (terrain && bounded)
        axes.tip.at[XY] = unless(is_wall(g, face, d), axes.tip.at[XY]);
    return axes;
}

INLINE Real felt_at(const Scheme *s, const Relief *g, const MapWork *work, long face, int d)
{
    return felt_rise(s, load(work->h + face - stride(d)), load(work->h + face),
                     surface_rise(true, g, work, face, d));
}

/* A lock on the rise across a face alone would hold slopes that are too steep off the axes. */
INLINE Real steepness_at(const Scheme *s, const Relief *g, const MapWork *work, long face, int d)
{
    const long left = face - stride(d), up = stride(1 - d);
    const Axes axes = axes_at(s->terrain, true, g, face, d);
    Vector rise;
    rise.at[d] = felt_at(s, g, work, face, d);
    rise.at[1 - d] =
        0.25 * ((felt_at(s, g, work, left, 1 - d) + felt_at(s, g, work, left + up, 1 - d)) +
                (felt_at(s, g, work, face, 1 - d) + felt_at(s, g, work, face + up, 1 - d)));
    const Vector along = times(axes.tip, rise);
    return root(dot(along, along) / axes.frame.kappa);
}

INLINE void lock(FrictionLaw law, int d, const Scheme s, const Relief *restrict g,
                 MapWork *restrict work)
{
    FOR_FACES (rim_of(&s) + 1, d, i) {
        const long left = i - stride(d);
        const Real l = load(work->h + left), r = load(work->h + i), thicker = larger(l, r);
        const Real stirs = larger(load(work->stirring + left), load(work->stirring + i));
        const Real cosine =
            s.terrain ? 0.5 * (load(g->cosine + left) + load(g->cosine + i)) : splat(1);
        const Real mu = resting(law, &s, surface_between(law, &s, g->surfaces, left, i),
                                0.5 * (l + r) * cosine);
        const bool matters = any((thicker > s.dry) & (stirs < creep_speed(&s, mu)));
        const Real steepness = matters ? steepness_at(&s, g, work, i, d) : splat(0);
        store(work->faces[d].unlocked + i,
              unless(is_locked(&s, thicker, stirs, steepness, mu), splat(1)));
    }
}

void KERNEL(map_lock)(const Scheme *s, const Relief *g, MapWork *work)
{
#define SPECIALISED(law) lock(law, 0, *s, g, work), lock(law, 1, *s, g, work)
    SWITCH_ON_LAW(s)
#undef SPECIALISED
}

/* A cell's values at one of its faces. `surface` is η above the cell's mean z. */
typedef struct {
    Real h, surface, normal, tangent, w;
} Brink;

INLINE Brink brink_of(Setting v, const Relief *g, const MapWork *work, long i, int d, double side)
{
    const Real h = load(work->half.h + i);
    return (Brink){positive_part(h + side * load(work->halves[d].h + i)),
                   frame_at(v.terrain, g, i).kappa * h + side * load(work->halves[d].surface + i),
                   load(work->half.u[d] + i) + side * load(work->halves[d].u[d] + i),
                   load(work->half.u[1 - d] + i) + side * load(work->halves[d].u[1 - d] + i),
                   load(work->half.w + i) + side * load(work->halves[d].w + i)};
}

/* Outside the map: the values inside, with the velocity mirrored at a wall. */
INLINE Brink or_image(Brink own, Mask inside, Mask wall, Brink other)
{
    return (Brink){pick(inside, own.h, other.h), own.surface,
                   pick(inside, own.normal, pick(wall, -other.normal, other.normal)),
                   pick(inside, own.tangent, other.tangent), pick(inside, own.w, other.w)};
}

INLINE Flux flux_between(Setting v, const Scheme *s, Axes axes, Brink l, Brink r, Real surface_rise,
                         int d)
{
    const Real straight = axes.tip.at[2 * d], skew = axes.tip.at[XY], g = gravity_in(s, axes.frame);
    const Real waves = v.terrain ? g * (straight * straight + skew * skew) : g;
    const Side left = {l.h, v.terrain ? straight * l.normal + skew * l.tangent : l.normal,
                       root(waves * l.h), l.normal};
    const Side right = {r.h, v.terrain ? straight * r.normal + skew * r.tangent : r.normal,
                        root(waves * r.h), r.normal};
    const Side mean = {.u = roe_velocity(left, right), .c = root(0.5 * waves * (l.h + r.h))};
    const Real rise = surface_rise / axes.frame.kappa;
    return hll_flux(g, left, right, hll_weights(left, right, mean), rise - (r.h - l.h), rise, true);
}

INLINE void find_flux(Setting v, const Scheme *s, const Relief *g, MapWork *work, long i, int d,
                      Mask dry)
{
    const long left = i - stride(d);
    Brink l = brink_of(v, g, work, left, d, 1), r = brink_of(v, g, work, i, d, -1);
    Real rise = load(g->rise[d] + i) + (r.surface - l.surface);
    const Mask in_l = is_inside(g, left), in_r = is_inside(g, i), wall = is_wall(g, i, d);
    if (v.bounded) {
        l = or_image(l, in_l, wall, r);
        r = or_image(r, in_r, wall, l);
        rise = only_if(in_l & in_r, rise);
    }
    Flux f = flux_between(v, s, axes_at(v.terrain, v.bounded, g, i, d), l, r, rise, d);
    const Mask onwards = f.mass > 0;
    store(work->faces[d].push_l + i, unless(dry, f.from_left - f.carried));
    store(work->faces[d].push_r + i, unless(dry, f.carried - f.into_right));
    if (v.bounded) { /* nothing comes in, and what is held back keeps its momentum */
        const Real barred = unless(
            pick(onwards, load(g->kind + left), load(g->kind + i)) == (double)INSIDE, f.mass);
        f.carried -= barred * (load(work->u[d] + left) + load(work->u[d] + i));
        f.mass = unless(wall, f.mass - barred);
    }
    store(work->faces[d].mass + i, only_if(load(work->faces[d].unlocked + i) > 0, f.mass));
    store(work->faces[d].carried + i, unless(dry, f.carried));
    store(work->faces[d].upwind_t + i, unless(dry, pick(onwards, l.tangent, r.tangent)));
    if (v.nonhydrostatic)
        store(work->faces[d].upwind_w + i, unless(dry, pick(onwards, l.w, r.w)));
}

INLINE void clear_face(MapWork *work, long i, int d)
{
    double *planes[] = {work->faces[d].mass,   work->faces[d].carried,  work->faces[d].push_l,
                        work->faces[d].push_r, work->faces[d].upwind_t, work->faces[d].upwind_w};
    for (size_t k = 0; k < sizeof planes / sizeof *planes; k++)
        store(planes[k] + i, splat(0));
}

INLINE void fluxes(Setting v, int d, const Scheme s, const Relief *restrict g,
                   MapWork *restrict work)
{
    FOR_FACES (v.nonhydrostatic + 1, d, i) {
        const Real thicker = larger(load(work->h + i - stride(d)), load(work->h + i));
        if (any(thicker > s.dry))
            find_flux(v, &s, g, work, i, d, thicker <= s.dry);
        else
            clear_face(work, i, d);
    }
}

void KERNEL(map_fluxes)(const Scheme *s, const Relief *g, MapWork *work)
{
#define SPECIALISED(setting) (fluxes(setting, 0, *s, g, work), fluxes(setting, 1, *s, g, work))
    SWITCH_ON_SETTING(s, g);
}
