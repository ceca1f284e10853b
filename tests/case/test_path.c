/* The path from formulas and tables. tests/gis/test_path.c has it from GIS files. */
#include "maps.h"

#define FLUME                                                 \
    "domain: {x_min: 0, x_max: 4, dx: 1}\n"                   \
    "material: {friction: voellmy, xi: 1000, density: 300}\n" \
    "time: {end: 10}\n"
#define PILE "initial.h=x < 1.25 ? 1 : 0; "
#define MAP "domain.y_min=0; domain.y_max=2; "
#define FED(at, table) "inflow={at: " at ", discharge: " table "}; "
#define STEADY "[[0, 2], [5, 2]]"

static TalusError error;

/* The same on a profile and in a row of a map. Only `count` cells are compared. */
static void assert_cover(const char *sets, bool map, Cover cover, int count, const double *wanted)
{
    const Words all = words_format("%s" PILE "%s", map ? MAP : "", sets);
    Case *c = make_case(FLUME, all.text);
    double values[4];
    for (Cover other = 0; other < COVERS; other++)
        assert_int_equal(c->covered[other], other == cover);
    if (!map)
        case_sample_cover(c, cover, 0, 4, values);
    for (int i = 0; i < count; i++)
        assert_near(map ? c->map->cover[cover][4 + i] : values[i], wanted[i], 1e-14 * wanted[i]);
    case_free(c);
}

static void cut_cells_average_friction_and_drag_but_not_delay(void **state)
{
    (void)state;
    for (int map = 0; map < 2; map++) {
        assert_cover("material.mu_s=x < 1.5 ? 0.2 : 0.4", map, COVER_MU, 3,
                     (double[]){0.2, 0.3, 0.4});
        assert_cover("material.xi=x < 1.5 ? 500 : 2000", map, COVER_XI, 3,
                     (double[]){500, 800, 2000});
        assert_cover("terrain.forest=0.01", map, COVER_FOREST, 2, (double[]){0.01, 0.01});
        assert_cover("terrain.erodible=x", map, COVER_ERODIBLE, 2, (double[]){0.5, 1.5});
        assert_cover("initial.delay=x < 1.25 ? 3 : 0", map, COVER_DELAY, 2, (double[]){3, 3});
    }
    write_file("t.csv", "x,mu,delay (min)\n0,0.2,0.1\n1.25,0.2,0.1\n");
    assert_cover("material.mu_s={file: t.csv, elsewhere: 0.6}", false, COVER_MU, 3,
                 (double[]){0.2, 0.5, 0.6});
    assert_cover("initial.delay={file: t.csv}", false, COVER_DELAY, 2, (double[]){6, 6});
}

static void a_case_without_a_path_stores_none_of_its_keys(void **state)
{
    (void)state;
    Case *c = make_case(FLUME, PILE "material.mu_s=tan(20*deg)");
    char *yaml = case_to_yaml(c);
    for (int i = 0; i < 7; i++)
        assert_null(
            strstr(yaml, words_at("inflow earthworks ero forest entrain strength delay", i).text));
    assert_true(c->material.mu_s == tan(20 * DEGREE) && !c->covered[COVER_MU]);
    case_free(c);
    c = make_case(FLUME, PILE "material.mu_s=tan(20*deg); terrain.forest=0; initial.delay=0");
    assert_true(!c->covered[COVER_FOREST] && !c->covered[COVER_DELAY] && !c->warnings[0]);
    assert_refused(case_compare(c, yaml, "", &error), &error, "terrain.forest was absent");
    case_free(c), free(yaml);
}

static void earthworks_raise_the_bed_in_every_frame(void **state)
{
    (void)state;
    static const char *const frames[] = {"", "model.coordinates=terrain; ",
                                         "terrain.frame=world; "};
    for (size_t k = 0; k < COUNT(frames); k++) {
        Words apart = {""}, merged = {""};
        const char *common = "terrain.slope=10; domain.dx=0.1; initial.surface=x < 3 ? 1 : -9";
        words_append(&apart, "%s%s; terrain.bed=-x/8; terrain.earthworks=exp(-(x-2)^2)", frames[k],
                     common);
        words_append(&merged, "%s%s; terrain.bed=-x/8 + exp(-(x-2)^2)", frames[k], common);
        const Sampled *a = sample(make_case(FLUME, apart.text)),
                      *b = sample(make_case(FLUME, merged.text));
        assert_int_equal(a->count, b->count);
        for (int i = 0; i < a->count; i++) {
            assert_near(a->bed[i], b->bed[i], 1e-14);
            assert_near(a->h[i], b->h[i], 1e-14);
        }
    }
}

