#include "gis/2d/zones.h"

#include <cpl_conv.h>
#include <math.h>
#include <stdlib.h>

#include "base/error.h"

static TalusStatus settle_value(const Shapes *s, Shape *p, ZoneValues v, TalusError *error)
{
    if (isnan(v.value) && s->lacks_column)
        return error_input(
            error, "%s: has no attribute '%.40s'; give a value for all polygons%s%.200s", s->file,
            v.column, s->columns.text[0] ? ", or a column from " : "", s->columns.text);
    p->value = isnan(v.value) ? p->value * v.unit : v.value;
    if (!isfinite(p->value))
        return error_input(error, "%s: %s has %s%s%s for %.40s; give it a number such as 1.5",
                           s->file, shape_label(p).text, *p->text ? "'" : "nothing", p->text,
                           *p->text ? "'" : "", v.column);
    if (v.range && !range_holds(*v.range, p->value))
        return error_input(error, "%s: %s has %.6g for %.40s, which is out of range; it must be %s",
                           s->file, shape_label(p).text, p->value, v.column,
                           range_text(*v.range).text);
    if (!v.range && v.thickness && p->value < 0)
        return error_input(error, "%s: %s has a thickness of %.6g m; give it one of 0 or more",
                           s->file, shape_label(p).text, p->value);
    return TALUS_OK;
}

static void replace(Shape *p, OGRGeometryH geometry)
{
    OGR_G_DestroyGeometry(p->geometry);
    p->geometry = geometry;
}

/* ArcGIS lets a ring touch itself, which GEOS does not. Mending that changes no area. */
static TalusStatus check_outline(const char *file, Shape *p, TalusError *error)
{
    CPLErrorReset();
    if (OGR_G_IsValid(p->geometry))
        return TALUS_OK;
    const Words cause = words_format("%.*s", (int)MIN(strcspn(CPLGetLastErrorMsg(), "\n"), 120),
                                     CPLGetLastErrorMsg());
    const double area = OGR_G_Area(p->geometry);
    OGRGeometryH mended = OGR_G_MakeValid(p->geometry);
    if (mended && area > 0 && fabs(OGR_G_Area(mended) - area) <= 1e-9 * area) {
        replace(p, mended);
        return TALUS_OK;
    }
    OGR_G_DestroyGeometry(mended);
    return error_input(error,
                       "%s: %s is not a valid polygon (%s); check the order of its vertices, or "
                       "repair it, as QGIS's Fix Geometries does",
                       file, shape_label(p).text, cause.text);
}

static void move_to_cells(OGRGeometryH g, const Frame *f)
{
    for (int i = 0; i < OGR_G_GetGeometryCount(g); i++)
        move_to_cells(OGR_G_GetGeometryRef(g, i), f);
    for (int i = 0; i < OGR_G_GetPointCount(g); i++) {
        double x = OGR_G_GetX(g, i), y = OGR_G_GetY(g, i);
        frame_metres(f, &x, &y);
        (void)OGR_G_SetPoint_2D(g, i, (x - f->x0) / f->dx, (y - f->y0) / f->dx);
    }
}

static int by_value(const void *a, const void *b)
{
    const Shape *p = a, *q = b;
    return p->value != q->value ? (p->value < q->value) - (p->value > q->value)
                                : p->feature - q->feature;
}

static int by_area(const void *a, const void *b)
{
    const double p = OGR_G_Area(((const Shape *)a)->geometry),
                 q = OGR_G_Area(((const Shape *)b)->geometry);
    return p != q ? (p > q) - (p < q) : by_value(a, b);
}

/* Whether it is unclear which was meant, beyond the slivers that drawing leaves. */
static bool is_contested(const Shape *smaller, const Shape *larger)
{
    OGRGeometryH both = OGR_G_Intersection(smaller->geometry, larger->geometry);
    const double shared = both ? OGR_G_Area(both) : 0;
    OGR_G_DestroyGeometry(both);
    const double part = shared / OGR_G_Area(smaller->geometry);
    return smaller->value != larger->value && part > 0.01 &&
           (part < 0.99 || shared > 0.99 * OGR_G_Area(larger->geometry));
}

