/* What the sources of a map's kernels share. It must be their first header. */
#ifndef TALUS_KERNELS_2D_LOOPS_H
#define TALUS_KERNELS_2D_LOOPS_H

#define DIMENSIONS 2

#include "kernels/2d/kernels.h"
#include "kernels/build.h"
#include "physics/damping.h"
#include "physics/relief.h"

MAP_KERNEL_LIST(DECLARE)
TakeStock IN_DOUBLE(kernel_map_take_stock);

/* Mixed precision is built only for coordinates that follow the terrain. */
INLINE bool follows_terrain(const Scheme *s)
{
    return MIXED || s->terrain;
}

/* The tile's cells with `rim` more on each side, and `wide` more columns and `tall` more rows yet.
 */
#define FOR_PLACES(rim, wide, tall, i)                                                             \
    for (long row = -(rim); row < SIDE + (rim) + (tall); row++)                                    \
        for (long i = ORIGIN + row * PITCH - (rim), end = i + SIDE + 2L * (rim) + (wide); i < end; \
             i += LANES)

#define FOR_SQUARE(rim, i) FOR_PLACES (rim, 0, 0, i)
#define FOR_CORNERS(rim, i) FOR_PLACES (rim, 1, 1, i)

// NOLINTBEGIN(bugprone-macro-parentheses): lanes and i are declarators
#define FOR_LANES(places, lanes, i)                                                             \
    for (const Place *place = (places).at, *end = place + (places).count; place < end; place++) \
        for (long i = (uint16_t)*place, lanes = *place >> LANE_BITS; lanes >= 0; lanes = -1)
// NOLINTEND(bugprone-macro-parentheses)
#define FOR_LISTED(places, i) FOR_LANES (places, unused, i)

/* From a cell to the next along x (0) or y (1), and to one of its corners. */
INLINE long stride(int d)
{
    return d ? PITCH : 1;
}

INLINE long to_corner(int k, long pitch)
{
    return k % 2 + k / 2 * pitch;
}

/* The index of a place in a Plane, in an array that has no halo and this pitch. */
INLINE long repitched(long i, long row, long pitch)
{
    return i - ORIGIN + row * (pitch - PITCH);
}

/* The same for a Square, where the row is not at hand. */
INLINE long in_square(long i)
{
    return repitched(i, (long)((unsigned)(i - ORIGIN) / PITCH), SIDE);
}

/* Which of a sum's running totals takes the cells at this index of a Square. */
INLINE long part_of(long k)
{
    return k % STRANDS / LANES;
}

/* Asks for so many more bytes for each lane, of memory that a later loop will want. Memory then
 * works while the arithmetic does. */
INLINE void fetch_ahead(const char **ahead, long bytes)
{
    enum { LINE = 64 };
    for (long byte = 0; byte < bytes * LANES; byte += LINE)
        __builtin_prefetch(*ahead + byte, 0, 2);
    *ahead += bytes * LANES;
}

#define load_pair(planes, i) ((Vector){{load((planes)[0] + (i)), load((planes)[1] + (i))}})

#define store_pair(planes, i, vector)           \
    do {                                        \
        const Vector stored = (vector);         \
        store((planes)[0] + (i), stored.at[0]); \
        store((planes)[1] + (i), stored.at[1]); \
    } while (0)

INLINE Vector velocity_in(const Cells *cells, long k)
{
    return (Vector){{load_wide(cells->u[0] + k), load_wide(cells->u[1] + k)}};
}

INLINE Matrix load_matrix(const Plane planes[ENTRIES], long i)
{
    return (Matrix){{load(planes[XX] + i), load(planes[XY] + i), load(planes[YY] + i)}};
}

INLINE Frame frame_at(bool terrain, const Relief *g, long i)
{
    return terrain ? terrain_frame(load(g->stretch + i), load(g->cosine + i)) : plane_frame();
}

/* R v. */
INLINE Vector tipped(bool terrain, const Relief *g, long i, Vector v)
{
    return terrain ? times(load_matrix(g->tip, i), v) : v;
}

