/* What every kernel's source needs. Each is compiled once for every TALUS_ISA, and a map's step
 * again in mixed precision. */
#ifndef TALUS_KERNELS_BUILD_H
#define TALUS_KERNELS_BUILD_H

#include "kernels/surfaces.h"
#include "physics/friction.h"

#define PASTE_(a, b) a##_##b
#define PASTE(a, b) PASTE_(a, b)
#define IN_DOUBLE(name) PASTE(name, TALUS_ISA)
#if MIXED
#define VARIANT(name) PASTE(IN_DOUBLE(name), mixed)
#else
#define VARIANT IN_DOUBLE
#endif
#define KERNEL(name) VARIANT(kernel_##name)

/* For a list of kernels: their declarations, and their table. */
#define DECLARE(result, name, parameters) result KERNEL(name) parameters;
#define QUOTE_(word) #word
#define QUOTE(word) QUOTE_(word)
#define ENTRY(result, name, parameters) .name = KERNEL(name),

typedef enum { HYDROSTATIC, UNDAMPED, DAMPED } Model;

INLINE double highest(Real x)
{
    Scalar lanes[LANES];
    store(lanes, x);
    for (int half = LANES / 2; half > 0; half /= 2)
        for (int k = 0; k < half; k++)
            lanes[k] = lanes[k] > lanes[k + half] ? lanes[k] : lanes[k + half];
    return lanes[0];
}

INLINE double lowest(Real x)
{
    return -highest(-x);
}

/* Runs SPECIALISED(law), which the kernel defines, with the scheme's law as a constant. */
#define LAW_CASE(name, keys, formula) \
    case FRICTION_##name:             \
        SPECIALISED(FRICTION_##name); \
        break;
#define SWITCH_ON_LAW(s)          \
    switch ((s)->law) {           \
        FRICTION_LAWS(LAW_CASE)   \
        LAW_CASE(IN_PATH, "", "") \
    }

INLINE Surface surface_at(FrictionLaw law, const Scheme *s, const Surfaces *path, long i)
{
    if (law != FRICTION_IN_PATH)
        return (Surface){splat(s->material.mu_s), splat(drag_of(s, s->material.xi)), splat(0)};
    return (Surface){load_wide(path->mu_s + i), load_wide(path->drag + i),
                     load_wide(path->forest + i)};
}

/* At the face between two cells. */
INLINE Surface surface_between(FrictionLaw law, const Scheme *s, const Surfaces *path, long left,
                               long right)
{
    const Surface l = surface_at(law, s, path, left), r = surface_at(law, s, path, right);
    if (law != FRICTION_IN_PATH)
        return l;
    return (Surface){0.5 * (l.mu_s + r.mu_s), 0.5 * (l.drag + r.drag), 0.5 * (l.forest + r.forest)};
}

/* A sum keeps this many running totals, whatever the vector width, so that all widths round alike.
 */
enum { STRANDS = 8, PARTS = STRANDS / LANES };

INLINE double total(const Real parts[PARTS])
{
    Scalar s[STRANDS];
    memcpy(s, parts, sizeof s);
    return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
}

INLINE void raise_peak(double *peak, Real x)
{
    store_wide(peak, larger(x, load_wide(peak)));
}

#endif
