#include "solver/2d/ruler.h"

#include <stdlib.h>

bool ruler_create(const Mosaic *s, Ruler *r)
{
    const CaseMap *map = s->map;
    const size_t room = (size_t)map->path_points + 1;
    *r = (Ruler){s, calloc(room, sizeof *r->starts), .near = calloc(room, sizeof *r->near)};
    for (int64_t k = 1; r->starts && k < map->path_points; k++)
        r->starts[k] = r->starts[k - 1] + hypot(map->path_x[k] - map->path_x[k - 1],
                                                map->path_y[k] - map->path_y[k - 1]);
    return r->starts && r->near;
}

void ruler_free(Ruler *r)
{
    free(r->starts);
    free(r->near);
}

/* The square of the distance from a point to a segment, and how far along the path it is nearest.
 */
static double gap_to(const Ruler *r, int64_t k, double x, double y, double *along)
{
    const double *px = r->s->map->path_x + k, *py = r->s->map->path_y + k;
    const double east = px[1] - px[0], north = py[1] - py[0], square = east * east + north * north;
    const double part =
        square > 0 ? fmin(fmax(((x - px[0]) * east + (y - py[0]) * north) / square, 0), 1) : 0;
    *along = r->starts[k] + part * (r->starts[k + 1] - r->starts[k]);
    return pow(x - px[0] - part * east, 2) + pow(y - py[0] - part * north, 2);
}

static double centre_of(const Ruler *r, const MapTile *t, int axis, int k)
{
    return map_centre(r->s->base.c, axis,
                      axis ? (int64_t)t->y * SIDE + k / SIDE : (int64_t)t->x * SIDE + k % SIDE);
}

/* Keeps the segments that can be the nearest to a place within `radius` of a point. */
static void narrow(Ruler *r, double x, double y, double radius)
{
    double least = INFINITY, along = 0;
    for (int64_t k = 0; k + 1 < r->s->map->path_points; k++)
        least = fmin(least, gap_to(r, k, x, y, &along));
    const double within = pow(sqrt(least) + 2 * radius, 2);
    r->count = 0;
    for (int64_t k = 0; k + 1 < r->s->map->path_points; k++)
        if (gap_to(r, k, x, y, &along) <= within)
            r->near[r->count++] = k;
}

/* How far along the path it is nearest to a point, of the segments that the ruler has. */
static double along_path(const Ruler *r, double x, double y)
{
    double least = INFINITY, distance = 0;
    for (int64_t n = 0; n < r->count; n++) {
        double along = 0;
        const double gap = gap_to(r, r->near[n], x, y, &along);
        distance = gap < least ? along : distance;
        least = fmin(least, gap);
    }
    return distance;
}

double ruler_straight(const Ruler *r, const MapTile *t, int k)
{
    return hypot(centre_of(r, t, 0, k) - r->s->top[0], centre_of(r, t, 1, k) - r->s->top[1]);
}

double ruler_along(Ruler *r, const MapTile *t, int k)
{
    enum { MIDDLE = (SIDE + 1) * SIDE / 2 };
    if (r->tile != t)
        narrow(r, centre_of(r, t, 0, MIDDLE), centre_of(r, t, 1, MIDDLE),
               0.75 * SIDE * r->s->base.scheme.dx);
    r->tile = t;
    return r->count > 0 ? along_path(r, centre_of(r, t, 0, k), centre_of(r, t, 1, k))
                        : ruler_straight(r, t, k);
}

double ruler_top(Ruler *r)
{
    r->tile = NULL;
    narrow(r, r->s->top[0], r->s->top[1], r->s->base.scheme.dx);
    return r->count > 0 ? along_path(r, r->s->top[0], r->s->top[1]) : NAN;
}

double ruler_length(const Ruler *r)
{
    return r->s->map->path_points > 1 ? r->starts[r->s->map->path_points - 1] : NAN;
}
