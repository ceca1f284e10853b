/* Map cases from formulas and from prepared maps. tests/e2e/test_prepare.py has those that need
 * GDAL. */
#include "maps.h"

#include <fcntl.h>
#include <sys/stat.h>

static double volume(const Case *c)
{
    double sum = 0;
    for (int64_t i = 0; i < c->mesh.cells; i++)
        sum += c->map->h[i];
    return sum * c->mesh.dx * c->mesh.dx;
}

static void assert_each_refused(const char *yaml, const char *const rows[][2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        Case *c = NULL;
        TalusError error;
        assert_refused(try_case(MPI_COMM_SELF, yaml, rows[i][0], &c, &error), &error, rows[i][1]);
    }
}

static void a_map_has_defaults_of_its_own(void **state)
{
    (void)state;
    Case *c = make_case(CYLINDER, "output.gauges=[[0.5, -1], [0, 1/4]]");
    assert_true(c->model.coordinates == COORDINATES_TERRAIN && case_is_damped(c));
    assert_true(c->domain.left == END_OPEN && c->domain.north == END_OPEN);
    assert_true(c->numerics.solver == SOLVER_MULTIGRID && c->numerics.stages == 1);
    assert_true(c->time.cfl == 0.9 && c->time.rest_fraction == 1e-3 && c->output.every == 0.1);
    assert_true(c->output.front_thickness == 0.02 && c->output.speed_thickness == 0.01);
    assert_true(c->output.gauges_model_x[0] == 0.5 && c->output.gauges_y[1] == 0.25);
    assert_true(c->mesh.cells == 256 && !c->map->u && !c->map->v && !c->map->w);
    case_free(c);

    write_prepared(8, 3, "polygons");
    c = make_case(PREPARED, "");
    assert_true(c->model.pressure == PRESSURE_HYDROSTATIC &&
                c->initial.measured == MEASURED_NORMAL);
    assert_true(c->terrain.frame == FRAME_WORLD && c->terrain.survey_spacing == 4);
    assert_true(c->output.front_thickness == 0.1 && c->domain.x_max == 116 &&
                c->domain.y_max == 206);
    case_free(c);
}

static Precision precision_of(const char *yaml, const char *setting)
{
    Case *c = make_case(yaml, setting);
    const Precision precision = c->numerics.precision;
    case_free(c);
    return precision;
}

static void only_real_ground_with_friction_is_mixed_unless_asked(void **state)
{
    (void)state;
    write_prepared(8, 3, "polygons");
    assert_int_equal(precision_of(PREPARED, ""), PRECISION_MIXED);
    assert_int_equal(precision_of(PREPARED, "numerics.precision=double"), PRECISION_DOUBLE);
    assert_int_equal(precision_of(PREPARED, "material.friction=none"), PRECISION_DOUBLE);
    assert_int_equal(precision_of(PREPARED, "model.coordinates=cartesian"), PRECISION_DOUBLE);
    assert_int_equal(precision_of(CYLINDER, ""), PRECISION_DOUBLE);
    assert_int_equal(precision_of(CYLINDER, "numerics.precision=mixed"), PRECISION_MIXED);
    char local[1024];
    (void)snprintf(local, sizeof local, "%smodel: {coordinates: local}\n", CYLINDER);
    const char *const rows[][2] = {
        {"numerics.precision=mixed", "mixed needs coordinates that follow"}};
    assert_each_refused(local, rows, COUNT(rows));
}

static void damping_is_doubted_only_where_it_is_asked_for_in_vain(void **state)
{
    (void)state;
    write_prepared(8, 3, "polygons");
    Case *c = make_case(PREPARED, "model.damping=true");
    assert_non_null(strstr(c->warnings, "model.damping has no effect"));
    char *yaml = case_to_yaml(c);
    case_free(c);
    c = make_case(yaml, "");
    assert_null(strstr(c->warnings, "damping"));
    case_free(c);
    free(yaml);
}

static void a_cell_is_the_mean_of_a_formula(void **state)
{
    (void)state;
    Case *c = make_case(CYLINDER, "terrain.bed=x^3 + x*y^2; initial.h=0.1 + 0*x*y; initial.v=y");
    const double third = 0.125 * 0.125 / 12;
    for (int j = 0; j < 16; j++)
        for (int i = 0; i < 16; i++) {
            const double x = map_x(c, i), y = map_y(c, j);
            assert_near(c->map->bed[16 * j + i], x * x * x + 4 * x * third + x * y * y, 1e-15);
            assert_near(c->map->h[16 * j + i], 0.1, 0);
            assert_near(c->map->v[16 * j + i], y, 1e-15);
        }
    case_free(c);
}

