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
INLINE Corner corner_at(Setting v, const Scheme *s, const Relief *g, const Scalar *h, long corner)
{
    Real thickness[CORNERS], count = splat(0), thinnest = splat(INFINITY), thickest = splat(0);
    Mask open = NOWHERE;
    for (int k = 0; k < CORNERS; k++) {
        const long i = corner - to_corner(k, PITCH);
        const Mask inside = v.bounded ? is_inside(g, i) : EVERYWHERE;
        thickness[k] = frame_at(v.terrain, g, i).cosine * load(h + i);
        count += only_if(inside, splat(1));
        thinnest = smaller(thinnest, pick(inside, thickness[k], thinnest));
        thickest = larger(thickest, thickness[k]);
        if (v.bounded)
            open |= load(g->kind + i) == (Scalar)OUTSIDE_OPEN;
    }
    const Mask edge = open | (count == 0) | is_edge(s, thinnest, thickest);
    const Real sum = (thickness[0] + thickness[3]) + (thickness[1] + thickness[2]);
    return (Corner){v.bounded ? sum / larger(count, splat(1)) : 0.25 * sum,
                    unless(edge, pressure_limit(s, thinnest))};
}

/* What q does to h U and h w in unit time, from H q at a cell's corners and the sum of q. The
 * levers are linear, so their sum takes one product with R. */
INLINE Velocity force_of(bool terrain, const Scheme *s, const Relief *g, long i, Four hq, Real sum)
{
    const Real rising = hq.at[3] - hq.at[0], falling = hq.at[1] - hq.at[2];
    const Frame f = frame_at(terrain, g, i);
    const Vector side = tipped(terrain, g, i, (Vector){{rising + falling, rising - falling}});
    const Vector slope = incline_at(terrain, g, i).slope;
    return (Velocity){corner_lever(s, f, side, splat(-1), terrain ? slope : scaled(-sum, slope)),
                      0.5 * f.stretch * sum};
}

INLINE void press(bool terrain, const Scheme *s, double dt, const Places *cells, const Relief *g,
                  MapWork *work)
{
    FOR_LISTED (*cells, i) {
        fetch_ahead(&work->system, 16);
        const Real sum = sum_of(FOUR_AT(load, work->q + i, PITCH));
        const Velocity force =
            force_of(terrain, s, g, i, FOUR_AT(load, work->load + i, PITCH), sum);
        store_pair(work->hu, i, added(load_pair(work->hu, i), scaled(splat(dt), force.u)));
        store(work->hw + i, load(work->hw + i) + splat(dt) * force.w);
        store(work->pressure + i, 0.5 * sum);
    }
}

/* Runs `function` with the setting as a constant. */
#define IN_SETTING(function, s, g, ...)                                                      \
    (follows_terrain(s) ? (g)->bounded                                                       \
                              ? function((Setting){true, true, true}, *(s), g, __VA_ARGS__)  \
                              : function((Setting){true, false, true}, *(s), g, __VA_ARGS__) \
     : (g)->bounded ? function((Setting){false, true, true}, *(s), g, __VA_ARGS__)           \
                        : function((Setting){false, false, true}, *(s), g, __VA_ARGS__))

INLINE void press_half_step(Setting v, const Scheme s, const Relief *g, MapWork *work)
{
    FOR_CORNERS (3, i) {
        fetch_ahead(&work->system, 16);
        const Real height = corner_at(v, &s, g, work->h, i).height;
        store(work->height + i, height);
        store(work->load + i, height * load(work->q + i));
    }
    press(v.terrain, &s, s.dt / 2, &work->predicted, g, work);
}

void KERNEL(map_press_half_step)(const Scheme *s, const Relief *g, MapWork *work)
{
    IN_SETTING(press_half_step, s, g, work);
}

INLINE void press_whole_step(Setting v, const Scheme s, const Relief *g, Posts *posts,
                             MapWork *work)
{
    FOR_CORNERS (0, i) {
        fetch_ahead(&work->system, 16);
        const long at = repitched(i, row, POST_PITCH);
        const Corner corner = corner_at(v, &s, g, work->next.h, i);
        const Real q = clamp(load(work->q + i), corner.limit);
        store_wide(posts->height + at, corner.height);
        store_wide(posts->limit + at, corner.limit);
        store_wide(posts->q + at, q);
        store(work->q + i, q);
        store(work->load + i, 0.5 * (load(work->height + i) + corner.height) * q);
    }
    press(v.terrain, &s, s.dt, &work->own, g, work);
}

void KERNEL(map_press)(const Scheme *s, const Relief *g, Posts *posts, MapWork *work)
{
    IN_SETTING(press_whole_step, s, g, posts, work);
}

/* The pairs of a cell's corners. */
static const int PAIRS[10][2] = {{0, 0}, {3, 3}, {1, 1}, {2, 2}, {0, 1},
                                 {2, 3}, {0, 2}, {1, 3}, {0, 3}, {1, 2}};

enum { FIRST_ELEMENT = POST_PITCH + 6 }; /* after a row of zeros, and aligned */

