/* When a run ends, when it fails, and when its frames and samples fall. */
#include <string.h>

#include "solver/1d/line.h"
#include "support/flow.h"

static const char COLUMN[] = "domain: {x_min: -0.2, x_max: 3, dx: 0.01}\n"
                             "initial: {h: 'x <= 0 ? 0.14 : 0'}\n"
                             "output: {front_thickness: 0.001}\n";

/* A slope too steep to hold any grains, which ends on a floor. */
static const char CHUTE[] = "model: {coordinates: cartesian}\n"
                            "domain: {x_min: 0, x_max: 3, dx: 0.01}\n"
                            "terrain: {bed: '0.8*max(1 - x, 0)'}\n"
                            "initial: {h: 'x < 0.3 ? 0.05 : 0'}\n";

static Flow run_for(const char *setting, const char *more, int order, double end, bool stops)
{
    Flow f = flow_start(MPI_COMM_SELF,
                        "%s%s\nnumerics: {order: %d}\ntime: {end: %g, stop_at_rest: %s}\n", setting,
                        more, order, end, stops ? "true" : "false");
    flow_finish(&f);
    return f;
}

static void stopping_by_the_rule_hardly_moves_the_runout(void **state)
{
    (void)state;
    const char *cases[][2] = {{COLUMN, ""},
                              {COLUMN, "terrain: {slope: 16}"},
                              {COLUMN, "terrain: {slope: 22}"},
                              {CHUTE, ""},
                              {CHUTE, "material: {friction: voellmy, mu_s: 0.3, xi: 500}"}};
    for (int k = 0; k < COUNT(cases); k++)
        for (int order = 1; order <= 2; order++) {
            Flow early = run_for(cases[k][0], cases[k][1], order, 20, true);
            Flow late = run_for(cases[k][0], cases[k][1], order, 20, false);
            assert_int_equal(early.progress->status, FLOW_AT_REST);
            assert_int_equal(late.progress->status, FLOW_END_TIME);
            assert_at_most(early.progress->time, 10);
            assert_near(early.measures.front, late.measures.front, 0.005 * late.measures.front);
            flow_free(&early);
            flow_free(&late);
        }
}

static void a_draining_film_does_not_hold_a_run_open(void **state)
{
    (void)state;
    Flow f = run_for(CHUTE, "", 2, 1000, true);
    assert_int_equal(f.progress->status, FLOW_AT_REST);
    assert_at_most(f.progress->time, 10);
    assert_at_least(flow_fastest(&f), 1e-4);
    flow_free(&f);
}

/* Its steps are so long that μ(I) stops it in every other one. */
static void a_sheet_that_friction_stops_for_a_step_goes_on(void **state)
{
    (void)state;
    Flow f = run_for("domain: {x_min: -0.2, x_max: 3, dx: 0.005}\nterrain: {slope: 30}\n",
                     "initial: {h: 'x < 0 ? 1e-4 : 0'}", 1, 30, true);
    assert_int_equal(f.progress->status, FLOW_END_TIME);
    assert_at_least(f.measures.front, 0.1);
    flow_free(&f);
}

static void a_collapse_on_a_plane_reaches_exact_rest(void **state)
{
    (void)state;
    for (int order = 1; order <= 2; order++) {
        Flow f = run_for(COLUMN, "terrain: {slope: 16}", order, 20, false);
        assert_near(f.measures.kinetic_energy, 0, 0);
        flow_free(&f);
    }
}

/* In a parabolic bowl a mass with a plane surface turns all at once, so its kinetic energy all but
 * vanishes at the top of each swing. */
static void check_swings(const char *material, FlowStatus status, int least_turns)
{
    Flow f = flow_start(MPI_COMM_SELF,
                        "model: {pressure: hydrostatic, coordinates: cartesian}\n"
                        "domain: {x_min: -2, x_max: 2, cells: 400}\n"
                        "terrain: {bed: 0.2*x^2}\n"
                        "material: {%s}\n"
                        "initial: {h: 'max(0.05 - 0.2*(x + 1)^2, 0)'}\n"
                        "time: {end: 10, rest_fraction: 1e-3}\n",
                        material);
    double peak = 0;
    int turns = 0;
    for (bool paused = true; flow_step(&f);) {
        flow_read(&f);
        peak = fmax(peak, f.measures.kinetic_energy);
        const bool slow = f.measures.kinetic_energy < 1e-3 * peak;
        turns += paused && !slow;
        paused = slow;
    }
    assert_int_equal(f.progress->status, status);
    assert_at_least(turns, least_turns);
    flow_free(&f);
}

