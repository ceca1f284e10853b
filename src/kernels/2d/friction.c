/* Step 2, once the old q has acted: damping, and friction. The half step ends with the same loop.
 */
#include "kernels/2d/loops.h"
#include "physics/braking.h"
#include "physics/entrainment.h"

/* What the loop is compiled for. */
typedef struct {
    FrictionLaw law;
    Model model;
    bool terrain;
} Variant;

/* The loop takes the momenta, and these planes. */
typedef struct {
    const Scalar *h;       /* that has those momenta */
    const Scalar *bearing; /* the h, and then the U, that bear on the bed */
    const Scalar *u[2];
    Scalar *new_u[2], *new_w;
    const Places *cells;
    bool whole; /* step: a cell stops amid locked faces, and one that moves scours the bed */
} Planes;

INLINE Real unlocked_faces(const MapWork *work, long i)
{
    const Scalar *x = work->faces[0].unlocked, *y = work->faces[1].unlocked;
    return load(x + i) + load(x + i + 1) + load(y + i) + load(y + i + PITCH);
}

/* The new velocity, how fast it takes up the bed, and whether friction stopped the cell. */
INLINE Mask slow(Variant v, const Scheme *s, Planes b, const Relief *g, const MapWork *work, long i,
                 Velocity *slowed, Real *scour)
{
    const Frame f = frame_at(v.terrain, g, i);
    /* The paper's model takes friction to act along the model's plane. */
    const Incline bed = incline_at(v.terrain || v.model != DAMPED, g, i);
    const Real h = load(b.bearing + i), per_h = load(work->per_h + i), area = f.stretch * bed.n;
    const Real c = root(gravity_in(s, f) * h);
    const Vector along = load_pair(b.u, i);
    const Velocity momenta = {load_pair(work->hu, i), load(work->hw + i)};
    Slide slide = slide_of(bed, (Velocity){scaled(per_h, momenta.u), per_h * momenta.w});
    Real p = weight_at(v.terrain, s, g, i, h, along);
    if (v.model != HYDROSTATIC)
        p += load(work->pressure + i);
    if (v.model == DAMPED) {
        slide.off /=
            damping_divisor(&s->material, c, splat(s->dt) * area * bed.n * per_h, slide.off);
        p += damping_stress(&s->material, c, slide.off);
    }
    p = positive_part(p);
    const Contact at = {bed.per_n * f.cosine * h, sliding_speed(bed, along), root(p), bed.per_n * c,
                        surface_at(v.law, s, work->surfaces, i)};
    const Friction friction = friction_at(v.law, s, at);
    const Brake brake = {friction, s->dt,         splat(s->dt) * area * p * friction.moving,
                         per_h,    load(b.h + i), area};
    Mask stops = NOWHERE;
    if (v.model == DAMPED)
        *slowed = brake_slide(brake, bed, slide);
    else
        stops = brake_momenta(brake, momenta, slowed);
    if (v.law == FRICTION_IN_PATH && b.whole)
        *scour = area * scouring(s, at, p, bed, *slowed);
    return stops;
}

INLINE void friction(Variant v, const Scheme s, Planes b, const Relief *restrict g, MapWork *work)
{
    FOR_LISTED (*b.cells, i) {
        Mask stops = load(b.h + i) <= splat(s.dry);
        if (b.whole)
            stops |= unlocked_faces(work, i) == 0;
        Velocity slowed;
        Real scour = splat(0);
        stops |= slow(v, &s, b, g, work, i, &slowed, &scour);
        if (v.law == FRICTION_IN_PATH && b.whole)
            store_wide(work->surfaces->scour + i, unless(stops, scour));
        store_pair(b.new_u, i,
                   ((Vector){{unless(stops, slowed.u.at[0]), unless(stops, slowed.u.at[1])}}));
        if (v.model != HYDROSTATIC) {
            store(b.new_w + i, unless(stops, slowed.w));
            store(work->moving + i, unless(stops, splat(1)));
        }
    }
}

INLINE void friction_of_model(Model model, const Scheme *s, Planes b, const Relief *g,
                              MapWork *work)
{
#define SPECIALISED(law)                                                        \
    (follows_terrain(s) ? friction((Variant){law, model, true}, *s, b, g, work) \
                        : friction((Variant){law, model, false}, *s, b, g, work))
    SWITCH_ON_LAW(s)
}

static void apply_friction(const Scheme *s, const Planes *b, const Relief *g, MapWork *work)
{
    if (!s->nonhydrostatic)
        friction_of_model(HYDROSTATIC, s, *b, g, work);
    else if (s->damped)
        friction_of_model(DAMPED, s, *b, g, work);
    else
        friction_of_model(UNDAMPED, s, *b, g, work);
}

void KERNEL(map_brake_half_step)(const Scheme *s, const Relief *g, MapWork *work)
{
    Scheme half = *s;
    half.dt /= 2;
    const Planes b = {work->h,
                      work->h,
                      {work->u[0], work->u[1]},
                      {work->half.u[0], work->half.u[1]},
                      work->half.w,
                      &work->predicted,
                      false};
    apply_friction(&half, &b, g, work);
}

/* In mixed precision the h that is kept may be dry where the rounded one was barely wet. */
INLINE void keep(const Scheme *s, const Scalar *plane, const double *h, double *square)
{
    FOR_SQUARE (0, i) {
        const long k = repitched(i, row, SIDE);
        const Mask dry = MIXED ? load_wide(h + k) <= splat(s->dry) : NOWHERE;
        store_wide(square + k, unless(dry, load(plane + i)));
    }
}

bool KERNEL(map_brake)(const Scheme *s, const Relief *g, MapWork *work, Cells *cells)
{
    const Planes b = {work->next.h,
                      work->bearing,
                      {work->half.u[0], work->half.u[1]},
                      {work->next.u[0], work->next.u[1]},
                      work->next.w,
                      &work->own,
                      true};
    apply_friction(s, &b, g, work);
    FOR_LISTED (work->own_idle, i) {
        store_pair(work->next.u, i, (Vector){0});
        store(work->next.w + i, splat(0));
        store(work->moving + i, splat(0));
    }
    keep(s, work->next.u[0], cells->h, cells->u[0]);
    keep(s, work->next.u[1], cells->h, cells->u[1]);
    if (s->nonhydrostatic)
        keep(s, work->next.w, cells->h, cells->w);
    FOR_LISTED (work->own, i)
        if (any(unlocked_faces(work, i) > 0))
            return false;
    return true;
}
