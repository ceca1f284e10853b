#include "gis/shapes.h"

#include <cpl_conv.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/number.h"
#include "gis/join.h"
#include "gis/vertices.h"

/* Adds a copy of each part of a geometry that is of the type. */
static void add_parts(Shapes *s, OGRGeometryH geometry, OGRwkbGeometryType type, Shape like)
{
    const OGRwkbGeometryType own = OGR_GT_Flatten(OGR_G_GetGeometryType(geometry));
    if (OGR_GT_IsSubClassOf(own, wkbGeometryCollection))
        for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++)
            add_parts(s, OGR_G_GetGeometryRef(geometry, i), type, like);
    const bool simple = own == wkbPoint || own == wkbLineString || own == wkbPolygon;
    if (!(type == wkbUnknown ? simple : own == type) || OGR_G_IsEmpty(geometry))
        return;
    like.geometry = OGR_G_Clone(geometry);
    OGR_G_CloseRings(like.geometry);
    like.crs = crs_copy(like.crs);
    s->items = CPLRealloc(s->items, ((size_t)s->count + 1) * sizeof *s->items);
    s->items[s->count++] = like;
}

static void add_geometry(Shapes *s, OGRGeometryH original, OGRwkbGeometryType type, Shape like)
{
    OGRGeometryH geometry = OGR_G_GetLinearGeometry(original, 0, NULL);
    if (!geometry)
        return;
    OGR_G_FlattenTo2D(geometry);
    if (OGR_G_GetGeometryType(geometry) == wkbMultiLineString)
        geometry = join_parts(geometry);
    add_parts(s, geometry, type, like);
    OGR_G_DestroyGeometry(geometry);
}

static const char *attribute(OGRFeatureH feature, const char *name)
{
    const int field = OGR_F_GetFieldIndex(feature, name);
    return field >= 0 ? OGR_F_GetFieldAsString(feature, field) : "";
}

static void add_feature(Shapes *s, OGRLayerH layer, OGRFeatureH feature, ShapeQuery q, Shape like,
                        bool layered)
{
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    if (!geometry)
        return;
    like.crs = OGR_L_GetSpatialRef(layer);
    if (!number_parse(attribute(feature, q.column), 0, &like.value))
        like.value = NAN;
    (void)snprintf(like.text, sizeof like.text, "%s", attribute(feature, q.column));
    (void)snprintf(like.name, sizeof like.name, "%s", attribute(feature, "name"));
    if (!like.name[0] && layered)
        (void)snprintf(like.name, sizeof like.name, "%s", OGR_L_GetName(layer));
    add_geometry(s, geometry, q.type, like);
}

static void list_name(Words *list, const char *name)
{
    words_append(list, "%s%.40s", list->text[0] ? ", " : "", name);
}

static TalusStatus read_layer(Shapes *s, const Source *source, int index, ShapeQuery q,
                              TalusError *error)
{
    OGRLayerH layer = GDALDatasetGetLayer(source->data, index);
    const bool layered = GDALDatasetGetLayerCount(source->data) > 1;
    const int before = s->count;
    Shape like = {.layer = index};
    CPLErrorReset();
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer));) {
        const bool damaged = CPLGetLastErrorType() == CE_Failure;
        like.feature++;
        if (!damaged)
            add_feature(s, layer, feature, q, like, layered);
        OGR_F_Destroy(feature);
        if (damaged)
            return source_damaged(source, error);
        CPLErrorReset();
    }
    if (CPLGetLastErrorType() == CE_Failure)
        return source_damaged(source, error);
    if (s->count == before)
        return TALUS_OK;
    list_name(&s->layers, OGR_L_GetName(layer));
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    s->lacks_column = OGR_FD_GetFieldIndex(fields, q.column) < 0;
    for (int i = 0; i < OGR_FD_GetFieldCount(fields); i++)
        list_name(&s->columns, OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, i)));
    return TALUS_OK;
}

