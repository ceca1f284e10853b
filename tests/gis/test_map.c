/* GIS files on the cells of a map. */
#include <fcntl.h>

#include "case/2d/prepared.h"
#include "gis/2d/prepare.h"
#include "gis/cuts.h"

#define BED_WITH(options) "'terrain.bed': {'file': ['dem.asc']" options "}"
#define BED BED_WITH("")
#define TIFF(options) "'terrain.bed': {'file': ['dem.tif']" options "}"
#define H(file, options) ", 'initial.h': {'kind': 'thickness', 'file': ['" file "']" options "}"
#define BOX(a, b, c, d) "((" #a " " #b "," #c " " #b "," #c " " #d "," #a " " #d "," #a " " #b "))"

static PreparedMap map = {.file = -1};
static int columns, rows;
static double dx;

/* The texts have ' for ". */
static TalusStatus try_map(const char *fields, const char *rest)
{
    char text[2000];
    (void)snprintf(text, sizeof text, "{'fields': {%s}%s%s}", fields, *rest ? ", " : "", rest);
    for (char *c = text; (c = strchr(c, '\''));)
        *c = '"';
    json_t *request = json_loads(text, 0, NULL);
    assert_non_null(request);
    prepared_close(&map);
    map = (PreparedMap){open("out.map", O_RDWR | O_CREAT | O_TRUNC, 0600), true, strdup("out.map"),
                        NULL};
    const TalusStatus status = prepare_map(request, map.file, &error);
    json_decref(request);
    return status;
}

static void make(const char *fields, const char *rest)
{
    assert_ok(try_map(fields, rest), &error);
    assert_ok(prepared_read(&map, &error), &error);
    columns = (int)prepared_number(&map, "columns"), rows = (int)prepared_number(&map, "rows");
    dx = prepared_number(&map, "dx");
}

#define NO_MAP(message, fields, rest) assert_refused(try_map(fields, rest), &error, message)

static double cell(const char *key, int i, int j)
{
    double value = 0;
    assert_ok(prepared_values(&map, key, j * columns + i, 1, &value, &error), &error);
    return value;
}

static double volume(void)
{
    const int count = columns * rows;
    double sum = 0, *h = test_calloc((size_t)count, sizeof *h);
    assert_ok(prepared_values(&map, "initial.h", 0, count, h, &error), &error);
    for (int k = 0; k < count; k++)
        sum += h[k];
    test_free(h);
    return sum * dx * dx;
}

static double mark(const char *key, const char *axis, size_t index)
{
    return json_number_value(
        json_array_get(json_object_get(prepared_entry(&map, key), axis), index));
}

static const char *system_of_map(void)
{
    return json_string_value(json_object_get(map.header, "crs"));
}

/* That there is one warning, like this, or none if it is null. */
static void assert_doubt(const char *expected)
{
    const json_t *list = json_object_get(map.header, "warnings");
    assert_int_equal(json_array_size(list), expected != NULL);
    if (!expected)
        return;
    error_format(&error, "%s", json_string_value(json_array_get(list, 0)));
    assert_refused(TALUS_BAD_INPUT, &error, expected);
}

/* That each cell with data lies on the plane of dem.asc. Gives the number of the others. */
static int assert_plane(void)
{
    int blanks = 0;
    for (int j = 0; j < rows; j++)
        for (int i = 0; i < columns; i++) {
            const double x = prepared_number(&map, "x0") + (i + 0.5) * dx;
            const double y = prepared_number(&map, "y0") + (j + 0.5) * dx;
            if (isnan(cell("terrain.bed", i, j)))
                blanks++;
            else
                assert_near(cell("terrain.bed", i, j), 100 - x / 2 + y / 10, 1e-10);
        }
    return blanks;
}

