/* The pressure system as the tiles hold it. Each has its own cells' part of the rows at its
 * corners, so a residual is complete only once the tiles around a corner have added theirs up. */
#include <stdlib.h>
#include <string.h>

#include "solver/2d/mosaic.h"
#include "solver/checks.h"

enum {
    PATCH_ARRAYS = 13,
    POSED_ARRAYS = 10
}; /* the latter come first: the matrix and right side */

size_t patch_size(long columns, long rows)
{
    return PATCH_ARRAYS * (size_t)(columns + 2) * (size_t)(rows + 2);
}

Patch patch_in(double *values, long columns, long rows)
{
    Patch p = {.columns = columns, .rows = rows, .pitch = columns + 2};
    double **arrays[PATCH_ARRAYS] = {[9] = &p.rhs, &p.x, &p.norm, &p.part};
    for (long k = 0; k < PATCH_ARRAYS; k++)
        *(k < 9 ? &p.a[k / 3][k % 3] : arrays[k]) = values + k * p.pitch * (rows + 2) + p.pitch + 1;
    return p;
}

static long corners_at(int level)
{
    return (SIDE >> level) + 1;
}

static System *create_system(void)
{
    size_t values = 0;
    for (int level = 0; level < TILE_LEVELS; level++)
        values += patch_size(corners_at(level), corners_at(level));
    const size_t bytes =
        (sizeof(System) + values * sizeof(double)) / alignof(System) * alignof(System) +
        alignof(System);
    System *system = aligned_alloc(alignof(System), bytes);
    if (!system)
        return NULL;
    memset(system, 0, bytes);
    double *next = system->values;
    for (int level = 0; level < TILE_LEVELS; level++) {
        system->levels[level] = patch_in(next, corners_at(level), corners_at(level));
        next += patch_size(corners_at(level), corners_at(level));
    }
    return system;
}

bool clear_system(MapTile *t)
{
    if (!t->system)
        return (t->system = create_system()) != NULL;
    memset(t->system->values, 0,
           patch_size(POSTS, POSTS) / PATCH_ARRAYS * POSED_ARRAYS * sizeof(double));
    memset(t->system->posts.moving, 0, sizeof t->system->posts.moving);
    return true;
}

static double *array_of(MapTile *t, int level, int sum)
{
    const Patch *p = &t->system->levels[level];
    double *arrays[MOST_SUMS] = {p->part, p->norm, t->system->posts.moving + p->pitch + 1};
    return arrays[sum];
}

static void post_borders(const double *v, long n, double borders[SIDES][POSTS])
{
    const long pitch = n + 2, last = n - 1;
    for (long k = 0; k < n; k++) {
        borders[SOUTH][k] = v[k];
        borders[NORTH][k] = v[last * pitch + k];
        borders[WEST][k] = v[k * pitch];
        borders[EAST][k] = v[k * pitch + last];
    }
}

static const double *border_of(const Shared *near, int sum, int side)
{
    static const double ZEROS[POSTS];
    return near ? near->borders[sum][side] : ZEROS;
}

/* Sums of two, and of two pairs, are the same on whichever tile they are taken. */
static void add_borders(const MapTile *t, int sum, double *v, long n)
{
    const long pitch = n + 2, last = n - 1;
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

TalusStatus complete_sums(Mosaic *s, int level, unsigned sums, TalusError *error)
{
    const long n = corners_at(level);
    for (int64_t k = 0; k < s->count; k++) {
        MapTile *t = s->tiles[k];
        if (!t->worked && (sums & SUM_MOVING)) /* the first of a step */
            memset(t->shared.borders, 0, sizeof t->shared.borders);
        for (int sum = 0; sum < MOST_SUMS && t->worked; sum++)
            if (sums & 1U << sum)
                post_borders(array_of(t, level, sum), n, t->shared.borders[sum]);
    }
    TRY(halo_share_borders(s, error));
    for (int64_t k = 0; k < s->count; k++)
        for (int sum = 0; sum < MOST_SUMS && s->tiles[k]->worked; sum++)
            if (sums & 1U << sum)
                add_borders(s->tiles[k], sum, array_of(s->tiles[k], level, sum), n);
    return TALUS_OK;
}
