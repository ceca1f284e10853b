#include "gis/2d/frame.h"

#include <cpl_conv.h>
#include <math.h>

#include "base/error.h"

static const double NEAR = 1e-6; /* of a cell */
enum { SIDE_POINTS = 16 };       /* that follow a side through a change of system */

Window frame_window(OGREnvelope box, Window limits)
{
    const double left = fmax(floor(box.MinX), limits.column),
                 low = fmax(floor(box.MinY), limits.row);
    const double right = fmin(ceil(box.MaxX), limits.column + limits.columns);
    const double high = fmin(ceil(box.MaxY), limits.row + limits.rows);
    return right > left && high > low
               ? (Window){(int)left, (int)low, (int)(right - left), (int)(high - low)}
               : (Window){0};
}

static void convert(OGRCoordinateTransformationH link, double *x, double *y)
{
    if (!crs_apply(link, x, y))
        *x = *y = NAN;
}

void frame_metres(const Frame *f, double *x, double *y)
{
    convert(f->from_terrain, x, y);
    *x *= f->unit, *y *= f->unit;
}

void overlay_to_map(const Overlay *o, double *x, double *y)
{
    const Frame *f = o->frame;
    GDALApplyGeoTransform((double *)o->grid->to_map, *x, *y, x, y);
    convert(o->to_plane, x, y);
    *x = (*x * f->unit - f->x0) / f->dx, *y = (*y * f->unit - f->y0) / f->dx;
}

void overlay_to_grid(const Overlay *o, double *x, double *y)
{
    const Frame *f = o->frame;
    *x = (f->x0 + *x * f->dx) / f->unit, *y = (f->y0 + *y * f->dx) / f->unit;
    convert(o->to_grid, x, y);
    GDALApplyGeoTransform((double *)o->grid->to_cell, *x, *y, x, y);
}

static OGREnvelope carry(const Overlay *o, Window w,
                         void (*way)(const Overlay *, double *, double *))
{
    OGREnvelope box = EMPTY_BOX;
    for (int j = 0; j <= SIDE_POINTS; j++)
        for (int i = 0; i <= SIDE_POINTS; i += j % SIDE_POINTS ? SIDE_POINTS : 1) {
            double x = w.column + (double)w.columns * i / SIDE_POINTS;
            double y = w.row + (double)w.rows * j / SIDE_POINTS;
            way(o, &x, &y);
            box_include(&box, x, y);
        }
    return box;
}

Window overlay_under(const Overlay *o, Window w)
{
    const OGREnvelope b = carry(o, w, overlay_to_grid);
    return frame_window((OGREnvelope){b.MinX - 1, b.MaxX + 1, b.MinY - 1, b.MaxY + 1},
                        window_widen((Window){0, 0, o->grid->columns, o->grid->rows}, 1));
}

static void measure_cell(Overlay *o)
{
    double x[3], y[3];
    for (int k = 0; k < 3; k++) {
        x[k] = o->grid->columns / 2.0 + (k == 1), y[k] = o->grid->rows / 2.0 + (k == 2);
        overlay_to_map(o, &x[k], &y[k]);
    }
    for (int k = 0; k < 2; k++)
        o->sides[k] = hypot(x[k + 1] - x[0], y[k + 1] - y[0]) * o->frame->dx;
}

TalusStatus overlay_open(Overlay *o, const Frame *f, const Grid *g, TalusError *error)
{
    *o = (Overlay){.frame = f, .grid = g};
    const Place place = {g->source->name, 0};
    TRY(place_blame(crs_link(g->crs, f->plane, &o->to_plane, error), place, NULL, error));
    TRY(place_blame(crs_link(f->plane, g->crs, &o->to_grid, error), place, NULL, error));
    measure_cell(o);
    return o->sides[0] > 0 && o->sides[1] > 0
               ? TALUS_OK
               : error_input(error, "%s: has no place in %.80s; check that its system is right",
                             place.file, crs_name(f->plane));
}