static void a_source_is_shared_among_its_cells(void **state)
{
    (void)state;
    static const struct {
        const char *sets;
        double shares[8], width;
    } cases[] = {
        {FED("4", STEADY), {0, 0, 0, 1}, 1},
        {FED("[2.5, 0.5]", STEADY), {0.25, 0.5, 0.25}, 1},
        {MAP FED("[1, 1]", STEADY), {0.25, 0.25, 0, 0, 0.25, 0.25}, 1},
        {MAP FED("[[0, 0], [0, 2]]", STEADY), {0.5, 0, 0, 0, 0.5}, 2},
        {MAP FED("[[4, 2], [0, 0]]", STEADY),
         {0.25, 0.25, 0, 0, 0, 0, 0.25, 0.25},
         4.47213595499958},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        Case *c = make_case(FLUME, cases[i].sets);
        double shares[8] = {0};
        for (int64_t k = 0; k < c->inflow.sources->count; k++)
            shares[c->inflow.sources->cells[k]] = c->inflow.sources->shares[k];
        for (int k = 0; k < 8; k++)
            assert_near(shares[k], cases[i].shares[k], 1e-15);
        assert_near(c->largest_h, cbrt(pow(2 / cases[i].width, 2) / 9.81), 1e-15);
        assert_string_equal(c->warnings, "");
        case_free(c);
    }
}

static void a_hydrograph_is_known_by_its_values(void **state)
{
    (void)state;
    write_file("q.csv", "Zeit [min];Abfluss [l/s]\n0;0\n0,5;2000\n");
    Case *c = make_case(FLUME, MAP FED("[1, 1]", "{file: q.csv}"));
    char *yaml = case_to_yaml(c);
    case_free(c);
    static const char *const cases[][2] = {
        {"", NULL},
        {FED("[1, 1]", "[[0, 0], [30, 2]]"), NULL},
        {FED("[1, 1]", "[[0, 0], [30, 3]]"), "inflow 1 has changed in its discharge"},
        {FED("[1, 2]", "{file: q.csv}"), "inflow 1 has changed in its place"},
        {FED("[1, 1], v: 1", "{file: q.csv}"), "inflow 1 has changed in its v"},
        {PILE "inflow=null", "the number of inflows was 1 and is now 0"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        c = make_case(yaml, cases[i][0]);
        if (cases[i][1])
            assert_refused(case_compare(c, yaml, "", &error), &error, cases[i][1]);
        else
            assert_ok(case_compare(c, yaml, "", &error), &error);
        case_free(c);
    }
    write_file("q.csv", "t,Q\n0,0\n30,5\n");
    assert_refused(try_case(MPI_COMM_SELF, yaml, "", &c, &error), &error, "q.csv has changed");
    free(yaml);
}

static void a_unit_of_discharge_in_a_comment_is_not_passed_over(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        double discharge;
        bool doubted;
    } cases[] = {{"# Q in l/min\nt,Q\n0,0\n1,600\n", 0.01, false},
                 {"Hydrograph (l/s)\nt,Q\n0,0\n1,600\n", 0.6, false},
                 {"# gauged in litres per second\n0 0\n1 600\n", 600, true}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        write_file("q.csv", cases[i].text);
        Case *c = make_case(FLUME, MAP FED("[1, 1]", "{file: q.csv}"));
        assert_near(c->inflow.sources->times[1], 1, 0);
        assert_near(c->inflow.sources->discharges[1], cases[i].discharge, 1e-15);
        assert_int_equal(strstr(c->warnings, "names the unit") != NULL, cases[i].doubted);
        case_free(c);
    }
}

static void doubts_are_warned_of(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {PILE "terrain.earthworks=abs(x - 3.5) < 0.125 ? 4 : 0",
         "keep only 1 m of its 4 m near x = 3.5"},
        {PILE MAP "terrain.earthworks=abs(x - 3.5) < 0.1 ? 4 : 0", "too narrow for the cells"},
        {PILE "terrain.earthworks=x < 3 ? 1 : 0", "release lies on terrain.earthworks"},
        {PILE MAP "terrain.earthworks=x > 9", "terrain.earthworks has no effect"},
        {PILE "terrain.erodible=x > 9", "terrain.erodible has no effect"},
        {PILE MAP "initial.delay=x > 3", "initial.delay has no effect"},
        {PILE "initial.delay=x < 1 ? 0 : 10", "part of the release never starts"},
        {PILE "terrain.forest=400", "denser than any forest"},
        {PILE "material.xi=1.5 + x/9", "material.xi is only"},
        {PILE "material.erosion_energy=100", "material.erosion_energy has no effect without"},
        {PILE "terrain.erodible=1; material.bed_strength=9",
         "bed_strength has no effect on this law"},
        {FED("1", "[[0, 0], [10, 0], [11, 1]]"), "inflow 1 never starts"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        Case *c = make_case(FLUME, cases[i][0]);
        if (!strstr(c->warnings, cases[i][1]))
            stop("\"%s\" lacks \"%s\"", c->warnings, cases[i][1]);
        case_free(c);
    }
}

