#include "gis/2d/tileset.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/memory.h"
#include "gis/2d/frame.h"

static const double WIDEST = 5e8; /* cells */

TalusStatus tileset_open(Tileset *m, Warnings *warnings, TalusError *error)
{
    for (Tile *t = m->tiles; t < m->tiles + m->count; t++) {
        if (t->source.kind != SOURCE_GRID)
            return error_input(error, "%s: is not a raster; only tiles of a raster can be listed",
                               t->source.name);
        TRY(m->kind == KIND_BED ? terrain_open(&t->grid, &t->source, m->options, warnings, error)
                                : terrain_open_layer(&t->grid, &t->source, m->options, error));
        if (t == m->tiles || (!m->whole.crs && t->grid.crs))
            m->whole = t->grid;
    }
    return TALUS_OK;
}

void tileset_close(Tileset *m)
{
    for (Tile *t = m->tiles; t < m->tiles + m->count; t++) {
        grid_close(&t->grid);
        source_close(&t->source);
    }
    free(m->tiles);
}

/* Finds where a tile lies among the cells of the first. */
static TalusStatus fit(Tile *t, const Grid *first, TalusError *error)
{
    const Grid *g = &t->grid;
    if (g->crs && first->crs && !OSRIsSame(g->crs, first->crs))
        return error_input(error,
                           "%s is in %.60s, and %s in %.60s; merge the tiles with gdalwarp, or "
                           "give their one system as --dem-crs",
                           t->source.name, crs_name(g->crs), first->source->name,
                           crs_name(first->crs));
    for (int corner = 0; corner < 4; corner++) {
        const int i = corner & 1 ? g->columns : 0, j = corner & 2 ? g->rows : 0;
        double x = 0, y = 0, u = 0, v = 0;
        GDALApplyGeoTransform((double *)g->to_map, i, j, &x, &y);
        GDALApplyGeoTransform((double *)first->to_cell, x, y, &u, &v);
        if (corner == 0 && fabs(u) + fabs(v) < WIDEST)
            t->place = (Window){(int)lround(u), (int)lround(v), g->columns, g->rows};
        if (!(hypot(u - i - t->place.column, v - j - t->place.row) < FRAME_SLIP))
            return error_input(error,
                               "%s: its cells do not line up with those of %s; merge the tiles "
                               "with gdalwarp",
                               t->source.name, first->source->name);
    }
    return TALUS_OK;
}

static void join(Tileset *m)
{
    int left = 0, top = 0, right = 0, bottom = 0;
    for (const Tile *t = m->tiles; t < m->tiles + m->count; t++) {
        left = MIN(left, t->place.column), right = MAX(right, t->place.column + t->place.columns);
        top = MIN(top, t->place.row), bottom = MAX(bottom, t->place.row + t->place.rows);
    }
    for (Tile *t = m->tiles; t < m->tiles + m->count; t++)
        t->place.column -= left, t->place.row -= top;
    Grid first = m->tiles->grid;
    GDALApplyGeoTransform(m->tiles->grid.to_map, left, top, &first.to_map[0], &first.to_map[3]);
    if (crs_in_degrees(first.crs) && first.extent.MinX >= 180)
        first.to_map[0] -= 360; /* as PROJ gives longitudes */
    m->whole = first;
    m->whole.columns = right - left, m->whole.rows = bottom - top;
    (void)grid_place(&m->whole, first.to_map);
}

TalusStatus tileset_settle(Tileset *m, Crs shared, TalusError *error)
{
    for (Tile *t = m->tiles; t < m->tiles + m->count; t++) {
        Grid *g = &t->grid;
        if (!g->crs && (m->whole.crs || shared) && !(m->kind == KIND_BED && m->options.crs))
            terrain_assume_crs(g, crs_copy(m->whole.crs ? m->whole.crs : shared));
        if (m->kind == KIND_PLAIN)
            g->unit = 1;
        else
            TRY(terrain_settle(g, m->options, NULL, error));
        TRY(fit(t, &m->tiles->grid, error));
    }
    join(m);
    return TALUS_OK;
}

static TalusStatus read_tile(const Tileset *m, Tile *t, Window w, double *values, TalusError *error)
{
    const Window part = window_meet(w, t->place);
    if (!window_size(part))
        return TALUS_OK;
    const Grid *g = &t->grid;
    const Window wide = window_widen(part, FILL_MARGIN);
    const Window own = {wide.column - t->place.column, wide.row - t->place.row, wide.columns,
                        wide.rows};
    double *stored = calloc(window_size(own) + 1, sizeof *stored);
    const TalusStatus status = stored ? grid_read(g, own, stored, error) : error_memory(error);
    if (status == TALUS_OK && m->kind != KIND_PLAIN)
        fill_scan(g, own, stored, m->cell, m->kind == KIND_THICKNESS, &t->fill);
    for (int j = part.row; status == TALUS_OK && j < part.row + part.rows; j++) {
        const double *from = stored + window_index(wide, part.column, j);
        double *to = values + window_index(w, part.column, j);
        for (int i = 0; i < part.columns; i++)
            to[i] = isnan(from[i]) ? to[i] : (from[i] * g->scale + g->offset) * g->unit;
    }
    free(stored);
    return status;
}

TalusStatus tileset_read(Tileset *m, Window w, double **values, TalusError *error)
{
    const size_t count = window_size(w);
    *values = NULL;
    TRY(memory_check(MPI_COMM_NULL, 2.0 * count * sizeof **values, "reading the raster", error));
    if (!(*values = calloc(count + 1, sizeof **values)))
        return error_memory(error);
    for (size_t k = 0; k < count; k++)
        (*values)[k] = NAN;
    for (Tile *t = m->tiles; t < m->tiles + m->count; t++)
        TRY(read_tile(m, t, w, *values, error));
    return TALUS_OK;
}

const char *tileset_file(const Tileset *m, int column, int row)
{
    const Tile *t = m->tiles + m->count - 1;
    while (t > m->tiles && !window_size(window_meet(t->place, (Window){column, row, 1, 1})))
        t--;
    return t->source.name;
}

void tileset_review(const Tileset *m, Warnings *warnings)
{
    const Tile *worst = m->tiles;
    for (const Tile *t = m->tiles; t < m->tiles + m->count; t++)
        worst = t->fill.cliff > worst->fill.cliff ? t : worst;
    if (worst->fill.cliff == 0)
        return;
    double x = 0, y = 0;
    GDALApplyGeoTransform((double *)worst->grid.to_map, worst->fill.column + 0.5,
                          worst->fill.row + 0.5, &x, &y);
    const Words where = words_format("at (%.9g, %.9g)", x, y);
    fill_warn(worst->fill, &worst->grid, where.text, warnings);
}
