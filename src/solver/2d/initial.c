/* Filling the tiles: with the release, or with the state of an earlier run. Each rank makes those
 * of its own band that hold anything. */
#include "solver/2d/mosaic.h"
#include "solver/checks.h"

/* The index in the case's fields of cell k of a tile, or −1 if that is past the raster. */
static int64_t band_index(const CaseMap *map, int64_t x, int64_t y, int k)
{
    const int64_t i = x * SIDE + k % SIDE, j = y * SIDE + k / SIDE;
    return i < map->columns && j < map->rows ? (j - map->own.first) * map->columns + i : -1;
}

/* Whether grains start in this tile, at once or later. */
static bool is_source(const Case *c, int64_t x, int64_t y)
{
    const CaseMap *map = c->map;
    for (int k = 0; k < SIDE * SIDE; k++)
        if (band_index(map, x, y, k) >= 0 && map->h[band_index(map, x, y, k)] > 0)
            return true;
    return inflows_meet(c, tile_box(x, y), NULL);
}

/* The volume over a unit of the map, for each unit of the thickness that the case gives. The level
 * of a lake becomes η = z + κ h, so that it stays still. */
static double volume_factor(const Mosaic *s, double gamma)
{
    if (s->map->lake)
        return s->base.scheme.terrain ? gamma * gamma : 1;
    return s->base.c->initial.measured == MEASURED_NORMAL ? gamma : 1;
}

static void release_into(const Mosaic *s, MapTile *t, Tally *tally)
{
    const CaseMap *map = s->map;
    Cells *cells = t->shared.cells;
    for (int k = 0; k < SIDE * SIDE; k++) {
        const int64_t at = band_index(map, t->x, t->y, k);
        if (at < 0 || !(map->h[at] > 0) || t->ground.kind[plane_index(k)] != INSIDE)
            continue;
        const double gamma = t->ground.stretch[k];
        cells->h[k] = map->h[at] * volume_factor(s, gamma);
        if (cells->h[k] > s->base.scheme.dry) {
            cells->u[0][k] = map->u ? map->u[at] : 0;
            cells->u[1][k] = map->v ? map->v[at] : 0;
            cells->w[k] = map->w && s->base.scheme.nonhydrostatic ? map->w[at] : 0;
        }
        const double speed = hypot(cells->u[0][k], cells->u[1][k]);
        tally_release(tally, t->ground.z[k], cells->h[k],
                      fmax(s->base.scheme.terrain ? 0 : gamma * speed, hypot(speed, cells->w[k])));
    }
    if (t->plot)
        parcel_begin(&s->base, parcel_of(s, t, cells), t->ground.z, tally);
}

static TalusStatus release_band(Mosaic *s, Tally *tally, TalusError *error)
{
    for (int64_t y = map_tiles(s->map->own.first); y < map_tiles(s->map->own.end); y++)
        for (int64_t x = 0; x < s->tile_columns; x++) {
            MapTile *t = NULL;
            if (!is_source(s->base.c, x, y))
                continue;
            TRY(make_tile(s, x, y, &t, error));
            release_into(s, t, tally);
        }
    return TALUS_OK;
}

static void survey_band(const Mosaic *s, Tally *tally)
{
    const Case *c = s->base.c;
    const double lean = -tan(c->tilt);
    for (int64_t j = s->map->own.first; j < s->map->own.end; j++)
        for (int64_t i = 0; i < s->map->columns; i++) {
            const double b = bed_at(s->map, i, j);
            const double east = bed_at(s->map, i + 1, j) - b, north = bed_at(s->map, i, j + 1) - b;
            if (!isnan(b))
                tally_bed(&s->base, tally, b + lean * map_centre(c, 0, i),
                          fabs((isnan(east) ? 0 : east) + lean * c->mesh.dx) +
                              (isnan(north) ? 0 : fabs(north)));
        }
}

