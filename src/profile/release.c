#include "profile/release.h"

#include <math.h>

#include "base/error.h"
#include "profile/shapes.h"

static TalusStatus sample_raster(const Request *r, const Grid *g, const Grid *terrain,
                                 OGRCoordinateTransformationH link, Cut *cut, TalusError *error)
{
    if (g->unit == 0 && terrain->unit != 1 && !r->height_unit)
        return error_input(error,
                           "%s: names no unit, and the terrain is not in metres; give the unit of "
                           "both with --height-unit",
                           r->release);
    for (Station *s = cut->stations; s < cut->stations + cut->count; s++) {
        double x = s->east, y = s->north;
        if (crs_apply(link, &x, &y) && grid_covers(g, x, y))
            TRY(grid_sample(g, x, y, 0, &s->h, error));
        s->h = s->h > 0 ? s->h * (g->unit > 0 ? g->unit : terrain->unit) : 0;
    }
    return TALUS_OK;
}

static TalusStatus from_raster(const Request *r, const Source *source, const Grid *terrain,
                               Cut *cut, TalusError *error)
{
    if (r->thickness > 0)
        return error_input(error, "%s: a raster holds its own thickness; leave out --thickness",
                           r->release);
    Grid g;
    OGRCoordinateTransformationH link = NULL;
    TalusStatus status = grid_open(&g, source, error);
    if (status == TALUS_OK && !terrain->crs && crs_in_degrees(g.crs))
        status = error_input(error,
                             "%s is in degrees, and %s names no coordinate system; give that as "
                             "--dem-crs EPSG:CODE",
                             r->release, r->dem);
    if (status == TALUS_OK)
        status = place_blame(crs_link(terrain->crs, g.crs, &link, error), (Place){r->release, 0},
                             NULL, error);
    if (status == TALUS_OK)
        status = sample_raster(r, &g, terrain, link, cut, error);
    OCTDestroyCoordinateTransformation(link);
    grid_close(&g);
    return status;
}

static TalusStatus fill_polygon(const Request *r, const Shape *polygon, Cut *cut, TalusError *error)
{
    OGRPreparedGeometryH area = OGRCreatePreparedGeometry(polygon->geometry);
    if (!area)
        return error_input(error, "%s: a polygon cannot be used (%s); draw it again", r->release,
                           CPLGetLastErrorMsg());
    const double thickness = r->thickness > 0 ? r->thickness : polygon->thickness;
    OGRGeometryH point = OGR_G_CreateGeometry(wkbPoint);
    OGREnvelope e;
    OGR_G_GetEnvelope(polygon->geometry, &e);
    bool crossed = false;
    for (Station *s = cut->stations; s < cut->stations + cut->count; s++) {
        if (s->east < e.MinX || s->east > e.MaxX || s->north < e.MinY || s->north > e.MaxY)
            continue;
        (void)OGR_G_SetPoint_2D(point, 0, s->east, s->north);
        if (OGRPreparedGeometryIntersects(area, point))
            s->h = fmax(s->h, thickness), crossed = true;
    }
    OGR_G_DestroyGeometry(point);
    OGRDestroyPreparedGeometry(area);
    if (crossed && !(thickness > 0 && isfinite(thickness)))
        return error_input(error,
                           "%s: a polygon on the path has no thickness; give --thickness H in "
                           "metres, or an attribute named thickness",
                           r->release);
    return TALUS_OK;
}

static TalusStatus from_polygons(const Request *r, const Source *source, const Grid *terrain,
                                 Cut *cut, TalusError *error)
{
    Shapes polygons;
    TalusStatus status = shapes_read(&polygons, source, wkbPolygon, r->path_crs, terrain, error);
    for (int i = 0; status == TALUS_OK && i < polygons.count; i++) {
        status = shape_place(&polygons.items[i], r->release, terrain, error);
        if (status == TALUS_OK)
            status = fill_polygon(r, &polygons.items[i], cut, error);
    }
    shapes_free(&polygons);
    return status;
}

TalusStatus release_sample(const Request *request, const Grid *terrain, Cut *cut, TalusError *error)
{
    Source source;
    TalusStatus status = source_open(&source, request->release, SOURCE_GRID | SOURCE_SHAPES, error);
    if (status == TALUS_OK)
        status = (source.kind == SOURCE_GRID ? from_raster : from_polygons)(request, &source,
                                                                            terrain, cut, error);
    source_close(&source);
    TRY(status);
    for (int64_t i = 0; i < cut->count; i++)
        if (cut->stations[i].h > 0)
            return TALUS_OK;
    return error_input(error,
                       "%s: no point of the path lies in the release; draw the path through it, "
                       "and check that both are in the right coordinate system",
                       request->release);
}
