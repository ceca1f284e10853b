/* The statistics of a sweep, on functions whose answers are known. */
#include "sweeps.h"

#include <gsl/gsl_sort_double.h>

#include "run/run.h"

enum { INPUTS = 3, BLOCKS = 4096, MEMBERS = BLOCKS * (INPUTS + BLOCK_MIXED) };

static double figure[MEMBERS], work[WORK_A_MEMBER * MEMBERS];

static void assert_index(const double index[SOBOL_PARTS], double exact, double tolerance)
{
    assert_near(index[SOBOL_ESTIMATE], exact, tolerance);
    assert_true(index[SOBOL_LOW] < exact && exact < index[SOBOL_HIGH]);
    assert_near(index[SOBOL_HIGH] - index[SOBOL_LOW], 0.06, 0.055);
}

/* sin x + 7 sin² y + 0.1 z⁴ sin x, far from zero as a front on a map is. */
static void sobol_indices_of_the_ishigami_function(void **state)
{
    (void)state;
    const double pi = acos(-1);
    Design design = {METHOD_SALTELLI, INPUTS, MEMBERS, .seed = 1};
    TalusError error;
    assert_ok(design_start(&design, &error), &error);
    for (int m = 0; m < MEMBERS; m++) {
        double x[INPUTS];
        for (int i = 0; i < INPUTS; i++)
            x[i] = pi * (2 * design_coordinate(&design, m, i) - 1);
        figure[m] = 1e9 + sin(x[0]) * (1 + 0.1 * pow(x[2], 4)) + 7 * pow(sin(x[1]), 2);
    }
    design_clear(&design);
    figure[3] = figure[5001] = NAN;
    const double v1 = pow(1 + 0.1 * pow(pi, 4) / 5, 2) / 2, v2 = 49.0 / 8;
    const double v13 = 0.01 * pow(pi, 8) * 8 / 225, v = v1 + v2 + v13;
    const double first[] = {v1, v2, 0}, total[] = {v1 + v13, v2, v13};
    for (int i = 0; i < INPUTS; i++) {
        const SobolIndices indices = statistics_sobol(figure, MEMBERS, INPUTS, i, work);
        assert_index(indices.first, first[i] / v, 0.01);
        assert_index(indices.total, total[i] / v, 0.01);
    }
}

static void percentiles_that_lean_on_a_bound_are_bounds(void **state)
{
    (void)state;
    /* The median of five is the third member, and the 75th percentile is the fourth. */
    static const struct {
        double figure[6], bounded[6];
        int first;
    } rows[] = {
        {{1, 2, 3, 4, 5, NAN}, {0, 0, 0, 0, 0, NAN}, PERCENTILE_COUNT},
        {{1, 2, 3, 4, 5, NAN}, {0, 0, 0, 0, 1, NAN}, 6},
        {{5, 2, 5, 1, 5, NAN}, {1, 0, 0, 0, 1, NAN}, 5},
        {{1, 2, 3, 5, 5, 5}, {0, 0, 0, 1, 1, 1}, 4},
        {{1, 2, 3, 4, 5, 6}, {1, 0, 0, 0, 0, 0}, 0},
        {{1, NAN, NAN, NAN, NAN, NAN}, {1}, 0},
    };
    for (size_t i = 0; i < COUNT(rows); i++)
        assert_int_equal(statistics_first_bound(rows[i].figure, rows[i].bounded, 6), rows[i].first);
}

static void what_does_not_exist_is_nan(void **state)
{
    (void)state;
    const double constant[] = {2, 2, 2, 2, 2, 2}, none[] = {NAN, NAN, NAN};
    const double rising[] = {1, 2, 3, 4, 5, 6};
    double percentiles[PERCENTILE_COUNT];
    statistics_percentiles(none, 3, work, percentiles);
    assert_true(isnan(percentiles[0]));
    assert_true(isnan(statistics_rank_correlation(none, rising, 1, 3, work)));
    assert_true(isnan(statistics_rank_correlation(constant, rising, 1, 6, work)));
    assert_true(isnan(statistics_sobol(constant, 6, 1, 0, work).total[SOBOL_ESTIMATE]));
    assert_true(isnan(statistics_sobol(none, 3, 1, 0, work).first[SOBOL_LOW]));
}

/* Columns 0.3 m long that do not move, on meshes finer and coarser than the path's. */
static void percentiles_along_the_path_are_within_one_percent(void **state)
{
    (void)state;
    enum { RUNS = 150, INSIDE = 2, OUTSIDE = 3 };
    static const char YAML[] = "parameters: {height: 1}\ndomain: {x_min: 0, x_max: 1, cells: 10}\n"
                               "initial: {h: \"x < 0.3 ? height : 0\"}\ntime: {end: 1}\n";
    static PointCounts counts[10];
    Path path;
    Case *c = make_case(YAML, "");
    path_create(c, &path);
    case_free(c);
    TalusRun *run = NULL;
    TalusError error;
    for (int m = 0; m < RUNS; m++) {
        figure[m] = 1e-5 * pow(1.11, m * 7 % RUNS);
        Words sets = {""};
        words_append(&sets, "parameters.height=%.17g; %s", figure[m],
                     m % 2 ? "domain.cells=70" : "domain.x_max=0.9; domain.cells=3");
        c = make_case(YAML, sets.text);
        Marking markings[10];
        assert_ok(run_renew(MPI_COMM_SELF, c, &run, &error), &error);
        assert_ok(path_mark(MPI_COMM_SELF, &path, c, run, markings, &error), &error);
        for (int i = 0; i < path.points; i++)
            path_count(&counts[i], markings[i]);
        case_free(c);
    }
    talus_run_free(run);
    gsl_sort(figure, 1, RUNS);
    for (int percent = 1; percent <= 100; percent++) {
        const double exact = figure[(int)ceil(percent * RUNS / 100.0) - 1];
        double inside = 0, outside = 1;
        path_percentiles(&counts[INSIDE], PEAK_H, RUNS, 1, &(double){percent}, &inside);
        path_percentiles(&counts[OUTSIDE], PEAK_H, RUNS, 1, &(double){percent}, &outside);
        assert_near(inside, exact, 0.01 * exact);
        assert_near(outside, 0, 0);
    }
    assert_int_equal(counts[INSIDE].reached, RUNS);
    assert_int_equal(counts[OUTSIDE].reached, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sobol_indices_of_the_ishigami_function),
        cmocka_unit_test(percentiles_that_lean_on_a_bound_are_bounds),
        cmocka_unit_test(what_does_not_exist_is_nan),
        cmocka_unit_test(percentiles_along_the_path_are_within_one_percent),
    };
    return run_in_folder_with_petsc(tests);
}