/* Raises `highest` to the tile's cells in which grains start, and adds those at it to the sums. */
static void seek_top(const Mosaic *s, const MapTile *t, double *highest, double sums[3])
{
    bool fed[SIDE * SIDE] = {false};
    const Box box = tile_box(t->x, t->y);
    (void)inflows_meet(s->base.c, box, fed);
    for (int k = 0; k < SIDE * SIDE; k++) {
        const double h = t->shared.cells->h[k] + (t->plot ? t->plot->waiting[k] : 0);
        if (!(h > s->base.scheme.dry) && !fed[k])
            continue;
        *highest = fmax(*highest, t->ground.z[k]);
        const int64_t terms[] = {box.x + k % SIDE, box.y + k / SIDE, 1};
        for (int d = 0; d < 3 && t->ground.z[k] == *highest; d++)
            sums[d] += (double)terms[d];
    }
}

/* The highest released cell, or the middle of those that are equally high. */
static TalusStatus find_top(Mosaic *s, TalusError *error)
{
    double highest = -INFINITY, sums[3]; /* of whole numbers, so exact */
    for (int pass = 0; pass < 2; pass++) {
        sums[0] = sums[1] = sums[2] = 0;
        for (int64_t k = 0; k < s->count; k++)
            seek_top(s, s->tiles[k], &highest, sums);
        TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, pass ? sums : &highest, pass ? 3 : 1, MPI_DOUBLE,
                              pass ? MPI_SUM : MPI_MAX, s->base.comm));
    }
    for (int d = 0; d < 2; d++)
        s->top[d] = map_centre(s->base.c, d, 0) + sums[d] / sums[2] * s->base.scheme.dx;
    return TALUS_OK;
}

/* Takes up tiles whose state was set from outside. */
static TalusStatus adopt(Mosaic *s, TalusStatus filled, TalusError *error)
{
    TRY(error_agree(s->base.comm, filled, error));
    const unsigned mode = kernels_enter();
    for (int64_t k = 0; k < s->count; k++) {
        MapTile *t = s->tiles[k];
        t->worked = true;
        t->work = WORK_FLOODED;
        t->shared.cells->calm = CALM_MOVING;
        t->motion = s->kernels->map_track(&s->base.scheme, s->base.progress.time, relief_of(t),
                                          t->shared.cells, NULL, &t->marks);
    }
    kernels_leave(mode);
    return plan_tiles(s, error);
}

TalusStatus mosaic_release(Mosaic *s, TalusError *error)
{
    Tally tally = start_tally();
    survey_band(s, &tally);
    TRY(adopt(s, release_band(s, &tally, error), error));
    TRY(find_top(s, error));
    return solver_begin(&s->base, tally, TALUS_OK, error);
}

/* The first field of the state is the peak of h, which says whether the flow has touched a tile. A
 * source gets back what it may still hold. */
static TalusStatus restore_tile(Mosaic *s, int64_t x, int64_t y, StateSource *source, void *context,
                                TalusError *error)
{
    MapTile *t = NULL;
    if (path_exists(s->base.c) && is_source(s->base.c, x, y)) {
        TRY(make_tile(s, x, y, &t, error));
        release_into(s, t, &(Tally){0});
    }
    bool touched = false;
    for (int index = 0; index < solver_state_fields(&s->base).count; index++) {
        Square values;
        TRY(source(context, index, tile_box(x, y), values, error));
        for (int k = 0; k < SIDE * SIDE; k++)
            touched |= values[k] != 0;
        if (!touched)
            break;
        if (!t)
            TRY(make_tile(s, x, y, &t, error));
        set_tile_state(t, index, values);
    }
    return TALUS_OK;
}

TalusStatus mosaic_restore(Solver *solver, StateSource *source, void *context, TalusError *error)
{
    Mosaic *s = mosaic_of(solver);
    free_tiles(s);
    TalusStatus status = TALUS_OK;
    for (int64_t y = map_tiles(s->map->own.first); y < map_tiles(s->map->own.end); y++)
        for (int64_t x = 0; x < s->tile_columns && status == TALUS_OK; x++)
            status = restore_tile(s, x, y, source, context, error);
    TRY(adopt(s, status, error));
    return review_start(solver, TALUS_OK, error);
}
