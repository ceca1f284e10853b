/* The path of a map from GIS files, through the companion and into a case. */
#define _XOPEN_SOURCE 700 // NOLINT: for realpath

#include "case/maps.h"

#include <limits.h>

#include "base/file.h"

#define SITE                                                  \
    "parameters: {rough: 0.4}\n"                              \
    "terrain: {bed: {file: dem.asc}}\n"                       \
    "initial: {h: {file: zones.csv, value: 2}}\n"             \
    "material: {friction: voellmy, xi: 1000, density: 300}\n" \
    "time: {end: 20}\n"
#define GRID(size) \
    "ncols 4\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize " #size "\nNODATA_value -7\n"

static TalusError error;
static char build[PATH_MAX]; /* the folder above libexec */

/* Cells of 10 m, of which the north-east one has no data. The zones cover 1.5 cells of the south
 * row, and a quarter of one of the north. */
static int write_site(void **state)
{
    (void)state;
    write_file("dem.asc", GRID(10) "4 3 2 -7\n4 3 2 1\n");
    write_file("zones.csv", "name,mu_s,xi,delay,thickness,earthworks,wkt\n"
                            "south,0.2,500,3,1,4,\"POLYGON((0 0,15 0,15 10,0 10,0 0))\"\n"
                            "north,0.6,2000,7,3,-2,\"POLYGON((20 10,25 10,25 15,20 15,20 10))\"\n");
    return setenv("TALUS_PREFIX", build, 1);
}

static void assert_cells(const double *values, const double wanted[8])
{
    for (int k = 0; k < 7; k++)
        assert_near(values[k], wanted[k], 1e-13 * fabs(wanted[k]));
}
#define CELLS(values, ...) assert_cells(values, (const double[8]){__VA_ARGS__})

static void assert_stored_is_same(const Case *c)
{
    char *yaml = case_to_yaml(c);
    Case *again = make_case(yaml, "");
    assert_ok(case_compare(again, yaml, "", &error), &error);
    char *second = case_to_yaml(again);
    assert_string_equal(second, yaml);
    free(yaml), free(second), case_free(again);
}

static void the_smaller_of_two_zones_lies_on_top(void **state)
{
    (void)state;
    for (int sticks_out = 0; sticks_out < 2; sticks_out++) {
        write_file("nested.csv",
                   sticks_out ? "mu_s,wkt\n0.15,\"POLYGON((10 -10,20 -10,20 10,10 10,10 -10))\"\n"
                                "0.3,\"POLYGON((0 0,40 0,40 20,0 20,0 0))\"\n"
                              : "mu_s,wkt\n0.3,\"POLYGON((0 0,40 0,40 20,0 20,0 0))\"\n"
                                "0.15,\"POLYGON((10 0,20 0,20 10,10 10,10 0))\"\n");
        Case *c = make_case(SITE, "material.mu_s={file: nested.csv}");
        CELLS(c->map->cover[COVER_MU], 0.3, 0.15, 0.3, 0.3, 0.3, 0.3, 0.3);
        assert_int_equal(strstr(c->warnings, "the 0.15 of the first counts") != NULL, sticks_out);
        case_free(c);
    }
}

static void attributes_are_averaged_as_each_field_needs(void **state)
{
    (void)state;
    Case *c = make_case(SITE, "material.mu_s={file: zones.csv, elsewhere: rough}; "
                              "material.xi={file: zones.csv, elsewhere: 1000}; "
                              "initial.delay={file: zones.csv, elsewhere: 9}; "
                              "terrain.earthworks={file: zones.csv}; "
                              "terrain.forest={file: zones.csv, value: 0.04}; "
                              "inflow={at: {file: zones.csv}, discharge: [[0, 1], [1, 1]]}");
    CELLS(c->map->cover[COVER_MU], 0.2, 0.3, 0.4, 0.4, 0.4, 0.4, 0.45);
    CELLS(c->map->cover[COVER_XI], 500, 2000 / 3.0, 1000, 1000, 1000, 1000, 8000 / 7.0);
    CELLS(c->map->cover[COVER_DELAY], 3, 3, 9, 9, 9, 9, 7);
    CELLS(c->map->cover[COVER_FOREST], 0.04, 0.02, 0, 0, 0, 0, 0.01);
    CELLS(c->map->bed, 8, 5, 2, 1, 4, 3, 1.5);
    assert_non_null(strstr(c->warnings, "keep only -0.5 m of its -2 m near x = 25, y = 15"));
    assert_non_null(strstr(c->warnings, "release lies on terrain.earthworks"));
    assert_true(c->inflow.sources->count == 3 && c->inflow.sources->cells[2] == 6);
    assert_near(c->inflow.sources->shares[2], 1 / 7.0, 1e-15);
    assert_stored_is_same(c);
    case_free(c);
}