static void a_mass_that_pauses_on_a_counter_slope_goes_on(void **state)
{
    (void)state;
    check_swings("friction: coulomb, mu_s: 0.06", FLOW_AT_REST, 3);
}

static void sloshing_without_friction_goes_on(void **state)
{
    (void)state;
    check_swings("friction: none", FLOW_END_TIME, 7);
}

static void frames_fall_on_their_times_and_samples_between(void **state)
{
    (void)state;
    Flow f = flow_start(MPI_COMM_SELF, "domain: {x_min: 0, x_max: 1, cells: 500}\n"
                                       "initial: {h: 'x < 0.3 ? 0.1 : 0'}\n"
                                       "time: {end: 0.25}\n"
                                       "output: {every: 0.03}\n");
    int frames = 0, samples = 0;
    while (flow_step(&f)) {
        samples += f.progress->sample_due;
        if (f.progress->frame_due)
            assert_near(f.progress->time, fmin(++frames * 0.03, 0.25), 0);
    }
    assert_int_equal(frames, 9);
    assert_int_equal(samples, 84);
    flow_free(&f);
}

/* Cell 73, at x = 0.735, is set going before the first step. */
static void check_failure(double u, const char *cause)
{
    Flow f = flow_start(MPI_COMM_SELF, "domain: {x_min: 0, x_max: 1, cells: 100}\n"
                                       "initial: {h: 0.1}\n"
                                       "time: {end: 1}\n");
    TalusError error;
    f.u[73] = u;
    copy_field(line_of(f.solver), FIELD_U, INTO_TILES, f.u);
    assert_ok(review_start(f.solver, adopt_tiles(line_of(f.solver), &error), &error), &error);
    assert_int_equal(solver_step(f.solver, INFINITY, 0, &error), TALUS_FAILED);
    assert_non_null(strstr(error.message, cause));
    assert_non_null(strstr(error.message, "t = 0 s, x = 0.735 m"));
    assert_int_equal(f.progress->status, FLOW_FAILED);
    flow_free(&f);
}

static void a_breakdown_names_its_time_and_place(void **state)
{
    (void)state;
    check_failure(NAN, "not finite");
    check_failure(1e200, "not finite");
    check_failure(1e5, "time step collapsed");
}

/* The flow stops on a level bench, but a film spills over its edge and gathers at the foot of the
 * next slope long after the energy is gone. */
static double runout_from_a_bench(double rest_fraction)
{
    Flow f = flow_start(MPI_COMM_SELF,
                        "model: {coordinates: terrain, pressure: hydrostatic}\n"
                        "domain: {x_min: 0, x_max: 1600, dx: 5}\n"
                        "terrain: {bed: '0.7*(max(500 - x, 0) + min(max(1280 - x, 0), 600))'}\n"
                        "material: {friction: voellmy, mu_s: 0.23, xi: 2000}\n"
                        "initial: {h: 'x > 50 && x < 250 ? 1.5 : 0', measured: normal}\n"
                        "time: {end: 900, rest_fraction: %g}\n"
                        "output: {front_thickness: 0.1}\n",
                        rest_fraction);
    flow_finish(&f);
    const double runout = f.peaks.runout;
    flow_free(&f);
    return runout;
}

static void rest_waits_for_what_has_spilled_over_a_brink(void **state)
{
    (void)state;
    assert_at_least(runout_from_a_bench(0), 1270);
    assert_at_least(runout_from_a_bench(1e-3), 1270);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rest_waits_for_what_has_spilled_over_a_brink),
        cmocka_unit_test(stopping_by_the_rule_hardly_moves_the_runout),
        cmocka_unit_test(a_draining_film_does_not_hold_a_run_open),
        cmocka_unit_test(a_sheet_that_friction_stops_for_a_step_goes_on),
        cmocka_unit_test(a_collapse_on_a_plane_reaches_exact_rest),
        cmocka_unit_test(a_mass_that_pauses_on_a_counter_slope_goes_on),
        cmocka_unit_test(sloshing_without_friction_goes_on),
        cmocka_unit_test(frames_fall_on_their_times_and_samples_between),
        cmocka_unit_test(a_breakdown_names_its_time_and_place),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