void overlay_close(Overlay *o)
{
    OCTDestroyCoordinateTransformation(o->to_plane);
    OCTDestroyCoordinateTransformation(o->to_grid);
}

static double side(const Grid *g, int axis)
{
    return hypot(g->to_map[1 + axis], g->to_map[4 + axis]);
}

/* What the terrain's system shows a metre as, in its middle and in the worse direction. */
static double find_scale(const Grid *g, double x, double y)
{
    const Frame globe = {.plane = crs_around(g->crs, x, y), .unit = 1, .dx = 1};
    Overlay o = {.frame = &globe, .grid = g};
    double scale = 1;
    if (!globe.plane)
        return scale;
    if (crs_link(g->crs, globe.plane, &o.to_plane, &(TalusError){0}) == TALUS_OK) {
        measure_cell(&o);
        for (int axis = 0; axis < 2; axis++) {
            const double own = side(g, axis) * g->map_unit / o.sides[axis];
            scale = fabs(own - 1) > fabs(scale - 1) ? own : scale;
        }
    }
    overlay_close(&o);
    crs_free(globe.plane);
    return scale;
}

static TalusStatus choose_plane(Frame *f, Warnings *warnings, TalusError *error)
{
    const Grid *g = f->terrain;
    const double x = (g->extent.MinX + g->extent.MaxX) / 2;
    const double y = (g->extent.MinY + g->extent.MaxY) / 2;
    const bool degrees = crs_in_degrees(g->crs);
    const double scale = g->crs && g->band && !degrees ? find_scale(g, x, y) : 1;
    if (!degrees && crs_is_true(scale)) {
        f->plane = crs_copy(g->crs);
        f->unit = g->map_unit;
        return TALUS_OK;
    }
    if (!(f->plane = crs_utm(g->crs, x, y)))
        return error_input(error, "%s: has no UTM zone; project it with gdalwarp", g->source->name);
    if (!degrees)
        warnings_add(warnings,
                     "%.200s: %.60s shows lengths there at %.0f%%, so the map is projected to "
                     "%.60s; if that system is not its own, give the right one as --dem-crs",
                     g->source->name, crs_name(g->crs), 100 * scale, crs_name(f->plane));
    return crs_link(g->crs, f->plane, &f->from_terrain, error);
}

/* Sets dx and the survey's spacing, and gives the terrain's extent in metres on the map. */
static TalusStatus measure_terrain(Frame *f, double dx, OGREnvelope *extent, TalusError *error)
{
    const Grid *g = f->terrain;
    Overlay o = {.frame = f, .grid = g, .to_plane = f->from_terrain};
    *extent = carry(&o, (Window){0, 0, g->columns, g->rows}, overlay_to_map);
    if (f->from_terrain) {
        measure_cell(&o);
        f->survey = grid_round_cell(fmax(o.sides[0], o.sides[1]));
        f->dx = dx > 0 ? dx : grid_round_cell(fmin(o.sides[0], o.sides[1]));
        extent->MinX = floor(extent->MinX / f->dx) * f->dx;
        extent->MinY = floor(extent->MinY / f->dx) * f->dx;
        return TALUS_OK;
    }
    const double width = side(g, 0) * f->unit, height = side(g, 1) * f->unit;
    const double cells = MAX(g->columns, g->rows);
    f->survey = fabs(width - height) < NEAR * width ? width : fmax(width, height);
    f->dx = dx > 0 ? dx : width;
    if (!(dx > 0) && (fabs(g->to_map[2]) + fabs(g->to_map[4])) * cells > FRAME_SLIP * g->cell)
        return error_input(error,
                           "%s: its grid is rotated; give domain.dx, such as %.3g, to resample it",
                           g->source->name, fmin(width, height));
    if (!(dx > 0) && fabs(width - height) * g->rows > FRAME_SLIP * width)
        return error_input(error,
                           "%s: its cells of %.9g by %.9g m are not square; give domain.dx, such "
                           "as %.3g, to resample it",
                           g->source->name, width, height, fmin(width, height));
    return TALUS_OK;
}

