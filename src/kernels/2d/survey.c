/* Before step 1: a tile's old state amid its neighbours', and which of it the step has to visit.
 *
 * Nothing changes away from wet cells, and no face of a lively cell can be locked. Both are kept as
 * rows of bits, from which each later loop gets its list of vectors. */
#include "kernels/2d/loops.h"

#include <stddef.h>

#include "physics/limits.h"

/* Column i of row j is bit i + HALO of rows[j + HALO]. */
typedef struct {
    uint32_t rows[PITCH];
} Bits;

INLINE uint32_t columns_of(int first, int past)
{
    return ((1U << (past - first)) - 1) << (first + HALO);
}

INLINE void copy_row(Scalar *restrict to, const double *restrict from, long count)
{
    for (long i = 0; i < count; i++)
        to[i] = (Scalar)from[i];
}

/* The field at `offset` in the cells. */
INLINE void gather(const Cells *const near[9], size_t offset, int rim, Scalar *restrict plane)
{
    for (long n = 0; n < 3; n++) {
        const double *from[3];
        for (int k = 0; k < 3; k++)
            from[k] = (const double *)((const char *)near[3 * n + k] + offset);
        for (long j = n == 0 ? SIDE - rim : 0; j < (n == 2 ? rim : SIDE); j++) {
            Scalar *to = plane + ORIGIN + (j + (n - 1) * SIDE) * PITCH;
            copy_row(to - HALO, from[0] + (j + 1) * SIDE - HALO, HALO);
            for (long i = 0; i < SIDE; i += LANES)
                store(to + i, load_wide(from[1] + j * SIDE + i));
            copy_row(to + SIDE, from[2] + j * SIDE, HALO);
        }
    }
}

/* Tiles that share a corner agree on it, unless one is absent and has zeros. */
static void gather_corners(const Cells *const near[9], const Cells *absent, Scalar *plane)
{
    memset(plane, 0, sizeof(Plane));
#pragma GCC unroll 9
    for (long n = 0; n < 9; n++) {
        const long east = n % 3 - 1, north = n / 3 - 1;
        const long first = east < 0 ? POSTS - HALO : 0, count = east ? HALO : POSTS;
        for (long j = north < 0 ? POSTS - HALO : 0;
             near[n] != absent && j < (north > 0 ? HALO : POSTS); j++)
            copy_row(plane + ORIGIN + (j + north * SIDE) * PITCH + first + east * SIDE,
                     near[n]->q + j * POSTS + first, count);
    }
}

/* NaN counts, so that it is not hidden. */
INLINE Bits find_wet(const Scheme *s, int rim, const MapWork *work)
{
    Bits wet = {{0}};
    for (long j = -rim; j < SIDE + rim; j++) {
        uint32_t dry = 0;
        for (long i = 0; i < PITCH; i += LANES)
            dry |= bits_of(load(work->h + ORIGIN + j * PITCH - HALO + i) <= splat(s->dry)) << i;
        wet.rows[j + HALO] = work->thorough ? ~0U : ~dry;
    }
    return wet;
}

INLINE bool any_within(const Bits *bits, int rim)
{
    uint32_t all = 0;
    for (int j = -rim; j < SIDE + rim; j++)
        all |= bits->rows[j + HALO];
    return (all & columns_of(-rim, SIDE + rim)) != 0;
}

/* No cell that is faster can count as still, since μ at rest is largest under a film. */
static double lively_speed(const Scheme *s)
{
    Real mu = splat(INFINITY);
#define SPECIALISED(law) \
    mu = (law) == FRICTION_IN_PATH ? mu : resting(law, s, surface_at(law, s, NULL, 0), splat(0))
    SWITCH_ON_LAW(s)
#undef SPECIALISED
    return 1.001 * highest(creep_speed(s, mu) / stirring(s, splat(1), splat(0)));
}

/* Fills the planes that follow from the old state, and says which cells are lively. */
INLINE Bits describe(bool terrain, bool damped, const Scheme s, int rim, const Relief *restrict g,
                     MapWork *restrict work)
{
    const double speed = work->thorough ? INFINITY : lively_speed(&s);
    Bits lively = {{0}};
    for (long j = -rim; j < SIDE + rim; j++) {
        uint32_t bits = 0;
        for (long k = 0, i = ORIGIN + j * PITCH - HALO; k < PITCH; k += LANES, i += LANES) {
            const Velocity v = {load_pair(work->u, i), load(work->w + i)};
            const Real column = frame_at(terrain, g, i).kappa * load(work->h + i);
            store(work->column + i, column);
            store(work->head + i, head(&s, column, capped_square(damped, v)));
            bits |= bits_of(dot(v.u, v.u) > splat(speed * speed)) << k;
        }
        lively.rows[j + HALO] = bits;
    }
    return lively;
}

/* The places from (first, bottom) on, short of (past, top), in vectors that start at `start`. */
typedef struct {
    int start, first, past, bottom, top;
} Region;

INLINE Region cells_within(int rim, int start)
{
    return (Region){start, -rim, SIDE + rim, -rim, SIDE + rim};
}

