/* Step 1, at faces: what crosses each. One flux serves both directions, and the velocity along a
 * face goes with the mass. See physics/flux.h.
 *
 * Most of an avalanche is supercritical. There HLL's flux is the upwind one, to the bit, and needs
 * none of its roots and divisions, which are dear in double precision. */
#include "kernels/2d/loops.h"
#include "physics/flux.h"

/* A cell's values at one of its faces. `surface` is η above the cell's mean z. */
typedef struct {
    Real h, surface, normal, tangent, w;
} Brink;

INLINE Brink brink_of(Setting v, const Relief *g, const MapWork *work, long i, int d, Scalar side)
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

/* The two sides of a face, as yet without their speeds of waves. */
typedef struct {
    Side l, r;
    Real g, waves; /* g′ κ, and the square of the speed of waves for each unit of h */
    Real rise;     /* of the surface, as one of h */
    Real tangent_l, tangent_r, w_l, w_r;
} Meeting;

INLINE Meeting meet(Setting v, const Scheme *s, const Relief *g, const MapWork *work, long i, int d)
{
    const long left = i - stride(d);
    Brink l = brink_of(v, g, work, left, d, 1), r = brink_of(v, g, work, i, d, -1);
    Real rise = load(g->rise[d] + i) + (r.surface - l.surface);
    if (v.bounded) {
        const Mask in_l = is_inside(g, left), in_r = is_inside(g, i), wall = is_wall(g, i, d);
        l = or_image(l, in_l, wall, r);
        r = or_image(r, in_r, wall, l);
        rise = only_if(in_l & in_r, rise);
    }
    const Axes axes = axes_at(v.terrain, v.bounded, g, i, d);
    const Real straight = axes.tip.at[2 * d], skew = axes.tip.at[XY],
               gravity = gravity_in(s, axes.frame);
    return (Meeting){
        {l.h, v.terrain ? straight * l.normal + skew * l.tangent : l.normal, splat(0), l.normal},
        {r.h, v.terrain ? straight * r.normal + skew * r.tangent : r.normal, splat(0), r.normal},
        gravity,
        v.terrain ? gravity * (straight * straight + skew * skew) : gravity,
        rise / axes.frame.kappa,
        l.tangent,
        r.tangent,
        l.w,
        r.w};
}

INLINE Step step_of(const Meeting *m)
{
    return step_at(m->g, m->l.h, m->r.h, m->rise - (m->r.h - m->l.h), true);
}

/* `to_left` is the left cell's part of the push between them. */
INLINE void deliver(Setting v, const Scheme *s, const Relief *g, MapWork *work, long i, int d,
                    const Meeting *m, Step step, Carriage f, Real to_left)
{
    const long left = i - stride(d);
    const Mask onwards = f.mass > 0,
               dry = larger(load(work->h + left), load(work->h + i)) <= splat(s->dry);
    store(work->faces[d].push_l + i, unless(dry, to_left + step.drop_l));
    store(work->faces[d].push_r + i, unless(dry, (step.push - to_left) + step.drop_r));
    if (v.bounded) { /* nothing comes in, and what is held back keeps its momentum */
        const Real barred = unless(
            pick(onwards, load(g->kind + left), load(g->kind + i)) == (Scalar)INSIDE, f.mass);
        f.carried -= barred * (load(work->u[d] + left) + load(work->u[d] + i));
        f.mass = unless(is_wall(g, i, d), f.mass - barred);
    }
    store(work->faces[d].unlocked + i, unless(dry, splat(1)));
    store(work->faces[d].mass + i, unless(dry, f.mass));
    store(work->faces[d].carried + i, unless(dry, f.carried));
    store(work->faces[d].upwind_t + i, unless(dry, pick(onwards, m->tangent_l, m->tangent_r)));
    if (v.nonhydrostatic)
        store(work->faces[d].upwind_w + i, unless(dry, pick(onwards, m->w_l, m->w_r)));
}

/* Where both sides outrun all waves, the same way. The margin is for round-off. */
INLINE Mask is_rapid(const Meeting *m)
{
    const Real slower = smaller(m->l.u * m->l.u, smaller(m->l.u * m->r.u, m->r.u * m->r.u));
    return slower > (1 + LEEWAY) * m->waves * larger(m->l.h, m->r.h) + TINY;
}

INLINE void deliver_upwind(Setting v, const Scheme *s, const Relief *g, MapWork *work, long i,
                           int d, const Meeting *m)
{
    const Mask onwards = m->l.u > 0;
    const Step step = step_of(m);
    const Real mass = pick(onwards, m->l.h * m->l.u, m->r.h * m->r.u);
    deliver(v, s, g, work, i, d, m, step,
            (Carriage){mass, mass * pick(onwards, m->l.along, m->r.along)},
            unless(onwards, step.push));
}

