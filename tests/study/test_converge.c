/* The estimates and verdicts of a mesh study, and the warning that foretells a bad one. */
#include <stdio.h>
#include <string.h>

#include "run/run.h"
#include "study/converge.h"
#include "support/flow.h"

static Convergence judge(double first, double second, double third)
{
    Convergence v = {.count = 3};
    const double fronts[] = {first, second, third};
    for (int k = 0; k < 3; k++) {
        v.levels[k].summary.front = fronts[k];
        v.levels[k].front_change = k ? 1 - fronts[k - 1] / fronts[k] : NAN;
        v.levels[k].thickness_change = 0.1 / (k * k * k + 1);
    }
    converge_judge(&v, 2, false);
    return v;
}

static void a_steady_trend_is_extrapolated(void **state)
{
    (void)state;
    for (int order = 1; order <= 2; order++) {
        const double ratio = exp2(order);
        const Convergence v = judge(5 - 0.001 * ratio * ratio, 5 - 0.001 * ratio, 5 - 0.001);
        assert_near(v.order, order, 1e-9);
        assert_near(v.front, 5, 1e-12);
        assert_near(v.front_error, 0.00125, 1e-12);
        assert_near(v.thickness_order, log2(4.5), 1e-12);
        assert_true(v.extrapolated && v.converged);
        assert_non_null(strstr(v.verdict, "but the last halving changed the thickness"));
    }
}

static void any_other_trend_is_not(void **state)
{
    (void)state;
    const Convergence swings = judge(1, 1.2, 1.199), grows = judge(1, 1.001, 1.2);
    assert_false(swings.extrapolated || swings.converged || grows.extrapolated || grows.converged);
    assert_near(swings.front, 1.199, 0);
    assert_near(swings.front_error, 0.6, 1e-12);
    assert_near(grows.front_error, 0.6, 1e-12);
    const Convergence still = judge(2, 2, 2);
    assert_true(still.converged && still.front == 2 && still.front_error == 0);
    assert_non_null(strstr(judge(NAN, NAN, NAN).verdict, "nowhere reaches"));
}

static Convergence study_column(double origin, double length)
{
    char yaml[256];
    (void)snprintf(yaml, sizeof yaml,
                   "{domain: {x_min: %g, x_max: %g, dx: 0.02}, initial: {h: 'x < %g ? 0.14 : 0'},"
                   " time: {end: 3}}",
                   origin - 0.2, origin + length, origin);
    CaseSource *source = NULL;
    Convergence v;
    TalusError error;
    assert_ok(case_source_parse("column", yaml, &source, &error), &error);
    assert_ok(converge(MPI_COMM_SELF, source, 3, NULL, NULL, &v, &error), &error);
    case_source_free(source);
    return v;
}

static void a_front_that_only_seems_settled_has_not_converged(void **state)
{
    (void)state;
    assert_false(study_column(1000, 1).converged);
    const Convergence short_domain = study_column(0, 0.1);
    assert_false(short_domain.converged);
    assert_non_null(strstr(short_domain.verdict, "extend the domain"));
}

static void only_a_tall_face_is_warned_of(void **state)
{
    (void)state;
    const struct {
        const char *pressure, *bed, *h;
        bool warns;
    } cases[] = {
        {"nonhydrostatic", "0", "x < 512 ? 6 : 0", true},
        {"nonhydrostatic", "0", "x > 1099 ? 6 : 0", true},
        {"nonhydrostatic", "0", "x < 512 ? 4 : 0", false},
        {"nonhydrostatic", "x < 512 ? 0 : 6", "x < 512 ? 6 : 0", false},
        {"hydrostatic", "0", "x < 512 ? 6 : 0", false},
    };
    for (int k = 0; k < COUNT(cases); k++) {
        Flow f = flow_start(MPI_COMM_SELF,
                            "{model: {pressure: %s}, domain: {x_min: 0, x_max: 1100, dx: 1},"
                            " terrain: {bed: '%s'}, initial: {h: '%s'}, time: {end: 0.01}}",
                            cases[k].pressure, cases[k].bed, cases[k].h);
        TalusSummary summary;
        TalusError error;
        assert_ok(run_case(MPI_COMM_SELF, f.c, &summary, &error), &error);
        assert_int_equal(strstr(summary.warnings, "a face 6 times taller") != NULL, cases[k].warns);
        assert_int_equal(strstr(summary.warnings, "Choosing a mesh") != NULL, cases[k].warns);
        flow_free(&f);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_steady_trend_is_extrapolated),
        cmocka_unit_test(any_other_trend_is_not),
        cmocka_unit_test(a_front_that_only_seems_settled_has_not_converged),
        cmocka_unit_test(only_a_tall_face_is_warned_of),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