/* By strips, in each of which the circle's height is exact. */
static double share_in_circle(double x, double y, double side)
{
    enum { STRIPS = 2000 };
    double sum = 0;
    for (int k = 0; k < STRIPS; k++) {
        const double at = x + side * ((k + 0.5) / STRIPS - 0.5),
                     half = sqrt(fmax(0.3 - at * at, 0));
        sum += fmax(fmin(y + side / 2, half) - fmax(y - side / 2, -half), 0);
    }
    return sum / STRIPS / side;
}

static void a_sharp_edge_is_cut_by_area(void **state)
{
    (void)state;
    Case *c = make_case(CYLINDER, "");
    const double *h = c->map->h;
    for (int j = 0; j < 16; j++)
        for (int i = 0; i < 16; i++) {
            assert_near(h[16 * j + i] / 2, share_in_circle(map_x(c, i), map_y(c, j), 0.125), 0.01);
            assert_true(h[16 * j + i] == h[16 * i + j] && h[16 * j + i] == h[16 * j + 15 - i]);
        }
    assert_near(volume(c) / (2 * 0.3 * acos(-1)), 1, 1e-3);
    case_free(c);
    for (int k = 0; k < 40; k++) {
        const Words sets = words_format("initial.h=y <= %g ? 1 : 0", k / 320.0);
        c = make_case(CYLINDER, sets.text);
        assert_near(c->map->h[128], k / 40.0, k ? 0.01 : 0);
        case_free(c);
    }
}

static void a_lake_is_level_to_its_shore(void **state)
{
    (void)state;
    static const char *const lakes[] = {
        "terrain.slope=10; terrain.bed=x^2 + y^2; initial.surface=0.5",
        "model.coordinates=local; terrain.slope=10; terrain.bed=x^2 + y^2; initial.surface=0.5 + "
        "x*tan(10*deg)"};
    for (size_t k = 0; k < COUNT(lakes); k++) {
        Case *c = make_case(CYLINDER, lakes[k]);
        assert_true(c->map->lake == (k == 0));
        for (int i = 0; i < 256; i++) {
            const double level = 0.5 + map_x(c, i % 16) * tan(c->tilt);
            assert_near(c->map->h[i], fmax(level - c->map->bed[i], 0), k ? 1e-15 : 0);
        }
        case_free(c);
    }
    Case *c = make_case(CYLINDER,
                        "terrain.bed=1; initial.surface=x^2 + y^2 < 0.3 ? 3 : 0; initial.scale=2");
    assert_near(volume(c) / (4 * 0.3 * acos(-1)), 1, 1e-3);
    case_free(c);
}

static void assert_loads_again(Case *c, const char *change, const char *message)
{
    char *yaml = case_to_yaml(c);
    Case *again = make_case(yaml, ""), *other = make_case(yaml, change);
    char *second = case_to_yaml(again);
    TalusError error;
    assert_string_equal(yaml, second);
    assert_memory_equal(c->map->h, again->map->h, (size_t)c->mesh.cells * sizeof(double));
    assert_ok(case_compare(again, yaml, "", &error), &error);
    assert_refused(case_compare(other, yaml, "", &error), &error, message);
    free(yaml);
    free(second);
    case_free(c);
    case_free(again);
    case_free(other);
}

static void a_stored_map_is_the_same_case(void **state)
{
    (void)state;
    Case *c = make_case(CYLINDER,
                        "domain.dx=0.3; output.gauges=[[0, 0.5]]; output.path=[[0, 0], [1, 1]]");
    assert_non_null(strstr(c->warnings, "domain.y_max is moved to 1.1"));
    assert_loads_again(c, "output.gauges=[[0, 0.6]]",
                       "output.gauges was [[0, 0.5]] and is now [[0, 0.6]]");
    write_prepared(8, 3, "raster");
    assert_loads_again(make_case(PREPARED, "initial.measured=vertical; output.path=p.map"),
                       "initial.measured=normal", "initial.measured was vertical");
}

