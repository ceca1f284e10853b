#include "gis/2d/spread.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"

enum { CELLS_AT_ONCE = 1 << 20 };
static const double NEAR = 1e-6;   /* of a cell: so that a raster on the map's grid is copied */
static const double NOISE = -1e-3; /* metres: what rounding may leave of no thickness */

typedef struct {
    Tileset *tileset;
    const Overlay *overlay;
    double elsewhere;
    const Range *range;
    Coverage *cover; /* null in the survey */
    OGREnvelope used;
    double total;
} Pass;

static Corner place(const Overlay *o, int column, int row)
{
    double x = column, y = row;
    overlay_to_map(o, &x, &y);
    return (Corner){fabs(x - round(x)) < NEAR ? round(x) : x,
                    fabs(y - round(y)) < NEAR ? round(y) : y};
}

static TalusStatus refuse(const Pass *p, int column, int row, double h, TalusError *error)
{
    double x = 0, y = 0;
    GDALApplyGeoTransform(p->tileset->whole.to_map, column + 0.5, row + 0.5, &x, &y);
    if (p->range)
        return error_input(
            error,
            "%s: %.6g at (%.9g, %.9g) is out of range; it must be %s, or be given as --no-data",
            tileset_file(p->tileset, column, row), h, x, y, range_text(*p->range).text);
    return error_input(error,
                       "%s: the thickness at (%.9g, %.9g) is %.6g m; give the release as 0 or "
                       "more, or that value as --no-data",
                       tileset_file(p->tileset, column, row), x, y, h);
}

static TalusStatus take_row(Pass *p, Window w, int row, const double *values, TalusError *error)
{
    Corner cell[4] = {{0}};
    int placed = w.column - 1; /* the column whose west side is the east side of `cell` */
    for (int i = w.column; i < w.column + w.columns; i++) {
        const double stored = values[window_index(w, i, row)],
                     h = stored < 0 && !p->range ? 0 : stored;
        if (p->range ? !isnan(h) && !range_holds(*p->range, h) : stored < NOISE)
            return refuse(p, i, row, stored, error);
        if (isnan(h) || (!p->range && h == p->elsewhere))
            continue;
        cell[0] = placed == i ? cell[1] : place(p->overlay, i, row);
        cell[3] = placed == i ? cell[2] : place(p->overlay, i, row + 1);
        placed = i + 1;
        cell[1] = place(p->overlay, placed, row);
        cell[2] = place(p->overlay, placed, row + 1);
        const double area = fabs(cover_area(cell, 4));
        if (!isfinite(area))
            return error_input(error, "%s: has no place on the map; check that its system is right",
                               tileset_file(p->tileset, i, row));
        OGREnvelope box = EMPTY_BOX;
        for (int k = 0; k < 4; k++)
            box_include(&box, cell[k].x, cell[k].y);
        if (!p->cover) {
            p->total += h * area;
            box_include(&p->used, i + 0.5, row + 0.5);
        } else if (cover_start(p->cover, box)) {
            cover_ring(p->cover, cell, 4, false);
            cover_finish(p->cover, h);
        }
    }
    return TALUS_OK;
}

static TalusStatus take(Pass *p, Window all, TalusError *error)
{
    const int rows = CELLS_AT_ONCE / MAX(all.columns, 1) + 1;
    for (int first = all.row; window_size(all) && first < all.row + all.rows; first += rows) {
        const Window w = window_meet(all, (Window){all.column, first, all.columns, rows});
        double *values = NULL;
        TalusStatus status = tileset_read(p->tileset, w, &values, error);
        for (int j = w.row; status == TALUS_OK && j < w.row + w.rows; j++)
            status = take_row(p, w, j, values, error);
        free(values);
        TRY(status);
    }
    return TALUS_OK;
}

TalusStatus spread_survey(Spread *s, Tileset *m, const Overlay *o, double elsewhere,
                          TalusError *error)
{
    const Window all = {0, 0, m->whole.columns, m->whole.rows};
    Pass pass = {m, o, elsewhere, .used = EMPTY_BOX};
    TRY(take(&pass, all, error));
    *s = (Spread){frame_window(pass.used, all), pass.total, NULL};
    return TALUS_OK;
}

TalusStatus spread_cover(const Spread *s, Tileset *m, const Overlay *o, Coverage *cover,
                         TalusError *error)
{
    Pass pass = {m, o, cover->elsewhere, s->range, .cover = cover};
    return take(&pass, window_meet(s->used, overlay_under(o, cover->window)), error);
}