static void assert_frame(int wanted_columns, int wanted_rows, double x0, double y0)
{
    assert_int_equal(columns, wanted_columns);
    assert_int_equal(rows, wanted_rows);
    assert_near(prepared_number(&map, "x0"), x0, 1e-9);
    assert_near(prepared_number(&map, "y0"), y0, 1e-9);
}

/* A stored case gives the map's own bounds and dx, and must get the same map. */
static void assert_repeats(const char *fields)
{
    json_t *first = json_incref(map.header);
    const double x0 = prepared_number(&map, "x0"), y0 = prepared_number(&map, "y0");
    Words domain = {""};
    words_append(
        &domain,
        "'domain': {'x_min': %.17g, 'x_max': %.17g, 'y_min': %.17g, 'y_max': %.17g, 'dx': %.17g}",
        x0, x0 + columns * dx, y0, y0 + rows * dx, dx);
    make(fields, domain.text);
    assert_true(json_equal(first, map.header));
    json_decref(first);
}

static void a_bed_on_its_own_grid_is_untouched(void **state)
{
    (void)state;
    write_file("dem.asc", CORNER TOP_ROWS "98.123456789012 -9999 88 83 78\n");
    make(BED, "");
    assert_frame(5, 3, 0, 0);
    assert_true(cell("terrain.bed", 0, 0) == 98.123456789012 && cell("terrain.bed", 4, 2) == 80);
    assert_true(isnan(cell("terrain.bed", 1, 0)) && prepared_number(&map, "survey_spacing") == 10);
    assert_doubt(NULL);
    make(BED, "'domain': {'x_min': 12, 'x_max': 31, 'y_min': 10}");
    assert_frame(3, 2, 10, 10);
    assert_int_equal(assert_plane(), 0);
    assert_repeats(BED);
    make(BED, "'domain': {'x_max': 500}");
    assert_doubt("terrain.bed: the domain reaches beyond dem.asc ... x = 0 to 50");
    NO_MAP("no cell of 10 m on dem.asc, which spans x = 0 to 50", BED, "'domain': {'x_min': 60}");
    NO_MAP("dem.asc: has no data", BED, "'domain': {'x_min': 11, 'x_max': 12, 'y_max': 1}");
    NO_MAP("500000 by 300000 cells ... larger domain.dx", BED, "'domain': {'dx': 1e-4}");
    assert_int_equal(lseek(map.file, 0, SEEK_END), 0);
    NO_MAP("room for 14", BED, "'most_cells': 14");
}

static void resampling_keeps_a_plane_up_to_its_edges_and_holes(void **state)
{
    (void)state;
    make(BED, "'domain': {'dx': 12}");
    assert_frame(4, 2, 0, 0);
    assert_int_equal(assert_plane(), 0);
    assert_repeats(BED);
    write_file("dem.asc", CORNER TOP_ROWS "98 93 88 83 -9999\n");
    make(BED, "'domain': {'dx': 2.5}");
    assert_int_equal(assert_plane(), 16);
    write_file("dem.asc", CORNER "1 1 1 1 1\n1 2 nan 1 1\n4 9 nan nan 1\n");
    make(BED, "'domain': {'dx': 20}");
    assert_near(cell("terrain.bed", 0, 0), 4, 1e-12);
    assert_true(isnan(cell("terrain.bed", 1, 0)));
}

static void tiles_make_one_bed(void **state)
{
    (void)state;
    const char *tiles = "'terrain.bed': {'file': ['east.asc', 'dem.asc']}";
    write_file("east.asc",
               "ncols 2\nnrows 2\nxllcorner 50\nyllcorner 0\ncellsize 10\n74 69\n73 68\n");
    make(tiles, "");
    assert_frame(7, 3, 0, 0);
    assert_int_equal(assert_plane(), 2);
    make(tiles, "'domain': {'dx': 5}");
    assert_int_equal(assert_plane(), 8);
    write_file("east.asc", "ncols 1\nnrows 1\nxllcorner 53\nyllcorner 0\ncellsize 10\n74\n");
    NO_MAP("dem.asc: its cells do not line up with those of east.asc", tiles, "");
}

