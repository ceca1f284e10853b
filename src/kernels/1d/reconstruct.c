/* Step 1, before the fluxes: h, η, u and w on both sides of each face. See physics/faces.h.
 *
 * The one-stage scheme first advances each cell by Δt/2 with its own slopes, after Hancock, so that
 * the fluxes are centred in time. */
#include "kernels/1d/loops.h"
#include "physics/flux.h"
#include "physics/projection.h"
#include "physics/quartic.h"

typedef enum { CONSTANT, LINEAR, ADVANCED, QUARTIC } Shape; /* the third is linear too */

/* What the loop is compiled for. */
typedef struct {
    Shape shape;
    bool terrain;
} Variant;

INLINE Rises rises(const double *row, long i)
{
    return (Rises){rise(row, i - 1), rise(row, i), rise(row, i + 1), rise(row, i + 2)};
}

INLINE Rises surface_rises(const double *column, const Tile *t, long i)
{
    return (Rises){surface_rise(column, t, i - 1), surface_rise(column, t, i),
                   surface_rise(column, t, i + 1), surface_rise(column, t, i + 2)};
}

INLINE Halves halves(Variant v, Rises r, const Tile *t, long i)
{
    if (v.shape == QUARTIC)
        return quartic_halves(r, is_rough(load(t->h + i - 1), load(t->h + i), load(t->h + i + 1)));
    return v.shape == CONSTANT ? (Halves){splat(0), splat(0)} : linear_halves(r);
}

/* Sets the values at the two faces of cell i. */
INLINE void extend(Real mean, Halves half, double *left_sides, double *right_sides, long i)
{
    store(right_sides + i, mean - half.left);
    store(left_sides + i + 1, mean + half.right);
}

INLINE Real celerity(Variant v, const Scheme *s, const Tile *t, long face, Real h)
{
    return root(wave_gravity(s, face_frame(v.terrain, t, face)) * h);
}

/* Step 3 may have left more q at a face than a step can carry on. */
INLINE Real carried_pressure(Variant v, const Scheme *s, const Tile *t, long face)
{
    const Real thinner =
        smaller(thickness_at(v.terrain, t->h, t, face - 1), thickness_at(v.terrain, t->h, t, face));
    return clamp(load(t->q + face), pressure_limit(s, thinner));
}

/* Returns h after Δt/2, and leaves the momenta as step 1 would, for q and friction to act on.
 * The halves of u and w wait in the rows of the right sides. */
INLINE Real advance(Variant v, const Scheme *s, Halves thickness, Halves surface, const Tile *t,
                    Work *work, long i)
{
    const double ratio = s->dt / s->dx;
    const Real cosine = cell_frame(v.terrain, t, i).cosine;
    const Real h = load(t->h + i), along = load(t->u + i), u = cosine * along;
    const Real quickening = linear_halves(rises(t->u, i)).left;
    store(work->right.u + i, quickening);
    store(work->cells.h + i, h);
    store(work->cells.per_h + i, 1 / h);
    store(work->cells.hu + i,
          h * (along - ratio * (u * quickening + s->g * cosine * surface.left)));
    if (s->nonhydrostatic) {
        const Real steepening = linear_halves(rises(t->w, i)).left;
        store(work->right.w + i, steepening);
        store(work->cells.hw + i, h * (load(t->w + i) - ratio * u * steepening));
        store(work->half.q + i, carried_pressure(v, s, t, i));
    }
    Real spreading = cosine * quickening;
    if (v.terrain)
        spreading +=
            0.25 * along * (load(t->ground->cosine + i + 1) - load(t->ground->cosine + i - 1));
    return positive_part(h - ratio * (u * thickness.left + h * spreading));
}

INLINE void shape_surface(Variant v, const Scheme s, const Tile *t, Work *work)
{
    const double *column = column_of(v.terrain, t, work);
    FOR_CELLS_AND_RIM (i, t) {
        const Frame f = cell_frame(v.terrain, t, i);
        const Halves surface = halves(v, surface_rises(column, t, i), t, i);
        Halves thickness = halves(v, rises(t->h, i), t, i);
        Real h = load(t->h + i);
        if (v.shape == ADVANCED) {
            h = advance(v, &s, thickness, surface, t, work, i);
            thickness = (Halves){smaller(h, thickness.left), larger(-h, thickness.right)};
            store(work->right.c + i, celerity(v, &s, t, i, h - thickness.left));
            store(work->left.c + i + 1, celerity(v, &s, t, i + 1, h + thickness.right));
        }
        extend(h, thickness, work->left.h, work->right.h, i);
        const Real push = v.shape == QUARTIC ? s.g * quartic_push(f.kappa, h, thickness, surface)
                                             : 2 * s.g * h * surface.left;
        store(work->push + i, f.cosine * push);
        if (v.terrain) {
            extend(f.kappa * h, surface, work->left.lift, work->right.lift, i);
        } else {
            store(work->right.lift + i, thickness.left - surface.left);
            store(work->left.lift + i + 1, surface.right - thickness.right);
        }
    }
}

INLINE void shape_velocity(Variant v, const Scheme s, const Tile *t, Work *work)
{
    const bool rapid = t->rapid;
    Sides *left = &work->left, *right = &work->right;
    FOR_CELLS_AND_RIM (i, t) {
        prefetch(t->start_hu, 2, THIS_TILE, i);
        extend(load(t->u + i), halves(v, rises(t->u, i), t, i), left->u, right->u, i);
        if (s.nonhydrostatic)
            extend(load(t->w + i), halves(v, rises(t->w, i), t, i), left->w, right->w, i);
        if (!rapid) {
            store(left->c + i, celerity(v, &s, t, i, load(left->h + i)));
            store(right->c + i, celerity(v, &s, t, i, load(right->h + i)));
        }
    }
}

INLINE void extend_half_step(const double *mean, double *left_sides, double *right_sides,
                             const Tile *t)
{
    FOR_CELLS_AND_RIM (i, t) {
        const Real half = load(right_sides + i);
        extend(load(mean + i), (Halves){half, half}, left_sides, right_sides, i);
    }
}

INLINE void reconstruct(Variant v, const Scheme *s, const Tile *t, Work *work)
{
    shape_surface(v, *s, t, work);
    if (v.shape != ADVANCED) {
        shape_velocity(v, *s, t, work);
        return;
    }
    const long last_face = FIRST + t->cells + RIM;
    store(work->half.q + last_face, carried_pressure(v, s, t, last_face));
    KERNEL(brake_half_step)(s, t, work);
    extend_half_step(work->half.u, work->left.u, work->right.u, t);
    if (s->nonhydrostatic)
        extend_half_step(work->half.w, work->left.w, work->right.w, t);
}

INLINE void reconstruct_in(bool terrain, const Scheme *s, const Tile *t, Work *work)
{
    if (s->quartic)
        reconstruct((Variant){QUARTIC, terrain}, s, t, work);
    else if (s->half_step)
        reconstruct((Variant){ADVANCED, terrain}, s, t, work);
    else if (terrain && s->order == 1)
        reconstruct((Variant){CONSTANT, terrain}, s, t, work);
    else
        reconstruct((Variant){LINEAR, terrain}, s, t, work);
}

void KERNEL(reconstruct)(const Scheme *s, const Tile *t, Work *work)
{
    if (s->terrain)
        reconstruct_in(true, s, t, work);
    else
        reconstruct_in(false, s, t, work);
}
