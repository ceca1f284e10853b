/* Step 1, in cells: the fluxes move h, h U and h w, while h stays positive and U bounded. */
#include "kernels/2d/loops.h"
#include "physics/limits.h"

INLINE Real outflow(const MapWork *work, long i, int d)
{
    const double *mass = work->faces[d].mass;
    return positive_part(load(mass + i + stride(d))) - smaller(splat(0), load(mass + i));
}

/* Mass that is held back keeps its momentum. */
INLINE void hold_back(int rim, int d, MapWork *work)
{
    FOR_FACES (rim, d, i) {
        const Real wanted = load(work->faces[d].mass + i);
        const long left = i - stride(d);
        const Real mass =
            wanted * pick(wanted > 0, load(work->share + left), load(work->share + i));
        const Real speed = pick(wanted > 0, load(work->u[d] + left), load(work->u[d] + i));
        const Real carried = load(work->faces[d].carried + i);
        store(work->faces[d].mass + i, mass);
        store(work->faces[d].carried + i,
              pick(mass == wanted, carried, carried - (wanted - mass) * speed));
    }
}

INLINE Real wanted_of(const Scheme *s, const MapWork *work, long i)
{
    return s->dt / s->dx * (outflow(work, i, 0) + outflow(work, i, 1));
}

/* Scales each cell's outflows down to what it holds. */
static void ration(const Scheme *scheme, MapWork *work)
{
    const Scheme s = *scheme;
    bool overdrawn = false;
    FOR_SQUARE (rim_of(&s) + 1, i) {
        const Real wanted = wanted_of(&s, work, i), held = supply(&s, load(work->h + i));
        const bool here = any(wanted > held);
        store(work->share + i, here ? ration_of(wanted, held) : splat(1));
        overdrawn |= here;
    }
    if (overdrawn) {
        hold_back(rim_of(&s), 0, work);
        hold_back(rim_of(&s), 1, work);
    }
}

/* Damped, the cap counts w. */
INLINE Real speed_squared(bool damped, Velocity v)
{
    return damped ? dot(v.u, v.u) + v.w * v.w : dot(v.u, v.u);
}

INLINE Real head_of(const Scheme *s, bool damped, const MapWork *work, long i)
{
    return head(s, load(work->column + i),
                speed_squared(damped, (Velocity){load_pair(work->u, i), load(work->w + i)}));
}

INLINE Real head_along(const Scheme *s, bool damped, const Relief *g, const MapWork *work, long i,
                       int d)
{
    const long next = i + stride(d);
    return larger(head_of(s, damped, work, i - stride(d)) - 2 * s->g * load(g->rise[d] + i),
                  head_of(s, damped, work, next) + 2 * s->g * load(g->rise[d] + next));
}

INLINE Velocity capped(const Scheme *s, bool damped, const Relief *g, const MapWork *work, long i,
                       Real h, Velocity momenta)
{
    const Real square = speed_squared(damped, momenta), own = head_of(s, damped, work, i);
    if (!any(square > h * h * own))
        return momenta;
    const Real most =
        h * h *
        larger(larger(head_along(s, damped, g, work, i, 0), head_along(s, damped, g, work, i, 1)),
               own);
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
    const Real own = 2 * s->g * load(work->half.h + i) * load(work->halves[d].surface + i);
    return (Gain){
        in - out, load(work->faces[d].carried + i) - load(work->faces[d].carried + next),
        in * load(work->faces[d].upwind_t + i) - out * load(work->faces[d].upwind_t + next),
        in * load(work->faces[d].upwind_w + i) - out * load(work->faces[d].upwind_w + next),
        (load(work->faces[d].push_r + i) + load(work->faces[d].push_l + next)) + own};
}

INLINE void update(Setting v, const Scheme s, const Relief *restrict g, MapWork *restrict work)
{
    const double ratio = s.dt / s.dx;
    FOR_SQUARE (v.nonhydrostatic, i) {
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
            momenta.u = added(momenta.u, scaled(s.dt * load(work->half.h + i),
                                                turning_at(g, i, load_pair(work->half.u, i))));
        momenta = capped(&s, v.nonhydrostatic && s.damped, g, work, i, h, momenta);
        store(work->next.h + i, h);
        store(work->per_h + i, 1 / h);
        store(work->bearing + i, 0.5 * (old + h));
        store_pair(work->hu, i, momenta.u);
        if (v.nonhydrostatic)
            store(work->hw + i, momenta.w);
    }
}

void KERNEL(map_transport)(const Scheme *s, const Relief *g, MapWork *work)
{
    ration(s, work);
#define SPECIALISED(setting) update(setting, *s, g, work)
    SWITCH_ON_SETTING(s, g);
}
