/* Step 2: the old pressure q acts, and friction slows a cell or stops it:
 *
 *     hu* = hu − Δt G(q),    hu = hu* − Δt γ μ p sgn(hu*),    hw += Δt γ (q_l + q_r).
 *
 * Damped, the motion off the bed is slowed first, and friction acts on the slide along it. The half
 * step of the one-stage scheme ends with the same loop. */
#include "kernels/1d/loops.h"
#include "physics/braking.h"
#include "physics/entrainment.h"
#include "physics/projection.h"

/* What the loop is compiled for. */
typedef struct {
    FrictionLaw law;
    Model model;
    bool guarded, terrain, level;
} Variant;

/* The loop takes the momenta in work->cells, and these rows. */
typedef struct {
    const double *h, *u, *q; /* that bear on the bed */
    bool marked; /* h is that after step 1, whose aspects the tile has if it is guarded */
    double *root_p;
    double *new_h, *new_u, *new_w;
    long rim;
    bool scours;
} Rows;

/* After step 1 the cells beyond a wall are empty; only mark_edges saw their mirror image. */
INLINE Real aspect_at(Variant v, const Scheme *s, Rows b, const Tile *t, long face)
{
    if (v.guarded && b.marked)
        return load(t->aspect + face);
    return aspect(s, thickness_at(v.terrain, b.h, t, face - 1),
                  thickness_at(v.terrain, b.h, t, face));
}

/* The bed that friction acts along: the paper's model takes it to be the model's plane. */
INLINE Incline bed_of(Variant v, const Tile *t, long i)
{
    return incline_at(v.level, t, i);
}

/* γ n: the area of that bed over each unit of the plane. */
INLINE Real area_at(Variant v, const Tile *t, long i)
{
    return cell_frame(v.terrain, t, i).stretch * bed_of(v, t, i).n;
}

INLINE Real celerity(Variant v, const Scheme *s, Rows b, const Tile *t, long i)
{
    return root(gravity_in(s, cell_frame(v.terrain, t, i)) * load(b.h + i));
}

/* Whether p is just g′ h. */
INLINE bool is_weight(Variant v)
{
    return v.model == HYDROSTATIC && !v.terrain;
}

/* The momenta after G(q) has acted on hu, and q on hw. */
INLINE Velocity pressed(Variant v, const Scheme *s, Rows b, const Tile *t, const Work *work, long i)
{
    prefetch(t->pivots.own, 3, THIS_TILE, i);
    const Real q_l = load(b.q + i), q_r = load(b.q + i + 1);
    const Levers c = levers(cell_frame(v.terrain, t, i), aspect_at(v, s, b, t, i),
                            aspect_at(v, s, b, t, i + 1), load(t->bed_slope + i));
    return (Velocity){{{load(work->cells.hu + i) - s->dt * gradient(c, q_l, q_r)}},
                      load(work->cells.hw + i) + s->dt * uplift(c, q_l, q_r)};
}

/* Leaves the slide v and the motion off the bed r in the rows of hu and hw. */
INLINE void split_velocity(Variant v, const Scheme *s, Rows b, const Tile *t, Work *work, long i)
{
    const Real per_h = load(work->cells.per_h + i);
    const Velocity momenta = pressed(v, s, b, t, work, i);
    const Slide slide =
        slide_of(bed_of(v, t, i), (Velocity){scaled(per_h, momenta.u), per_h * momenta.w});
    store(work->cells.hu + i, slide.along.at[0]);
    store(work->cells.hw + i, slide.off);
    store(work->celerity + i, celerity(v, s, b, t, i));
}

INLINE void find_damping(Variant v, const Scheme *s, Rows b, const Tile *t, Work *work, long i)
{
    const Real k = s->dt * area_at(v, t, i) * bed_of(v, t, i).n * load(work->cells.per_h + i);
    store(b.root_p + i,
          damping_divisor(&s->material, load(work->celerity + i), k, load(work->cells.hw + i)));
}

INLINE void damp(Variant v, Rows b, const Tile *t, Work *work, long i)
{
    if (!v.level)
        prefetch(t->ground + 1, 2, THIS_TILE, i);
    store(work->cells.hw + i, load(work->cells.hw + i) / load(b.root_p + i));
}

/* Makes √p ready. In the paper's model q acts here too. */
INLINE void apply_pressure(Variant v, const Scheme *s, Rows b, const Tile *t, Work *work, long i)
{
    Real p = weight_at(v.terrain, s, t, i, load(b.h + i), load(b.u + i));
    if (v.model != HYDROSTATIC)
        p += load(b.q + i) + load(b.q + i + 1);
    if (v.model == DAMPED)
        p += damping_stress(&s->material, load(work->celerity + i), load(work->cells.hw + i));
    if (v.model == UNDAMPED) {
        const Velocity momenta = pressed(v, s, b, t, work, i);
        store(work->cells.hu + i, momenta.u.at[0]);
        store(work->cells.hw + i, momenta.w);
    }
    store(b.root_p + i, root(is_weight(v) ? p : positive_part(p)));
}

INLINE Contact contact_of(Variant v, const Scheme *s, Rows b, const Tile *t, long i)
{
    const Incline bed = bed_of(v, t, i);
    const Real root_p = load(b.root_p + i);
    return (Contact){bed.per_n * thickness_at(v.terrain, b.h, t, i),
                     sliding_speed(bed, (Vector){{load(b.u + i)}}), root_p,
                     is_weight(v) ? root_p : bed.per_n * celerity(v, s, b, t, i),
                     surface_at(v.law, s, t->surfaces, i)};
}

INLINE Friction friction_of(Variant v, const Scheme *s, Rows b, const Tile *t, long i)
{
    return friction_at(v.law, s, contact_of(v, s, b, t, i));
}

