/* Step 1, in cells: the fluxes move h, h U and h w, while h stays positive and U bounded. */
#include "kernels/2d/loops.h"
#include "physics/limits.h"

INLINE Real outflow(const MapWork *work, long i, int d)
{
    const Scalar *mass = work->faces[d].mass;
    return positive_part(load(mass + i + stride(d))) - smaller(splat(0), load(mass + i));
}

/* Scales what leaves cell i by one of its faces. Mass that is held back keeps its momentum. */
INLINE void hold_back(MapWork *work, long i, int d, bool ahead, Real share)
{
    const long face = ahead ? i + stride(d) : i;
    const Real wanted = load(work->faces[d].mass + face),
               carried = load(work->faces[d].carried + face);
    const Mask held = (ahead ? wanted > 0 : wanted < 0) & (share < 1);
    const Real mass = pick(held, wanted * share, wanted);
    store(work->faces[d].mass + face, mass);
    store(work->faces[d].carried + face,
          pick(held, carried - (wanted - mass) * load(work->u[d] + i), carried));
}

/* Scales each cell's outflows down to what it holds. A face has one donor, so the order is free.
 * In mixed precision it keeps a trace, so that rounding cannot overdraw it. */
INLINE void ration(const Scheme s, MapWork *restrict work)
{
    const Scalar ratio = (Scalar)(s.dt / s.dx);
    FOR_LANES (work->rationed, lanes, i) {
        const Real wanted = ratio * (outflow(work, i, 0) + outflow(work, i, 1));
        const Real held = (MIXED ? 1 - LEEWAY : 1) * supply(&s, load(work->h + i));
        if (!(bits_of(wanted > held) & lanes))
            continue;
        for (int side = 0; side < 4; side++)
            hold_back(work, i, side % 2, side / 2, ration_of(wanted, held));
    }
}

INLINE Real head_along(const Scheme *s, const Relief *g, const MapWork *work, long i, int d)
{
    const long next = i + stride(d);
    return larger(load(work->head + i - stride(d)) - splat(2 * s->g) * load(g->rise[d] + i),
                  load(work->head + next) + splat(2 * s->g) * load(g->rise[d] + next));
}

INLINE Velocity capped(const Scheme *s, bool damped, const Relief *g, const MapWork *work, long i,
                       Real h, Velocity momenta)
{
    const Real square = capped_square(damped, momenta);
    const Real most = h * h *
                      larger(larger(head_along(s, g, work, i, 0), head_along(s, g, work, i, 1)),
                             load(work->head + i));
    if (!any((square > most) & (h > splat(s->dry))))
        return momenta;
    const Real factor = pick(square > most, root(most / square), splat(1));
    return (Velocity){scaled(factor, momenta.u), damped ? factor * momenta.w : momenta.w};
}

/* What comes in by a cell's two faces across d, less what leaves, and the push on it. */
typedef struct {
    Real mass, normal, tangent, w, push;
} Gain;

INLINE Gain gain_along(const Scheme *s, const MapWork *work, long i, int d)
{
    const long next = i + stride(d);
    const Real in = load(work->faces[d].mass + i), out = load(work->faces[d].mass + next);
    const Real own = splat(2 * s->g) * load(work->half.h + i) * load(work->halves[d].surface + i);
    return (Gain){
        in - out, load(work->faces[d].carried + i) - load(work->faces[d].carried + next),
        in * load(work->faces[d].upwind_t + i) - out * load(work->faces[d].upwind_t + next),
        in * load(work->faces[d].upwind_w + i) - out * load(work->faces[d].upwind_w + next),
        (load(work->faces[d].push_r + i) + load(work->faces[d].push_l + next)) + own};
}

INLINE void update(Setting v, const Scheme s, const Relief *restrict g, MapWork *restrict work)
{
    const Scalar ratio = (Scalar)(s.dt / s.dx);
    const Places *cells = v.nonhydrostatic ? &work->updated : &work->own;
    FOR_LISTED (*(v.nonhydrostatic ? &work->idle : &work->own_idle), i)
        store(work->next.h + i, load(work->h + i));
    FOR_LISTED (*cells, i) {
        const Gain x = gain_along(&s, work, i, 0), y = gain_along(&s, work, i, 1);
        const Real old = load(work->h + i);
        Real h = positive_part(old + ratio * (x.mass + y.mass)); /* clips round-off alone */
        if (v.bounded)
            h = only_if(is_inside(g, i), h);
        const Vector force = added((Vector){{x.normal + y.tangent, y.normal + x.tangent}},
                                   tipped(v.terrain, g, i, (Vector){{-x.push, -y.push}}));
        Velocity momenta = {added(scaled(old, load_pair(work->u, i)), scaled(splat(ratio), force)),
                            old * load(work->w + i) + ratio * (x.w + y.w)};
        if (v.terrain)
            momenta.u = added(momenta.u, scaled(splat(s.dt) * load(work->half.h + i),
                                                turning_at(g, i, load_pair(work->half.u, i))));
        momenta = capped(&s, v.nonhydrostatic && s.damped, g, work, i, h, momenta);
        store(work->next.h + i, h);
        store(work->bearing + i, 0.5 * (old + h));
        /* Short cuts may change the sign of a zero, which adding +0 undoes. */
        store_pair(work->hu, i, added(momenta.u, (Vector){0}));
        if (v.nonhydrostatic) {
            store(work->per_h + i, 1 / h);
            store(work->hw + i, momenta.w + 0);
        }
    }
}

/* The h of the tile's own cells. In mixed precision the same fluxes are summed again in double, so
 * that volume is kept to a double's round-off. */
INLINE void keep_h(double ratio, const Relief *restrict g, const double *restrict from,
                   const MapWork *restrict work, double *restrict to)
{
    if (!MIXED) {
        FOR_SQUARE (0, i)
            store_wide(to + repitched(i, row, SIDE), load(work->next.h + i));
        return;
    }
    const Scalar *x = work->faces[0].mass, *y = work->faces[1].mass;
    for (long j = 0; j < SIDE; j++)
        for (long k = j * SIDE, i = ORIGIN + j * PITCH; k < (j + 1) * SIDE; k++, i++)
            to[k] = from[k] + ratio * (((double)x[i] - x[i + 1]) + ((double)y[i] - y[i + PITCH]));
    for (long k = 0; k < SIDE * SIDE && g->bounded; k++)
        to[k] = g->kind[plane_index((int)k)] == INSIDE ? to[k] : 0;
}

/* The flux out of the map, from the tile's own cells. */
static double outflow_of_map(const Relief *g, const MapWork *work)
{
    double sum = 0;
    for (int k = 0; k < SIDE * SIDE && g->bounded; k++)
        for (int d = 0, i = plane_index(k); d < 2 && g->kind[i] == INSIDE; d++) {
            sum += g->kind[i + stride(d)] == INSIDE ? 0 : work->faces[d].mass[i + stride(d)];
            sum -= g->kind[i - stride(d)] == INSIDE ? 0 : work->faces[d].mass[i];
        }
    return sum;
}

double KERNEL(map_transport)(const Scheme *s, const Relief *g, const Cells *from, MapWork *work,
                             Cells *to)
{
    ration(*s, work);
#define SPECIALISED(setting) update(setting, *s, g, work)
    SWITCH_ON_SETTING(s, g);
    keep_h(s->dt / s->dx, g, from->h, work, to->h);
    return s->dx * outflow_of_map(g, work);
}