static TalusStatus read_features(Shapes *s, const Source *source, ShapeQuery q, TalusError *error)
{
    Words names = {""};
    bool found = !q.layer;
    for (int i = 0; i < GDALDatasetGetLayerCount(source->data); i++) {
        const char *name = OGR_L_GetName(GDALDatasetGetLayer(source->data, i));
        list_name(&names, name);
        if (q.layer && strcasecmp(q.layer, name) != 0)
            continue;
        found = true;
        TRY(read_layer(s, source, i, q, error));
    }
    return found ? TALUS_OK
                 : error_input(error, "%s: has no layer '%.40s'; choose from %s", s->file, q.layer,
                               names.text);
}

/* The first column with one of the names, or -1. */
static int find_column(const Table *table, const char *names)
{
    for (int column = 0; table_header(table, 0) && column < table_columns(table); column++)
        if (words_find(names, table_header(table, column)) >= 0)
            return column;
    return -1;
}

/* A table with a shape in each row, as QGIS and GDAL save a layer. */
static TalusStatus read_wkt(Shapes *s, const Table *table, int column, ShapeQuery q,
                            TalusError *error)
{
    const int name = find_column(table, "name");
    int value = -1;
    for (int i = table_columns(table) - 1; i >= 0; i--)
        value = strcasecmp(table_header(table, i), q.column) == 0 ? i : value;
    for (int i = 0; i < table_columns(table); i++)
        list_name(&s->columns, table_header(table, i));
    s->lacks_column = value < 0;
    for (int64_t row = 0; row < table_rows(table); row++) {
        char *text = (char *)table_cell(table, row, column);
        OGRGeometryH geometry = NULL;
        if (!*text)
            continue;
        if (OGR_G_CreateFromWkt(&text, NULL, &geometry) != OGRERR_NONE)
            return error_at(error, table_place(table, row), NULL,
                            "'%.40s' is not a shape in WKT; export it again",
                            table_cell(table, row, column));
        Shape like = {.feature = (int)row + 1};
        if (value < 0 ||
            table_number(table, row, value, 0, &like.value, &(TalusError){0}) != TALUS_OK)
            like.value = NAN;
        (void)snprintf(like.text, sizeof like.text, "%s",
                       value < 0 ? "" : table_cell(table, row, value));
        (void)snprintf(like.name, sizeof like.name, "%s",
                       name < 0 ? "" : table_cell(table, row, name));
        add_geometry(s, geometry, q.type, like);
        OGR_G_DestroyGeometry(geometry);
    }
    return TALUS_OK;
}

static void add_vertices(Shapes *s, OGRGeometryH line)
{
    OGRGeometryH point = OGR_G_CreateGeometry(wkbPoint);
    for (int i = 0; i < OGR_G_GetPointCount(line); i++) {
        (void)OGR_G_SetPoint_2D(point, 0, OGR_G_GetX(line, i), OGR_G_GetY(line, i));
        add_parts(s, point, wkbPoint, (Shape){.feature = i + 1, .value = NAN});
    }
    OGR_G_DestroyGeometry(point);
}

static TalusStatus read_table(Shapes *s, const Table *table, ShapeQuery q, double map_unit,
                              TalusError *error)
{
    const OGRwkbGeometryType type = q.type;
    const int wkt = find_column(table, "wkt wkt_geom geometry");
    if (wkt >= 0 &&
        (type == wkbPoint || type == wkbUnknown ||
         strncasecmp(table_cell(table, 0, wkt), "POINT", 5) != 0) &&
        strchr(table_cell(table, 0, wkt), '('))
        return read_wkt(s, table, wkt, q, error);
    s->lacks_column = true;
    OGRGeometryH line = OGR_G_CreateGeometry(type == wkbPolygon ? wkbLinearRing : wkbLineString);
    OGRGeometryH whole = type == wkbPolygon ? OGR_G_CreateGeometry(wkbPolygon) : line;
    if (whole != line)
        (void)OGR_G_AddGeometryDirectly(whole, line);
    bool degrees = false;
    TalusStatus status = vertices_read(table, map_unit, line, &degrees, error);
    const int count = OGR_G_GetPointCount(line);
    if (type == wkbUnknown && count > 3 && OGR_G_IsRing(line))
        whole = OGR_G_ForceToPolygon(line);
    if (status == TALUS_OK && (type == wkbPoint || (type == wkbUnknown && count == 1)))
        add_vertices(s, line);
    else if (status == TALUS_OK && table_rows(table) >= (type == wkbPolygon ? 3 : 2))
        add_parts(s, whole, type, (Shape){.feature = 1, .value = NAN});
    OGR_G_DestroyGeometry(whole);
    for (Shape *shape = s->items; degrees && shape < s->items + s->count; shape++) {
        if (!shape_could_be_degrees(shape))
            return error_input(error,
                               "%s: these are not the degrees of one slope; check that lon and lat "
                               "are not swapped, or name the columns x and y",
                               s->file);
        TRY(crs_parse(s->file, "EPSG:4326", &shape->crs, NULL, error));
    }
    return status;
}

