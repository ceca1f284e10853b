#include "gis/release.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"

static TalusStatus open_raster(Release *r, ReleaseOptions o, const Grid *terrain, TalusError *error)
{
    Grid *g = &r->grid;
    if (o.thickness > 0)
        return error_input(error, "%s: a raster holds its own thickness; leave out --thickness",
                           o.file);
    TRY(grid_open(g, &r->source, NULL, o.terrain.no_data, error));
    TRY(terrain_admit(terrain, g->crs, o.file, error));
    if (!o.terrain.height_unit)
        TRY(grid_check_unit(g, error));
    if (g->unit == 0 && terrain->unit != 1 && !o.terrain.height_unit)
        return error_input(error,
                           "%s: names no unit, and the terrain is not in metres; give the unit of "
                           "both with --height-unit",
                           o.file);
    g->unit = g->unit > 0 ? g->unit : terrain->unit;
    return place_blame(crs_link(terrain->crs, g->crs, &r->link, error), (Place){o.file, 0}, NULL,
                       error);
}

static TalusStatus add_area(Release *r, ReleaseOptions o, Shape *polygon, const Grid *terrain,
                            TalusError *error)
{
    TRY(shape_place(polygon, o.file, terrain, error));
    const double thickness = o.thickness > 0 ? o.thickness : polygon->value;
    Area area = {.inside = OGRCreatePreparedGeometry(polygon->geometry),
                 .thickness = thickness > 0 && isfinite(thickness) ? thickness : NAN};
    if (!area.inside)
        return error_input(error, "%s: a polygon cannot be used (%s); draw it again", o.file,
                           CPLGetLastErrorMsg());
    area.valid = OGR_G_IsValid(polygon->geometry);
    OGR_G_GetEnvelope(polygon->geometry, &area.extent);
    r->areas[r->area_count++] = area;
    return TALUS_OK;
}

static TalusStatus open_polygons(Release *r, ReleaseOptions o, const Grid *terrain,
                                 TalusError *error)
{
    Shapes polygons;
    TalusStatus status =
        shapes_read(&polygons, &r->source, (ShapeQuery){wkbPolygon, .crs = o.crs}, terrain, error);
    r->point = OGR_G_CreateGeometry(wkbPoint);
    if (status == TALUS_OK && !(r->areas = calloc((size_t)polygons.count, sizeof *r->areas)))
        status = error_memory(error);
    for (int i = 0; status == TALUS_OK && i < polygons.count; i++)
        status = add_area(r, o, &polygons.items[i], terrain, error);
    shapes_free(&polygons);
    return status;
}

TalusStatus release_open(Release *r, ReleaseOptions options, const Grid *terrain, TalusError *error)
{
    *r = (Release){0};
    TRY(source_open(&r->source, options.file, SOURCE_GRID | SOURCE_SHAPES, error));
    return (r->source.kind == SOURCE_GRID ? open_raster : open_polygons)(r, options, terrain,
                                                                         error);
}

void release_close(Release *r)
{
    for (int i = 0; i < r->area_count; i++)
        OGRDestroyPreparedGeometry(r->areas[i].inside);
    free(r->areas);
    OGR_G_DestroyGeometry(r->point);
    OCTDestroyCoordinateTransformation(r->link);
    grid_close(&r->grid);
    source_close(&r->source);
}

TalusStatus release_at(const Release *r, double x, double y, Depth *depth, TalusError *error)
{
    *depth = (Depth){0};
    if (r->source.kind == SOURCE_GRID) {
        if (crs_apply(r->link, &x, &y) && grid_covers(&r->grid, x, y))
            TRY(grid_sample(&r->grid, x, y, 0, &depth->h, error));
        depth->h = depth->h > 0 ? depth->h * r->grid.unit : 0;
        return TALUS_OK;
    }
    (void)OGR_G_SetPoint_2D(r->point, 0, x, y);
    for (int i = 0; i < r->area_count && !isnan(depth->h); i++) {
        const Area *a = &r->areas[i];
        if (x < a->extent.MinX || x > a->extent.MaxX || y < a->extent.MinY || y > a->extent.MaxY ||
            !OGRPreparedGeometryIntersects(a->inside, r->point))
            continue;
        depth->h = isnan(a->thickness) ? NAN : fmax(depth->h, a->thickness);
        depth->tangled |= !a->valid;
    }
    return TALUS_OK;
}