static void write_plane(double a, double b, double c, double d)
{
    enum { N = 12 };
    double z[N][N], to_map[6] = {0, a, b, 0, c, d};
    for (int j = 0; j < N; j++)
        for (int i = 0; i < N; i++)
            z[j][i] =
                100 - (a * (i + 0.5) + b * (j + 0.5)) / 2 + (c * (i + 0.5) + d * (j + 0.5)) / 10;
    GDALDatasetH tiff =
        GDALCreate(GDALGetDriverByName("GTiff"), "dem.tif", N, N, 3, GDT_Float64, NULL);
    assert_false(GDALSetGeoTransform(tiff, to_map));
    assert_false(
        GDALRasterIO(GDALGetRasterBand(tiff, 2), GF_Write, 0, 0, N, N, z, N, N, GDT_Float64, 0, 0));
    GDALClose(tiff);
}

static void odd_grids_need_dx(void **state)
{
    (void)state;
    const char *bed = TIFF(", 'band': '2'");
    write_plane(4, 3, 3, -4);
    NO_MAP("terrain.bed: dem.tif: its grid is rotated; give domain.dx", bed, "");
    NO_MAP("has no band '4'", TIFF(", 'band': '4'"), "");
    make(bed, "'domain': {'dx': 1}");
    assert_near(columns * rows - assert_plane(), 60 * 60, 20);
    write_plane(5, 0, 0, -4);
    NO_MAP("5 by 4 m are not square; give domain.dx", bed, "");
    make(bed, "'domain': {'dx': 4}");
    assert_int_equal(assert_plane(), 0);
    write_plane(5, 0, 0, 5);
    make(bed, "");
    assert_int_equal(assert_plane(), 0);
}

static void degrees_and_web_mercator_go_to_utm(void **state)
{
    (void)state;
    /* On the zone's meridian at 45° north, where a second of arc is 21.893 by 30.857 m in UTM. */
    GDALClose(make_tiff("dem.tif", "EPSG:4326", 9, 45, 1.0 / 3600));
    write_file("gauges.csv", "lon,lat\n9,45\n");
    make(TIFF(""), "'gauges': {'file': 'gauges.csv'}");
    assert_non_null(strstr(system_of_map(), "WGS 84 / UTM zone 32N"));
    assert_true(dx == 22 && prepared_number(&map, "survey_spacing") == 31);
    assert_near(mark("output.gauges", "x", 0), 500000, 1e-3);
    assert_near(mark("output.gauges", "y", 0), 4982950.400, 1e-3);
    const double x = prepared_number(&map, "x0") + 10.5 * dx - 500000;
    const double y = prepared_number(&map, "y0") + 10.5 * dx - 4982950.4;
    assert_near(cell("terrain.bed", 10, 10), 1000 - x / 21.893 - 2 * y / 30.857, 0.01);
    make(TIFF(""), "");
    assert_repeats(TIFF(""));
    GDALClose(make_tiff("dem.tif", "EPSG:3857", -7792364, -5621521, 10));
    make(TIFF(""), "");
    assert_doubt("Pseudo-Mercator shows lengths there at 142% ... UTM zone 19S");
    assert_true(dx == 7.1);
}

