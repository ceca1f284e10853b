/* The non-hydrostatic pressure q, which lives on corners: how the old q acts in step 2, and step 3.
 *
 * With the levers c_k of physics/relief.h, each wet cell adds, for its corners k and l,
 *
 *     A_kl += (c_k·c_l + γ²/4)/h + e χ_k χ_l,    rhs_k += c_k·U − γ w/2 − Δt e χ_k Σ χ_l q_l,
 *
 * and the solution is the impulse Δt q̃. A is symmetric positive definite. */
#include "kernels/2d/loops.h"

#include "physics/projection.h"

typedef struct {
    Real height, limit;
} Corner;

/* Of those of its four cells that exist. It is an edge, with no limit, if it touches an open one.
 */
INLINE Corner corner_at(const Scheme *s, const Relief *g, const double *h, long corner)
{
    Real thickness[CORNERS], count = splat(0), thinnest = splat(INFINITY), thickest = splat(0);
    Mask open = NOWHERE;
    for (int k = 0; k < CORNERS; k++) {
        const long i = corner - to_corner(k, PITCH);
        thickness[k] = frame_at(s->terrain, g, i).cosine * load(h + i);
        count += only_if(is_inside(g, i), splat(1));
        thinnest = smaller(thinnest, pick(is_inside(g, i), thickness[k], thinnest));
        thickest = larger(thickest, thickness[k]);
        open |= load(g->kind + i) == (double)OUTSIDE_OPEN;
    }
    const Mask edge = open | (count == 0) | is_edge(s, thinnest, thickest);
    return (Corner){((thickness[0] + thickness[3]) + (thickness[1] + thickness[2])) /
                        larger(count, splat(1)),
                    unless(edge, pressure_limit(s, thinnest))};
}

INLINE Vector lever_at(bool terrain, const Scheme *s, const Relief *g, const double *height, long i,
                       int k)
{
    return corner_lever(s, frame_at(terrain, g, i), tipped(terrain, g, i, corner_side(k)),
                        load(height + i + to_corner(k, PITCH)), incline_at(terrain, g, i).slope);
}

/* What q at a cell's corners, the first of which is given, does to h U and h w in unit time. */
INLINE Velocity force_of(bool terrain, const Scheme *s, const Relief *g, const double *height,
                         long i, const double *q, long pitch)
{
    Vector push[CORNERS];
    for (int k = 0; k < CORNERS; k++)
        push[k] = scaled(-load(q + to_corner(k, pitch)), lever_at(terrain, s, g, height, i, k));
    return (Velocity){added(added(push[0], push[3]), added(push[1], push[2])),
                      0.5 * frame_at(terrain, g, i).stretch * sum_of_four(q, pitch)};
}

INLINE void press_in(bool terrain, const Scheme s, double dt, int rim, const Relief *g,
                     MapWork *work)
{
    FOR_SQUARE (rim, i) {
        const Velocity force = force_of(terrain, &s, g, work->height, i, work->q + i, PITCH);
        store_pair(work->hu, i, added(load_pair(work->hu, i), scaled(splat(dt), force.u)));
        store(work->hw + i, load(work->hw + i) + dt * force.w);
        store(work->pressure + i, 0.5 * sum_of_four(work->q + i, PITCH));
    }
}

static void press(const Scheme *s, double dt, int rim, const Relief *g, MapWork *work)
{
    if (s->terrain)
        press_in(true, *s, dt, rim, g, work);
    else
        press_in(false, *s, dt, rim, g, work);
}

void KERNEL(map_press_half_step)(const Scheme *scheme, const Relief *g, MapWork *work)
{
    const Scheme s = *scheme;
    FOR_CORNERS (rim_of(&s) + 2, i)
        store(work->height + i, corner_at(&s, g, work->h, i).height);
    press(&s, s.dt / 2, rim_of(&s) + 2, g, work);
}