/* The bed against the model's axes. */
INLINE Incline incline_at(bool level, const Relief *g, long i)
{
    if (level)
        return level_bed();
    return (Incline){false, load_pair(g->slope, i), load(g->stretch + i), load(g->cosine + i)};
}

/* The hydrostatic part of the basal pressure under a cell with this h and U. */
INLINE Real weight_at(bool terrain, const Scheme *s, const Relief *g, long i, Real h, Vector along)
{
    const Vector u = tipped(terrain, g, i, along);
    return weight_on_bed(s, frame_at(terrain, g, i), h,
                         terrain ? dot(u, times(load_matrix(g->bend, i), u)) : splat(0));
}

/* ω (−V, U). */
INLINE Vector turning_at(const Relief *g, long i, Vector along)
{
    return scaled(dot(load_pair(g->spin, i), tipped(true, g, i, along)), turned(along));
}

INLINE Mask is_inside(const Relief *g, long i)
{
    return load(g->kind + i) == (Scalar)INSIDE;
}

INLINE Mask is_wall(const Relief *g, long face, int d)
{
    return load(g->kind + face) * load(g->kind + face - stride(d)) == (Scalar)OUTSIDE_WALL;
}

/* A face's axes: the means of its two cells. */
typedef struct {
    Frame frame;
    Matrix tip;
} Axes;

INLINE Axes axes_at(bool terrain, bool bounded, const Relief *g, long face, int d)
{
    Axes axes = {frame_between(frame_at(terrain, g, face - stride(d)), frame_at(terrain, g, face)),
                 {{splat(1), splat(0), splat(1)}}};
    for (int k = 0; k < ENTRIES && terrain; k++)
        axes.tip.at[k] = 0.5 * (load(g->tip[k] + face - stride(d)) + load(g->tip[k] + face));
    if (terrain && bounded)
        axes.tip.at[XY] = unless(is_wall(g, face, d), axes.tip.at[XY]);
    return axes;
}

/* The square of the speed that the cap holds. Damped, it counts w. */
INLINE Real capped_square(bool damped, Velocity v)
{
    return damped ? dot(v.u, v.u) + v.w * v.w : dot(v.u, v.u);
}

/* A field's rise across a face. Beyond an edge of the map it is as in the last cell. */
INLINE Real across(bool bounded, const Relief *g, const Scalar *plane, long face, int d)
{
    const Real rise = load(plane + face) - load(plane + face - stride(d));
    return bounded ? only_if(is_inside(g, face) & is_inside(g, face - stride(d)), rise) : rise;
}

INLINE Real surface_rise(bool bounded, const Relief *g, const MapWork *work, long face, int d)
{
    return across(bounded, g, work->column, face, d) + load(g->rise[d] + face);
}

/* A field at a cell's corners, or at a corner's cells. */
typedef struct {
    Real at[CORNERS];
} Four;

/* From the first of them, which `read` loads. */
#define FOUR_AT(read, first, pitch) \
    ((Four){{read(first), read((first) + 1), read((first) + (pitch)), read((first) + (pitch) + 1)}})

/* The same however they are turned. */
INLINE Real sum_of(Four f)
{
    return (f.at[0] + f.at[3]) + (f.at[1] + f.at[2]);
}

/* What a loop of step 1 is compiled for. */
typedef struct {
    bool terrain, bounded, nonhydrostatic;
} Setting;

/* Runs SPECIALISED(setting), which the kernel defines. */
#define SWITCH_ON_EDGES(terrain, nonhydrostatic, g)                         \
    ((g)->bounded ? SPECIALISED(((Setting){terrain, true, nonhydrostatic})) \
                  : SPECIALISED(((Setting){terrain, false, nonhydrostatic})))
#define SWITCH_ON_GROUND(terrain, s, g) \
    ((s)->nonhydrostatic ? SWITCH_ON_EDGES(terrain, true, g) : SWITCH_ON_EDGES(terrain, false, g))
#define SWITCH_ON_SETTING(s, g) \
    (follows_terrain(s) ? SWITCH_ON_GROUND(true, s, g) : SWITCH_ON_GROUND(false, s, g))

#endif