/* The vectors that have a bit; and the others, if asked. With no branch: each is written to both
 * lists, and one of them moves on. */
INLINE void list_places(const Bits *bits, Region r, Places *restrict busy, Places *restrict idle)
{
    long length = 0, rest = 0;
    for (int j = r.bottom; j < r.top; j++) {
        const uint32_t row =
            (bits->rows[j + HALO] & columns_of(r.first, r.past)) >> (r.start + HALO);
        for (int i = 0; i < r.past - r.start; i += LANES) {
            const uint32_t lanes = row >> i & ((1U << LANES) - 1);
            const Place place = (uint32_t)(ORIGIN + j * PITCH + r.start + i) | lanes << LANE_BITS;
            busy->at[length] = place;
            length += lanes != 0;
            if (idle)
                idle->at[rest] = place;
            rest += lanes == 0;
        }
    }
    busy->count = length;
    if (idle)
        idle->count = rest;
}

/* The faces across d that have such a cell on either side. */
INLINE Bits faces_of(const Bits *cells, int d)
{
    Bits faces = {{0}};
    for (int j = 1; j < PITCH; j++)
        faces.rows[j] = cells->rows[j] | (d ? cells->rows[j - 1] : cells->rows[j] << 1);
    return faces;
}

INLINE Region face_region(int rim, int d)
{
    return (Region){-rim - 2, -rim - 1, SIDE + rim + 1 + !d, -rim - 1, SIDE + rim + 1 + d};
}

INLINE void list_flow(int rim, const Bits *wet, MapWork *work)
{
    Bits near = {{0}};
    for (int j = 1; j < PITCH - 1; j++) {
        const uint32_t *row = wet->rows + j;
        near.rows[j] = row[-1] | row[1] | row[0] | row[0] << 1 | row[0] >> 1;
    }
    list_places(&near, cells_within(rim + 2, -rim - 2), &work->predicted, NULL);
    work->visited = (int)work->predicted.count * LANES;
    list_places(&near, cells_within(rim + 1, -rim - 2), &work->rationed, NULL);
    list_places(&near, cells_within(0, 0), &work->own, &work->own_idle);
    if (rim > 0)
        list_places(&near, cells_within(rim, -rim), &work->updated, &work->idle);
    for (int d = 0; d < 2; d++) {
        const Bits faces = faces_of(wet, d);
        list_places(&faces, face_region(rim, d), &work->faces[d].wet, &work->faces[d].dry);
    }
}

INLINE void list_doubts(int rim, int d, const Bits *wet, const Bits *lively, MapWork *work)
{
    Bits doubtful = faces_of(wet, d);
    const Bits open = faces_of(lively, d);
    const Region r = face_region(rim, d);
    uint32_t all = 0;
    for (int j = r.bottom + HALO; j < r.top + HALO; j++)
        all |= doubtful.rows[j] &= ~open.rows[j];
    work->faces[d].doubtful.count = 0;
    if (all & columns_of(r.first, r.past))
        list_places(&doubtful, r, &work->faces[d].doubtful, NULL);
}

/* The lists of one tile that is wet throughout serve the next. */
INLINE bool is_flooded(const Bits *wet, int rim)
{
    uint32_t all = ~0U;
    for (int j = -rim; j < SIDE + rim; j++)
        all &= wet->rows[j + HALO];
    return (~all & columns_of(-rim, SIDE + rim)) == 0;
}

INLINE Wetness survey(int rim, const Scheme *s, const Cells *const tiles[9], bool needed,
                      const Relief *g, MapWork *work)
{
    static const Cells DRY;
    const Cells *near[9];
    for (int n = 0; n < 9; n++)
        near[n] = tiles[n] ? tiles[n] : &DRY;
    const int reach = rim + 3;
    gather(near, offsetof(Cells, h), reach, work->h);
    const Bits wet = find_wet(s, reach, work);
    if (!needed && !any_within(&wet, 1))
        return WET_NOWHERE;
    gather(near, offsetof(Cells, u[0]), reach, work->u[0]);
    gather(near, offsetof(Cells, u[1]), reach, work->u[1]);
    if (rim > 0) {
        gather(near, offsetof(Cells, w), reach, work->w);
        gather_corners(near, &DRY, work->q);
    }
    const bool damped = rim > 0 && s->damped, flooded = is_flooded(&wet, reach);
    const Bits lively = follows_terrain(s) ? describe(true, damped, *s, reach, g, work)
                                           : describe(false, damped, *s, reach, g, work);
    if (!flooded || !work->flooded)
        list_flow(rim, &wet, work);
    work->flooded = flooded;
    list_doubts(rim, 0, &wet, &lively, work);
    list_doubts(rim, 1, &wet, &lively, work);
    return any_within(&wet, 0) ? WET_WITHIN : WET_AROUND;
}

Wetness KERNEL(map_survey)(const Scheme *s, const Cells *const near[9], bool needed,
                           const Relief *g, MapWork *work)
{
    return rim_of(s) ? survey(1, s, near, needed, g, work) : survey(0, s, near, needed, g, work);
}
