/* What terrain-following coordinates and the projection need on a map, beyond a profile's formulas.
 *
 *     R = I − s sᵀ/(γ (γ + 1))    tips a velocity along the bed into the map: u = R U
 *     ω = (s_x (B u)_y − s_y (B u)_x)/(γ (γ + 1)),  with B = ∇s,  turns U as the bed bends under it
 */
#ifndef TALUS_PHYSICS_RELIEF_H
#define TALUS_PHYSICS_RELIEF_H

#include "physics/ground.h"
#include "physics/vector.h"

_Static_assert(DIMENSIONS == 2, "define DIMENSIONS as 2 before any header of physics");

/* A symmetric matrix, by the sum of its two indices. */
enum { XX, XY, YY, ENTRIES };
typedef struct {
    Real at[ENTRIES];
} Matrix;

INLINE Vector times(Matrix m, Vector v)
{
    return (Vector){
        {m.at[XX] * v.at[0] + m.at[XY] * v.at[1], m.at[XY] * v.at[0] + m.at[YY] * v.at[1]}};
}

INLINE Real tipping_factor(Vector slope)
{
    const Real gamma = stretch(dot(slope, slope));
    return 1 / (gamma * (gamma + 1));
}

/* R. */
INLINE Matrix tipping(Vector slope)
{
    const Real k = tipping_factor(slope), x = slope.at[0], y = slope.at[1];
    return (Matrix){{1 - k * (x * x), -k * (x * y), 1 - k * (y * y)}};
}

/* The vector whose product with u is ω. */
INLINE Vector spin(Vector slope, Matrix bend)
{
    return scaled(tipping_factor(slope), times(bend, (Vector){{-slope.at[1], slope.at[0]}}));
}

/* U turned by a right angle, from x towards y. */
INLINE Vector turned(Vector u)
{
    return (Vector){{-u.at[1], u.at[0]}};
}

/* q lives on corners. Corner k of a cell lies towards +x if k is odd, and towards +y from k = 2 on.
 */
enum { CORNERS = 4 };

INLINE Vector corner_side(int k)
{
    return (Vector){{splat(k % 2 ? 1 : -1), splat(k / 2 ? 1 : -1)}};
}

/* χ: the checkerboard, which G(q) cannot see. */
INLINE Scalar checker(int k)
{
    return k == 0 || k == 3 ? 1 : -1;
}

/* c_k, with G(q) = Σ c_k q_k. `side` is R times corner_side, and `height` the corner's mean H. */
INLINE Vector corner_lever(const Scheme *s, Frame f, Vector side, Real height, Vector bed_slope)
{
    return added(scaled(splat(0.5 / s->dx) * f.stretch * height, side),
                 scaled(splat(0.5), bed_slope));
}

/* The weight of a cell's term against the checkerboard, which vanishes where nothing varies in y.
 */
INLINE Real checker_weight(const Scheme *s, Real h, Real per_h)
{
    return splat(0.5 / (s->dx * s->dx)) * h + 0.25 * per_h;
}

#endif