static void y_is_a_parameter_on_a_profile_alone(void **state)
{
    (void)state;
    static const char *const yaml = "parameters: {y: 2}\ndomain: {x_min: 0, x_max: 1, dx: 0.5}\n"
                                    "initial: {h: y + 0*x}\ntime: {end: 1}\n";
    assert_near(sample(make_case(yaml, ""))->h[1], 2, 0);
    static const char *const rows[][2] = {
        {"domain.y_min=0; domain.y_max=1", "parameters.y: y is a coordinate"}};
    assert_each_refused(yaml, rows, COUNT(rows));
}

static void each_kind_refuses_what_is_not_its_own(void **state)
{
    (void)state;
    static const char *const on_map[][2] = {
        {"domain.cells=9", "domain.cells: only a profile ... domain.dx"},
        {"material.wall_mu=0.2", "material.wall_mu: only a profile"},
        {"numerics.order=1", "numerics.order: 1 is only for a profile ... use 2"},
        {"numerics.stages=2", "2 is only for a profile ... use 1"},
        {"numerics.reconstruction=quartic", "quartic is only for a profile"},
        {"numerics.solver=cyclic", "cyclic is only for a profile ... multigrid or petsc"},
        {"domain.dx=null", "domain.dx: missing"},
        {"domain.y_max=null", "domain.y_max: missing"},
        {"domain.y_max=-1", "-1 is not above domain.y_min"},
        {"domain.dx=1e-5", "makes 4e+10 cells"},
        {"domain.dx=3", "longer than the domain"},
        {"initial.h=y - 0.5", "initial.h: the thickness is negative ... x = -0.9375, y = -0.9375"},
        {"initial.v=sqrt(0.5 - y)", "initial.v: not finite near x = -0.9375, y = 0.5625"},
        {"initial.h=0", "no mass ... y = -1 to 1"},
        {"time.end=y", "only a field may depend on x or y"},
        {"output.gauges=[0.5, 1]", "[[x, y], [x, y]]"},
        {"output.gauges=[[0, 2]]", "[0, 2] is outside the map"},
        {"output.path=[[0, 0]]", "output.path: has no length"},
        {"output.path=[[5, 5], [6, 6]]", "output.path: lies outside the map"},
        {"output.path.reverse=true", "output.path: {file: PATH, reverse: VALUE}"},
        {"terrain.frame=world; model.coordinates=local; terrain.slope=5", "is not rotated"},
        {"model.coordinates=local; initial.measured=normal", "normal applies only to"},
        {"terrain.bed=dem.tif", "write {file: dem.tif}"},
        {"initial.h={file: a.shp, valeu: 1}", "did you mean value?"},
        {"initial.h={file: a.shp, value: 1, column: d}", "both value and column"},
        {"initial.h={file: a.shp, value: 1}", "initial.h: a.shp: cannot be opened"},
        {"initial.u={file: a.tif, unit: ft}", "unknown key unit"},
    };
    static const char *const on_profile[][2] = {
        {"domain.north=wall", "domain.north: only a map"},
        {"initial.v=1", "initial.v: only a map"},
        {"output.path=a.shp", "output.path: only a map"},
        {"numerics.solver=multigrid", "multigrid is only for a map ... cyclic or petsc"},
        {"initial.h=y", "unknown name y"},
    };
    assert_each_refused(CYLINDER, on_map, COUNT(on_map));
    assert_each_refused(COLLAPSE, on_profile, COUNT(on_profile));
}

