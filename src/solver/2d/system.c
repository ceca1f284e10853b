/* The pressure system as the tiles hold it. Each has its own cells' part of the rows at its
 * corners, so a residual is complete only once the tiles around a corner have added theirs up. */
#include <string.h>

#include "simd/lanes.h"
#include "solver/2d/mosaic.h"

enum { PATCH_ARRAYS = 10 };

static long in_lines(long values)
{
    return (values + 7) / 8 * 8;
}

/* The zeros before, between and after the arrays of a patch. */
static long margin(long columns)
{
    return in_lines(columns + 2 + OVERRUN);
}

static long array_size(long columns, long rows)
{
    return in_lines((columns + 1) * rows) + margin(columns);
}

static long width_of(bool mixed)
{
    return mixed ? sizeof(float) : sizeof(double);
}

size_t patch_size(long columns, long rows, bool mixed)
{
    return (size_t)((margin(columns) + PATCH_ARRAYS * array_size(columns, rows)) * width_of(mixed));
}

static Scalar *moved_by(void *array, long places, bool mixed)
{
    return (Scalar *)((char *)array + places * width_of(mixed));
}

Patch patch_in(char *values, long columns, long rows, bool mixed)
{
    Patch p = {.columns = columns, .rows = rows, .pitch = columns + 1, .mixed = mixed};
    Scalar **arrays[PATCH_ARRAYS] = {&p.a[1][1], &p.a[1][2], &p.a[2][0], &p.a[2][1], &p.a[2][2],
                                     &p.rhs,     &p.x,       &p.norm,    &p.part,    &p.moving};
    for (long k = 0; k < PATCH_ARRAYS; k++)
        *arrays[k] = moved_by(values, margin(columns) + k * array_size(columns, rows), mixed);
    for (long k = 0; k < OWN_ENTRY; k++)
        p.a[k / 3][k % 3] =
            moved_by(p.a[2 - k / 3][2 - k % 3], (k / 3 - 1) * p.pitch + k % 3 - 1, mixed);
    return p;
}

static long corners_at(int level)
{
    return (SIDE >> level) + 1;
}

static System *create_system(Pool *pool, bool mixed)
{
    size_t bytes = sizeof(System);
    for (int level = 0; level < TILE_LEVELS; level++)
        bytes += patch_size(corners_at(level), corners_at(level), mixed);
    System *system = pool_take(pool, bytes);
    if (!system)
        return NULL;
    char *next = system->values;
    for (int level = 0; level < TILE_LEVELS; level++) {
        system->levels[level] = patch_in(next, corners_at(level), corners_at(level), mixed);
        next += patch_size(corners_at(level), corners_at(level), mixed);
    }
    return system;
}

bool provide_system(Mosaic *s, MapTile *t)
{
    if (!t->system)
        t->system = create_system(&s->system_pool, s->base.scheme.mixed);
    return t->system != NULL;
}

static void *array_of(const Patch *p, BorderSum sum)
{
    return sum == SUM_MOVING ? p->moving : sum == SUM_NORM ? p->norm : p->part;
}

INLINE void post_borders(bool mixed, const void *v, long n, double borders[SIDES][POSTS])
{
    const long pitch = n + 1, last = n - 1;
    for (long k = 0; k < n; k++) {
        borders[SOUTH][k] = patch_value(mixed, v, k);
        borders[NORTH][k] = patch_value(mixed, v, last * pitch + k);
        borders[WEST][k] = patch_value(mixed, v, k * pitch);
        borders[EAST][k] = patch_value(mixed, v, k * pitch + last);
    }
}

static const double *border_of(const Shared *near, BorderSum sum, int side)
{
    static const double ZEROS[POSTS];
    return near ? near->borders[sum][side] : ZEROS;
}

/* Sums of two, and of two pairs, are the same on whichever tile they are taken. */
INLINE void add_borders(bool mixed, const MapTile *t, BorderSum sum, void *v, long n)
{
    const long pitch = n + 1, last = n - 1;
    for (long high = 0; high < 2; high++) {
        const double *row = border_of(t->near[2 * high][1], sum, high ? SOUTH : NORTH);
        const double *column = border_of(t->near[1][2 * high], sum, high ? WEST : EAST);
        for (long k = 1; k < last; k++) {
            add_patch_value(mixed, v, high * last * pitch + k, row[k]);
            add_patch_value(mixed, v, k * pitch + high * last, column[k]);
        }
        for (long east = 0; east < 2; east++) {
            const double opposite =
                border_of(t->near[2 * high][2 * east], sum, high ? SOUTH : NORTH)[east ? 0 : last];
            const double beside =
                border_of(t->near[1][2 * east], sum, east ? WEST : EAST)[high * last];
            const long own = high * last * pitch + east * last;
            set_patch_value(mixed, v, own,
                            (patch_value(mixed, v, own) + opposite) + (row[east * last] + beside));
        }
    }
}

void post_sums(MapTile *t, int level, BorderSum first, BorderSum last)
{
    if (!t->worked && first == SUM_MOVING) /* the first of a step */
        memset(t->shared.borders, 0, sizeof t->shared.borders);
    for (BorderSum sum = first; sum <= last && t->worked; sum++) {
        const Patch *p = &t->system->levels[level];
        if (p->mixed)
            post_borders(true, array_of(p, sum), p->columns, t->shared.borders[sum]);
        else
            post_borders(false, array_of(p, sum), p->columns, t->shared.borders[sum]);
    }
}

void complete_sums(MapTile *t, int level, BorderSum first, BorderSum last)
{
    for (BorderSum sum = first; sum <= last && t->worked; sum++) {
        const Patch *p = &t->system->levels[level];
        if (p->mixed)
            add_borders(true, t, sum, array_of(p, sum), p->columns);
        else
            add_borders(false, t, sum, array_of(p, sum), p->columns);
    }
}