static void feet_become_metres(void **state)
{
    (void)state;
    const double foot = 1200.0 / 3937;
    GDALClose(make_tiff("dem.tif", "EPSG:2926", 1300000, 200000, 10));
    NO_MAP("give terrain.bed.unit m, ft or ftUS", TIFF(""), "");
    write_file("r.csv", "WKT,thickness\n\"POLYGON " BOX(1300000, 200000, 1300010, 200010) "\",3\n");
    make(TIFF(", 'unit': 'ftUS'") H("r.csv", ", 'unit': 'ft'"), "");
    assert_frame(40, 40, 1299800 * foot, 199800 * foot);
    assert_near(cell("terrain.bed", 0, 0), 1058.5 * foot, 1e-12);
    assert_near(cell("initial.h", 20, 20), 3 * 0.3048, 1e-9);
    Crs crs = OSRNewSpatialReference(system_of_map());
    assert_true(crs_unit(crs) == 1);
    assert_near(OSRGetProjParm(crs, SRS_PP_FALSE_EASTING, 0, NULL), 500000, 1e-3);
    OSRRelease(crs);
    NO_MAP("initial.h: dem.asc: names no unit ... initial.h.unit",
           TIFF(", 'unit': 'ft'") H("dem.asc", ""), "");
}

static void a_fill_is_doubted_until_declared(void **state)
{
    (void)state;
    write_file("dem.asc", CORNER TOP_ROWS "98 93 88 0 0\n");
    make(BED, "");
    assert_doubt("cells of 0 make a cliff of 88 m at (35, 5) ... terrain.bed.no_data 0");
    make(BED_WITH(", 'no_data': '0'"), "");
    assert_int_equal(assert_plane(), 2);
    assert_doubt(NULL);
}

static void a_raster_of_thickness_keeps_its_volume(void **state)
{
    (void)state;
    write_file("h.asc", CORNER "0 0 0 0 0\n0 0.1 0.7 -9999 0\n0 0 0 0 0\n");
    make(BED H("h.asc", ""), "");
    assert_true(cell("initial.h", 1, 1) == 0.1 && cell("initial.h", 3, 1) == 0);
    make(BED H("h.asc", ", 'unit': 'cm'"), "'domain': {'dx': 3}");
    assert_near(volume(), 0.8, 1e-14);
    write_file("h.asc", "ncols 2\nnrows 1\nxllcorner -2\nyllcorner 9\ncellsize 4\n1 3\n");
    make(BED H("h.asc", ""), "");
    assert_near(cell("initial.h", 0, 0), (2 * 1 + 4 * 3) / 100.0, 1e-15);
    assert_near(volume(), 56, 1e-12);
    assert_doubt("initial.h: h.asc: 12.5% of its volume lies off the map");
    NO_MAP("h.asc: lies off the map", BED H("h.asc", ""), "'domain': {'x_min': 20}");
    NO_MAP("value has no meaning", BED H("h.asc", ", 'value': 1"), "");
    write_file("h.asc", CORNER "0 0 0 0 0\n0 1 -0.5 0 0\n0 0 0 0 0\n");
    NO_MAP("h.asc: the thickness at (25, 15) is -0.5 m", BED H("h.asc", ""), "");

    /* A tenth of a second square, at the place of the test above. */
    GDALClose(make_tiff("dem.tif", "EPSG:32632", 500000, 4982950, 5));
    write_file("h.asc",
               "ncols 2\nnrows 1\nxllcorner 9\nyllcorner 45\ncellsize 2.7777777778e-5\n1 2\n");
    make(TIFF("") H("h.asc", ", 'crs': 'EPSG:4326'"), "");
    assert_near(volume(), 3 * 2.1893 * 3.0857, 1e-3);
}

static void write_polygons(const char *rows_of_table)
{
    char text[1000];
    (void)snprintf(text, sizeof text, "WKT;depth;name\n%s\n", rows_of_table);
    write_file("r.csv", text);
}

#define DEPTHS BED H("r.csv", ", 'column': 'depth'")

