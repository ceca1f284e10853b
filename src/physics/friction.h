/* Basal friction. Per unit density the bed resists with a stress μ p + drag u², against u, where
 * p is the basal pressure in m²/s²: (g′ h + 2 q)₊ in the paper's model.
 *
 * To add a law, write its function here and give it a row in FRICTION_LAWS. */
#ifndef TALUS_PHYSICS_FRICTION_H
#define TALUS_PHYSICS_FRICTION_H

#include "physics/scheme.h"
#include "simd/lanes.h"

/* What may vary from place to place. */
typedef struct {
    Real mu_s, drag;
    Real forest; /* stems per m² times their diameter, and the cosine of the slope */
} Surface;

/* Voellmy's coefficient of u², and 0 for any other law. */
INLINE double drag_of(const Scheme *s, double xi)
{
    return s->material.friction == FRICTION_voellmy ? s->gravity / xi : 0;
}

/* What a law may depend on. What it does not use is never computed. */
typedef struct {
    Real h, speed; /* normal to the bed and along it, as far as the model tells them apart */
    Real root_p;   /* √p */
    Real c;        /* what the Froude number divides by: √(g′ h) on a level bed */
    Surface on;
} Contact;

typedef struct {
    Real moving;  /* μ at this speed */
    Real resting; /* the steepest slope that the grains keep from rest; a function of h alone */
    bool drags;
    Real drag;
} Friction;

INLINE Friction law_none(const Scheme *s, Contact at)
{
    (void)s, (void)at;
    return (Friction){.moving = splat(0), .resting = splat(0)};
}

INLINE Friction law_coulomb(const Scheme *s, Contact at)
{
    (void)s;
    return (Friction){.moving = at.on.mu_s, .resting = at.on.mu_s};
}

INLINE Friction law_voellmy(const Scheme *s, Contact at)
{
    Friction f = law_coulomb(s, at);
    f.drags = true;
    f.drag = at.on.drag;
    return f;
}

/* Jop, Forterre and Pouliquen (2006), with a basal shear rate of k |u|/h. I/(I0 + I) is multiplied
 * through by h √(φ p), so that it holds as p or h goes to zero. */
INLINE Friction law_mu_i(const Scheme *s, Contact at)
{
    const Material *m = &s->material;
    const double scale = m->i0 * sqrt(m->solid_fraction) / (m->shear_factor * m->grain_diameter);
    const Real share = at.speed / (at.speed + TINY + splat(scale) * at.h * at.root_p);
    return (Friction){.moving = at.on.mu_s + (splat(m->mu_2) - at.on.mu_s) * share,
                      .resting = at.on.mu_s};
}

/* Pouliquen and Forterre (2002): μ_stop(h β/Fr) from Fr = β up, μ_start(h) at rest, and a steep
 * power law from μ_start(h) to μ_stop(h) between them. */
INLINE Friction law_pouliquen(const Scheme *s, Contact at)
{
    const Material *m = &s->material;
    const Real pace = at.speed / (splat(m->beta) * at.c + TINY); /* Fr/β */
    const Real length = splat(m->length) * larger(pace, splat(1));
    const Real stop = at.on.mu_s + (splat(m->mu_2) - at.on.mu_s) * length / (length + at.h);
    const Real start = splat(m->mu_3) +
                       (splat(m->mu_2) - at.on.mu_s) * splat(m->length) / (splat(m->length) + at.h);
    const Real blend = only_if(pace > 0, power_where((pace > 0) & (pace < 1), pace, 1e-3));
    return (Friction){.moving = start + blend * (stop - start), .resting = start};
}

/* `law` should be a constant. */
INLINE Friction bed_friction(FrictionLaw law, const Scheme *s, Contact at)
{
    Friction f = law_none(s, at);
#define EVALUATE(name, keys, formula)                                              \
    if ((law == FRICTION_IN_PATH ? s->material.friction : law) == FRICTION_##name) \
        f = law_##name(s, at);
    FRICTION_LAWS(EVALUATE)
#undef EVALUATE
    return f;
}

/* With the side walls of a channel, and with forest as in MoT-Voellmy: stems bear on the flow, and
 * have a drag coefficient of 1. */
INLINE Friction friction_at(FrictionLaw law, const Scheme *s, Contact at)
{
    Friction f = bed_friction(law, s, at);
    Real more = splat(s->material.wall_mu / (s->material.width + TINY)) * at.h;
    if (law == FRICTION_IN_PATH) {
        more += 1.25 * at.on.forest * at.h;
        f.drags = true;
        f.drag += 0.5 * at.on.forest * at.h;
    }
    f.moving += more;
    f.resting += more;
    return f;
}

INLINE Real resting(FrictionLaw law, const Scheme *s, Surface on, Real h)
{
    return friction_at(law, s, (Contact){.h = h, .on = on}).resting;
}

/* The speed v left by a drag applied implicitly: v + Δt drag v²/h = speed. */
INLINE Real after_drag(Friction f, double dt, Real speed, Real per_h)
{
    return f.drags ? speed / (0.5 + root(0.25 + splat(dt) * f.drag * speed * per_h)) : speed;
}

#endif
