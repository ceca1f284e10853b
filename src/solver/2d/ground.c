/* The ground of a tile, from the band of the bed that its home holds.
 *
 * ∇b and B are centred differences, and one-sided beside an edge or no-data. For the basal pressure
 * alone, B is smoothed over the cells that exist; case/1d/bends.c says why. */
#define DIMENSIONS 2

#include <stddef.h>
#include <stdlib.h>

#include "physics/relief.h"
#include "solver/2d/mosaic.h"

double bed_at(const CaseMap *map, int64_t i, int64_t j)
{
    const bool held = i >= 0 && i < map->columns && j >= map->held.first && j < map->held.end;
    return held ? map->bed[(j - map->held.first) * map->columns + i] : NAN;
}

double gravity_bed_at(const Case *c, int64_t i, int64_t j)
{
    return bed_at(c->map, i, j) - (c->tilt == 0 ? 0 : tan(c->tilt) * map_centre(c, 0, i));
}

/* The tile and a margin around it, with NaN outside the map. */
typedef struct {
    long size, margin;
    double dx;
    double *bed, *slope[2], *bend[ENTRIES], *spare[2];
} Window;

enum { WINDOW_FIELDS = 8 };

static long step_along(const Window *w, int d)
{
    return d ? w->size : 1;
}

static double derivative(const Window *w, const double *field, long at, int d)
{
    const double own = field[at], low = field[at - step_along(w, d)],
                 high = field[at + step_along(w, d)];
    if (isnan(own))
        return NAN;
    if (isnan(low) || isnan(high))
        return (isnan(low) ? (isnan(high) ? 0 : high - own) : own - low) / w->dx;
    return (high - low) / (2 * w->dx);
}

static void differentiate(const Window *w, bool bends)
{
    for (long j = 1; j < w->size - 1; j++)
        for (long at = j * w->size + 1; at < (j + 1) * w->size - 1; at++)
            for (int d = 0; d < 2; d++)
                w->slope[d][at] = derivative(w, w->bed, at, d);
    for (long j = 2; j < w->size - 2 && bends; j++)
        for (long at = j * w->size + 2; at < (j + 1) * w->size - 2; at++) {
            w->bend[XX][at] = derivative(w, w->slope[0], at, 0);
            w->bend[XY][at] =
                0.5 * (derivative(w, w->slope[0], at, 1) + derivative(w, w->slope[1], at, 0));
            w->bend[YY][at] = derivative(w, w->slope[1], at, 1);
        }
}

/* The window's index of cell (i, j) of the tile. */
static long place_in(const Window *w, long i, long j)
{
    return (j + w->margin) * w->size + i + w->margin;
}

/* All the passes at once, as binomial weights. Cells outside the map count as zeros. */
static void blur(const Case *c, const Window *w, const double *field, bool counts, double *plane)
{
    const long reach = map_smoothing_reach(c), passes = map_passes(c), rim = HALO - 1;
    double *known = w->spare[0], *rows = w->spare[1];
    for (long at = 0; at < w->size * w->size; at++) {
        known[at] = isnan(w->bed[at]) ? 0 : counts ? 1 : field[at];
        rows[at] = 0;
    }
    for (int d = 0; d < 2; d++) {
        const long taller = d ? 0 : reach;
        const double *from = d ? rows : known;
        double weight = 0.5; /* the middle is taken twice */
        for (long k = 0; k <= reach; k++) {
            for (long j = -rim - taller; j < SIDE + rim + taller; j++) {
                const double *in = from + place_in(w, 0, j);
                double *out = d ? plane + ORIGIN + j * PITCH : rows + place_in(w, 0, j);
                for (long i = -rim; i < SIDE + rim; i++)
                    out[i] +=
                        weight * (in[i - k * step_along(w, d)] + in[i + k * step_along(w, d)]);
            }
            weight *= (k ? 1 : 2) * (double)(passes - k) / (double)(passes + k + 1);
        }
    }
}

static void smooth_bends(const Case *c, const Window *w, Relief *g)
{
    Plane weights = {0};
    blur(c, w, w->bed, true, weights);
    for (int k = 0; k < ENTRIES; k++) {
        blur(c, w, w->bend[k], false, g->bend[k]);
        for (size_t i = 0; i < sizeof weights / sizeof *weights; i++)
            g->bend[k][i] = weights[i] > 0 ? g->bend[k][i] / weights[i] : 0;
    }
}

static double kind_of(const Case *c, int64_t i, int64_t j)
{
    const bool beyond[SIDES] = {[SOUTH] = j < 0,
                                [NORTH] = j >= c->map->rows,
                                [WEST] = i < 0,
                                [EAST] = i >= c->map->columns};
    const EndKind ends[SIDES] = {[SOUTH] = c->domain.south,
                                 [NORTH] = c->domain.north,
                                 [WEST] = c->domain.left,
                                 [EAST] = c->domain.right};
    bool outside = false;
    for (int side = 0; side < SIDES; side++) {
        if (beyond[side] && ends[side] == END_OPEN)
            return OUTSIDE_OPEN;
        outside |= beyond[side];
    }
    return outside ? OUTSIDE_WALL : isnan(bed_at(c->map, i, j)) ? OUTSIDE_OPEN : INSIDE;
}