static bool may_meet(OGREnvelope a, OGREnvelope b)
{
    return a.MinX < b.MaxX && b.MinX < a.MaxX && a.MinY < b.MaxY && b.MinY < a.MaxY;
}

static void doubt_overlaps(const Shapes *s, const OGREnvelope *boxes, Warnings *warnings)
{
    for (int i = 1; i < s->count; i++)
        for (int k = 0; k < i; k++)
            if (may_meet(boxes[i], boxes[k]) && is_contested(&s->items[k], &s->items[i])) {
                warnings_add(
                    warnings,
                    "%.200s: %s and %s overlap, and there the %.6g of the first counts, not "
                    "the %.6g of the larger; part them if that is wrong",
                    s->file, shape_label(&s->items[k]).text, shape_label(&s->items[i]).text,
                    s->items[k].value, s->items[i].value);
                return;
            }
}

/* Takes from each polygon those before it, which still have their whole shapes. */
static TalusStatus part(Shapes *s, const OGREnvelope *boxes, TalusError *error)
{
    for (int i = s->count - 1; i > 0; i--)
        for (int k = 0; k < i; k++) {
            if (!may_meet(boxes[i], boxes[k]))
                continue;
            OGRGeometryH rest = OGR_G_Difference(s->items[i].geometry, s->items[k].geometry);
            if (!rest)
                return error_input(error, "%s: %s and %s cannot be told apart; merge or part them",
                                   s->file, shape_label(&s->items[i]).text,
                                   shape_label(&s->items[k]).text);
            replace(&s->items[i], rest);
        }
    return TALUS_OK;
}

TalusStatus zones_place(Shapes *s, ZoneValues v, const Frame *f, TalusError *error)
{
    for (Shape *p = s->items; p < s->items + s->count; p++) {
        TRY(settle_value(s, p, v, error));
        TRY(check_outline(s->file, p, error));
        TRY(shape_place(p, s->file, f->terrain, error));
        move_to_cells(p->geometry, f);
        if (!isfinite(OGR_G_Area(p->geometry)))
            return error_input(error,
                               "%s: %s has no place on the map; check that its system is right",
                               s->file, shape_label(p).text);
        TRY(check_outline(s->file, p, error)); /* a corner that touched a side may have moved */
    }
    return TALUS_OK;
}

TalusStatus zones_part(Shapes *s, bool release, double *total, Warnings *warnings,
                       TalusError *error)
{
    qsort(s->items, (size_t)s->count, sizeof *s->items, release ? by_value : by_area);
    OGREnvelope *boxes = CPLCalloc((size_t)s->count, sizeof *boxes);
    for (int i = 0; i < s->count; i++)
        OGR_G_GetEnvelope(s->items[i].geometry, &boxes[i]);
    if (!release)
        doubt_overlaps(s, boxes, warnings);
    const TalusStatus status = part(s, boxes, error);
    CPLFree(boxes);
    *total = 0;
    for (const Shape *p = s->items; p < s->items + s->count; p++)
        *total += p->value * OGR_G_Area(p->geometry);
    return status;
}

static void add_rings(Coverage *cover, OGRGeometryH g)
{
    const bool polygon = OGR_GT_Flatten(OGR_G_GetGeometryType(g)) == wkbPolygon;
    for (int i = 0; i < OGR_G_GetGeometryCount(g); i++) {
        OGRGeometryH inner = OGR_G_GetGeometryRef(g, i);
        if (!polygon) {
            add_rings(cover, inner);
            continue;
        }
        const int count = OGR_G_GetPointCount(inner);
        Corner *ring = CPLCalloc((size_t)count + 1, sizeof *ring);
        (void)OGR_G_GetPoints(inner, &ring->x, sizeof *ring, &ring->y, sizeof *ring, NULL, 0);
        cover_ring(cover, ring, count, i > 0);
        CPLFree(ring);
    }
}

void zones_cover(const Shapes *s, Coverage *cover)
{
    for (const Shape *p = s->items; p < s->items + s->count; p++) {
        OGREnvelope box;
        OGR_G_GetEnvelope(p->geometry, &box);
        if (!cover_start(cover, box))
            continue;
        add_rings(cover, p->geometry);
        cover_finish(cover, p->value);
    }
}
