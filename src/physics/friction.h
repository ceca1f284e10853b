/* Basal friction. Per unit density the bed resists with a stress μ p + drag u², against u, where
 * p is the basal pressure in m²/s²: (g′ h + 2 q)₊ in the paper's model.
 *
 * To add a law, write its function here and give it a row in FRICTION_LAWS. */
#ifndef TALUS_PHYSICS_FRICTION_H
#define TALUS_PHYSICS_FRICTION_H

#include "physics/scheme.h"
#include "simd/lanes.h"

/* What a law may depend on. What it does not use is never computed. */
typedef struct {
    Real h, speed; /* normal to the bed and along it, as far as the model tells them apart */
    Real root_p;   /* √p */
    Real c;        /* what the Froude number divides by: √(g′ h) on a level bed */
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
    (void)at;
    return (Friction){.moving = splat(s->material.mu_s), .resting = splat(s->material.mu_s)};
}

INLINE Friction law_voellmy(const Scheme *s, Contact at)
{
    Friction f = law_coulomb(s, at);
    f.drags = true;
    f.drag = splat(s->gravity / s->material.xi);
    return f;
}

/* Jop, Forterre and Pouliquen (2006), with a basal shear rate of k |u|/h. I/(I0 + I) is multiplied
 * through by h √(φ p), so that it holds as p or h goes to zero. */
INLINE Friction law_mu_i(const Scheme *s, Contact at)
{
    const Material *m = &s->material;
    const double scale = m->i0 * sqrt(m->solid_fraction) / (m->shear_factor * m->grain_diameter);
    const Real share = at.speed / (at.speed + TINY + scale * at.h * at.root_p);
    return (Friction){.moving = m->mu_s + (m->mu_2 - m->mu_s) * share, .resting = splat(m->mu_s)};
}

/* Pouliquen and Forterre (2002): μ_stop(h β/Fr) from Fr = β up, μ_start(h) at rest, and a steep
 * power law from μ_start(h) to μ_stop(h) between them. */
INLINE Friction law_pouliquen(const Scheme *s, Contact at)
{
    const Material *m = &s->material;
    const Real pace = at.speed / (m->beta * at.c + TINY); /* Fr/β */
    const Real length = m->length * larger(pace, splat(1));
    const Real stop = m->mu_s + (m->mu_2 - m->mu_s) * length / (length + at.h);
    const Real start = m->mu_3 + (m->mu_2 - m->mu_s) * m->length / (m->length + at.h);
    const Real blend = only_if(pace > 0, power_where((pace > 0) & (pace < 1), pace, 1e-3));
    return (Friction){.moving = start + blend * (stop - start), .resting = start};
}

/* The law, with the side walls of a channel added. `law` should be a constant. */
INLINE Friction friction_at(FrictionLaw law, const Scheme *s, Contact at)
{
    Friction f = law_none(s, at);
#define EVALUATE(name, keys, formula) \
    if (law == FRICTION_##name)       \
        f = law_##name(s, at);
    FRICTION_LAWS(EVALUATE)
#undef EVALUATE
    const Real walls = s->material.wall_mu / (s->material.width + TINY) * at.h;
    f.moving += walls;
    f.resting += walls;
    return f;
}

INLINE Real resting(FrictionLaw law, const Scheme *s, Real h)
{
    return friction_at(law, s, (Contact){.h = h}).resting;
}

/* The speed v left by a drag applied implicitly: v + Δt drag v²/h = speed. */
INLINE Real after_drag(Friction f, double dt, Real speed, Real per_h)
{
    return f.drags ? speed / (0.5 + root(0.25 + dt * f.drag * speed * per_h)) : speed;
}

#endif
