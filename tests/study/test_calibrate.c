/* Calibration against runs whose parameters are known. */
#include "case/cases.h"

#include "run/run.h"
#include "study/calibrate.h"

enum { CELLS = 80, TIMES = 8 };
static const double DELTA = 23.7;
#define COARSE COLLAPSE "output: {every: 3, front_thickness: 0.002}\nnumerics: {order: 1}\n"
#define MESH "domain.x_max=1.4; domain.cells=80"

/* What a run with the angle DELTA leaves to be observed. */
static struct {
    double t[TIMES], front[TIMES], x[CELLS], h[CELLS], runout;
    Observation history, deposit;
} truth;

static void observe(void)
{
    Case *c = make_case(COARSE, MESH "; parameters.delta=23.7");
    TalusRun *run = NULL;
    TalusError error;
    TalusSpan span;
    assert_ok(run_renew(MPI_COMM_SELF, c, &run, &error), &error);
    for (int i = 0; i < TIMES; i++) {
        assert_ok(talus_run_advance(run, truth.t[i] = 0.1 * (i + 1), &error), &error);
        truth.front[i] = talus_run_summary(run)->front;
    }
    assert_ok(run_renew(MPI_COMM_SELF, c, &run, &error), &error);
    assert_ok(talus_run_advance(run, INFINITY, &error), &error);
    assert_ok(talus_run_read(run, "x", &span, truth.x, &error), &error);
    assert_ok(talus_run_read(run, "h", &span, truth.h, &error), &error);
    truth.runout = talus_run_summary(run)->front;
    truth.history = (Observation){OBSERVED_FRONT, .curve = {TIMES, truth.t, truth.front}};
    truth.deposit = (Observation){OBSERVED_DEPOSIT, .curve = {CELLS, truth.x, truth.h}};
    talus_run_free(run);
    case_free(c);
}

/* `fits` has spaces between them. */
static TalusStatus try_fit(Calibration *c, const char *fits, TalusError *error)
{
    TRY(case_source_parse("case.yaml", COARSE, &c->source, error));
    TalusStatus status = case_source_set(c->source, "domain.x_max", "1.4", error);
    status = status ? status : case_source_set(c->source, "domain.cells", "80", error);
    for (int i = 0; status == TALUS_OK && words_at(fits, i).text[0]; i++)
        status = calibration_add(c, words_at(fits, i).text, error);
    status = status ? status : calibration_run(MPI_COMM_SELF, c, error);
    case_source_free(c->source);
    return status;
}

/* Without an observation it fits the true runout. The result lasts until the next call. */
static const Calibration *fit(const Observation *observed, const char *fits)
{
    static Calibration c;
    TalusError error;
    observe();
    c = (Calibration){.observed = observed, .runout = truth.runout};
    assert_ok(try_fit(&c, fits, &error), &error);
    return &c;
}

static void each_observation_gives_the_angle_to_a_tenth_of_a_degree(void **state)
{
    (void)state;
    const Observation *const kinds[] = {NULL, &truth.history, &truth.deposit};
    for (int i = 0; i < 3; i++) {
        const Calibration *c = fit(kinds[i], "parameters.delta=15:35");
        assert_near(calibration_best(c, 0), DELTA, 0.1);
        assert_null(strstr(c->warnings, "cannot tell"));
        assert_null(strstr(c->warnings, " bound,"));
        assert_null(strstr(c->warnings, "only a lower bound"));
    }
}

static void a_deposit_gives_two_keys_despite_runs_that_fail(void **state)
{
    (void)state;
    const Calibration *c = fit(&truth.deposit, "parameters.delta=15:45 parameters.height=0.1:0.2");
    assert_near(calibration_best(c, 0), DELTA, 0.1);
    assert_near(calibration_best(c, 1), 0.14, 0.001);
    assert_null(strstr(c->warnings, "cannot tell"));
    assert_non_null(strstr(c->warnings, "runs failed or were not valid cases"));
}

static void a_fit_on_a_bound_is_pointed_out(void **state)
{
    (void)state;
    const Calibration *c = fit(NULL, "parameters.delta=26:35");
    assert_near(calibration_best(c, 0), 26, 0);
    assert_non_null(strstr(c->warnings, "parameters.delta lies on its lower bound, 26"));
}

static void keys_that_the_data_do_not_decide_are_pointed_out(void **state)
{
    (void)state;
    assert_non_null(strstr(fit(NULL, "parameters.delta=15:35 material.i0=0.1:0.5")->warnings,
                           "cannot tell parameters.delta and material.i0 apart"));
    /* Only their ratio enters the friction law. */
    assert_non_null(strstr(
        fit(&truth.history, "material.i0=0.1:0.5 material.grain_diameter=4e-4:2e-3")->warnings,
        "cannot tell material.i0 and material.grain_diameter apart"));
    assert_non_null(strstr(fit(&truth.history, "material.density=1000:2000")->warnings,
                           "cannot tell one material.density from another"));
}

static void the_ranges_of_three_keys_are_not_vouched_for(void **state)
{
    (void)state;
    assert_non_null(strstr(
        fit(NULL, "parameters.delta=23:24 parameters.height=0.139:0.141 material.i0=0.27:0.28")
            ->warnings,
        "with 3 keys the survey may miss good fits"));
}

static void bad_fits_are_refused(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"parameters.delta=15", "--fit needs KEY=LO:HI"},
        {"parameters.delta=35:15", "--fit: parameters.delta: 35 is not below 15"},
        {"parameters.delta=1,5:20", "--fit: parameters.delta: "},
        {"delta=15:35", "did you mean parameters.delta?"},
        {"model.pressure=0:1", "is not a number, so it cannot be fitted"},
        {"time.cfl=0.1:0.5 time.cfl=0.2:0.4", "time.cfl is varied already"},
        {"material.mu_s=15:35", "looks like an angle in degrees"},
        {"parameters.delta=15:35", "--runout 700 is outside the domain"},
    };
    for (size_t i = 0; i < COUNT(rows); i++) {
        TalusError error;
        assert_refused(try_fit(&(Calibration){.runout = 700}, rows[i][0], &error), &error,
                       rows[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_observation_gives_the_angle_to_a_tenth_of_a_degree),
        cmocka_unit_test(a_deposit_gives_two_keys_despite_runs_that_fail),
        cmocka_unit_test(a_fit_on_a_bound_is_pointed_out),
        cmocka_unit_test(keys_that_the_data_do_not_decide_are_pointed_out),
        cmocka_unit_test(the_ranges_of_three_keys_are_not_vouched_for),
        cmocka_unit_test(bad_fits_are_refused),
    };
    return run_in_folder_with_petsc(tests);
}