static void no_warning_is_lost_without_a_word(void **state)
{
    (void)state;
    Case *c = make_case(FLUME, PILE);
    for (int k = 0; k < 20; k++)
        case_warn(c, "%0100d; mend it", k);
    const char *last = strrchr(c->warnings, '\n');
    assert_string_equal(
        last, "\nthere are more warnings than fit here; deal with the others, and run again");
    assert_memory_equal(last - strlen("; mend it"), "; mend it", strlen("; mend it"));
    case_free(c);
}

static void bad_input_is_refused_with_its_place(void **state)
{
    (void)state;
    write_file("back.csv", "t,Q\n9,0\n5,1\n0,0\n");
    write_file("wide.csv", "t,Q (m3/s)\n0,0\n5,1\n");
    write_file("mu.csv", "x,mu_s,xi\n0,0.2,500\n2,0.3,-1\n");
    static const char *const cases[][2] = {
        {PILE "material.mu_s=0.3 - x/10", "material.mu_s ... near x = 3.5 is out of range"},
        {PILE MAP "material.xi=y < 1 ? 500 : 0", "material.xi: 0 near x = 0.5, y = 1.5 is out of"},
        {PILE "material.friction=mu_i; material.xi=null; material.mu_s=x/4",
         "near x = 3.5 is above mu_2"},
        {PILE "material.mu_s={file: mu.csv}", "mu.csv covers x from 0 to 2 ... add elsewhere"},
        {PILE "material.xi={file: mu.csv}", "mu.csv:3: xi: -1 is out of range"},
        {PILE "material.mu_s=mu.tif", "a file is not a formula"},
        {PILE "material.mu_s.value=1", "material.mu_s has no {file: PATH}"},
        {PILE "initial.delay=-1", "initial.delay: -1 near x = 0.5 is out of range"},
        {PILE MAP "terrain.erodible=x - 0.4", "terrain.erodible ... out of range"},
        {PILE "terrain.earthworks=sqrt(x - 2)", "terrain.earthworks: not finite"},
        {PILE "terrain.frame=world; terrain.slope=20; terrain.earthworks=x > 2",
         "terrain.earthworks: its face at x = 2"},
        {PILE "material.friction=none; material.xi=null; terrain.forest=1", "needs friction"},
        {PILE "material.entrainment=tangential_jump", "material.bed_strength: missing"},
        {FED("1", "{file: back.csv}"),
         "inflow 1: back.csv:3: the time runs backwards, from 9 to 5"},
        {FED("1", "{file: wide.csv}"), "wide.csv:1 ... per metre of width"},
        {FED("1", "[[0, 1], [0, 2]]"), "discharge: row 2: the time 0 s is repeated"},
        {FED("1", "[[0, 1], [1, -2]]"), "row 2: the discharge -2 is negative"},
        {FED("1", "[[0, 0], [1, 0]]"), "nothing enters, and there is no release"},
        {FED("1", "3"), "discharge: is no table against time"},
        {FED("5", STEADY), "inflow 1: 5 is outside the domain"},
        {FED("1, v: 1", STEADY), "unknown key v"},
        {MAP FED("1", STEADY), "at: is no place on a map"},
        {MAP FED("[[1, 1], [1, 3]]", STEADY), "[1, 3] is outside the map"},
        {FED("1", STEADY) "initial.h=x > 9", "initial.h: there is no mass"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_refused(try_case(MPI_COMM_SELF, FLUME, cases[i][0], &(Case *){NULL}, &error), &error,
                       cases[i][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cut_cells_average_friction_and_drag_but_not_delay),
        cmocka_unit_test(a_case_without_a_path_stores_none_of_its_keys),
        cmocka_unit_test(earthworks_raise_the_bed_in_every_frame),
        cmocka_unit_test(a_source_is_shared_among_its_cells),
        cmocka_unit_test(a_hydrograph_is_known_by_its_values),
        cmocka_unit_test(a_unit_of_discharge_in_a_comment_is_not_passed_over),
        cmocka_unit_test(doubts_are_warned_of),
        cmocka_unit_test(no_warning_is_lost_without_a_word),
        cmocka_unit_test(bad_input_is_refused_with_its_place),
    };
    return run_in_folder(tests);
}