/* Lays cells along one axis, within the terrain's `low` and `high`. Gives their number. */
static double lay_axis(const Frame *f, const Domain *d, int axis, double low, double high,
                       double *start)
{
    const double from = d->low[axis], dx = f->dx;
    *start = low;
    if (from > low)
        *start = d->dx > 0 ? from : low + floor((from - low) / dx + NEAR) * dx;
    else if (from < low && d->dx > 0)
        *start = from + ceil((low - from) / dx - NEAR) * dx;
    return fmin(floor((high - *start) / dx + FRAME_SLIP),
                ceil((d->high[axis] - *start) / dx - NEAR));
}

static Words span(OGREnvelope e)
{
    return words_format("x = %.9g to %.9g and y = %.9g to %.9g", e.MinX, e.MaxX, e.MinY, e.MaxY);
}

Words frame_span(const Frame *f)
{
    return span((OGREnvelope){f->x0, f->x0 + f->columns * f->dx, f->y0, f->y0 + f->rows * f->dx});
}

TalusStatus frame_make(Frame *f, const Grid *terrain, Domain d, Warnings *warnings,
                       TalusError *error)
{
    *f = (Frame){.terrain = terrain, .unit = 1, .dx = 1};
    TRY(choose_plane(f, warnings, error));
    OGREnvelope e = {d.low[0], INFINITY, d.low[1], INFINITY};
    if (terrain->band)
        TRY(measure_terrain(f, d.dx, &e, error));
    else
        f->dx = d.dx;
    const double columns = lay_axis(f, &d, 0, e.MinX, e.MaxX, &f->x0);
    const double rows = lay_axis(f, &d, 1, e.MinY, e.MaxY, &f->y0);
    if (!(columns >= 1 && rows >= 1))
        return error_input(error,
                           "the domain has no cell of %.6g m on %s, which spans %s in metres of "
                           "%.60s coordinates; correct its bounds or domain.dx",
                           f->dx, terrain->source->name, span(e).text, crs_name(f->plane));
    if (!(columns * rows <= d.most_cells))
        return error_input(error,
                           "the map would have %.6g by %.6g cells of %.6g m, and there is room for "
                           "%.3g; give a larger domain.dx, or crop it with domain.x_min, x_max, "
                           "y_min and y_max",
                           columns, rows, f->dx, d.most_cells);
    f->columns = (int)columns, f->rows = (int)rows;
    if (d.low[0] < e.MinX - f->dx || d.high[0] > e.MaxX + f->dx || d.low[1] < e.MinY - f->dx ||
        d.high[1] > e.MaxY + f->dx)
        warnings_add(warnings,
                     "the domain reaches beyond %.200s, so the map spans only %s; correct its "
                     "bounds, or add the missing tiles",
                     terrain->source->name, frame_span(f).text);
    return TALUS_OK;
}

void frame_free(Frame *f)
{
    OCTDestroyCoordinateTransformation(f->from_terrain);
    crs_free(f->plane);
}

char *frame_wkt(const Frame *f)
{
    char *wkt = NULL;
    Crs crs = crs_copy(f->plane);
    if (crs && f->unit != 1) {
        const Words name = words_format("%.200s, in metres", crs_name(crs));
        (void)OSRSetLinearUnitsAndUpdateParameters(crs, SRS_UL_METER, 1);
        (void)OSRSetProjCS(crs, name.text);
    }
    if (crs) {
        (void)OSRExportToWktEx(crs, &wkt, (const char *const[]){"FORMAT=WKT2_2019", NULL});
        crs_free(crs);
    }
    return wkt ? wkt : CPLStrdup("");
}
