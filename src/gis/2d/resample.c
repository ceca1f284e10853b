#include "gis/2d/resample.h"

#include <cpl_string.h>
#include <gdalwarper.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

enum { BLOCK = 1024 };                 /* points along a side of what GDAL warps at once */
static const double WARP_ERROR = 1e-4; /* of a raster's cell, in its estimate of a projection */

/* Whether the map's cells are the raster's. If so, gives the raster's column and row of the map's
 * first cell, and whether its rows go the same way (1) or not (-1). */
static bool is_own_grid(const Overlay *o, int *column, int *row, int *way)
{
    const Frame *f = o->frame;
    *way = o->grid->to_map[5] > 0 ? 1 : -1;
    for (int corner = 0; corner < 4 && !o->to_grid; corner++) {
        const double i = corner & 1 ? f->columns : 0, j = corner & 2 ? f->rows : 0;
        double u = i, v = j;
        overlay_to_grid(o, &u, &v);
        if (corner == 0 && fabs(u) + fabs(v) < 1e9)
            *column = (int)lround(u), *row = (int)lround(v);
        if (!(fmax(fabs(u - *column - i), fabs(v - *row - *way * j)) <= FRAME_SLIP))
            return false;
    }
    *row -= *way < 0;
    return !o->to_grid;
}

static TalusStatus copy(Tileset *m, Window w, int column, int row, int way, double *values,
                        TalusError *error)
{
    const Window from = {column + w.column, way > 0 ? row + w.row : row - (w.row + w.rows - 1),
                         w.columns, w.rows};
    double *read = NULL;
    const TalusStatus status = tileset_read(m, from, &read, error);
    for (int j = w.row; status == TALUS_OK && j < w.row + w.rows; j++)
        memcpy(values + window_index(w, w.column, j),
               read + window_index(from, from.column, row + way * j),
               (size_t)w.columns * sizeof *values);
    free(read);
    return status;
}

/* Continues each run of data along a line by one cell at both ends, at its last slope. */
static void continue_line(double *z, int count, size_t stride)
{
    double before = NAN, last = NAN; /* the two values behind, as they were */
    for (int i = 0; i < count; i++, z += stride) {
        const double own = *z;
        if (isnan(own)) {
            const double next = i + 1 < count ? z[stride] : NAN;
            const double after = i + 2 < count ? z[2 * stride] : NAN;
            const double a = isnan(before) ? last : 2 * last - before;
            const double b = isnan(after) ? next : 2 * next - after;
            *z = isnan(a) ? b : isnan(b) ? a : (last + next) / 2;
        }
        before = last, last = own;
    }
}

static GDALDatasetH in_memory(Window w, GDALDataType type, const double to_map[6], double fineness,
                              Crs crs)
{
    GDALDatasetH data =
        GDALCreate(GDALGetDriverByName("MEM"), "", w.columns, w.rows, 1, type, NULL);
    double own[6];
    for (int k = 0; k < 6; k++)
        own[k] = to_map[k] / fineness;
    GDALApplyGeoTransform((double *)to_map, w.column / fineness, w.row / fineness, &own[0],
                          &own[3]);
    if (data)
        (void)GDALSetGeoTransform(data, own);
    if (data && crs)
        (void)GDALSetSpatialRef(data, crs);
    return data;
}

static bool transfer(GDALDatasetH data, GDALRWFlag way, void *values)
{
    GDALRasterBandH band = GDALGetRasterBand(data, 1);
    const int columns = GDALGetRasterXSize(data), rows = GDALGetRasterYSize(data);
    return GDALRasterIO(band, way, 0, 0, columns, rows, values, columns, rows,
                        GDALGetRasterDataType(band), 0, 0) == CE_None;
}

/* From a window of the raster to points of the map, k to a cell's side. Doubles are interpolated,
 * and bytes taken from the nearest cell. */
