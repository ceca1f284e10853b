/* The estimates and verdicts of a mesh study, and the warning that foretells a bad one. */
#include <stdio.h>
#include <string.h>

#include "run/run.h"
#include "study/converge.h"
#include "support/flow.h"

/* A study in which every figure takes these values. */
static Judgement judge(Judged figure, double first, double second, double third)
{
    Convergence v = {.count = 3};
    const double values[] = {first, second, third};
    for (int k = 0; k < 3; k++) {
        for (Judged f = 0; f < JUDGED_COUNT; f++) {
            *(double *)((char *)&v.levels[k].summary + JUDGED[f].offset) = values[k];
            v.levels[k].changes[f] = k ? 1 - values[k - 1] / values[k] : NAN;
        }
        v.levels[k].thickness_change = 0.1 / (k * k * k + 1);
    }
    converge_judge(&v, 2, (bool[JUDGED_PLACES]){false});
    assert_near(v.thickness_order, log2(4.5), 1e-12);
    return v.figures[figure];
}

static void a_steady_trend_is_extrapolated(void **state)
{
    (void)state;
    for (int k = 0; k < 2 * JUDGED_COUNT; k++) {
        const int order = 1 + k % 2;
        const double ratio = exp2(order);
        const Judgement j = judge(k / 2, 5 - 0.001 * ratio * ratio, 5 - 0.001 * ratio, 5 - 0.001);
        assert_near(j.estimate.order, order, 1e-9);
        assert_near(j.estimate.value, 5, 1e-12);
        assert_near(j.estimate.error, 0.00125, 1e-12);
        assert_true(j.estimate.extrapolated && j.converged);
        assert_int_equal(strstr(j.verdict, "but the last halving changed the thickness") != NULL,
                         k / 2 == JUDGED_FRONT);
    }
}

static void any_other_trend_is_not(void **state)
{
    (void)state;
    for (Judged f = 0; f < JUDGED_COUNT; f++) {
        const Judgement swings = judge(f, 1, 1.2, 1.199), grows = judge(f, 1, 1.001, 1.2);
        assert_false(swings.estimate.extrapolated || swings.converged ||
                     grows.estimate.extrapolated || grows.converged);
        assert_near(swings.estimate.value, 1.199, 0);
        assert_near(swings.estimate.error, 0.6, 1e-12);
        assert_near(grows.estimate.error, 0.6, 1e-12);
        const Judgement still = judge(f, 2, 2, 2);
        assert_true(still.converged && still.estimate.value == 2 && still.estimate.error == 0);
    }
    assert_non_null(strstr(judge(JUDGED_RUNOUT, NAN, NAN, NAN).verdict, "nowhere reaches"));
}

static void a_peak_that_climbs_slowly_for_ever_has_not_converged(void **state)
{
    (void)state;
    const Judgement j = judge(JUDGED_SPEED, 40, 41.5, 43);
    assert_false(j.converged);
    assert_non_null(strstr(j.verdict, "error bar is over 10%"));
    assert_true(judge(JUDGED_SPEED, 40, 41.5, 42).converged);
    assert_false(judge(JUDGED_RUNOUT, 40, 41.5, 42).converged);
}

static void a_runout_on_a_map_is_no_surer_than_its_cells(void **state)
{
    (void)state;
    for (int fine = 0; fine < 2; fine++) {
        const double dx = fine ? 0.5 : 2, values[] = {100.75, 100.25, 100};
        Convergence v = {.map = true, .count = 3};
        for (int k = 0; k < 3; k++)
            v.levels[k] = (Level){{.runout = values[k]}, .dx = ldexp(dx, 2 - k)};
        converge_judge(&v, 2, (bool[JUDGED_PLACES]){false});
        const Judgement j = v.figures[JUDGED_RUNOUT];
        assert_int_equal(j.converged, fine);
        assert_false(j.estimate.extrapolated);
        assert_near(j.estimate.error, 3 * 0.75 + dx, 1e-12);
        assert_non_null(strstr(v.figures[JUDGED_AREA].verdict, "nowhere reaches"));
    }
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
    assert_false(study_column(1000, 1).figures[JUDGED_FRONT].converged);
    const Convergence short_domain = study_column(0, 0.1);
    for (Judged f = 0; f <= JUDGED_RUNOUT; f++) {
        assert_false(short_domain.figures[f].converged);
        assert_non_null(strstr(short_domain.figures[f].verdict, "extend the domain"));
    }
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
        cmocka_unit_test(a_peak_that_climbs_slowly_for_ever_has_not_converged),
        cmocka_unit_test(a_front_that_only_seems_settled_has_not_converged),
        cmocka_unit_test(a_runout_on_a_map_is_no_surer_than_its_cells),
        cmocka_unit_test(only_a_tall_face_is_warned_of),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
