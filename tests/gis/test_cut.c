/* Profiles of small terrains whose heights are known everywhere. */
#include "gis/cuts.h"

/* Where 9° E, 45° N lies in UTM zone 32, and the metres in a degree there, on WGS 84. */
static const double EAST = 500000, NORTH = 4982950.400, MERIDIAN = 111131.78, PARALLEL = 78846.84;

static void every_form_of_a_grid_gives_the_same_heights(void **state)
{
    const char *forms[] = {
        CORNER ROWS,
        CORNER "nan\nnan nan nan nan\n99 94 89 84 79\n98 93 88 83 78\n",
        SIZE "xllcenter 5\nyllcenter 5\ncellsize 10\nnodata_value nan\n" ROWS,
        "\xef\xbb\xbf\r\n# survey\r\nNCOLS\t5\r\nNROWS 3\r\nXLLCORNER 0\r\nYLLCORNER 0\r\n"
        "CELLSIZE 10,0\r\n1D2 95,0 +90 8.5e1 80 99 94\r\n89 84 79 98 93 88 83 78",
        "ncols 5\nnrows 2\nxllcorner 0\nyllcorner -5\ndx 10\ndy 20\n100 95 90 85 80\n98 93 88 83 "
        "78",
        CORNER "nodata_value -1\nNaN -1 -1 nan -9999\n99 94 89 84 79\n98 93 88 83 78\n",
    };
    for (size_t i = 0; i < COUNT(forms); i++) {
        plain_files(state);
        write_file("dem.asc", forms[i]);
        CUT(PLAIN);
        assert_plain();
    }
}

