/* Where a map lies: its frame, reference plane, raster, bands, gauges and path. */
#include <string.h>

#include "case/2d/stages.h"
#include "text/bounds.h"

const char *const MAP_EXTENT[] = {"domain.x_min", "domain.x_max", "domain.y_min", "domain.y_max",
                                  "domain.dx"};

static const double FINEST_MESH = 1e-11; /* of the coordinates */

static TalusStatus resolve_frame(const Resolver *r)
{
    Case *c = r->c;
    CaseFields *f = c->fields;
    if (!is_given(r, "terrain.frame"))
        c->terrain.frame = f->bed.formula ? FRAME_MODEL : FRAME_WORLD;
    const bool world = c->terrain.frame == FRAME_WORLD;
    const bool local = c->model.coordinates == COORDINATES_LOCAL;
    if (world && local && c->terrain.slope != 0)
        return refuse(r, "terrain.slope",
                      "a map in the world frame is not rotated into a plane; set "
                      "model.coordinates to terrain, or terrain.frame to model if heights are "
                      "normal to the plane");
    if (world && c->terrain.slope != 0)
        case_warn(c, "terrain.slope has no effect in the world frame; remove it, or set "
                     "terrain.frame to model to add the plane to the bed");
    if (c->initial.measured == MEASURED_NORMAL && (!f->h.text || map_is_on_plane(c)))
        return refuse(r, "initial.measured", "normal applies only to %s; remove it, or give that",
                      f->h.text ? "terrain or cartesian coordinates" : "initial.h");
    resolve_tilt(c);
    return TALUS_OK;
}

/* The cells along one axis. Its upper end moves to the last of them. */
static TalusStatus count_cells(const Resolver *r, const char *key, double low, double *high,
                               int64_t *count)
{
    const double dx = r->c->mesh.dx;
    const double exact = (*high - low) / dx, cells = round(exact);
    if (exact < 1 - MAP_WHOLE)
        return refuse(r, "domain.dx", "%g is longer than the domain, of %g m; give it in metres",
                      dx, *high - low);
    if (dx < FINEST_MESH * fmax(fmax(fabs(low), fabs(*high)), 1e-3))
        return refuse(r, "domain.dx",
                      "cells of %.3g m are too small to tell apart at %g; use larger cells, or "
                      "move the origin nearer",
                      dx, *high);
    *count = (int64_t)cells;
    if (fabs(exact - cells) > MAP_WHOLE) {
        *high = low + cells * dx;
        case_warn(
            r->c,
            "%s is moved to %.10g, the edge of a cell; make the extent a multiple of domain.dx",
            key, *high);
    }
    return TALUS_OK;
}

TalusStatus resolve_domain(const Resolver *r)
{
    Case *c = r->c;
    CaseMap *map = c->map;
    if (!(map->crs = strdup("")))
        return error_memory(r->error);
    TRY(resolve_frame(r));
    for (int i = 0; i < MAP_EXTENT_KEYS; i++) {
        const char *key = MAP_EXTENT[i], *lower = MAP_EXTENT[i - i % 2];
        const double value = *(double *)key_slot(key_find(key), c),
                     low = *(double *)key_slot(key_find(lower), c);
        if (c->fields->bed.formula && !is_given(r, key))
            return refuse(r, key, "missing; add it, in m, or take the bed from a raster");
        if (i % 2 && is_given(r, key) && is_given(r, lower) && value <= low)
            return refuse(r, key, "%.10g is not above %s (%.10g); swap or correct them", value,
                          lower, low);
    }
    if (!c->fields->bed.formula)
        return TALUS_OK;
    TRY(count_cells(r, "domain.x_max", c->domain.x_min, &c->domain.x_max, &map->columns));
    TRY(count_cells(r, "domain.y_max", c->domain.y_min, &c->domain.y_max, &map->rows));
    const double cells = (double)map->columns * (double)map->rows;
    if (cells > LIMIT_CELLS)
        return refuse(r, "domain.dx", "%g makes %.3g cells, past the limit of %d; use larger cells",
                      c->mesh.dx, cells, LIMIT_CELLS);
    return TALUS_OK;
}

bool path_may_meet(const CaseMap *map, MapBox box)
{
    const double *x = map->path_x, *y = map->path_y;
    for (int64_t i = 1; i < map->path_points; i++)
        if (fmax(x[i - 1], x[i]) >= box.west && fmin(x[i - 1], x[i]) <= box.east &&
            fmax(y[i - 1], y[i]) >= box.south && fmin(y[i - 1], y[i]) <= box.north)
            return true;
    return false;
}

static TalusStatus check_path(const Resolver *r)
{
    const Case *c = r->c;
    const double *x = c->map->path_x, *y = c->map->path_y;
    const bool meets = path_may_meet(
        c->map, (MapBox){c->domain.x_min, c->domain.x_max, c->domain.y_min, c->domain.y_max});
    bool moves = false;
    for (int64_t i = 1; i < c->map->path_points; i++)
        moves |= x[i] != x[0] || y[i] != y[0];
    if (c->map->path_points == 0 || (moves && meets))
        return TALUS_OK;
    return refuse(r, "output.path", "%s",
                  moves ? "lies outside the map; give it in the terrain's coordinates"
                        : "has no length; give two points or more, from the top down");
}

TalusStatus resolve_places(const Resolver *r)
{
    Case *c = r->c;
    c->mesh.cells = c->map->columns * c->map->rows;
    c->mesh.x0 = c->map->x0 = c->domain.x_min;
    c->map->y0 = c->domain.y_min;
    c->map->own = map_band(c->map->rows, r->rank, r->ranks);
    c->map->held = map_widened(c->map->own, map_margin(c), c->map->rows);
    TRY(resolve_gauges(r));
    return check_path(r);
}