static void rasters_are_cut_by_area_and_lines_by_length(void **state)
{
    (void)state;
    write_file("mu.asc", GRID(5) "0.1 0.3 0.5 -7\n0.1 0.3 0.5 -7\n");
    write_file("line.csv", "x,y\n5,5\n25,5\n");
    Case *c =
        make_case(SITE, "material.mu_s={file: mu.asc, elsewhere: 0.7}; "
                        "initial.delay={file: mu.asc}; terrain.erodible={file: mu.asc, unit: cm}; "
                        "inflow={at: {file: line.csv}, discharge: [[0, 1], [1, 1]]}");
    const double a = (float)0.1, b = (float)0.3;
    assert_near(c->map->cover[COVER_MU][0], (a + b) / 2, 1e-7);
    assert_near(c->map->cover[COVER_MU][1], 0.6, 1e-15);
    assert_near(c->map->cover[COVER_MU][2], 0.7, 0);
    assert_near(c->map->cover[COVER_DELAY][1], 0.5, 0);
    assert_near(c->map->cover[COVER_ERODIBLE][1], 0.0025, 1e-15);
    assert_true(c->inflow.sources->count == 3);
    assert_near(c->inflow.sources->shares[1], 0.5, 1e-15);
    assert_stored_is_same(c);
    case_free(c);
}

static Case *resolve_with(CaseSource *source, const char *key, const char *value)
{
    Case *c = NULL;
    assert_ok(case_source_set(source, key, value, &error), &error);
    assert_ok(case_resolve(MPI_COMM_SELF, source, &c, &error), &error);
    return c;
}

static void members_change_values_and_features_without_gdal(void **state)
{
    (void)state;
    CaseSource *source = NULL;
    json_t *features = NULL;
    assert_ok(case_source_parse("case.yaml", SITE, &source, &error), &error);
    case_free(
        resolve_with(source, "material.mu_s", "{file: zones.csv, value: rough, elsewhere: 0}"));
    assert_int_equal(setenv("TALUS_PREFIX", ".", 1), 0);
    assert_ok(case_source_features(MPI_COMM_SELF, source, "initial.h", &features, &error), &error);
    assert_int_equal(json_array_size(features), 2);
    assert_string_equal(json_string_value(json_object_get(json_array_get(features, 1), "name")),
                        "north");
    json_decref(features);
    Case *first = resolve_with(source, "material.mu_s.elsewhere", "rough/2");
    CELLS(first->map->h, 2, 1);
    CELLS(first->map->cover[COVER_MU], 0.4, 0.3, 0.2, 0.2, 0.2, 0.2, 0.25);
    char *yaml = case_to_yaml(first);
    Case *c = resolve_with(source, "initial.h.value", "4");
    assert_refused(case_compare(c, yaml, "", &error), &error, "initial.h.value was 2 and is now 4");
    case_free(c);
    c = resolve_with(source, "initial.h.feature", "2");
    CELLS(c->map->h, 0, 0, 0, 0, 0, 0, 1);
    assert_refused(case_compare(c, yaml, "", &error), &error, "initial.h has changed");
    case_free(c);
    assert_ok(case_source_set(source, "initial.h.feature", "3", &error), &error);
    assert_refused(case_resolve(MPI_COMM_SELF, source, &c, &error), &error,
                   "zones.csv has no polygon that is feature 3; count from 1 to 2");
    assert_int_equal(setenv("TALUS_PREFIX", build, 1), 0);

    /* Another request needs GDAL, and keeps the bed that it has. */
    write_file("dem.asc", GRID(10) "0 0 0 0\n0 0 0 0\n");
    c = resolve_with(source, "initial.h", "{file: zones.csv, feature: 2}");
    CELLS(c->map->h, 0, 0, 0, 0, 0, 0, 0.75);
    CELLS(c->map->bed, 4, 3, 2, 1, 4, 3, 2);
    case_free(c), case_free(first), free(yaml), case_source_free(source);
}

static void bad_files_are_refused_with_their_place(void **state)
{
    (void)state;
    write_file("bad.asc", GRID(10) "1 1 1 1\n1 -0.2 1 1\n");
    write_file("spot.csv", "x,y\n35,15\n");
    static const char *const cases[][2] = {
        {"material.mu_s={file: bad.asc}",
         "material.mu_s ... bad.asc: -0.2 at (15, 5) is out of range"},
        {"material.mu_s={file: zones.csv}",
         "zones.csv has no value for the ground at x = 25, y = 5; add elsewhere"},
        {"material.mu_s={file: zones.csv, column: xi}",
         "zones.csv: feature 1 'south' has 500 for xi, which is out"},
        {"terrain.forest={file: zones.csv}", "zones.csv: has no attribute 'forest' ... name, mu_s"},
        {"material.xi={file: zones.csv, value: 0}", "material.xi: value: 0 is out of range"},
        {"inflow={at: {file: spot.csv}, discharge: [[0, 1], [1, 1]]}",
         "inflow 1 ... spot.csv: the terrain has no data at x = 35, y = 15"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_refused(try_case(MPI_COMM_SELF, SITE, cases[i][0], &(Case *){NULL}, &error), &error,
                       cases[i][1]);
}

int main(int count, char **words)
{
    char *above = file_beside(words[0], "../..");
    const bool found = count > 0 && above && realpath(above, build);
    free(above);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(attributes_are_averaged_as_each_field_needs, write_site),
        cmocka_unit_test_setup(the_smaller_of_two_zones_lies_on_top, write_site),
        cmocka_unit_test_setup(rasters_are_cut_by_area_and_lines_by_length, write_site),
        cmocka_unit_test_setup(members_change_values_and_features_without_gdal, write_site),
        cmocka_unit_test_setup(bad_files_are_refused_with_their_place, write_site),
    };
    return found ? run_in_folder(tests) : 1;
}