static void a_bed_is_a_raster_only_if_it_is_no_profile(void **state)
{
    (void)state;
    static const struct {
        const char *name, *text;
        bool map;
    } files[] = {
        {"a.txt", "\xef\xbb\xbf# hill\r\nNROWS\t2\r\nNCOLS 2\r\n", true},
        {"a.dat", "II*", true},
        {"a.TIF", "damaged", true},
        {"a.txt", "0 0 9\n5 0 8\n0 5 7\n5 5 6\n", true},
        {"a.csv", "x;y;z\n0;0;9,5\n0;5;8\n5;0;7\n5;5;6\n", true},
        {"a.csv", "id,x,y,z\n1,0,0,9\n2,5,0,8\n3,0,5,7\n4,5,5,6\n", true},
        {"a.xyz", "0 9 1\n5 9 1\n10 7 0\n15 7 0\n", false},
        {"a.asc", "0 9\n5 8\n", false},
        {"a.map", "x,z\n0,9\n5,8\n", false},
        {"a.csv", "h,x,z\n0,0,9\n1,0,9\n1,5,8\n0,5,8\n", false},
        {"a.csv", "x,z,h\n0,9,0\n5,9,0\n3,8,1\n9,8,1\n", false}, /* a profile that doubles back */
    };
    for (size_t i = 0; i < COUNT(files); i++) {
        write_bytes(files[i].name, files[i].text,
                    strlen(files[i].text) + (files[i].text[0] == 'I'));
        const Words yaml = words_format("terrain: {bed: {file: %s}}", files[i].name);
        CaseSource *source = NULL;
        TalusError error;
        bool map = false;
        assert_ok(case_source_parse("case.yaml", yaml.text, &source, &error), &error);
        assert_ok(case_source_is_map(MPI_COMM_SELF, source, &map, &error), &error);
        if (map != files[i].map)
            stop("file %zu is taken for a %s", i, map ? "map" : "profile");
        case_source_free(source);
    }
}

static void no_data_holds_no_mass(void **state)
{
    (void)state;
    write_prepared(8, 3, "polygons");
    Case *c = make_case(PREPARED, "initial.scale=2");
    assert_true(isnan(c->map->bed[8]) && c->map->h[8] == 0 && c->map->h[9] == 2);
    assert_non_null(strstr(c->warnings, "25% of the release is where the terrain has no data"));
    case_free(c);
    c = make_case(PREPARED, "initial.surface=4");
    assert_near(volume(c), 4 * (3 + 2 + 1), 0);
    assert_null(strstr(c->warnings, "no data"));
    case_free(c);
}

static void a_prepared_map_is_taken_as_it_is(void **state)
{
    (void)state;
    write_prepared(8, 3, "raster");
    write_file("other.asc", "");
    static const char *const rows[][2] = {
        {"", "initial.measured: missing"},
        {"initial.h=x < 102 ? 1 : 0", "the whole release is where the terrain has no data"},
        {"initial.h=1; output.gauges=[[101, 203]]", "[101, 203] is where the terrain has no data"},
        {"domain.dx=1", "domain.dx: 1 is not the prepared map's, which is 2"},
        {"domain.x_max=110", "domain.x_max: 110 is not the prepared map's"},
        {"domain.cells=9", "the bed is a terrain grid ... talus profile"},
        {"initial.h={file: p.map, value: 2}", "value cannot change a prepared map"},
        {"initial.h={file: other.asc}", "a prepared map must be its only file"},
        {"initial.h={file: p.map, digest: ab}", "p.map gives other values"},
        {"initial.u={file: p.map}", "initial.u: ... p.map was prepared without it"},
        {"output.gauges=p.map", "output.gauges: ... p.map was prepared without it"},
    };
    assert_each_refused(PREPARED, rows, COUNT(rows));
}

static void a_damaged_or_newer_map_is_refused(void **state)
{
    (void)state;
    enum { HEADER = 24 + 2 * 24 * 8 };
    static const struct {
        int at;
        const char *bytes, *message; /* without bytes, the file ends there */
    } faults[] = {
        {10, "2", "version 2, newer than this Talus"},
        {10, "x", "is damaged: it does not begin"},
        {23, "\xff", "is damaged: it has no header"},
        {100, "\x01", "is damaged: its values do not match"},
        {HEADER + 23, "9", "is damaged: a field lies outside"},
        {HEADER + 12, "0", "is damaged: its header"},
        {HEADER + 50, NULL, "is damaged: its header"},
        {200, NULL, "terrain.bed: ... p.map: is damaged: it is cut short ... talus prepare"},
        {12, NULL, "is damaged: it is cut short"},
    };
    for (size_t i = 0; i < COUNT(faults); i++) {
        write_prepared(8, 3, "polygons");
        const int file = open("p.map", O_WRONLY);
        assert_true(faults[i].bytes ? pwrite(file, faults[i].bytes, 1, faults[i].at) == 1
                                    : ftruncate(file, faults[i].at) == 0);
        assert_int_equal(close(file), 0);
        const char *const row[][2] = {{"", faults[i].message}};
        assert_each_refused(PREPARED, row, 1);
    }
}