/* A face on its way through the three stages of HLL's flux. */
typedef struct {
    Meeting m;
    Side mean;
    Weights k;
    long face;
} Pending;

INLINE void find_waves(Setting v, const Meeting *m, long face, Pending *p)
{
    p->face = face;
    p->m.l = (Side){m->l.h, m->l.u, root(m->waves * m->l.h), m->l.along};
    p->m.r = (Side){m->r.h, m->r.u, root(m->waves * m->r.h), m->r.along};
    p->m.g = m->g;
    p->m.rise = m->rise;
    p->m.tangent_l = m->tangent_l;
    p->m.tangent_r = m->tangent_r;
    if (v.nonhydrostatic) {
        p->m.w_l = m->w_l;
        p->m.w_r = m->w_r;
    }
    p->mean.c = root(0.5 * m->waves * (m->l.h + m->r.h));
}

INLINE void find_weights(Pending *p)
{
    p->mean.u = roe_velocity(p->m.l, p->m.r);
    p->k = hll_weights(p->m.l, p->m.r, p->mean);
}

INLINE void deliver_hll(Setting v, const Scheme *s, const Relief *g, MapWork *work, int d,
                        const Pending *p)
{
    const Step step = step_of(&p->m);
    const Weights k = {p->k.right, only_if(p->k.right < 1, p->k.spread)};
    deliver(v, s, g, work, p->face, d, &p->m, step,
            hll_carriage(step, p->m.l, p->m.r, k, p->m.rise), k.right * step.push);
}

INLINE void clear_face(Setting v, MapWork *work, long i, int d)
{
    Scalar *planes[] = {work->faces[d].mass,    work->faces[d].carried,  work->faces[d].push_l,
                        work->faces[d].push_r,  work->faces[d].upwind_t, work->faces[d].unlocked,
                        work->faces[d].upwind_w};
    for (size_t k = 0; k < sizeof planes / sizeof *planes - !v.nonhydrostatic; k++)
        store(planes[k] + i, splat(0));
}

/* Roots and divisions of floats are so quick that neither short cut nor stages pay. */
INLINE void plain_fluxes(Setting v, int d, const Scheme s, const Relief *restrict g,
                         MapWork *restrict work)
{
    const char *ahead = work->next_tile;
    FOR_LISTED (work->faces[d].wet, i) {
        fetch_ahead(&ahead, 8 * sizeof(Scalar));
        const Meeting m = meet(v, &s, g, work, i, d);
        Pending p;
        find_waves(v, &m, i, &p);
        find_weights(&p);
        deliver_hll(v, &s, g, work, d, &p);
    }
    work->next_tile = ahead;
}

/* Each stage works on an earlier face than the one before it, so that none waits for the divider.
 */
INLINE void staged_fluxes(Setting v, int d, const Scheme s, const Relief *restrict g,
                          MapWork *restrict work)
{
    enum { RING = 4 };
    Pending ring[RING];
    unsigned count = 0;
    const unsigned short_cut = work->thorough ? 0 : ~0U;
    const char *ahead = work->next_tile;
    FOR_LANES (work->faces[d].wet, lanes, i) {
        fetch_ahead(&ahead, 8 * sizeof(Scalar));
        const Meeting m = meet(v, &s, g, work, i, d);
        if (!(lanes & ~(bits_of(is_rapid(&m)) & short_cut))) {
            deliver_upwind(v, &s, g, work, i, d, &m);
            continue;
        }
        find_waves(v, &m, i, &ring[count % RING]);
        if (count >= 1)
            find_weights(&ring[(count - 1) % RING]);
        if (count >= 2)
            deliver_hll(v, &s, g, work, d, &ring[(count - 2) % RING]);
        count++;
    }
    work->next_tile = ahead;
    if (count >= 1)
        find_weights(&ring[(count - 1) % RING]);
    for (unsigned n = count > 2 ? count - 2 : 0; n < count; n++)
        deliver_hll(v, &s, g, work, d, &ring[n % RING]);
}

INLINE void fluxes(Setting v, int d, const Scheme s, const Relief *g, MapWork *work)
{
    if (MIXED)
        plain_fluxes(v, d, s, g, work);
    else
        staged_fluxes(v, d, s, g, work);
    FOR_LISTED (work->faces[d].dry, i)
        clear_face(v, work, i, d);
}

void KERNEL(map_fluxes)(const Scheme *s, const Relief *g, MapWork *work)
{
#define SPECIALISED(setting) (fluxes(setting, 0, *s, g, work), fluxes(setting, 1, *s, g, work))
    SWITCH_ON_SETTING(s, g);
}