INLINE void find_braking(Variant v, const Scheme *s, Rows b, const Tile *t, Work *work, long i)
{
    const Real root_p = load(b.root_p + i);
    const Real dt_p = is_weight(v) ? s->dt * s->g * load(b.h + i) : s->dt * root_p * root_p;
    store(work->braking + i, area_at(v, t, i) * dt_p * friction_of(v, s, b, t, i).moving);
}

/* The new velocity, and whether friction stopped the cell. */
INLINE Mask slow(Variant v, const Scheme *s, Rows b, const Tile *t, const Work *work, long i,
                 Velocity *slowed)
{
    const Brake brake = {friction_of(v, s, b, t, i), s->dt, load(work->braking + i),
                         load(work->cells.per_h + i), .area = area_at(v, t, i)};
    const Vector along = {{load(work->cells.hu + i)}};
    if (v.model != DAMPED)
        return brake_momenta(brake, (Velocity){along, load(work->cells.hw + i)}, slowed);
    *slowed = brake_slide(brake, bed_of(v, t, i), (Slide){along, load(work->cells.hw + i)});
    return NOWHERE;
}

/* Sets the new state, and says which cells stopped. */
INLINE Mask brake(Variant v, const Scheme *s, Rows b, const Tile *t, Work *work, long i)
{
    const Real h = load(work->cells.h + i);
    Velocity slowed;
    Mask stops = slow(v, s, b, t, work, i, &slowed);
    if (v.model == HYDROSTATIC)
        prefetch(t->peak_h, 3, THIS_TILE, i);
    else
        prefetch(t->q, 2, NEXT_RIGHT, i);
    if (v.guarded)
        stops |= (h <= s->dry) | (load(work->unlocked + i) + load(work->unlocked + i + 1) == 0);
    if (v.law == FRICTION_IN_PATH && b.scours) {
        const Contact at = contact_of(v, s, b, t, i);
        const Real rate = scouring(s, at, at.root_p * at.root_p, bed_of(v, t, i), slowed);
        store(t->surfaces->scour + i, unless(stops, area_at(v, t, i) * rate));
    }
    store(b.new_h + i, h);
    store(b.new_u + i, unless(stops, slowed.u.at[0]));
    if (v.model != HYDROSTATIC) {
        store(b.new_w + i, unless(stops, slowed.w));
        store(work->moving + i, unless(stops, splat(1)));
    }
    return stops;
}

INLINE bool friction(Variant v, const Scheme s, Rows b, const Tile *t, Work *work)
{
    if (v.model == DAMPED)
        STAGGER(FIRST - b.rim, FIRST + t->cells + b.rim, split_velocity(v, &s, b, t, work, i),
                find_damping(v, &s, b, t, work, i), damp(v, b, t, work, i));
    Mask stops = NOWHERE;
    STAGGER(FIRST - b.rim, FIRST + t->cells + b.rim, apply_pressure(v, &s, b, t, work, i),
            find_braking(v, &s, b, t, work, i), stops |= brake(v, &s, b, t, work, i));
    return v.model != HYDROSTATIC && any(stops);
}

INLINE bool friction_of_model(Model model, const Scheme *s, Rows b, const Tile *t, Work *work)
{
    bool stops = false;
    const bool level = model != DAMPED;
#define SPECIALISED(law)                                                                   \
    stops = s->terrain ? friction((Variant){law, model, true, true, true}, *s, b, t, work) \
            : !t->plain || law == FRICTION_IN_PATH                                         \
                ? friction((Variant){law, model, true, false, level}, *s, b, t, work)      \
            : level || t->level                                                            \
                ? friction((Variant){law, model, false, false, true}, *s, b, t, work)      \
                : friction((Variant){law, model, false, false, false}, *s, b, t, work)
    SWITCH_ON_LAW(s)
    return stops;
}

/* Returns whether a non-hydrostatic cell stopped. */
static bool apply_friction(const Scheme *s, const Rows *rows, const Tile *t, Work *work)
{
    if (!s->nonhydrostatic)
        return friction_of_model(HYDROSTATIC, s, *rows, t, work);
    return s->damped ? friction_of_model(DAMPED, s, *rows, t, work)
                     : friction_of_model(UNDAMPED, s, *rows, t, work);
}

void KERNEL(brake_half_step)(const Scheme *s, const Tile *t, Work *work)
{
    Scheme half = *s;
    half.dt /= 2;
    const Rows rows = {.h = t->h,
                       .u = t->u,
                       .q = work->half.q,
                       .root_p = work->cells.root_p,
                       .new_h = work->cells.h,
                       .new_u = work->half.u,
                       .new_w = work->half.w,
                       .rim = RIM};
    (void)apply_friction(&half, &rows, t, work);
}

void KERNEL(friction)(const Scheme *s, const Stage *stage, Tile *t, Work *work)
{
    const double *h[] = {
        [BEARS_LATER] = work->cells.h, [BEARS_EARLIER] = t->h, [BEARS_MEAN] = work->half.h};
    const Rows rows = {.h = h[stage->bears],
                       .u = stage->bears == BEARS_MEAN ? work->half.u : t->u,
                       .q = t->q,
                       .marked = stage->bears == BEARS_LATER,
                       /* Where √p is c, the next step's fluxes can use it. */
                       .root_p = s->nonhydrostatic || has_sides(s) ? work->cells.root_p : t->c,
                       .new_h = t->h,
                       .new_u = t->u,
                       .new_w = t->w,
                       .scours = true,
                       .rim =
                           s->nonhydrostatic ? RIM : 0}; /* step 3 looks one cell beyond the tile */
    t->stops = apply_friction(s, &rows, t, work);
    if (t->stops)
        memcpy(t->moving, work->moving, (FIRST + t->cells + 1) * sizeof(double));
}
