/* Sweep files, their designs and their tables. */
#include "sweeps.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>

static TalusStatus try_plan(const char *yaml, const char *table, Plan *plan, TalusError *error)
{
    Words text = {"case: case.yaml\n"};
    words_append(&text, "%s", yaml);
    write_file("case.yaml", SMALL_CASE);
    write_file("sweep.yaml", text.text);
    write_file("t.csv", table);
    return plan_load(MPI_COMM_SELF, "sweep.yaml", plan, error);
}

static Plan make_plan(const char *yaml, const char *table)
{
    Plan plan;
    TalusError error;
    assert_ok(try_plan(yaml, table, &plan, &error), &error);
    return plan;
}

static double value_of(Plan *plan, int64_t member, int input)
{
    NumberText room;
    double value = NAN;
    assert_true(number_parse(plan_value(plan, member, input, &room), 0, &value));
    return value;
}

/* The names and then each member's values, with spaces and | between them. Clears the plan. */
static void assert_members(Plan plan, const char *expected)
{
    Words all = {""};
    NumberText room;
    for (int i = 0; i < plan.design.inputs; i++)
        words_add(&all, plan.inputs[i].name.text);
    for (int64_t member = 0; member < plan.design.members; member++)
        for (int i = 0; i < plan.design.inputs; i++)
            words_append(&all, "%s%s", i ? " " : "|", plan_value(&plan, member, i, &room));
    assert_string_equal(all.text, expected);
    plan_clear(&plan);
}

#define THREE_DISTRIBUTIONS                                                            \
    "vary: {terrain.slope: {uniform: [2, 22]}, parameters.delta: {normal: [25, 2]},\n" \
    "       parameters.height: {lognormal: [ln(0.1), 0.3]}}\n"

static void every_stratum_of_every_distribution_has_one_member(void **state)
{
    (void)state;
    enum { MOST = 1024 };
    static const char *const designs[] = {"method: lhs\nmembers: 1000\n" THREE_DISTRIBUTIONS,
                                          "method: lhs\nmembers: 1\n" THREE_DISTRIBUTIONS,
                                          "method: sobol\nmembers: 1024\n" THREE_DISTRIBUTIONS};
    for (size_t d = 0; d < COUNT(designs); d++) {
        Plan plan = make_plan(designs[d], "");
        const int64_t n = plan.design.members;
        double shares[3][MOST] = {0};
        int hits[3][MOST] = {0};
        for (int64_t m = 0; m < n; m++) {
            shares[0][m] = (value_of(&plan, m, 0) - 2) / 20;
            shares[1][m] = gsl_cdf_ugaussian_P((value_of(&plan, m, 1) - 25) / 2);
            shares[2][m] = gsl_cdf_ugaussian_P(log(value_of(&plan, m, 2) / 0.1) / 0.3);
            for (int i = 0; i < 3; i++)
                assert_int_equal(hits[i][(int)(shares[i][m] * (double)n)]++, 0);
        }
        for (int i = 0; n > 1 && i < 3; i++) /* three standard errors */
            assert_near(gsl_stats_correlation(shares[i], 1, shares[(i + 1) % 3], 1, n), 0, 0.095);
        for (int64_t m = n - 1; m >= 0; m -= 97)
            assert_near((value_of(&plan, m, 0) - 2) / 20, shares[0][m], 0);
        plan.design.seed++;
        assert_true((value_of(&plan, 0, 0) - 2) / 20 != shares[0][0]);
        plan_clear(&plan);
    }
}

static void a_grid_turns_its_last_key_fastest(void **state)
{
    (void)state;
    assert_members(make_plan("method: GRID\nvary:\n  terrain.bed: [0, {file: a.csv}]\n"
                             "  time.cfl: {uniform: [0.1, 0.3], count: 3}\n",
                             ""),
                   "terrain.bed time.cfl|0 0.1|0 0.2|0 0.3|{\"file\": \"a.csv\"} 0.1|"
                   "{\"file\": \"a.csv\"} 0.2|{\"file\": \"a.csv\"} 0.3");
    assert_members(
        make_plan("method: grid\nvary: {domain.cells: {normal: [100, 10], count: 2}}", ""),
        "domain.cells|93|107");
}

static void a_saltelli_design_fills_its_blocks(void **state)
{
    (void)state;
    Plan plan = make_plan("method: saltelli\nmembers: 11\n" THREE_DISTRIBUTIONS, "");
    assert_int_equal(plan.design.members, 15);
    assert_string_equal(plan.warning.text, "members is raised to 15, to fill blocks of 5");
    for (int mixed = 0; mixed < 3; mixed++)
        for (int i = 0; i < 3; i++)
            assert_near(value_of(&plan, 12 + mixed, i), value_of(&plan, 10 + (i == mixed), i), 0);
    plan_clear(&plan);
}

#define TABLE "method: table\ntable: t.csv\n"

