/* Small terrains whose heights are known everywhere, and ways to cut them. */
#ifndef TALUS_TESTS_PROFILE_CUTS_H
#define TALUS_TESTS_PROFILE_CUTS_H

#include <gdal_utils.h>

#include "case/cases.h"
#include "gis/crs.h"
#include "gis/cut.h"
#include "gis/source.h"

/* z = 100 - x / 2 + y / 10 at the centres x = 5 ... 45 and y = 25, 15, 5. */
#define SIZE "ncols 5\nnrows 3\n"
#define CORNER SIZE "xllcorner 0\nyllcorner 0\ncellsize 10\n"
#define TOP_ROWS "100 95 90 85 80\n99 94 89 84 79\n"
#define ROWS TOP_ROWS "98 93 88 83 78\n"

#define LINE(points) "{\"type\": \"LineString\", \"coordinates\": [" points "]}"
#define POLYGON(rings) "{\"type\": \"Polygon\", \"coordinates\": [" rings "]}"
#define STRIP(a, b) "[[" #a ",0],[" #b ",0],[" #b ",30],[" #a ",30],[" #a ",0]]"
#define FEATURE(properties, shape) \
    "{\"type\": \"Feature\", \"properties\": {" properties "}, \"geometry\": " shape "}"
#define FEATURES(list) "{\"type\": \"FeatureCollection\", \"features\": [" list "]}"

static Cut last;
static TalusError error;

static inline TalusStatus try_cut(Request r)
{
    free(last.stations);
    r.dem = r.dem ? r.dem : "dem.asc";
    r.path = r.path ? r.path : "path";
    return cut_profile(&r, &last, &error);
}

static inline const Station *must_cut(Request r)
{
    assert_ok(try_cut(r), &error);
    return last.stations;
}

#define CUT(...) must_cut((Request){__VA_ARGS__})
#define REFUSED(message, ...) assert_refused(try_cut((Request){__VA_ARGS__}), &error, message)
#define PLAIN .dem = NULL

static inline int plain_files(void **state)
{
    (void)state;
    write_file("dem.asc", CORNER ROWS);
    write_file("path", "x,y\n5,10\n45,10\n");
    return 0;
}

static inline void assert_heights(int count, double spacing, double first, double slope,
                                  double tolerance)
{
    assert_int_equal(last.count, count);
    assert_near(last.spacing, spacing, 1e-12);
    for (int i = 0; i < count; i++)
        assert_near(last.stations[i].z, first + slope * i * spacing, tolerance);
}

/* That there is one warning, with these words. */
static inline void assert_warned(const char *words)
{
    const char *text = last.warnings.text;
    if (!strstr(text, words) || strchr(text, '\n') != strrchr(text, '\n'))
        fail_msg("expected only '%s', not '%s'", words, text);
}

static inline void assert_plain(void)
{
    assert_heights(5, 10, 98.5, -0.5, 1e-12);
    assert_warned("ends on steep ground");
}

/* Forty cells square, centred on (x, y), and falling from 1000 there by 1 a column and 2 a row. */
static inline GDALDatasetH make_tiff(const char *name, const char *system, double x, double y,
                                     double cell)
{
    enum { N = 40 };
    double z[N][N], map[6] = {x - cell * N / 2, cell, 0, y + cell * N / 2, 0, -cell};
    for (int j = 0; j < N; j++)
        for (int i = 0; i < N; i++)
            z[j][i] = 1000 - (i - 19.5) - 2 * (19.5 - j);
    GDALDatasetH tiff = GDALCreate(GDALGetDriverByName("GTiff"), name, N, N, 1, GDT_Float32, NULL);
    Crs crs = OSRNewSpatialReference(NULL);
    assert_false(system && (OSRSetFromUserInput(crs, system) || GDALSetSpatialRef(tiff, crs)));
    OSRRelease(crs);
    assert_false(GDALSetGeoTransform(tiff, map));
    assert_false(
        GDALRasterIO(GDALGetRasterBand(tiff, 1), GF_Write, 0, 0, N, N, z, N, N, GDT_Float64, 0, 0));
    return tiff;
}

static inline void convert(const char *from, const char *to, const char *system)
{
    char *words[] = {system ? "-t_srs" : NULL, (char *)system, NULL};
    GDALVectorTranslateOptions *options = GDALVectorTranslateOptionsNew(words, NULL);
    GDALDatasetH in = GDALOpenEx(from, GDAL_OF_VECTOR, NULL, NULL, NULL);
    GDALDatasetH out = GDALVectorTranslate(to, NULL, 1, &in, options, NULL);
    assert_non_null(out);
    GDALClose(out);
    GDALClose(in);
    GDALVectorTranslateOptionsFree(options);
}

#define TEST(name) cmocka_unit_test_setup(name, plain_files)

#endif