static bool warp(const Overlay *o, GDALDataType type, Window from, void *cells, Window to, int k,
                 void *points)
{
    const Frame *f = o->frame;
    const double dx = f->dx / f->unit, to_map[6] = {f->x0 / f->unit, dx, 0, f->y0 / f->unit, 0, dx};
    GDALDatasetH source =
        in_memory(from, type, o->grid->to_map, 1, o->to_grid ? o->grid->crs : NULL);
    GDALDatasetH target = in_memory(to, type, to_map, k, o->to_grid ? f->plane : NULL);
    GDALWarpOptions *options = GDALCreateWarpOptions();
    /* Else GDAL widens its kernel by the ratio of the two windows. */
    options->papszWarpOptions = CSLTokenizeString("XSCALE=1 YSCALE=1");
    const bool done = source && target && transfer(source, GF_Write, cells) &&
                      GDALReprojectImage(source, NULL, target, NULL,
                                         type == GDT_Byte ? GRA_NearestNeighbour : GRA_Bilinear, 0,
                                         WARP_ERROR, NULL, NULL, options) == CE_None &&
                      transfer(target, GF_Read, points);
    GDALDestroyWarpOptions(options);
    if (source)
        (void)GDALClose(source);
    if (target)
        (void)GDALClose(target);
    return done;
}

/* Points on the continued ground count too, so that a cell at an edge keeps its level. */
static double mean(const double *z, const GByte *valid, int k, size_t stride)
{
    double sum = 0, count = 0, with_data = 0;
    for (int j = 0; j < k; j++, z += stride, valid += stride)
        for (int i = 0; i < k; i++)
            if (!isnan(z[i]))
                sum += z[i], count++, with_data += valid[i];
    return 2 * with_data >= k * k ? sum / count : NAN;
}

/* Fills `block`, which is part of the window `w`. */
static TalusStatus resample_block(const Overlay *o, Window from, double *cells, Window block, int k,
                                  Window w, double *values, TalusError *error)
{
    const Window to = {block.column * k, block.row * k, block.columns * k, block.rows * k};
    double *points = calloc(window_size(to) + 1, sizeof *points);
    GByte *has = calloc(window_size(from) + window_size(to) + 1, 1);
    TalusStatus status = points && has ? TALUS_OK : error_memory(error);
    if (status == TALUS_OK) {
        GByte *valid = has + window_size(from);
        for (size_t n = 0; n < window_size(from); n++)
            has[n] = !isnan(cells[n]);
        /* GDAL would level the outer half of a cell at an edge, and a flow could rest there. */
        for (int j = 0; j < from.rows; j++)
            continue_line(cells + (size_t)j * (size_t)from.columns, from.columns, 1);
        for (int i = 0; i < from.columns; i++)
            continue_line(cells + i, from.rows, (size_t)from.columns);
        if (!warp(o, GDT_Byte, from, has, to, k, valid) ||
            !warp(o, GDT_Float64, from, cells, to, k, points))
            status = source_damaged(o->grid->source, error);
        for (int j = block.row; j < block.row + block.rows; j++)
            for (int i = block.column; i < block.column + block.columns; i++) {
                const size_t first = window_index(to, i * k, j * k);
                values[window_index(w, i, j)] =
                    mean(points + first, valid + first, k, (size_t)to.columns);
            }
    }
    free(points);
    free(has);
    return status;
}

TalusStatus resample(Tileset *m, const Overlay *o, Window w, double *values, TalusError *error)
{
    int column = 0, row = 0, way = 0;
    if (is_own_grid(o, &column, &row, &way))
        return copy(m, w, column, row, way, values, error);
    const double ratio = o->frame->dx / fmin(o->sides[0], o->sides[1]);
    const int k = (int)fmin(fmax(ceil(ratio - 0.05), 1), BLOCK), side = BLOCK / k;
    for (size_t n = 0; n < window_size(w); n++)
        values[n] = NAN;
    for (int j = w.row; j < w.row + w.rows; j += side)
        for (int i = w.column; i < w.column + w.columns; i += side) {
            const Window block = window_meet(w, (Window){i, j, side, side});
            const Window under = overlay_under(o, block), from = window_widen(under, 2);
            if (!window_size(under))
                continue;
            double *cells = NULL;
            TalusStatus status = tileset_read(m, from, &cells, error);
            if (status == TALUS_OK)
                status = resample_block(o, from, cells, block, k, w, values, error);
            free(cells);
            TRY(status);
        }
    return TALUS_OK;
}
