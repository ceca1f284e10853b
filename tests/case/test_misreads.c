/* Tables and formulas that could be read in more than one way. */
#include "cases.h"

#include "case/field.h"

#define PATH_CASE                                          \
    "domain: {cells: 10}\nterrain: {bed: {file: t.csv}}\n" \
    "initial: {h: 1}\nmaterial: {mu_s: 0.4}\ntime: {end: 1}\n"
#define FROM_TABLE "initial.h={file: t.csv}"

static Case *read_path(const char *table, const char *sets)
{
    write_file("t.csv", table);
    return make_case(PATH_CASE, sets);
}

/* Null stands for no warning at all. */
static void assert_doubt(const Case *c, const char *doubt, const char *input)
{
    if (doubt ? !strstr(c->warnings, doubt) : c->warnings[0] != '\0')
        stop("the warnings \"%s\" are not like \"%s\", from:\n%s", c->warnings, doubt ? doubt : "",
             input);
}

#define ROWS "0,800\n1250,100\n"
static const double FOOT = 0.3048;

static void a_bed_is_read_in_its_columns_and_units(void **state)
{
    (void)state;
    static const struct {
        const char *table, *sets;
        double x_unit, z_unit;
        const char *doubt;
    } rows[] = {
        {"OBJECTID,FIRST_DIST,FIRST_Z,SEC_DIST\n1,0,800,0\n2,1250,100,0\n", "", 1, 1, NULL},
        {"fid,cng_(meters),SAMPLE_1\n\"1\",0,800\n\"2\",1250,100\n", "", 1, 1, NULL},
        {"\"\",\"s\",\"z\"\n\"1\",0,800\n\"2\",1250,100\n", "", 1, 1, NULL},
        {"\"s\" \"z\"\n\"1\" 0 800\n\"2\" 1250 100\n", "", 1, 1, NULL},
        {"Entfernung [m];Seehöhe [m ü. A.]\n0;800\n1250;100\n", "", 1, 1, NULL},
        {"Station,Elevation\n0+000,800\n1+250,100\n", "", 1, 1, NULL},
        {"0+000.00 800\n1+250.00 100\n", "", 1, 1, NULL},
        {"Station (ft),Elevation (ft)\n0+00,800\n12+50,100\n", "", FOOT, FOOT, NULL},
        {"Station,Elevation\n0+00,800\n12+50,100\n", "", 1, 1, "usually in feet"},
        {"n,along,up\n1,0,800\n2,1250,100\n", "terrain.bed={file: t.csv, x: along, column: up}", 1,
         1, NULL},
        {"7,0,800\n8,1250,100\n", "terrain.bed={file: t.csv, x: 2, column: 3}", 1, 1, NULL},
        {"x,y,s,z\n7,9,0,800\n6,8,1250,100\n", "terrain.bed={file: t.csv, x: s}", 1, 1, NULL},
        {"\"Distance..km.\",\"Elevation..m.\"\n" ROWS, "", 1000, 1, NULL},
        {"X,Graphic Profile 1\n" ROWS, "", 1, 1, NULL},
        {"x,z,note\n-,-,\n0,800,a\n1250,100,b\n", "", 1, 1, NULL},
        {"Foot\nx,z\n" ROWS, "", 1, 1, NULL},
        {"# MM\nx,z\n" ROWS, "", 1, 1, "names the unit mm"},
        {"x,z\n0,9000\n1250,100\n", "", 1, 1, "8900 m in height over only 1250 m"},
        {"0,800,40\n1250,100,10\n", "", 1, 1, "column 3 looks more like a height"},
        {"# units: ft\nx,z\n" ROWS, "", FOOT, FOOT, NULL},
        {"All values in feet\n" ROWS, "", FOOT, FOOT, NULL},
        {"x,z\n" ROWS "# units: ft\n", "", FOOT, FOOT, NULL},
        {"# Units: US survey feet\nx,z\n" ROWS, "", 1200.0 / 3937, 1200.0 / 3937, NULL},
        {"# x in km, z in m\nx,z\n" ROWS, "", 1000, 1, NULL},
        {"# units: ft\nx (m),z (m)\n" ROWS, "", 1, 1, NULL},
        {"# starts 3 km from the road\nx,z\n" ROWS, "", 1, 1, NULL},
        {"# converted from feet by the county\nx,z\n" ROWS, "", 1, 1, "t.csv:1: names the unit ft"},
        {"x,z (ft)\n" ROWS, "", 1, FOOT, "names the unit ft"},
        {"x,z,unit\n0,800,ft\n1250,100,ft\n", "", 1, 1, "names the unit ft"},
        {"0,800,2400\n1250,100,1900\n", "", 1, 1, "column 3 looks more like a height"},
    };
    for (size_t i = 0; i < COUNT(rows); i++) {
        Case *c = read_path(rows[i].table, rows[i].sets);
        const Curve bed = profile_curve(c->fields->bed.profile);
        if (bed.x[1] != 1250 * rows[i].x_unit || bed.y[1] != 100 * rows[i].z_unit)
            stop("ends at %g, %g, from:\n%s", bed.x[1], bed.y[1], rows[i].table);
        assert_doubt(c, rows[i].doubt, rows[i].table);
        case_free(c);
    }
}