static void damaged_grids_are_refused(void **state)
{
    (void)state;
    const char *cases[][2] = {
        {CORNER TOP_ROWS "98 93 oops 83 78\n", "dem.asc:8: 'oops' is not a number"},
        {CORNER "100 95 90 85\n" TOP_ROWS, "dem.asc:6: ... 14 values, not the 5 columns by 3 rows"},
        {CORNER ROWS "1 2 3 4 5\n", "20 values"},
        {SIZE "xllcorner 0\nyllcenter 5\ncellsize 10\n" ROWS, "no clear origin"},
        {SIZE "xllcorner 0\nyllcorner 0\ncellsize 0\n" ROWS, "no cell size"},
        {SIZE "xllcorner 0\nyllcorner 0\ncelsize 10\n" ROWS, "did you mean cellsize?"},
        {"x,z\n0,1\n1,0\n", "not a terrain grid"},
        {"<VRTDataset/>", "not a terrain grid"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        write_file("dem.asc", cases[i][0]);
        REFUSED(cases[i][1], PLAIN);
    }
    REFUSED("absent.tif: cannot be opened", .dem = "absent.tif");
    REFUSED("local files only", .dem = "/vsizip/dem.zip/dem.tif");
    GDALClose(make_tiff("cut.tif", NULL, 25, 15, 10));
    assert_false(truncate("cut.tif", 1000));
    REFUSED("cut.tif: cannot be read", .dem = "cut.tif");
}

static void heights_are_bilinear_along_a_bent_path(void **state)
{
    (void)state;
    write_file("dem.asc", "ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 10\n0 100\n0 0\n");
    write_file("path", "10,10\n7,6\n7,6\n7,0\n");
    const Station *s = CUT(.spacing = 2.5);
    const double x_times_y[] = {100, 8.5 * 8, 7 * 6, 7 * 3.5, 7 * 1};
    assert_int_equal(last.count, COUNT(x_times_y));
    for (size_t i = 0; i < COUNT(x_times_y); i++)
        assert_near(s[i].z, x_times_y[i], 1e-12);
}

static void every_form_of_a_path_gives_the_same_profile(void **state)
{
    (void)state;
    const char *forms[] = {
        "5 10\n45 10\n",
        "id;Northing (m);Easting (m);distance\n1;10,0;5,0;0\n2;10,0;45,0;40\n",
        "X [km],Y [cm]\n0.005,1000\n0.045,1000\n",
        "{\"type\": \"MultiLineString\", \"coordinates\": [[[5,10],[9,10]], [[9,10],[45,10]]]}",
        FEATURES(FEATURE("", "null") "," FEATURE("", POLYGON(STRIP(0, 9))) "," FEATURE(
            "", LINE("[5,10,700],[45,10,0]"))),
        "\xef\xbb\xbf// drawn on site\r\n" LINE("[5,10],[45,10]"),
        LINE("[5,10],[45,10]"),
    };
    for (size_t i = 0; i < COUNT(forms); i++) {
        write_file("path", forms[i]);
        CUT(PLAIN);
        assert_plain();
    }
    const char *files[] = {"plain.shp", "plain.gpkg"};
    for (size_t i = 0; i < COUNT(files); i++) {
        convert("path", files[i], NULL);
        CUT(.path = files[i]);
        assert_plain();
    }
    assert_false(remove("plain.shx"));
    REFUSED("its .shx file is missing", .path = "plain.shp");
}

static void bad_paths_are_refused(void **state)
{
    (void)state;
    const char *cases[][2] = {
        {"x,y\n5,10\n", "has no line"},
        {"x,y\n5,10\n5,10\n", "0 m long"},
        {"x,y\n5,10\n45,\n", "path:3:"},
        {LINE("[5,10],[NaN,10],[45,10]"), "a vertex is not a finite number"},
        {"x,z\n5,10\n45,10\n", "name two columns x and y"},
        {"x,y\n5,10\n75,10\n", "leaves dem.asc at x = 50 m, at (55, 10)"},
        {"x,y\n-5,10\n45,10\n",
         "starts at (-5, 10), outside dem.asc, which spans 0 to 50 by 0 to 30"},
        {"x,y\n10,45\n10,5\n", "swapped"},
        {POLYGON(STRIP(0, 9)), "has no line"},
        {"{\"type\": \"LineString\", \"coordinates\": [[5,", "cannot be read"},
        {CORNER ROWS, "give a shapefile"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        write_file("path", cases[i][0]);
        REFUSED(cases[i][1], PLAIN);
    }
    plain_files(state);
    REFUSED("limit of 10000000 points", .spacing = 1e-6);
}

static void no_data_is_found_where_it_counts(void **state)
{
    (void)state;
    const char *holes[] = {
        CORNER "nodata_value 0\n" TOP_ROWS "98 93 88 0 78\n",
        CORNER TOP_ROWS "98 93 88 -9999 78\n",
        CORNER TOP_ROWS "98 93 88 NaN 78\n",
    };
    for (size_t i = 0; i < COUNT(holes); i++) {
        write_file("dem.asc", holes[i]);
        write_file("path", "5,10\n45,10\n");
        REFUSED("meets no-data in dem.asc at x = 30 m, at (35, 10)", PLAIN);
        write_file("path", "0,15\n50,15\n");
        CUT(PLAIN);
        assert_heights(6, 10, 101.5, -0.5, 1e-12);
    }
}

static void several_lines_need_a_choice(void **state)
{
    (void)state;
    write_file("path", FEATURES(FEATURE("", LINE("[5,20],[25,20]")) "," FEATURE(
                           "\"Name\": \"Gully\"", LINE("[5,10],[45,10]"))));
    REFUSED("has 2 lines: 1 from (5, 20), 2 'Gully'; choose one with --line", PLAIN);
    REFUSED("not 3", .line = "3");
    CUT(.line = "gully");
    assert_plain();
    CUT(.line = "1");
    assert_heights(3, 10, 99.5, -0.5, 1e-12);
}

static void an_uphill_path_is_noticed_and_can_be_reversed(void **state)
{
    (void)state;
    write_file("path", "45,10\n20,10\n5,10\n");
    CUT(PLAIN);
    assert_heights(5, 10, 78.5, 0.5, 1e-12);
    assert_non_null(strstr(last.warnings.text, "uphill: it ends 20 m above its start"));
    CUT(.reverse = true);
    assert_plain();
}

static void smoothing_spreads_a_bump_and_keeps_a_plane(void **state)
{
    (void)state;
    CUT(.smooth = 1000);
    assert_plain();
    write_file("dem.asc", CORNER TOP_ROWS "98 93 104 83 78\n");
    const Station *s = CUT(.smooth = 20);
    const double bump[] = {0, 2, 4, 2, 0};
    for (int i = 0; i < 5; i++)
        assert_near(s[i].z, 98.5 - 5 * i + bump[i], 1e-12);
    REFUSED("below the spacing of 10 m", .smooth = 3);
}

static void a_path_in_another_system_is_reprojected(void **state)
{
    (void)state;
    GDALClose(make_tiff("utm.tif", "EPSG:32632", EAST, NORTH, 10));
    write_file("path", LINE("[9,45],[9,45.001]"));
    convert("path", "laea.gpkg", "EPSG:3035"); /* whose first axis is the northing */
    convert("path", "zone33.shp", "EPSG:32633");
    write_file("named.csv", "Latitude (deg),Longitude (deg)\n45,9\n45.001,9\n");
    const char *files[] = {"path", "laea.gpkg", "zone33.shp", "named.csv"};
    for (size_t i = 0; i < COUNT(files); i++) {
        CUT(.dem = "utm.tif", .path = files[i]);
        assert_heights(12, 10, 1000, -0.2, 1e-3);
    }
    write_file("path", "x,y\n9,45\n9,45.001\n");
    REFUSED("looks like degrees; give --path-crs EPSG:4326", .dem = "utm.tif");
    REFUSED("'EPSG:0' is not a coordinate system", .dem = "utm.tif", .path_crs = "EPSG:0");
    CUT(.dem = "utm.tif", .path_crs = "EPSG:4326");
    assert_heights(12, 10, 1000, -0.2, 1e-3);

    write_file("zone.asc", SIZE "xllcenter 500000\nyllcenter 4982950.4\ncellsize 100\n" ROWS);
    REFUSED("is in degrees, and zone.asc names no coordinate system", .dem = "zone.asc",
            .path = "named.csv");
    CUT(.dem = "zone.asc", .path = "named.csv", .dem_crs = "EPSG:32632");
    assert_heights(2, 100, 98, 0.01, 1e-3);
    convert("laea.gpkg", "zone.shp", "EPSG:32632"); /* for its zone.prj */
    CUT(.dem = "zone.asc", .path = "named.csv");
    assert_heights(2, 100, 98, 0.01, 1e-3);
}

static void degrees_are_never_taken_for_metres(void **state)
{
    (void)state;
    GDALClose(make_tiff("globe.tif", "EPSG:4326", 9, 45, 1e-4));
    write_file("path", "9,45\n9,45.001\n");
    CUT(.dem = "globe.tif");
    assert_heights(11, 11, 1000, -2e4 / MERIDIAN, 1e-4);
    write_file("path", "9,45\n9.001,45\n");
    CUT(.dem = "globe.tif", .spacing = 10);
    assert_heights(8, 10, 1000, -1e4 / PARALLEL, 1e-4);
    REFUSED("looks like degrees", PLAIN); /* although it lies on that grid */

    GDALClose(make_tiff("bare.tif", NULL, 9, 45, 1e-4));
    REFUSED("could be degrees; give --dem-crs EPSG:4326", .dem = "bare.tif");
    CUT(.dem = "bare.tif", .dem_crs = "EPSG:4326", .spacing = 10);
    assert_heights(8, 10, 1000, -1e4 / PARALLEL, 1e-4);
    CUT(.dem = "bare.tif", .dem_crs = "local");
    assert_heights(11, 1e-4, 1000, -1e4, 1e-6);
}

static void a_stretched_map_is_measured_on_the_globe(void **state)
{
    (void)state;
    const double per_degree = 6378137 * DEGREE;
    GDALClose(make_tiff("web.tif", "EPSG:3857", 9 * per_degree, 6378137 * asinh(1), 10));
    write_file("path", LINE("[9,45],[9.001,45]"));
    CUT(.dem = "web.tif", .spacing = 10);
    assert_heights(8, 10, 1000, -0.1 * per_degree / PARALLEL, 1e-4);
    assert_non_null(strstr(last.warnings.text, "141% of its length"));
}

static void feet_and_scaled_heights_become_metres(void **state)
{
    (void)state;
    const double foot = 1200.0 / 3937;
    write_file("path", "3000000,1700000\n3000100,1700000\n");
    GDALClose(make_tiff("feet.tif", "EPSG:2232", 3e6, 1.7e6, 10));
    REFUSED("heights name no unit; give --height-unit", .dem = "feet.tif");
    REFUSED("unknown unit 'ell'", .dem = "feet.tif", .height_unit = "ell");
    CUT(.dem = "feet.tif", .height_unit = "ftUS");
    assert_heights(11, 10 * foot, 1000 * foot, -0.1, 1e-9);
    GDALClose(make_tiff("both.tif", "EPSG:2232+6360", 3e6, 1.7e6, 10));
    CUT(.dem = "both.tif");
    assert_heights(11, 10 * foot, 1000 * foot, -0.1, 1e-9);

    GDALDatasetH tiff = make_tiff("packed.tif", NULL, 3e6, 1.7e6, 10);
    GDALRasterBandH band = GDALGetRasterBand(tiff, 1);
    assert_false(GDALSetRasterScale(band, 2) || GDALSetRasterOffset(band, 500) ||
                 GDALSetRasterUnitType(band, "ft"));
    GDALClose(tiff);
    CUT(.dem = "packed.tif");
    assert_heights(11, 10, 2500 * 0.3048, -0.2 * 0.3048, 1e-9);
}

static void assert_thickness(const Station *s, const double expected[5])
{
    for (int i = 0; i < 5; i++)
        assert_near(s[i].h, expected[i], 1e-12);
}

static void the_release_comes_from_polygons(void **state)
{
    (void)state;
    write_file(
        "release",
        FEATURES(FEATURE(
            "\"Thickness\": 1.5",
            POLYGON(STRIP(
                0, 30) ",[[12,5],[18,5],[15,20],[12,5]]")) "," FEATURE("\"Thickness\": 0.5",
                                                                       POLYGON(STRIP(20, 40)))));
    assert_thickness(CUT(.release = "release"), (double[]){1.5, 0, 1.5, 0.5, 0});
    assert_thickness(CUT(.release = "release", .thickness = 2), (double[]){2, 0, 2, 2, 0});
    write_file("release", "x,y\n10,0\n30,0\n30,30\n10,30\n");
    assert_thickness(CUT(.release = "release", .thickness = 2), (double[]){0, 2, 2, 0, 0});
    REFUSED("has no thickness; give --thickness", .release = "release");
    write_file("release", POLYGON(STRIP(6, 9)));
    REFUSED("no point of the path lies in the release", .release = "release", .thickness = 1);
    REFUSED("give it with --release", .thickness = 1);
}

static void polygons_keep_their_own_system(void **state)
{
    (void)state;
    GDALClose(make_tiff("utm.tif", "EPSG:32632", EAST, NORTH, 10));
    write_file("path", "9,45\n9,45.001\n");
    write_file("degrees.csv", "8.99,45.00005\n9.01,45.00005\n9,45.0002\n");
    write_file("metres.csv", "499990,4982955\n500010,4982955\n500000,4982975\n");
    write_file("release", POLYGON("[[8.99,45.00005],[9.01,45.00005],[9,45.0002],[8.99,45.00005]]"));
    convert("release", "own.gpkg", "EPSG:3035");
    const char *files[] = {"degrees.csv", "metres.csv", "release", "own.gpkg"};
    for (size_t i = 0; i < COUNT(files); i++)
        assert_thickness(
            CUT(.dem = "utm.tif", .path_crs = "EPSG:4326", .release = files[i], .thickness = 1),
            (double[]){0, 1, 1, 0, 0});
}

static void the_release_comes_from_a_raster_of_its_own(void **state)
{
    (void)state;
    write_file("release", "ncols 3\nnrows 1\nxllcorner 5\nyllcorner 5\ncellsize 10\n"
                          "nodata_value -1\n2 4 -1\n");
    assert_thickness(CUT(.release = "release"), (double[]){1, 3, 2, 0, 0});
    REFUSED("leave out --thickness", .release = "release", .thickness = 1);

    GDALClose(make_tiff("utm.tif", "EPSG:32632", EAST, NORTH, 10));
    GDALClose(make_tiff("globe.tif", "EPSG:4326", 9, 45, 1e-4));
    write_file("path", LINE("[9,45],[9,45.001]"));
    const Station *s = CUT(.dem = "utm.tif", .release = "globe.tif");
    assert_near(s[10].h, 1000 - 2e4 * 100 / 0.9996 / MERIDIAN, 1e-3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(every_form_of_a_grid_gives_the_same_heights),
        TEST(damaged_grids_are_refused),
        TEST(heights_are_bilinear_along_a_bent_path),
        TEST(every_form_of_a_path_gives_the_same_profile),
        TEST(bad_paths_are_refused),
        TEST(no_data_is_found_where_it_counts),
        TEST(several_lines_need_a_choice),
        TEST(an_uphill_path_is_noticed_and_can_be_reversed),
        TEST(smoothing_spreads_a_bump_and_keeps_a_plane),
        TEST(a_path_in_another_system_is_reprojected),
        TEST(degrees_are_never_taken_for_metres),
        TEST(a_stretched_map_is_measured_on_the_globe),
        TEST(feet_and_scaled_heights_become_metres),
        TEST(the_release_comes_from_polygons),
        TEST(polygons_keep_their_own_system),
        TEST(the_release_comes_from_a_raster_of_its_own),
    };
    source_start();
    return run_in_folder(tests);
}