static void polygons_are_cut_by_area(void **state)
{
    (void)state;
    write_polygons("POLYGON ((5 5,35 5,5 35,5 5));2;");
    make(DEPTHS, "");
    assert_true(cell("initial.h", 1, 1) == 2 && cell("initial.h", 3, 1) == 0);
    assert_near(cell("initial.h", 0, 0), 0.5, 1e-14);
    assert_near(cell("initial.h", 2, 1), 1, 1e-14);
    assert_doubt("2.78% of its volume");
    write_polygons("POLYGON " BOX(9.99, 9.98, 10.02, 10.01) ";2;");
    make(DEPTHS, "");
    assert_near(volume(), 2 * 0.03 * 0.03, 1e-15);
    write_polygons("MULTIPOLYGON (((1 1,1 29,29 29,29 1,1 1),(8 8,8 22,22 22,22 8,8 8))," BOX(
        41, 1, 43, 3) ");2;");
    make(BED H("r.csv", ", 'value': 3"), "'domain': {'dx': 0.03}"); /* in several bands */
    assert_near(volume(), 3 * (28 * 28 - 14 * 14 + 4), 1e-6);
    make(BED H("r.csv", ", 'value': 0, 'elsewhere': 0.5"), "");
    assert_near(volume(), 0.5 * (1500 - 28 * 28 + 14 * 14 - 4), 1e-11);
    write_file("r.csv", "WKT;d_cm\nPOLYGON " BOX(1, 1, 5, 5) ";150\n");
    make(BED H("r.csv", ", 'column': 'd_cm'"), "");
    assert_doubt("d_cm is read in metres ... initial.h.unit");
    /* The thickest counts, also within a cell. */
    write_polygons("POLYGON " BOX(1, 1, 5, 5) ";1;\nPOLYGON " BOX(3, 3, 7, 7) ";3;\nPOLYGON " BOX(
        3, 3, 7, 7) ";2;");
    make(DEPTHS, "");
    assert_near(volume(), 12 + 3 * 16, 1e-12);
    /* A hole as ArcGIS draws one that touches the outline. */
    write_polygons("POLYGON ((0 0,0 20,10 20,8 16,12 16,10 20,20 20,20 0,0 0));1;");
    make(DEPTHS, "");
    assert_near(volume(), 392, 1e-12);
}

static void bad_polygons_are_named(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"POLYGON ((0 0,9 9,9 0,0 9,0 0));1;north",
         "feature 2 'north' is not a valid polygon (Self-inter"},
        {"POLYGON " BOX(1, 1, 5, 5) ";;", "feature 2 has nothing for depth"},
        {"POLYGON " BOX(1, 1, 5, 5) ";deep;", "feature 2 has 'deep' for depth"},
        {"POLYGON " BOX(1, 1, 5, 5) ";-1;", "feature 2 has a thickness of -1 m"},
    };
    for (size_t i = 0; i < COUNT(CASES); i++) {
        const Words table = words_format("POLYGON " BOX(1, 1, 5, 5) ";1;\n%s", CASES[i][0]);
        write_polygons(table.text);
        NO_MAP(CASES[i][1], DEPTHS, "");
    }
    NO_MAP("initial.h: r.csv: has no attribute 'thickness' ... from WKT, depth, name",
           BED H("r.csv", ""), "");
    write_polygons("POLYGON " BOX(101, 1, 105, 5) ";1;");
    NO_MAP("r.csv: lies off the map, which spans x = 0 to 50 and y = 0 to 30", DEPTHS, "");
}

static void add_layer(GDALDatasetH file, const char *name, const char *wkt)
{
    Crs crs = NULL;
    assert_ok(crs_parse("", "EPSG:32632", &crs, NULL, &error), &error);
    OGRLayerH layer = GDALDatasetCreateLayer(file, name, crs, wkbUnknown, NULL);
    OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
    OGRGeometryH shape = NULL;
    assert_false(OGR_G_CreateFromWkt((char **)&wkt, NULL, &shape));
    assert_false(OGR_F_SetGeometryDirectly(feature, shape) || OGR_L_CreateFeature(layer, feature));
    OGR_F_Destroy(feature);
    OSRRelease(crs);
}

