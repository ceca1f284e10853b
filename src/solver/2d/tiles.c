/* Making tiles as the flow comes near them.
 *
 * Mass moves by one cell in a step, so a tile must exist once a wet cell shares a face with it.
 * Each time that happens, all the tiles that the flow is within a few cells of are made together.
 */
#include <stdlib.h>
#include <string.h>

#include "solver/2d/mosaic.h"
#include "solver/checks.h"

enum { NEAR = 6 }; /* cells */

MapTile *allocate_tile(Mosaic *s)
{
    MapTile *t = pool_take(&s->pool, tile_bytes(s));
    if (!t)
        return NULL;
    t->shared.cells = &t->both[0];
    t->next = &t->both[1];
    if (path_exists(s->base.c) && !(t->plot = calloc(1, sizeof *t->plot))) {
        pool_return(&s->pool, t);
        return NULL;
    }
    return t;
}

void free_tile(Mosaic *s, MapTile *t)
{
    if (!t)
        return;
    free(t->plot);
    if (t->system)
        pool_return(&s->system_pool, t->system);
    pool_return(&s->pool, t);
}

/* Adds it to this rank's. False without memory. */
bool keep_tile(Mosaic *s, MapTile *t)
{
    if (s->count == s->room) {
        MapTile **grown = realloc(s->tiles, (size_t)(2 * s->room + 64) * sizeof(MapTile *));
        if (!grown)
            return false;
        s->tiles = grown;
        s->room = 2 * s->room + 64;
    }
    s->tiles[s->count++] = t;
    return true;
}

void free_tiles(Mosaic *s)
{
    while (s->count > 0)
        free_tile(s, s->tiles[--s->count]);
    for (int64_t k = 0; k < s->total; k++)
        s->index[s->entries[k].y * s->tile_columns + s->entries[k].x] = -1;
    s->total = 0;
}

static int64_t within(int64_t index, int64_t count)
{
    return index < 0 ? 0 : index < count ? index : count - 1;
}

/* Past the raster the covers are those of its edge. */
static void fill_plot(const Mosaic *s, const Relief *relief, MapTile *t)
{
    const CaseMap *map = s->map;
    t->plot->due = INFINITY;
    for (int j = -HALO; j < SIDE + HALO; j++)
        for (int i = -HALO; i < SIDE + HALO; i++) {
            const int place = ORIGIN + j * PITCH + i;
            const int64_t column = within(t->x * (int64_t)SIDE + i, map->columns);
            const int64_t row = within(t->y * (int64_t)SIDE + j, map->rows) - map->held.first;
            Site site = {.stretch = relief->stretch[place], .slope = relief->slope[0][place]};
            for (Cover cover = 0; cover < COVERS; cover++)
                if (map->cover[cover])
                    site.covers[cover] = map->cover[cover][row * map->columns + column];
            plot_set_place(&s->base, t->plot, place, &site);
            if (i >= 0 && i < SIDE && j >= 0 && j < SIDE)
                plot_set_cell(&s->base, t->plot, j * SIDE + i, &site);
        }
}

TalusStatus make_tile(Mosaic *s, int64_t x, int64_t y, MapTile **made, TalusError *error)
{
    MapTile *t = *made = allocate_tile(s);
    Relief relief = {0};
    if (!t || !shape_relief(s->base.c, x, y, &relief) || !keep_tile(s, t)) {
        free_tile(s, t);
        return error_failure(error,
                             "not enough memory for the %lld tiles that the flow covers; use more "
                             "nodes, or larger cells",
                             (long long)s->total);
    }
    t->x = (int32_t)x;
    t->y = (int32_t)y;
    keep_relief(s, &relief, t);
    t->shared.cells->calm = CALM_DRY;
    t->work = WORK_SURVEYED;
    for (int k = 0; k < SIDE * SIDE; k++)
        t->marks.arrival[k] = INFINITY;
    if (t->plot)
        fill_plot(s, &relief, t);
    return TALUS_OK;
}

/* Whether the neighbour in this direction is on the map and absent, with a wet cell so near to it.
 */
static bool is_wanted(const Mosaic *s, const MapTile *t, int east, int north, int depth)
{
    const int64_t x = t->x + east, y = t->y + north;
    if (t->near[1 + north][1 + east] || x < 0 || x >= s->tile_columns || y < 0 || y >= s->tile_rows)
        return false;
    for (int j = north > 0 ? SIDE - depth : 0; j < (north < 0 ? depth : SIDE); j++)
        for (int i = east > 0 ? SIDE - depth : 0; i < (east < 0 ? depth : SIDE); i++)
            if (t->shared.cells->h[j * SIDE + i] > s->base.scheme.dry)
                return true;
    return false;
}

bool is_hemmed_in(const Mosaic *s, const MapTile *t)
{
    return is_wanted(s, t, -1, 0, 1) || is_wanted(s, t, 1, 0, 1) || is_wanted(s, t, 0, -1, 1) ||
           is_wanted(s, t, 0, 1, 1);
}

static TalusStatus make_wanted(Mosaic *s, const TileEntry *wanted, int64_t count, TalusError *error)
{
    for (const TileEntry *e = wanted; e < wanted + count; e++) {
        const int64_t row = (int64_t)e->y * SIDE;
        MapTile *t = NULL;
        if (row < s->map->own.first || row >= s->map->own.end || entry_at(s, e->x, e->y) >= 0)
            continue;
        s->index[e->y * s->tile_columns + e->x] =
            0; /* until it is planned, so that it is made once */
        TRY(make_tile(s, e->x, e->y, &t, error));
    }
    return TALUS_OK;
}

TalusStatus grow_tiles(Mosaic *s, TalusError *error)
{
    TileEntry *own = malloc(((size_t)s->count * 8 + 1) * sizeof *own);
    int64_t count = 0, total = 0;
    for (int64_t k = 0; own && k < s->count; k++)
        for (int n = 0; n < 9; n++) {
            const MapTile *t = s->tiles[k];
            if (t->worked && is_wanted(s, t, n % 3 - 1, n / 3 - 1, NEAR))
                own[count++] = (TileEntry){.x = t->x + n % 3 - 1, .y = t->y + n / 3 - 1};
        }
    void *wanted = NULL;
    TalusStatus status = gather_items(s, own, count, sizeof *own, &wanted, &total, error);
    if (status == TALUS_OK)
        status = error_agree(s->base.comm, make_wanted(s, wanted, total, error), error);
    free(own);
    free(wanted);
    return status == TALUS_OK ? plan_tiles(s, error) : status;
}