/* A cell outside the map takes the mean slope of those inside that it shares a face with. */
static Vector slope_at(const Window *w, long at)
{
    if (!isnan(w->bed[at]))
        return (Vector){{w->slope[0][at], w->slope[1][at]}};
    const long steps[] = {-1, 1, -w->size, w->size};
    Vector sum = {{0}};
    double count = 0;
    for (int k = 0; k < 4; k++)
        if (!isnan(w->bed[at + steps[k]])) {
            sum = added(sum, (Vector){{w->slope[0][at + steps[k]], w->slope[1][at + steps[k]]}});
            count++;
        }
    return scaled(1 / fmax(count, 1), sum);
}

/* Across the face on the low side of a cell. Past an open face the bed keeps its last slope. */
static double bed_rise(const Window *w, long at, int d)
{
    const double *b = w->bed + at;
    const long step = step_along(w, d);
    const double rise = isnan(b[0])       ? b[-step] - b[-2 * step]
                        : isnan(b[-step]) ? b[step] - b[0]
                                          : b[0] - b[-step];
    return isnan(rise) ? 0 : rise;
}

static void shape_cell(const Case *c, const Window *w, long at, Relief *g, long i)
{
    const Vector slope = slope_at(w, at);
    g->stretch[i] = stretch(dot(slope, slope));
    g->cosine[i] = 1 / g->stretch[i];
    Vector planar = slope;
    if (c->model.coordinates == COORDINATES_TERRAIN) {
        const Matrix tip = tipping(slope),
                     bend = {{w->bend[XX][at], w->bend[XY][at], w->bend[YY][at]}};
        for (int k = 0; k < ENTRIES; k++)
            g->tip[k][i] = tip.at[k];
        planar = isnan(w->bed[at]) ? (Vector){{0}} : spin(slope, bend);
    }
    for (int d = 0; d < 2; d++)
        g->slope[d][i] = planar.at[d];
}

static void shape_cells(const Case *c, const Window *w, int64_t x, int64_t y, Relief *g)
{
    const double lean[] = {-tan(c->tilt) * c->mesh.dx, 0};
    for (long j = -HALO; j < SIDE + HALO; j++)
        for (long i = -HALO; i < SIDE + HALO; i++) {
            const long at = place_in(w, i, j), index = ORIGIN + j * PITCH + i;
            g->kind[index] = kind_of(c, x + i, y + j);
            g->bounded |= g->kind[index] != INSIDE;
            shape_cell(c, w, at, g, index);
            for (int d = 0; d < 2; d++) {
                const bool wall =
                    g->kind[index] * kind_of(c, x + i - !d, y + j - d) == OUTSIDE_WALL;
                g->rise[d][index] = wall ? 0 : bed_rise(w, at, d) + lean[d];
            }
        }
}

/* The relief starts as zeros. */
bool shape_relief(const Case *c, int64_t tile_x, int64_t tile_y, Relief *relief)
{
    const bool terrain = c->model.coordinates == COORDINATES_TERRAIN;
    Window w = {.margin = map_margin(c), .dx = c->mesh.dx};
    w.size = SIDE + 2 * w.margin;
    const long area = w.size * w.size;
    double *block = calloc((size_t)area * WINDOW_FIELDS, sizeof *block);
    if (!block)
        return false;
    double **fields[WINDOW_FIELDS] = {&w.bed,      &w.slope[0], &w.slope[1], &w.bend[XX],
                                      &w.bend[XY], &w.bend[YY], &w.spare[0], &w.spare[1]};
    for (int k = 0; k < WINDOW_FIELDS; k++)
        *fields[k] = block + k * area;
    const int64_t x = tile_x * SIDE, y = tile_y * SIDE;
    for (long j = -w.margin; j < SIDE + w.margin; j++)
        for (long i = -w.margin; i < SIDE + w.margin; i++)
            block[place_in(&w, i, j)] = bed_at(c->map, x + i, y + j);
    differentiate(&w, terrain);
    shape_cells(c, &w, x, y, relief);
    if (terrain)
        smooth_bends(c, &w, relief);
    free(block);
    return true;
}

static void round_relief(const Relief *g, RoundedRelief *rounded)
{
    const Plane *planes = (const Plane *)((const char *)g + offsetof(Relief, kind));
    rounded->bounded = g->bounded;
    for (int n = 0; n < RELIEF_PLANES; n++)
        for (int i = 0; i < PLANE_SIZE; i++)
            rounded->planes[n][i] = (float)planes[n][i];
}

void keep_relief(const Mosaic *s, const Relief *relief, MapTile *t)
{
    if (s->base.scheme.mixed)
        round_relief(relief, (RoundedRelief *)t->relief);
    else
        *(Relief *)t->relief = *relief;
    for (int i = 0; i < PLANE_SIZE; i++)
        t->ground.kind[i] = (int8_t)relief->kind[i];
    const int64_t x = (int64_t)t->x * SIDE, y = (int64_t)t->y * SIDE;
    for (int k = 0; k < SIDE * SIDE; k++) {
        t->ground.stretch[k] = relief->stretch[plane_index(k)];
        if (relief->kind[plane_index(k)] == INSIDE)
            t->ground.z[k] = gravity_bed_at(s->base.c, x + k % SIDE, y + k / SIDE);
    }
}