static void one_file_may_hold_all_shapes_in_another_system(void **state)
{
    (void)state;
    GDALClose(make_tiff("dem.tif", "EPSG:32632", 500000, 5000000, 10));
    GDALDatasetH file =
        GDALCreate(GDALGetDriverByName("GPKG"), "utm.gpkg", 0, 0, 0, GDT_Unknown, NULL);
    add_layer(file, "release", "POLYGON " BOX(499901, 4999901, 499951, 4999931));
    add_layer(file, "forest", "POLYGON " BOX(500001, 5000001, 500011, 5000011));
    add_layer(file, "path", "LINESTRING (499900 4999900,500900 5000900)");
    add_layer(file, "houses", "MULTIPOINT (500010 5000020,500030 5000040)");
    GDALClose(file);
    convert("utm.gpkg", "all.gpkg", "EPSG:4326");
    NO_MAP("has the layers ... forest ... initial.h.layer", TIFF("") H("all.gpkg", ", 'value': 2"),
           "");
    NO_MAP("no layer 'rel' ... release", TIFF("") H("all.gpkg", ", 'layer': 'rel'"), "");
    make(TIFF("") H("all.gpkg", ", 'value': 2, 'layer': 'release'"),
         "'path': {'file': 'all.gpkg'}, 'gauges': {'file': 'all.gpkg'}");
    assert_near(volume(), 3000, 1e-5);
    assert_near(mark("output.path", "x", 1), 500900, 1e-6);
    assert_near(mark("output.gauges", "y", 1), 5000040, 1e-6);
    assert_doubt(NULL);
    make(TIFF(""), "'path': {'file': 'all.gpkg', 'reverse': true}");
    assert_doubt("output.path: all.gpkg: the path ends ... above its start");

    /* A terrain that names no system takes theirs, unless that is in degrees. */
    GDALClose(make_tiff("dem.tif", NULL, 500000, 5000000, 10));
    make(TIFF(""), "'path': {'file': 'utm.gpkg'}");
    assert_non_null(strstr(system_of_map(), "UTM zone 32N"));
    NO_MAP("is in degrees ... terrain.bed.crs ... output.path.crs", TIFF(""),
           "'path': {'file': 'all.gpkg'}");
    NO_MAP("output.path: path: feature 1, at (5, 10), lies off", TIFF(""),
           "'path': {'file': 'path'}");
    NO_MAP("output.gauges: path: feature 1 ... lies off", TIFF(""), "'gauges': {'file': 'path'}");
}

static void a_formula_takes_files_too(void **state)
{
    (void)state;
    make("'initial.u': {'kind': 'plain', 'file': ['dem.asc'], 'elsewhere': -1},"
         "'initial.surface': {'kind': 'height', 'file': ['dem.asc'], 'unit': 'cm'}",
         "'domain': {'x_min': -10, 'x_max': 20, 'y_min': 0, 'y_max': 10, 'dx': 5}");
    assert_frame(6, 2, -10, 0);
    assert_true(cell("initial.u", 1, 0) == -1 && prepared_number(&map, "survey_spacing") == 0);
    assert_near(cell("initial.u", 2, 0), 99, 1e-12);
    assert_near(cell("initial.surface", 2, 0), 0.99, 1e-12);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_bed_on_its_own_grid_is_untouched),
        TEST(resampling_keeps_a_plane_up_to_its_edges_and_holes),
        TEST(tiles_make_one_bed),
        TEST(odd_grids_need_dx),
        TEST(degrees_and_web_mercator_go_to_utm),
        TEST(feet_become_metres),
        TEST(a_fill_is_doubted_until_declared),
        TEST(a_raster_of_thickness_keeps_its_volume),
        TEST(polygons_are_cut_by_area),
        TEST(bad_polygons_are_named),
        TEST(one_file_may_hold_all_shapes_in_another_system),
        TEST(a_formula_takes_files_too),
    };
    source_start();
    const int failed = run_in_folder(tests);
    prepared_close(&map);
    return failed;
}
