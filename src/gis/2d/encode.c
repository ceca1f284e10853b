#include "gis/2d/encode.h"

#include <gdal_alg.h>
#include <math.h>
#include <stdlib.h>

#include "gis/2d/frame.h"

static const double NO_DATA = -9999; /* which every GIS reads, unlike NaN */
enum { TILE = 256 };                 /* GDAL's */

static const double *from_north(const Sheet *s, int row)
{
    return s->values + (size_t)(s->rows - 1 - row) * (size_t)s->columns;
}

/* The window's rows count from the north. */
static GDALDatasetH create(const Sheet *s, Window w, const char *driver, const char *file,
                           GDALDataType type, const char *const *options)
{
    double to_map[6] = {s->x0 + w.column * s->dx,          s->dx, 0,
                        s->y0 + (s->rows - w.row) * s->dx, 0,     -s->dx};
    GDALDatasetH data =
        GDALCreate(GDALGetDriverByName(driver), file, w.columns, w.rows, 1, type, (char **)options);
    if (data)
        (void)GDALSetGeoTransform(data, to_map);
    return data;
}

static bool finish(GDALDatasetH data, bool done)
{
    if (data)
        (void)GDALClose(data);
    return done && CPLGetLastErrorType() < CE_Failure;
}

bool encode_raster(const Sheet *s, const char *file)
{
    static const char *const OPTIONS[] = {"COMPRESS=DEFLATE", "PREDICTOR=3", "TILED=YES",
                                          "BIGTIFF=IF_SAFER", NULL};
    CPLErrorReset();
    GDALDatasetH data =
        create(s, (Window){0, 0, s->columns, s->rows}, "GTiff", file, GDT_Float64, OPTIONS);
    if (!data)
        return false;
    GDALRasterBandH band = GDALGetRasterBand(data, 1);
    GDALSetDescription(band, s->description);
    double *row = calloc((size_t)s->columns, sizeof *row);
    bool done = row && (!s->crs || GDALSetSpatialRef(data, s->crs) == CE_None) &&
                GDALSetMetadata(data, s->stamp, NULL) == CE_None &&
                GDALSetRasterUnitType(band, s->units) == CE_None &&
                GDALSetRasterNoDataValue(band, NO_DATA) == CE_None;
    for (int j = 0; done && j < s->rows; j++) {
        const double *values = from_north(s, j);
        for (int i = 0; i < s->columns; i++)
            row[i] = isnan(values[i]) ? NO_DATA : values[i];
        done = GDALRasterIO(band, GF_Write, 0, j, s->columns, 1, row, s->columns, 1, GDT_Float64, 0,
                            0) == CE_None &&
               ((j + 1) % TILE != 0 || GDALFlushRasterCache(band) == CE_None);
    }
    free(row);
    return finish(data, done);
}

static bool is_selected(const Selection *z, double value)
{
    return value > z->low && value <= z->high;
}

static Window find_footprint(const Sheet *s, const Selection *z)
{
    OGREnvelope box = EMPTY_BOX;
    for (int j = 0; j < s->rows; j++)
        for (int i = 0; i < s->columns; i++)
            if (is_selected(z, from_north(s, j)[i]))
                box_include(&box, i + 0.5, j + 0.5);
    return frame_window(box, (Window){0, 0, s->columns, s->rows});
}

static bool trace(const Sheet *s, const Selection *z, OGRLayerH layer)
{
    const Window w = find_footprint(s, z);
    if (!window_size(w))
        return true;
    GDALDatasetH data = create(s, w, "MEM", "", GDT_Byte, NULL);
    GDALRasterBandH band = data ? GDALGetRasterBand(data, 1) : NULL;
    GByte *row = calloc((size_t)w.columns, 1);
    bool done = band && row;
    for (int j = 0; done && j < w.rows; j++) {
        for (int i = 0; i < w.columns; i++)
            row[i] = is_selected(z, from_north(s, w.row + j)[w.column + i]);
        done = GDALRasterIO(band, GF_Write, 0, j, w.columns, 1, row, w.columns, 1, GDT_Byte, 0,
                            0) == CE_None;
    }
    free(row);
    return finish(data, done && GDALPolygonize(band, band, layer, -1, NULL, NULL, NULL) == CE_None);
}

static bool add_column(OGRLayerH layer, const char *name)
{
    OGRFieldDefnH field = OGR_Fld_Create(name, OFTReal);
    const bool done = OGR_L_CreateField(layer, field, TRUE) == OGRERR_NONE;
    OGR_Fld_Destroy(field);
    return done;
}

static bool measure_patches(OGRLayerH layer, GIntBig earlier, double value)
{
    bool done = true;
    const GIntBig count = OGR_L_GetFeatureCount(layer, TRUE);
    for (GIntBig id = earlier + 1; done && id <= count; id++) {
        OGRFeatureH patch = OGR_L_GetFeature(layer, id);
        if (!patch)
            return false;
        OGR_F_SetFieldDouble(patch, 0, OGR_G_Area(OGR_F_GetGeometryRef(patch)));
        OGR_F_SetFieldDouble(patch, 1, value);
        done = OGR_L_SetFeature(layer, patch) == OGRERR_NONE;
        OGR_F_Destroy(patch);
    }
    return done;
}

static OGRLayerH find_layer(GDALDatasetH data, const Sheet *s, const Selection *z)
{
    OGRLayerH layer = GDALDatasetGetLayerByName(data, z->layer);
    if (layer)
        return layer;
    /* With no system at all, a GeoPackage would claim degrees. This name is its own for metres. */
    Crs local = OSRNewSpatialReference("LOCAL_CS[\"Undefined Cartesian SRS\",UNIT[\"metre\",1]]");
    layer = GDALDatasetCreateLayer(data, z->layer, s->crs ? s->crs : local, wkbPolygon, NULL);
    crs_free(local);
    return layer && add_column(layer, "area") && add_column(layer, z->column) &&
                   GDALSetMetadata(layer, s->stamp, NULL) == CE_None
               ? layer
               : NULL;
}

bool encode_polygons(const Sheet *s, const Selection *selections, size_t count, const char *file)
{
    CPLErrorReset();
    GDALDatasetH data = GDALCreate(GDALGetDriverByName("GPKG"), file, 0, 0, 0, GDT_Unknown, NULL);
    bool done = data;
    for (const Selection *z = selections; done && z < selections + count; z++) {
        Sheet field = *s;
        field.values = z->values;
        OGRLayerH layer = find_layer(data, s, z);
        const GIntBig earlier = layer ? OGR_L_GetFeatureCount(layer, TRUE) : 0;
        done = layer && GDALDatasetStartTransaction(data, FALSE) == OGRERR_NONE &&
               trace(&field, z, layer) && measure_patches(layer, earlier, z->value) &&
               GDALDatasetCommitTransaction(data) == OGRERR_NONE;
    }
    return finish(data, done);
}