static void relabel(Shape *shape, Crs crs)
{
    crs_free(shape->crs);
    shape->crs = crs_copy(crs);
}

/* GeoJSON and GeoPackage claim degrees whenever their writer named no system. */
static bool in_false_degrees(const Shape *shape)
{
    return crs_in_degrees(shape->crs) && !shape_could_be_degrees(shape);
}

/* With the option, `given` is its system, which is null for "local". */
static void settle_system(Shape *shape, ShapeQuery q, Crs given)
{
    const bool option = q.crs, overridden = option && q.overrides;
    const bool unsure =
        !shape->crs || in_false_degrees(shape) || (crs_in_degrees(shape->crs) && !given);
    if (overridden || (option && unsure))
        relabel(shape, given);
    if (!overridden && in_false_degrees(shape))
        relabel(shape, NULL);
}

TalusStatus shapes_read(Shapes *s, const Source *source, ShapeQuery q, const Grid *terrain,
                        TalusError *error)
{
    *s = (Shapes){.file = source->name};
    Crs given = NULL;
    q.column = q.column ? q.column : "thickness";
    if (q.crs)
        TRY(crs_parse("--path-crs", q.crs, &given, NULL, error));
    const double map_unit = given ? crs_unit(given) : terrain->map_unit;
    const TalusStatus status = source->table ? read_table(s, source->table, q, map_unit, error)
                                             : read_features(s, source, q, error);
    for (int i = 0; i < s->count; i++)
        settle_system(&s->items[i], q, given);
    crs_free(given);
    if (status == TALUS_OK && s->count == 0)
        return error_input(error, "%s: has no %s", s->file,
                           q.type == wkbPolygon   ? "polygon; draw one, or give a raster"
                           : q.type == wkbUnknown ? "point, line or polygon; draw the source as one"
                           : q.type == wkbPoint
                               ? "point; draw each gauge as one"
                               : "line; draw the path as one, with two vertices or more");
    return status;
}

void shapes_free(Shapes *s)
{
    for (int i = 0; i < s->count; i++) {
        OGR_G_DestroyGeometry(s->items[i].geometry);
        crs_free(s->items[i].crs);
    }
    CPLFree(s->items);
}

Words shape_label(const Shape *shape)
{
    Words label = words_format("feature %d", shape->feature);
    if (shape->name[0])
        words_append(&label, " '%.40s'", shape->name);
    return label;
}

bool shape_could_be_degrees(const Shape *shape)
{
    enum { WIDEST = 2 }; /* over 200 km */
    OGREnvelope e;
    OGR_G_GetEnvelope(shape->geometry, &e);
    return crs_could_be_degrees(e) && e.MaxX - e.MinX < WIDEST && e.MaxY - e.MinY < WIDEST;
}

TalusStatus shape_place(Shape *shape, const char *file, const Grid *terrain, TalusError *error)
{
    OGRGeometryH g = shape->geometry;
    const int dimension = OGR_G_GetDimension(g);
    if (!isfinite(dimension == 0   ? OGR_G_GetX(g, 0) + OGR_G_GetY(g, 0)
                  : dimension == 1 ? OGR_G_Length(g)
                                   : OGR_G_Area(g)))
        return error_input(error, "%s: a vertex is not a finite number; correct it", file);
    if (crs_in_degrees(shape->crs) && !terrain->crs)
        return error_input(error,
                           "%s is in degrees, and %s names no coordinate system; give that as "
                           "--dem-crs EPSG:CODE, or --path-crs local if both are in the same one",
                           file, terrain->source->name);
    return place_blame(crs_move(shape->geometry, shape->crs, terrain->crs, error), (Place){file, 0},
                       NULL, error);
}
