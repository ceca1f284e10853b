/* The maps in sweep.h5. */
#include <stdlib.h>

#include "output/chunks.h"
#include "output/placement.h"
#include "sweep/atlas.h"
#include "sweep/store.h"

static const Label LARGEST[] = {
    [PEAK_H] = {"peak_h_max", "m", "largest thickness of any member"},
    [PEAK_SPEED] = {"peak_speed_max", "m s-1", "largest speed of any member"},
    [PEAK_IMPACT] = {"peak_impact_pressure_max", "Pa", "largest impact pressure of any member"},
};

enum {
    BED,
    SITE,
    RELEASE,
    REACH,
    LEVELS,
    LIKELIEST,
    FEATURE_REACH,
    FIRST_LARGEST,
    FIRST_PERCENTILES = FIRST_LARGEST + PEAK_KINDS,
    MAPS = FIRST_PERCENTILES + PEAK_KINDS
};

typedef struct {
    Image *image;
    const Ensemble *e;
    Case site;            /* only what places it */
    hid_t datasets[MAPS]; /* 0 if the sweep has none */
    Deflater deflater;
} Maps;

static void put_tile(Maps *m, int which, int64_t layer, Box tile, const Chart values)
{
    bool blank = true;
    for (int k = 0; blank && k < IMPRINT_CELLS; k++)
        blank = which == BED || which == LIKELIEST ? isnan(values[k]) : values[k] == 0;
    m->image->ok &= blank || !m->datasets[which] ||
                    chunks_put(&m->deflater, m->datasets[which], layer, tile, values);
}

static void put_bed(void *context, Box tile, const Chart bed, const Chart site)
{
    put_tile(context, BED, NO_FRAME, tile, bed);
    put_tile(context, SITE, NO_FRAME, tile, site);
}

static void put_feature(void *context, Box tile, int64_t group, const Chart reach)
{
    put_tile(context, FEATURE_REACH, group, tile, reach);
}

static void put_sheets(void *context, Box tile, const Charts *s)
{
    Maps *m = context;
    put_tile(m, RELEASE, NO_FRAME, tile, s->release);
    put_tile(m, REACH, NO_FRAME, tile, s->reach);
    put_tile(m, LIKELIEST, NO_FRAME, tile, s->likeliest);
    for (int n = 0; n < m->e->manifest.levels.count; n++)
        put_tile(m, LEVELS, n, tile, s->levels[n]);
    for (int peak = 0; peak < PEAK_KINDS; peak++) {
        put_tile(m, FIRST_LARGEST + peak, NO_FRAME, tile, s->largest[peak]);
        for (int p = 0; p < PERCENTILE_COUNT; p++)
            put_tile(m, FIRST_PERCENTILES + peak, p, tile, s->percentiles[peak][p]);
    }
}

static void define(Maps *m, int which, Label label, const char *axes)
{
    const bool gaps = which == BED || which == LIKELIEST || m->e->failed == m->e->manifest.members;
    m->datasets[which] = image_tiles(m->image, label, axes, gaps ? NAN : 0);
    m->image->ok &=
        placement_describe(m->datasets[which], &m->site, variable_named(gaps ? "bed" : "peak_h"));
}

static void define_maps(Maps *m)
{
    define(m, BED, (Label){"bed", "m", "bed height of the reference case"}, "y x");
    define(m, SITE, (Label){"site", "1", variable_named("site")->long_name}, "y x");
    define(m, RELEASE, (Label){"release", "1", "1 where any member's release lies"}, "y x");
    define(m, REACH, STORE_REACH, "y x");
    if (m->e->manifest.levels.count > 0)
        define(m, LEVELS, STORE_LEVELS, "pressure_level y x");
    for (int peak = 0; peak < PEAK_KINDS; peak++) {
        define(m, FIRST_PERCENTILES + peak, STORE_PEAKS[peak], "percentile y x");
        define(m, FIRST_LARGEST + peak, LARGEST[peak], "y x");
    }
    if (m->e->manifest.feature < 0)
        return;
    define(m, FEATURE_REACH,
           (Label){"feature_reach_probability", "1", "share of the feature's members that reach"},
           "feature y x");
    define(
        m, LIKELIEST,
        (Label){"likeliest_feature", "1", "feature most likely to reach, or the first of equals"},
        "y x");
}

static void put_axis(Maps *m, const char *name, int64_t length, double *work)
{
    const Variable *v = variable_named(name);
    for (int64_t k = 0; k < length; k++)
        work[k] = (v->columns == AXIS_Y ? map_y : map_x)(&m->site, (double)k);
    image_axis(m->image, (Label){name, v->units, v->long_name}, length, work);
    const hid_t axis = H5Dopen2(m->image->file, name, H5P_DEFAULT);
    m->image->ok &= placement_describe(axis, &m->site, v);
    m->image->ok &= H5Dclose(axis) >= 0;
}

static bool put_site(Maps *m)
{
    const json_t *terrain = m->e->manifest.terrain;
    const json_t *x = json_object_get(terrain, "path_x"), *y = json_object_get(terrain, "path_y");
    CaseMap *map = m->site.map;
    map->path_points = (int64_t)json_array_size(x);
    double *work = calloc((size_t)(map->columns + map->rows + 2 * map->path_points), sizeof *work);
    if (!work)
        return false;
    put_axis(m, "y", map->rows, work);
    put_axis(m, "x", map->columns, work);
    map->path_x = work;
    map->path_y = work + map->path_points;
    for (int64_t k = 0; k < map->path_points; k++) {
        map->path_x[k] = json_real_value(json_array_get(x, (size_t)k));
        map->path_y[k] = json_real_value(json_array_get(y, (size_t)k));
    }
    const bool ok = placement_store(m->image->file, &m->site);
    free(work);
    return ok;
}

TalusStatus store_maps(const Ensemble *ensemble, Image *image, TalusError *error)
{
    const Mesh *r = &ensemble->manifest.raster;
    CaseMap map = {r->columns, r->rows, r->x0, r->y0, .crs = (char *)ensemble->manifest.crs};
    Maps m = {image, ensemble, .site = {.mesh.dx = r->dx, .map = &map}};
    deflate_start(&m.deflater);
    image->ok &= put_site(&m);
    define_maps(&m);
    const TalusStatus status =
        atlas_read(ensemble, &(AtlasReader){put_bed, put_feature, put_sheets, &m}, error);
    for (int k = 0; k < MAPS; k++)
        image->ok &= !m.datasets[k] || H5Dclose(m.datasets[k]) >= 0;
    return status;
}