INLINE void pose_elements(bool terrain, const Scheme s, const Relief *g, const Posts *posts,
                          MapWork *work)
{
    Elements *out = &work->elements;
    FOR_SQUARE (0, i) {
        fetch_ahead(&work->system, 16);
        const long at = repitched(i, row, POST_PITCH), to = FIRST_ELEMENT + at;
        const Frame f = frame_at(terrain, g, i);
        const Real h = load(work->next.h + i),
                   per_h = only_if(h > splat(s.dry), load(work->per_h + i));
        const Real lift = 0.5 * f.stretch, e = checker_weight(&s, h, per_h);
        const Four height = FOUR_AT(load_wide, posts->height + at, POST_PITCH),
                   q = FOUR_AT(load_wide, posts->q + at, POST_PITCH);
        const Real checkered = splat(s.dt) * e * ((q.at[0] + q.at[3]) - (q.at[1] + q.at[2]));
        const Vector u = load_pair(work->next.u, i), slope = incline_at(terrain, g, i).slope;
        const Real rising = lift * load(work->next.w + i), lifts = lift * lift * per_h;
        Vector c[CORNERS];
        for (int k = 0; k < CORNERS; k++)
            c[k] = corner_lever(&s, f, tipped(terrain, g, i, corner_side(k)), height.at[k], slope);
        for (int k = 0; k < CORNERS; k++)
            store(out->rhs[k] + to, dot(c[k], u) - (rising + checker(k) * checkered));
        for (int n = 0; n < 10; n++) {
            const int k = PAIRS[n][0], l = PAIRS[n][1];
            store(out->a[n] + to, dot(c[k], c[l]) * per_h + (lifts + checker(k) * checker(l) * e));
        }
        store(out->moving + to, load(work->moving + i));
    }
}

/* A corner takes its row from the cells whose corner k it is. */
static void add_elements(MapWork *work, Posts *posts, const Patch p)
{
    const Elements *in = &work->elements;
    Real thickest = splat(0);
    for (long i = 0; i < (long)POSTS * POST_PITCH; i += LANES) {
        fetch_ahead(&work->system, 16);
        const long cell = FIRST_ELEMENT + i;
        const Mask live = load_wide(posts->limit + i) > 0;
        Real a[9] = {0}, rhs = splat(0);
        for (int n = 0; n < 10; n++) {
            const int k = PAIRS[n][0], l = PAIRS[n][1];
            a[OWN_ENTRY + to_corner(l, 3) - to_corner(k, 3)] +=
                load(in->a[n] + cell - to_corner(k, POST_PITCH));
        }
        for (int k = 0; k < CORNERS; k++)
            rhs += load(in->rhs[k] + cell - to_corner(k, POST_PITCH));
        for (int n = OWN_ENTRY; n < 9; n++) {
            const long other = i + (n / 3 - 1L) * POST_PITCH + n % 3 - 1;
            store(p.a[n / 3][n % 3] + i,
                  only_if(live & (load_wide(posts->limit + other) > 0), a[n]));
        }
        store(p.rhs + i, only_if(live, rhs));
        store(p.moving + i, sum_of(FOUR_AT(load, in->moving + cell - POST_PITCH - 1, POST_PITCH)));
        thickest =
            larger(only_if(live & (a[OWN_ENTRY] > 0), load_wide(posts->height + i)), thickest);
    }
    posts->thickest = highest(thickest);
}

void KERNEL(map_assemble)(const Scheme *s, const Relief *g, Posts *posts, const Patch *p,
                          MapWork *work)
{
    if (follows_terrain(s))
        pose_elements(true, *s, g, posts, work);
    else
        pose_elements(false, *s, g, posts, work);
    add_elements(work, posts, *p);
    KERNEL(patch_norm)(p);
}

INLINE void project(bool terrain, const Scheme s, const Relief *g, const Posts *posts,
                    const Scalar *x, const Cells *from, Cells *cells)
{
    FOR_SQUARE (0, i) {
        const long k = repitched(i, row, SIDE), at = repitched(i, row, POST_PITCH);
        const Real h = load_wide(from->h + k), per_h = only_if(h > splat(s.dry), 1 / h);
        Four hx = FOUR_AT(load, x + at, POST_PITCH);
        const Real sum = sum_of(hx);
        for (int n = 0; n < CORNERS; n++)
            hx.at[n] *= load_wide(posts->height + at + to_corner(n, POST_PITCH));
        const Velocity impulse = force_of(terrain, &s, g, i, hx, sum);
        const Vector u = added(velocity_in(from, k), scaled(per_h, impulse.u));
        memcpy(cells->h + k, from->h + k, LANES * sizeof *cells->h);
        store_wide(cells->u[0] + k, u.at[0]);
        store_wide(cells->u[1] + k, u.at[1]);
        store_wide(cells->w + k, load_wide(from->w + k) + per_h * impulse.w);
    }
}

void KERNEL(map_project)(const Scheme *s, const Relief *g, const Posts *posts, const Patch *p,
                         const Cells *from, Cells *cells)
{
    const double per_dt = 1 / s->dt;
    const Scalar *x = p->x;
    if (follows_terrain(s))
        project(true, *s, g, posts, x, from, cells);
    else
        project(false, *s, g, posts, x, from, cells);
    for (long j = 0; j < POSTS; j++)
        for (long next = 0; next < POSTS; next += LANES) {
            const long i = next < SIDE ? next : POSTS - LANES, at = j * POST_PITCH + i;
            const Real limit = load_wide(posts->limit + at),
                       q = load_wide(posts->q + at) + splat(per_dt) * load(x + at);
            store_wide(cells->q + j * POSTS + i, /* q = 0 amid stopped cells */
                       only_if((limit > 0) & (load(p->moving + at) > 0), clamp(q, limit)));
        }
}