static void tables_come_as_people_save_them(void **state)
{
    (void)state;
    static const char *const forms[] = {
        "terrain.slope,parameters.height,model.pressure\n1.5,0.12,hydrostatic\n20,0.2,null\n",
        "\xEF\xBB\xBFRuns\r\n\r\nTerrain Slope (deg);Height [cm];MODEL.PRESSURE;note\r\n"
        "1,5;12;hydrostatic;first\r\n;;;\r\n20;20;null;\r\n",
        "member\tterrain_slope\theight_mm\tmodel.pressure\n0\t1.5\t120\thydrostatic\n"
        "1\t2D1\t200\tnull\n"};
    for (size_t i = 0; i < COUNT(forms); i++)
        assert_members(make_plan(TABLE, forms[i]), "terrain.slope parameters.height model.pressure|"
                                                   "1.5 0.12 hydrostatic|20 0.2 null");
    assert_members(make_plan(TABLE, "material.mu_s\n0.4\ntan(delta*deg)\n"),
                   "material.mu_s|0.4|tan(delta*deg)");
    static const char *const units[] = {"material.xi (m/s^2),material.density [kg/m³]\n1500,300\n",
                                        "material.xi,material.density\nm/s²,kg/m3\n1500,300\n"};
    for (size_t i = 0; i < COUNT(units); i++)
        assert_members(make_plan(TABLE, units[i]), "material.xi material.density|1500 300");
    Plan plan = make_plan(TABLE, forms[1]);
    assert_non_null(strstr(plan.warning.text, "are ignored: note"));
    plan_clear(&plan);
}

static void each_row_of_a_table_runs_with_a_grid(void **state)
{
    (void)state;
    Plan plan =
        make_plan(TABLE "vary: {time.end: [1, 2], time.cfl: {uniform: [0.1, 0.3], count: 2}}",
                  "delta,note,height\n20,a,5\n30,b,6\n");
    assert_near(value_of(&plan, MEMBER_CENTRAL, 0), 20, 0);
    assert_near(value_of(&plan, MEMBER_CENTRAL, 2), 2, 0);
    assert_members(plan, "parameters.delta parameters.height time.end time.cfl|"
                         "20 5 1 0.1|20 5 1 0.3|20 5 2 0.1|20 5 2 0.3|"
                         "30 6 1 0.1|30 6 1 0.3|30 6 2 0.1|30 6 2 0.3");
}

#define LHS "method: lhs\nmembers: 4\n"
#define SLOPE "vary: {terrain.slope: [1, 2]}\n"

static void a_lognormal_is_doubted_unless_it_is_plainly_of_logarithms(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"material.mu_s: {lognormal: [0.25, 0.05]}", "the median is exp(0.25) = 1.28, not 0.25"},
        {"parameters.delta: {lognormal: [25, 0.1]}", "the median is exp(25)"},
        {"initial.scale: {lognormal: [1, 0.2]}", "the median is exp(1) = 2.72"},
        {"parameters.delta: {lognormal: [ln(25), 2]}", "by a factor of 7.39"},
        {"parameters.delta: {lognormal: [3.2, 0.1]}", ""},
        {"material.mu_s: {lognormal: [-1.4, 0.2]}", ""},
        {"time.end: {lognormal: [ln(3), 0.2]}", ""}};
    for (size_t i = 0; i < COUNT(rows); i++) {
        Words yaml = {LHS};
        words_append(&yaml, "vary: {%s}", rows[i][0]);
        Plan plan = make_plan(yaml.text, "");
        const char *doubts = plan.source->doubts.text;
        if (rows[i][1][0] ? !strstr(doubts, rows[i][1]) : doubts[0] != '\0')
            stop("%s gives \"%s\"", rows[i][0], doubts);
        plan_clear(&plan);
    }
}