void KERNEL(map_press)(const Scheme *scheme, const Relief *g, Posts *posts, MapWork *work)
{
    const Scheme s = *scheme;
    FOR_CORNERS (0, i) {
        const Corner corner = corner_at(&s, g, work->next.h, i);
        store(posts->height + i, corner.height);
        store(posts->limit + i, corner.limit);
        store(work->live + i, only_if(corner.limit > 0, splat(1)));
        store(work->height + i, 0.5 * (load(work->height + i) + corner.height));
        store(work->q + i, clamp(load(work->q + i), corner.limit));
    }
    press(&s, s.dt, 0, g, work);
}

INLINE void add_to(double *sum, Real term)
{
    store(sum, load(sum) + term);
}

/* Each corner is added to once in a pass, so the order of a sum does not depend on the vector
 * width. */
INLINE void add_rows(int k, const Scheme s, const Relief *g, Posts *posts, const Patch *p,
                     const MapWork *work)
{
    FOR_SQUARE (0, i) {
        const long at = repitched(i, row, p->pitch) + to_corner(k, p->pitch);
        const Real h = load(work->next.h + i), per_h = only_if(h > s.dry, load(work->per_h + i));
        const Real live = load(work->live + i + to_corner(k, PITCH));
        const Real lift = 0.5 * frame_at(s.terrain, g, i).stretch,
                   e = checker(k) * checker_weight(&s, h, per_h);
        const Vector c = load_pair(work->lever[k], i);
        Real checkered = splat(0);
        for (int l = 0; l < CORNERS; l++) {
            const Real entry =
                (dot(c, load_pair(work->lever[l], i)) + lift * lift) * per_h + checker(l) * e;
            add_to(p->a[1 + l / 2 - k / 2][1 + l % 2 - k % 2] + at,
                   live * load(work->live + i + to_corner(l, PITCH)) * entry);
            checkered += checker(l) * load(work->q + i + to_corner(l, PITCH));
        }
        add_to(p->rhs + at, live * (dot(c, load_pair(work->next.u, i)) -
                                    lift * load(work->next.w + i) - s.dt * e * checkered));
        add_to(posts->moving + p->pitch + 1 + at, load(work->moving + i));
    }
}

/* The patch and the count of moving cells start as zeros. */
void KERNEL(map_assemble)(const Scheme *scheme, const Relief *g, Posts *posts, const Patch *p,
                          MapWork *work)
{
    const Scheme s = *scheme;
    FOR_SQUARE (0, i)
        for (int k = 0; k < CORNERS; k++)
            store_pair(work->lever[k], i,
                       s.terrain ? lever_at(true, &s, g, posts->height, i, k)
                                 : lever_at(false, &s, g, posts->height, i, k));
    add_rows(0, s, g, posts, p, work);
    add_rows(1, s, g, posts, p, work);
    add_rows(2, s, g, posts, p, work);
    add_rows(3, s, g, posts, p, work);
}

INLINE void project(bool terrain, const Scheme s, const Relief *g, const Posts *posts,
                    const Patch *p, Cells *cells)
{
    FOR_SQUARE (0, i) {
        const long k = repitched(i, row, SIDE);
        const Real h = load(cells->h + k), per_h = only_if(h > s.dry, 1 / h);
        const Velocity impulse = force_of(terrain, &s, g, posts->height, i,
                                          p->x + repitched(i, row, p->pitch), p->pitch);
        store_pair(cells->u, k, added(load_pair(cells->u, k), scaled(per_h, impulse.u)));
        store(cells->w + k, load(cells->w + k) + per_h * impulse.w);
    }
}

void KERNEL(map_project)(const Scheme *s, const Relief *g, const Posts *posts, const Patch *p,
                         Cells *cells)
{
    if (s->terrain)
        project(true, *s, g, posts, p, cells);
    else
        project(false, *s, g, posts, p, cells);
    const double per_dt = 1 / s->dt, *moving = posts->moving + p->pitch + 1;
    for (long j = 0; j < POSTS; j++)
        for (long i = 0; i < POSTS; i++) { /* q = 0 amid stopped cells */
            const double limit =
                moving[j * p->pitch + i] > 0 ? posts->limit[ORIGIN + j * PITCH + i] : 0;
            const double q = cells->q[j * POSTS + i] + per_dt * p->x[j * p->pitch + i];
            cells->q[j * POSTS + i] = limit == 0 ? 0 : q > limit ? limit : q < -limit ? -limit : q;
        }
}
