/* Where a map lies: its frame, reference plane, raster, bands and gauges. */
#include <stdlib.h>
#include <string.h>

#include "case/2d/map.h"
#include "case/resolver.h"
#include "text/bounds.h"

static const double WHOLE = 1e-6;        /* of a cell: an extent this near to whole cells is so */
static const double FINEST_MESH = 1e-11; /* of the coordinates */

static TalusStatus resolve_frame(const Resolver *r)
{
    Case *c = r->c;
    CaseFields *f = c->fields;
    const bool world = c->terrain.frame == FRAME_WORLD;
    const bool local = c->model.coordinates == COORDINATES_LOCAL;
    const double theta = c->terrain.slope * (acos(-1) / 180);
    if (world && local && theta != 0)
        return refuse(r, "terrain.slope",
                      "a map in the world frame is not rotated into a plane; set "
                      "model.coordinates to terrain, or terrain.frame to model if heights are "
                      "normal to the plane");
    if (world && theta != 0)
        case_warn(c, "terrain.slope has no effect in the world frame; remove it, or set "
                     "terrain.frame to model to add the plane to the bed");
    if (c->initial.measured == MEASURED_NORMAL && (!f->h.text || (local && !world)))
        return refuse(r, "initial.measured", "normal applies only to %s; remove it, or give that",
                      f->h.text ? "terrain or cartesian coordinates" : "initial.h");
    c->tilt = local ? theta : 0;
    f->cos_tilt = cos(c->tilt);
    f->sin_tilt = sin(c->tilt);
    f->plane = local || world ? 0 : tan(theta);
    return TALUS_OK;
}

/* The cells along one axis. Its upper end moves to the last of them. */
static TalusStatus count_cells(const Resolver *r, const char *const keys[2], double low,
                               double *high, int64_t *count)
{
    const double dx = r->c->mesh.dx;
    for (int k = 0; k < 2; k++)
        if (!is_given(r, keys[k]))
            return refuse(r, keys[k], "missing; add it, in m, or take the bed from a raster");
    if (!is_given(r, "domain.dx"))
        return refuse(r, "domain.dx", "missing; add it, in m, or take the bed from a raster");
    if (*high <= low)
        return refuse(r, keys[1], "%.10g is not above %s (%.10g); swap or correct them", *high,
                      keys[0], low);
    const double exact = (*high - low) / dx, cells = round(exact);
    if (exact < 1 - WHOLE)
        return refuse(r, "domain.dx", "%g is longer than the domain, of %g m; give it in metres",
                      dx, *high - low);
    if (dx < FINEST_MESH * fmax(fmax(fabs(low), fabs(*high)), 1e-3))
        return refuse(r, "domain.dx",
                      "cells of %.3g m are too small to tell apart at %g; use larger cells, or "
                      "move the origin nearer",
                      dx, *high);
    *count = (int64_t)cells;
    if (fabs(exact - cells) > WHOLE) {
        *high = low + cells * dx;
        case_warn(
            r->c,
            "%s is moved to %.10g, the edge of a cell; make the extent a multiple of domain.dx",
            keys[1], *high);
    }
    return TALUS_OK;
}

static TalusStatus resolve_extent(const Resolver *r)
{
    static const char *const across[] = {"domain.x_min", "domain.x_max"};
    static const char *const up[] = {"domain.y_min", "domain.y_max"};
    Case *c = r->c;
    CaseMap *map = c->map;
    TRY(count_cells(r, across, c->domain.x_min, &c->domain.x_max, &map->columns));
    TRY(count_cells(r, up, c->domain.y_min, &c->domain.y_max, &map->rows));
    const double cells = (double)map->columns * (double)map->rows;
    if (cells > LIMIT_CELLS)
        return refuse(r, "domain.dx", "%g makes %.3g cells, past the limit of %d; use larger cells",
                      c->mesh.dx, cells, LIMIT_CELLS);
    c->mesh.cells = map->columns * map->rows;
    c->mesh.x0 = map->x0 = c->domain.x_min;
    map->y0 = c->domain.y_min;
    map->crs = strdup("");
    return map->crs ? TALUS_OK : error_memory(r->error);
}

static TalusStatus share_rows(const Resolver *r)
{
    CaseMap *map = r->c->map;
    int rank = 0, ranks = 1;
    TRY(error_from_mpi(MPI_Comm_rank(r->comm, &rank), r->error));
    TRY(error_from_mpi(MPI_Comm_size(r->comm, &ranks), r->error));
    const Band own = map->own = map->held = map_band(map->rows, rank, ranks);
    const int64_t margin = map_margin(r->c);
    if (own.end > own.first)
        map->held = (Band){own.first > margin ? own.first - margin : 0,
                           own.end + margin < map->rows ? own.end + margin : map->rows};
    return TALUS_OK;
}

static TalusStatus resolve_gauges(const Resolver *r)
{
    Case *c = r->c;
    c->output.gauges_model_x = calloc((size_t)c->output.gauges.count + 1, sizeof(double));
    if (!c->output.gauges_model_x)
        return error_memory(r->error);
    for (int i = 0; i < c->output.gauges.count; i++) {
        const double x = c->output.gauges.values[i], y = c->output.gauges_y[i];
        if (x < c->domain.x_min || x > c->domain.x_max || y < c->domain.y_min ||
            y > c->domain.y_max)
            return refuse(r, "output.gauges",
                          "[%.10g, %.10g] is outside the map; keep x from %.10g to %.10g and y "
                          "from %.10g to %.10g",
                          x, y, c->domain.x_min, c->domain.x_max, c->domain.y_min, c->domain.y_max);
        c->output.gauges_model_x[i] = x;
    }
    return TALUS_OK;
}

TalusStatus resolve_raster(const Resolver *r)
{
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++) {
        const CaseField *field = key_slot(key, r->c);
        if (key->kind == KEY_FIELD && field->text && !field->formula)
            return refuse(r, key->name, "a map takes no table; write a formula in x and y");
    }
    TRY(resolve_frame(r));
    TRY(resolve_extent(r));
    TRY(share_rows(r));
    return resolve_gauges(r);
}