static void what_is_no_profile_is_refused(void **state)
{
    (void)state;
    static const char *const rows[][3] = {
        {"650000,5200000,800\n650240,5199820,590\n", FROM_TABLE,
         "t.csv:1: 5200000 looks like a map coordinate ... talus profile"},
        {"11.301 47.201 800\n11.305 47.203 590\n", "", "47.201 looks like a map coordinate"},
        {"x,y\n650000,5200000\n650240,5199820\n", "", "looks like a map coordinate"},
        {"x,y,z\n7,9,800\n6,8,100\n", "", "are map coordinates ... x: NAME"},
        {"along,z\n" ROWS, "", "no column is named x, among along, z ... x: NAME"},
        {"x,up\n" ROWS, "", "no column is named z ... column: NAME"},
        {"x,z\n" ROWS, "terrain.bed={file: t.csv, x: z}", "would be both x and z"},
        {"x,z\n0+00,800\n1+250,100\n", "", "t.csv:3: x: the station 1+250 has 3 digits"},
        {"x,a,z,h\n5,0,800,1\n6,1250,100,1\n", "terrain.bed={file: t.csv, x: a}; " FROM_TABLE,
         "add x: a here too"},
    };
    for (size_t i = 0; i < COUNT(rows); i++) {
        Case *c = NULL;
        TalusError error;
        write_file("t.csv", rows[i][0]);
        assert_refused(try_case(MPI_COMM_SELF, PATH_CASE, rows[i][1], &c, &error), &error,
                       rows[i][2]);
    }
}

static void a_blank_thickness_is_none(void **state)
{
    (void)state;
    Case *c = read_path("x,z,h\n0,9,\n1,8,2\n2,7,2\n3,6,\n4,5\n", FROM_TABLE);
    assert_doubt(c, NULL, "");
    assert_near(sample(c)->volume, 4, 1e-12);
    c = read_path("x,z,h\n0,9,\n1,8,2\n2,7,\n3,6,2\n4,5,\n", FROM_TABLE);
    assert_doubt(c, "t.csv:4: a blank between two thicknesses", "");
    case_free(c);
}

static void the_chosen_x_is_in_the_resolved_case(void **state)
{
    (void)state;
    Case *c = read_path("x,a,z\n5,0,800\n600,1250,100\n", "terrain.bed={file: t.csv, x: a}");
    char *yaml = case_to_yaml(c);
    Case *again = make_case(yaml, "");
    assert_near(again->domain.x_max, 1250, 0);
    case_free(again);
    case_free(c);
    free(yaml);
}