static void bad_sweeps_are_refused(void **state)
{
    (void)state;
    static const char *const rows[][3] = {
        {LHS SLOPE "sead: 1", "", "sweep.yaml:5: sead: unknown key; did you mean seed?"},
        {LHS SLOPE "format_version: 2", "", "2 is newer than this Talus"},
        {LHS SLOPE "table: t.csv", "", "table: the method lhs ignores it"},
        {LHS SLOPE "seed: 1.5", "", "seed: 1.5 is out of range"},
        {LHS SLOPE "set: {time.ned: 1}", "", "sweep.yaml:5: time.ned ... time.end"},
        {LHS, "", "vary: missing"},
        {LHS "vary:", "", "vary: holds no keys"},
        {SLOPE, "", "method: missing; use grid, lhs, sobol, saltelli or table"},
        {"method: sobl\n" SLOPE, "", "did you mean sobol?"},
        {"method: lhs\n" SLOPE, "", "members: missing"},
        {"method: lhs\nmembers: 0\n" SLOPE, "", "members: 0 is out of range"},
        {"method: lhs\nmembers: 1.000\n" SLOPE, "", "members: 1.000 is ambiguous"},
        {"method: lhs\nmembers: 1e12\n" SLOPE, "", "past the limit of 10000000"},
        {"method: grid\nmembers: 3\n" SLOPE, "", "members: 3, but vary makes 2"},
        {"method: grid\nvary: {time.end: {uniform: [1, 2]}}", "", "time.end: a grid needs"},
        {"method: grid\nvary: {time.end: {uniform: [1, 2], count: 9999},"
         " time.cfl: {uniform: [0, 1], count: 9999}}",
         "", "makes 99980001 members, past the limit"},
        {LHS "vary: {delta: [1]}", "", "sweep.yaml:4: delta: ... did you mean parameters.delta?"},
        {LHS "vary: {time.end: []}", "", "the list is empty"},
        {LHS "vary: {time.end: 2}", "", "needs one distribution or a list"},
        {LHS "vary: {time.end: {unifrom: [1, 2]}}", "", "did you mean uniform?"},
        {LHS "vary: {time.end: {uniform: [2, 1]}}", "", "2 is not below 1"},
        {LHS "vary: {time.end: {uniform: [1, 2, 3]}}", "", "uniform takes two numbers"},
        {LHS "vary: {time.end: {normal: [1, 0]}}", "", "deviation 0 is not positive"},
        {LHS "vary: {time.end: {lognormal: [500, 1]}}", "", "as in [ln(500), 0.3]"},
        {LHS "vary: {model.pressure: {uniform: [0, 1]}}", "", "list its values"},
        {LHS "vary: {domain.dx: [1], domain.cells: [2]}", "", "domain.dx is varied already"},
        {LHS "vary: {time.end: [1,000, 2,000]}", "", "1,000 has a comma in it; write 1000, or put"},
        {LHS "vary: {time.end: [500, 1,500]}", "", "1500 if it marks thousands, or 1.500 if"},
        {LHS "vary: {time.end: [1,500.5, 2]}", "", "write 1500.5, or put"},
        {LHS "vary: {terrain.slope: {uniform: [0, 22*deg]}}", "", "is in radians ... write 22"},
        {LHS "vary: {terrain.slope: {lognormal: [ln(22*deg), 1]}}", "", "radians ... write 22"},
        {LHS "vary: {parameters.delta: {normal: [25, 1*deg]}}", "", "takes delta in degrees"},
        {LHS "vary: {material.mu_s: {uniform: [22*deg, 1]}}", "", "write tan(22*deg)"},
        {TABLE, "delta;time.end\n0,2;1.500\n", "t.csv:2: time.end: the mark in 1.500 could be"},
        {TABLE, "delta;output.gauges\n0,2;1.500\n", "the mark in 1.500 could be"},
        {TABLE, "delta,time.end\n1,2\n1/5/2024,3\n", "t.csv:3: delta: \"1/5/2024\" is not"},
        {TABLE SLOPE, "terrain.slope\n1\n", "terrain.slope is varied already"},
        {TABLE "vary: {time.end: {normal: [9, 1]}}", "delta\n1\n", "time.end: ... add count"},
        {TABLE, "1,2\n3,4\n", "t.csv: has no header"},
        {TABLE, "a,b\n1,2\n", "no column is a key of the case, among a, b"},
        {TABLE, "slope,time.end\n1,2\n", "not a whole key; write terrain.slope"},
        {TABLE, "terrain.slop,time.end\n1,2\n", "t.csv:1: terrain.slop: ... terrain.slope"},
        {TABLE, "delta,time.end\n1,2\n,3\n4,5\n", "t.csv:3: delta: the value is missing"},
        {TABLE, "delta,time.end\n1,2\nNA,3\n4,5\n", "t.csv:3: delta: \"NA\" is not a finite"},
        {TABLE, "delta,time.end\n1,2\n(2.5),3\n", "t.csv:3: delta: \"(2.5)\" is not a finite"},
        {TABLE, "delta,time.end\n1,2\n-9999,3\n", "t.csv:3: ... -9999 is a no-data code"},
        {TABLE, "delta,time.end (m)\n1,2\n", "unknown unit m"},
    };
    for (size_t i = 0; i < COUNT(rows); i++) {
        Plan plan;
        TalusError error;
        assert_refused(try_plan(rows[i][0], rows[i][1], &plan, &error), &error, rows[i][2]);
        plan_clear(&plan);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_stratum_of_every_distribution_has_one_member),
        cmocka_unit_test(a_grid_turns_its_last_key_fastest),
        cmocka_unit_test(a_saltelli_design_fills_its_blocks),
        cmocka_unit_test(tables_come_as_people_save_them),
        cmocka_unit_test(each_row_of_a_table_runs_with_a_grid),
        cmocka_unit_test(a_lognormal_is_doubted_unless_it_is_plainly_of_logarithms),
        cmocka_unit_test(bad_sweeps_are_refused),
    };
    return run_in_folder(tests);
}
