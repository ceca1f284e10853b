/* What the sources of a profile's kernels share. */
#ifndef TALUS_KERNELS_1D_LOOPS_H
#define TALUS_KERNELS_1D_LOOPS_H

#include <stdint.h>

#include "kernels/1d/kernels.h"
#include "kernels/build.h"
#include "physics/damping.h"
#include "physics/ground.h"

KERNEL_LIST(DECLARE)

enum { RIM = LANES > REACH + 1 ? LANES : REACH + 1 };

#define FOR_CELLS(i, tile) for (long i = FIRST, end = FIRST + (tile)->cells; i < end; i += LANES)

/* With the rim. Each pass spoils one more of its outer cells, and they are never read again. */
#define FOR_CELLS_AND_RIM(i, tile) \
    for (long i = FIRST - RIM, end = FIRST + (tile)->cells + RIM; i < end; i += LANES)

/* With exactly `reach` cells more on each side, for a loop that must not see a spoilt one. It may
 * visit a cell twice. */
#define FOR_CELLS_WITHIN(reach, i, tile)                                                    \
    for (long part = 0, past = FIRST + (tile)->cells; part < 3; part++)                     \
        for (long i = part == 0   ? FIRST - (reach)                                         \
                      : part == 1 ? FIRST                                                   \
                                  : past + (reach) - ((reach) + LANES - 1) / LANES * LANES, \
                  end = part == 0   ? FIRST                                                 \
                        : part == 1 ? past                                                  \
                                    : past + (reach);                                       \
             i < end; i += LANES)

enum { LAG = 4 * LANES };

/* Three passes over the cells from `first` to `past`, as expressions in i. They share one loop,
 * each LAG cells behind the one before, so that the divider works for one while the adders work for
 * another. Apart, each pass would leave one of the two idle; in step, both would wait. */
#define STAGGER(first, past, lead, middle, trail)                     \
    do {                                                              \
        const long from = (first), to = (past);                       \
        for (long i = from; i < from + 2 * LAG && i < to; i += LANES) \
            lead;                                                     \
        for (long i = from; i < from + LAG && i < to; i += LANES)     \
            middle;                                                   \
        long done = from;                                             \
        for (; done + 2 * LAG < to; done += LANES) {                  \
            long i = done + 2 * LAG;                                  \
            lead;                                                     \
            i -= LAG;                                                 \
            middle;                                                   \
            i -= LAG;                                                 \
            trail;                                                    \
        }                                                             \
        for (long i = done + LAG; i < to; i += LANES)                 \
            middle;                                                   \
        for (long i = done; i < to; i += LANES)                       \
            trail;                                                    \
    } while (0)

INLINE Real rise(const double *row, long face)
{
    return load(row + face) - load(row + face - 1);
}

/* The row of κ h, which with z makes the surface η. */
INLINE const double *column_of(bool terrain, const Tile *t, const Work *work)
{
    return terrain ? work->column : t->h;
}

INLINE Real surface_rise(const double *column, const Tile *t, long face)
{
    return rise(column, face) + load(t->bed_rise + face);
}

INLINE Frame cell_frame(bool terrain, const Tile *t, long i)
{
    return terrain ? terrain_frame(load(t->ground->stretch + i), load(t->ground->cosine + i))
                   : plane_frame();
}

INLINE Frame face_frame(bool terrain, const Tile *t, long face)
{
    return frame_between(cell_frame(terrain, t, face - 1), cell_frame(terrain, t, face));
}

/* H, from a row of h. */
INLINE Real thickness_at(bool terrain, const double *h, const Tile *t, long i)
{
    return cell_frame(terrain, t, i).cosine * load(h + i);
}

/* The hydrostatic part of the basal pressure under a cell with this h and U. */
INLINE Real weight_at(bool terrain, const Scheme *s, const Tile *t, long i, Real h, Real along)
{
    const Frame f = cell_frame(terrain, t, i);
    const Real u = f.cosine * along;
    return weight_on_bed(s, f, h, terrain ? u * u * load(t->ground->curvature + i) : splat(0));
}

/* Unless it is `level`, only for a damped model. */
INLINE Incline incline_at(bool level, const Tile *t, long i)
{
    if (level)
        return level_bed();
    return (Incline){false,
                     {{load(t->bed_slope + i)}},
                     load(t->ground->stretch + i),
                     load(t->ground->cosine + i)};
}

/* The tile that holds a place, and those that the first and the second sweep take after it. */
typedef enum { THIS_TILE = 0, NEXT_RIGHT = 1, NEXT_LEFT = -1 } Ahead;

/* Asks for cell i's share of `rows` consecutive rows of a tile, so that a loop over the cells reads
 * them from end to end. Memory then works while the arithmetic does, and later loops do not wait.
 */
INLINE void prefetch(const void *first_row, int rows, Ahead tile, long i)
{
    const intptr_t share = rows * (intptr_t)(sizeof(Row) / TILE_MAX), line = 64;
    const intptr_t start =
        (intptr_t)first_row + tile * (intptr_t)sizeof(Tile) + (i - FIRST) * share;
    for (intptr_t byte = 0; byte < LANES * share; byte += line)
        // NOLINTNEXTLINE(performance-no-int-to-ptr): there may be no such tile, which is harmless
        __builtin_prefetch((const void *)(start + byte), 0, 2);
}

#endif