static void a_profile_is_smoothed_over_the_survey_that_it_names(void **state)
{
    (void)state;
    static const struct {
        const char *comment;
        int rows;
        double spacing;
    } tables[] = {{"", 60, 2},
                  {"# survey_spacing: 5\n", 60, 5},
                  {"# survey_spacing: 0.5\n", 60, 2},
                  {"# survey_spacing: 2.5,,\r\n", 9, 2.5},
                  {"", 9, 0}};
    for (size_t k = 0; k < COUNT(tables); k++) {
        FILE *file = fopen("p.csv", "w");
        if (!file)
            stop("cannot write p.csv");
        for (int i = 0; i < tables[k].rows; i++)
            (void)fprintf(file, "%d,%d\n", 2 * i, -i);
        assert_true(fputs(tables[k].comment, file) >= 0 && fclose(file) == 0);
        Case *c = make_case("model: {coordinates: terrain}\nterrain: {bed: {file: p.csv}}\n"
                            "domain: {dx: 1}\ninitial: {h: 1}\ntime: {end: 1}\n",
                            "");
        assert_near(c->terrain.survey_spacing, tables[k].spacing, 0);
        case_free(c);
    }
}

/* A script in place of the companion counts its starts, and answers with a map made here. */
static void a_source_starts_the_companion_once_for_the_same_files(void **state)
{
    (void)state;
    write_prepared(8, 3, "polygons");
    write_file("dem.tif", "");
    assert_true(mkdir("libexec", 0700) == 0 && mkdir("libexec/talus", 0700) == 0);
    write_file("libexec/talus/profile", "#!/bin/sh\nprintf x >>starts\ncat p.map\n");
    assert_true(chmod("libexec/talus/profile", 0700) == 0 && setenv("TALUS_PREFIX", ".", 1) == 0);
    static const struct {
        const char *key, *value;
        int starts;
    } steps[] = {{"material.mu_s", "0.3", 1},
                 {"material.mu_s", "0.4", 1},
                 {"initial.scale", "2", 1},
                 {"parameters.d", "2", 2},
                 {"domain.dx", "2", 3}};
    CaseSource *source = NULL;
    TalusError error;
    assert_ok(case_source_parse("case.yaml",
                                "parameters: {d: 1}\nterrain: {bed: {file: dem.tif}}\n"
                                "initial: {h: {file: dem.tif, elsewhere: d}}\ntime: {end: 1}\n",
                                &source, &error),
              &error);
    for (size_t i = 0; i < COUNT(steps); i++) {
        Case *c = NULL;
        struct stat starts = {0};
        assert_ok(case_source_set(source, steps[i].key, steps[i].value, &error), &error);
        assert_ok(case_resolve(MPI_COMM_SELF, source, &c, &error), &error);
        assert_true(stat("starts", &starts) == 0 && starts.st_size == steps[i].starts);
        assert_near(c->map->h[1], c->initial.scale, 0);
        case_free(c);
    }
    case_source_free(source);
    assert_true(unsetenv("TALUS_PREFIX") == 0 && remove("libexec/talus/profile") == 0 &&
                remove("libexec/talus") == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_map_has_defaults_of_its_own),
        cmocka_unit_test(only_real_ground_with_friction_is_mixed_unless_asked),
        cmocka_unit_test(damping_is_doubted_only_where_it_is_asked_for_in_vain),
        cmocka_unit_test(a_cell_is_the_mean_of_a_formula),
        cmocka_unit_test(a_sharp_edge_is_cut_by_area),
        cmocka_unit_test(a_lake_is_level_to_its_shore),
        cmocka_unit_test(a_stored_map_is_the_same_case),
        cmocka_unit_test(y_is_a_parameter_on_a_profile_alone),
        cmocka_unit_test(each_kind_refuses_what_is_not_its_own),
        cmocka_unit_test(a_bed_is_a_raster_only_if_it_is_no_profile),
        cmocka_unit_test(no_data_holds_no_mass),
        cmocka_unit_test(a_prepared_map_is_taken_as_it_is),
        cmocka_unit_test(a_damaged_or_newer_map_is_refused),
        cmocka_unit_test(a_profile_is_smoothed_over_the_survey_that_it_names),
        cmocka_unit_test(a_source_starts_the_companion_once_for_the_same_files),
    };
    return run_in_folder(tests);
}
