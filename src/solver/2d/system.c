/* The pressure system as the tiles hold it. Each has its own cells' part of the rows at its
 * corners, so a residual is complete only once the tiles around a corner have added theirs up. */
#include <string.h>

#include "solver/2d/mosaic.h"

enum { PATCH_ARRAYS = 9 };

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

size_t patch_size(long columns, long rows)
{
    return (size_t)(margin(columns) + PATCH_ARRAYS * array_size(columns, rows));
}

Patch patch_in(double *values, long columns, long rows)
{
    Patch p = {.columns = columns, .rows = rows, .pitch = columns + 1};
    double **arrays[PATCH_ARRAYS] = {&p.a[1][1], &p.a[1][2], &p.a[2][0], &p.a[2][1], &p.a[2][2],
                                     &p.rhs,     &p.x,       &p.norm,    &p.part};
    for (long k = 0; k < PATCH_ARRAYS; k++)
        *arrays[k] = values + margin(columns) + k * array_size(columns, rows);
    for (long k = 0; k < OWN_ENTRY; k++)
        p.a[k / 3][k % 3] = p.a[2 - k / 3][2 - k % 3] + (k / 3 - 1) * p.pitch + k % 3 - 1;
    return p;
}

static long corners_at(int level)
{
    return (SIDE >> level) + 1;
}

static System *create_system(Pool *pool)
{
    size_t values = 0;
    for (int level = 0; level < TILE_LEVELS; level++)
        values += patch_size(corners_at(level), corners_at(level));
    System *system = pool_take(pool, sizeof(System) + values * sizeof(double));
    if (!system)
        return NULL;
    double *next = system->values;
    for (int level = 0; level < TILE_LEVELS; level++) {
        system->levels[level] = patch_in(next, corners_at(level), corners_at(level));
        next += patch_size(corners_at(level), corners_at(level));
    }
    return system;
}

bool provide_system(Mosaic *s, MapTile *t)
{
    if (!t->system)
        t->system = create_system(&s->system_pool);
    return t->system != NULL;
}

static double *array_of(MapTile *t, int level, BorderSum sum)
{
    const Patch *p = &t->system->levels[level];
    return sum == SUM_MOVING ? t->system->posts.moving : sum == SUM_NORM ? p->norm : p->part;
}

static void post_borders(const double *v, long n, double borders[SIDES][POSTS])
{
    const long pitch = n + 1, last = n - 1;
    for (long k = 0; k < n; k++) {
        borders[SOUTH][k] = v[k];
        borders[NORTH][k] = v[last * pitch + k];
        borders[WEST][k] = v[k * pitch];
        borders[EAST][k] = v[k * pitch + last];
    }
}

static const double *border_of(const Shared *near, BorderSum sum, int side)
{
    static const double ZEROS[POSTS];
    return near ? near->borders[sum][side] : ZEROS;
}

/* Sums of two, and of two pairs, are the same on whichever tile they are taken. */
static void add_borders(const MapTile *t, BorderSum sum, double *v, long n)
{
    const long pitch = n + 1, last = n - 1;
    for (long high = 0; high < 2; high++) {
        const double *row = border_of(t->near[2 * high][1], sum, high ? SOUTH : NORTH);
        const double *column = border_of(t->near[1][2 * high], sum, high ? WEST : EAST);
        for (long k = 1; k < last; k++) {
            v[high * last * pitch + k] += row[k];
            v[k * pitch + high * last] += column[k];
        }
        for (long east = 0; east < 2; east++) {
            const double opposite =
                border_of(t->near[2 * high][2 * east], sum, high ? SOUTH : NORTH)[east ? 0 : last];
            const double beside =
                border_of(t->near[1][2 * east], sum, east ? WEST : EAST)[high * last];
            double *own = &v[high * last * pitch + east * last];
            *own = (*own + opposite) + (row[east * last] + beside);
        }
    }
}

void post_sums(MapTile *t, int level, BorderSum first, BorderSum last)
{
    if (!t->worked && first == SUM_MOVING) /* the first of a step */
        memset(t->shared.borders, 0, sizeof t->shared.borders);
    for (BorderSum sum = first; sum <= last && t->worked; sum++)
        post_borders(array_of(t, level, sum), corners_at(level), t->shared.borders[sum]);
}

void complete_sums(MapTile *t, int level, BorderSum first, BorderSum last)
{
    for (BorderSum sum = first; sum <= last && t->worked; sum++)
        add_borders(t, sum, array_of(t, level, sum), corners_at(level));
}