static void map_columns_never_stop_a_run(void **state)
{
    (void)state;
    static const char *const faulty[] = {"1250,100,0,,\n", "1250,100,0\n", "1250,100,0,NA,NA\n",
                                         "1250,100,0,-9999,-9999\n"};
    for (size_t i = 0; i < COUNT(faulty); i++) {
        Words table = {"x,z,h,map_x,map_y\n0,800,1,650000,5200000\n"};
        words_append(&table, "%s", faulty[i]);
        Case *c = read_path(table.text, FROM_TABLE);
        assert_false(case_has_map_line(c));
        assert_doubt(c, "the result has no map coordinates", table.text);
        case_free(c);
    }
    static const char sound[] = "x,z,h,map_x,map_y\n0,800,1,7000,50\n1250,100,0,6000,50\n";
    Case *c = read_path(sound, "terrain.bed={file: t.csv, x: map_x}");
    assert_true(case_has_map_line(c));
    case_free(c);

    c = read_path(sound, FROM_TABLE);
    const CaseFields *f = c->fields;
    assert_near(case_map_position(c, case_model_x(c, 625), 0), 6500, 1e-9);
    const Curve others[] = {profile_curve(f->h.profile), profile_curve(f->map[0]),
                            profile_curve(f->map[1])};
    for (size_t i = 0; i < COUNT(others); i++) /* one x for all of a file's columns */
        assert_ptr_equal(others[i].x, profile_curve(f->bed.profile).x);
    case_free(c);
}

static void any_number_but_zero_is_true(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        double value;
    } rows[] = {{"a && 1", 1},        {"a || 0", 1},           {"0.1&&-0.1", 1},
                {"1e10 && a", 1},     {"a && 0", 0},           {"a || a && 0", 1},
                {"0 && a || 0", 0},   {"a < 1 && a > 0.6", 0}, {"a && a ? 3 : 4", 3},
                {"x*0 + (a && a)", 1}};
    char *names[] = {(char[]){"a"}};
    const Parameters parameters = {1, names, (double[]){0.5}, false};
    for (size_t i = 0; i < COUNT(rows); i++) {
        Formula *formula = NULL;
        TalusError error;
        assert_ok(formula_compile(rows[i].text, &parameters, &formula, &error), &error);
        assert_near(formula_at(formula, 2), rows[i].value, 0);
        formula_free(formula);
    }
}

static void an_angle_is_converted_once(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"parameters.delta=22*deg", "material.mu_s takes delta in degrees; write 22"},
        {"parameters.delta=22*deg; material.mu_s=tan((delta + 2)*pi/180)", "takes delta in"},
        {"parameters.delta=22*deg; material.mu_s=tan(deg * delta)", "takes delta in"},
        {"material.mu_s=22*deg", "is an angle, but this is a coefficient; write tan(22*deg)"}};
    for (size_t i = 0; i < COUNT(rows); i++) {
        Case *c = NULL;
        TalusError error;
        assert_refused(try_case(MPI_COMM_SELF, COLLAPSE, rows[i][0], &c, &error), &error,
                       rows[i][1]);
    }
    Case *c = make_case(COLLAPSE, "parameters.delta=22*deg; material.mu_s=tan(delta + 2*deg); "
                                  "terrain.slope=delta/deg");
    assert_near(c->material.mu_s, tan(24 * DEGREE), 1e-15);
    case_free(c);
}

static void a_point_for_thousands_is_doubted(void **state)
{
    (void)state;
    Case *c = make_case(COLLAPSE, "material.friction=voellmy; material.xi=1.500; "
                                  "material.density=1.800");
    assert_doubt(c, "material.xi is only 1.5 m/s², as if 1500 were meant", "");
    assert_doubt(c, "as if 1800 were meant", "");
    case_free(c);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bed_is_read_in_its_columns_and_units),
        cmocka_unit_test(what_is_no_profile_is_refused),
        cmocka_unit_test(a_blank_thickness_is_none),
        cmocka_unit_test(the_chosen_x_is_in_the_resolved_case),
        cmocka_unit_test(map_columns_never_stop_a_run),
        cmocka_unit_test(any_number_but_zero_is_true),
        cmocka_unit_test(an_angle_is_converted_once),
        cmocka_unit_test(a_point_for_thousands_is_doubted),
    };
    return run_in_folder(tests);
}
