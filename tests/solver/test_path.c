/* What lies in the path, against exact solutions, on profiles and on maps. */
#include <stdio.h>

#include "support/flow.h"

/* The ways to run a sheet on a plane of 35°: profiles by NUMERICS, and then a map. */
enum { ON_MAP = SCHEMES, WAYS };

static const double SLOPE = 35 * DEGREES;

typedef struct {
    const char *terrain, *material, *initial;
    double end, dt;
} Sheet;

/* At a quarter and at three quarters of the way along a plane so long that neither feels the other.
 */
typedef struct {
    double h[2], u[2], entrained[2];
} Found;

static void check_balance(const Measures *m)
{
    assert_near(m->volume + m->volume_out, volume_in_all(m), 1e-12 * volume_in_all(m));
}

static Found run_sheet(int way, const char *model, Sheet sheet)
{
    Flow f = flow_start(
        MPI_COMM_SELF,
        "model: {pressure: %s}\n"
        "domain: {x_min: 0, x_max: 6400, dx: 10, %s}\n"
        "numerics: {%s}\n"
        "terrain: {slope: 35, %s}\n"
        "material: {density: 300, %s}\n"
        "initial: {%s}\n"
        "time: {end: %g, stop_at_rest: false}\n"
        "output: {every: %g}\n",
        model, way == ON_MAP ? "y_min: 0, y_max: 20, south: wall, north: wall" : "left: open",
        way == ON_MAP ? "" : NUMERICS[way], sheet.terrain, sheet.material, sheet.initial, sheet.end,
        sheet.dt);
    flow_finish(&f);
    flow_gather(&f, FIELD_ENTRAINED, f.spare);
    check_balance(&f.measures);
    const Found found = {{f.h[160], f.h[480]}, {f.u[160], f.u[480]}, {f.spare[160], f.spare[480]}};
    flow_free(&f);
    return found;
}

static const char *const SHEET_MODELS[] = {"hydrostatic, coordinates: local",
                                           "hydrostatic, coordinates: terrain",
                                           "nonhydrostatic, damping: true, coordinates: terrain"};
#define FOR_EACH_WAY(way, model)         \
    for (int way = 0; way < WAYS; way++) \
        for (int model = 0; model < COUNT(SHEET_MODELS); model++)

/* What is left of the non-hydrostatic pressure from the plane's middle and ends. */
static double faint(int model)
{
    return SHEET_MODELS[model][0] == 'n' ? 1e-9 : 0;
}

static const char *resting_sheet(int model)
{
    return model == 0 ? "h: 1" : "h: 1, measured: normal";
}

/* Of a sheet 1 m thick from rest, with a drag k u². */
static double voellmy_speed(double mu, double k, double time)
{
    const double a = G * (sin(SLOPE) - mu * cos(SLOPE));
    return sqrt(a / k) * tanh(sqrt(a * k) * time);
}

/* The drag is of order 1 in time. */
static void each_zone_has_its_own_friction(void **state)
{
    (void)state;
    FOR_EACH_WAY (way, model) {
        Sheet sheet = {
            "", "friction: voellmy, mu_s: 'x < 3200 ? 0.2 : 0.4', xi: 'x < 3200 ? 500 : 2000'",
            resting_sheet(model), 5, 0.01};
        Found found = run_sheet(way, SHEET_MODELS[model], sheet);
        assert_near(found.u[0] / voellmy_speed(0.2, G / 500, 5), 1, 1e-3);
        assert_near(found.u[1] / voellmy_speed(0.4, G / 2000, 5), 1, 1e-3);

        sheet.material = "friction: coulomb, mu_s: 'x < 3200 ? 0.71 : 0.3'";
        sheet.dt = 0.25;
        found = run_sheet(way, SHEET_MODELS[model], sheet);
        assert_near(found.u[0], 0, faint(model));
        assert_near(found.u[1], 5 * G * (sin(SLOPE) - 0.3 * cos(SLOPE)), 1e-11 + faint(model));
    }
}

static void forest_adds_to_both_kinds_of_friction(void **state)
{
    (void)state;
    const double stems = 0.04 * cos(SLOPE);
    FOR_EACH_WAY (way, model) {
        Sheet sheet = {"forest: 'x < 3200 ? 0 : 0.04'", "friction: voellmy, mu_s: 0.2, xi: 2000",
                       resting_sheet(model), 5, 0.01};
        Found found = run_sheet(way, SHEET_MODELS[model], sheet);
        assert_near(found.u[0] / voellmy_speed(0.2, G / 2000, 5), 1, 1e-3);
        assert_near(found.u[1] / voellmy_speed(0.2 + 1.25 * stems, G / 2000 + 0.5 * stems, 5), 1,
                    1e-3);

        sheet.material = "friction: coulomb, mu_s: 0.67"; /* which only the forest makes enough */
        sheet.dt = 0.25;
        found = run_sheet(way, SHEET_MODELS[model], sheet);
        assert_at_least(found.u[0], 1);
        assert_near(found.u[1], 0, faint(model));
    }
}

/* The upper half has 0.2 m to give, and the lower half enough. */
static void erosion_energy_follows_its_exact_solution(void **state)
{
    (void)state;
    const double a = G * (sin(SLOPE) - 0.3 * cos(SLOPE)), length = 500 / (0.3 * G * cos(SLOPE));
    const double phase = 10 * sqrt(a / length), spent = acosh(1.2);
    FOR_EACH_WAY (way, model) {
        Sheet sheet = {"erodible: 'x < 3200 ? 0.2 : 5'",
                       "friction: coulomb, mu_s: 0.3, erosion_energy: 500", resting_sheet(model),
                       10, 0.1};
        const Found coarse = run_sheet(way, SHEET_MODELS[model], sheet);
        sheet.dt = 0.025;
        const Found fine = run_sheet(way, SHEET_MODELS[model], sheet);
        assert_near(coarse.h[1], 1.8907, 1e-4);
        assert_near(coarse.u[1], 21.758, 1e-3);
        assert_near((4 * fine.h[1] - coarse.h[1]) / 3, cosh(phase), 1e-4);
        assert_near((4 * fine.u[1] - coarse.u[1]) / 3, sqrt(a * length) * tanh(phase), 1e-3);
        assert_near(fine.entrained[1], fine.h[1] - 1, 1e-13 + faint(model));
        assert_near(fine.entrained[0], 0.2, 1e-15);
        assert_near(fine.u[0], sqrt(a * length) * (tanh(spent) + phase - spent), 0.03);
    }
}

/* The speed is that with no layer, and H − H_c grows as a power of it, where μ g cos θ H_c = τ_c.
 */
static void the_tangential_jump_follows_its_exact_solution(void **state)
{
    (void)state;
    const double grip = 0.3 * G * cos(SLOPE), a = G * sin(SLOPE) - grip, speed = 10 + 4 * a;
    const double least = 450.0 / 300 / grip;
    FOR_EACH_WAY (way, model) {
        Sheet sheet = {
            "erodible: 5",
            "friction: coulomb, mu_s: 0.3, entrainment: tangential_jump, bed_strength: 450",
            model == 0 ? "h: 'x < 3200 ? 0.6 : 1', u: 10"
                       : "h: 'x < 3200 ? 0.6 : 1', u: 10, measured: normal",
            4, 0.04};
        const Found coarse = run_sheet(way, SHEET_MODELS[model], sheet);
        sheet.dt = 0.02;
        const Found fine = run_sheet(way, SHEET_MODELS[model], sheet);
        assert_near(fine.u[1], speed, 1e-11 + faint(model));
        assert_near(2 * fine.h[1] - coarse.h[1], least + (1 - least) * pow(speed / 10, grip / a),
                    1e-4);
        assert_near(fine.entrained[0], 0, 0);
    }
}

static void a_delay_shifts_the_flow_in_time(void **state)
{
    (void)state;
    FOR_EACH_WAY (way, model) {
        const Sheet sheet = {
            "", "friction: coulomb, mu_s: 0.3",
            model == 0 ? "h: 1, u: 2, delay: 'x < 3200 ? 1.2345 : 3.21'"
                       : "h: 1, u: 2, delay: 'x < 3200 ? 1.2345 : 3.21', measured: normal",
            5, 2};
        const Found found = run_sheet(way, SHEET_MODELS[model], sheet);
        const double a = G * (sin(SLOPE) - 0.3 * cos(SLOPE));
        assert_near(found.u[0], 2 + a * (5 - 1.2345), 1e-11 + faint(model));
        assert_near(found.u[1], 2 + a * (5 - 3.21), 1e-11 + faint(model));
        assert_near(found.h[1], 1, 1e-13 + faint(model));
    }
}

#define HILLSIDE                                                                               \
    "terrain: {bed: '200*max(1 - x/400, 0)^2'}\nmaterial: {friction: voellmy, mu_s: 0.3, xi: " \
    "1000, "                                                                                   \
    "density: 300}\ntime: {end: 2000, rest_fraction: 1e-3}\nmodel: {pressure: hydrostatic, "   \
    "coordinates: terrain}\n"

/* The second release is so small that its energy would never count beside the first's. */
static void a_run_waits_for_what_is_to_come(void **state)
{
    (void)state;
    const char *const sources[] = {
        "initial: {h: 'x < 40 ? 0.05 : abs(x - 130) < 70 ? 6 : 0', delay: 'x < 40 ? 300 : 0'}\n",
        "initial: {h: 'abs(x - 130) < 70 ? 6 : 0'}\n"
        "inflow: [{at: %s, discharge: [[290, 0], [300, 0.3], [301, 0]]}]\n"};
    for (int k = 0; k < COUNT(sources); k++) {
        char source[256];
        (void)snprintf(source, sizeof source, sources[k], "20");
        Flow f = flow_start(MPI_COMM_SELF, HILLSIDE "domain: {x_min: 0, x_max: 800, dx: 10}\n%s",
                            source);
        (void)snprintf(source, sizeof source, sources[k], "[20, 10]");
        Flow m = flow_start(MPI_COMM_SELF,
                            HILLSIDE "domain: {x_min: 0, x_max: 800, y_min: 0, y_max: 20, dx: 10, "
                                     "left: wall, south: wall, north: wall}\n%s",
                            source);
        flow_finish(&f);
        flow_finish(&m);
        assert_at_least(fmin(f.progress->time, m.progress->time), k ? 330 : 600);
        assert_true(k == 0 ||
                    (f.progress->status == FLOW_AT_REST && m.progress->status == FLOW_AT_REST));
        assert_at_most(fmax(f.h[2], m.h[2]), 0.01);
        assert_near(f.measures.volume_in, k ? 1.65 : 0, 1e-14);
        assert_near(m.measures.volume_in, k ? 1.65 : 0, 1e-14);
        check_balance(&f.measures);
        check_balance(&m.measures);
        flow_free(&f);
        flow_free(&m);
    }
}

/* Far below the source, with no release at all, and too slow for roll waves: q² = ξ (sin θ − μ cos
 * θ) H³. */
static void a_steady_inflow_runs_at_its_normal_depth(void **state)
{
    (void)state;
    const char *rest =
        "model: {pressure: hydrostatic, coordinates: terrain}\nterrain: {slope: 35}\n"
        "material: {friction: voellmy, mu_s: 0.3, xi: 50, density: 300}\n"
        "time: {end: 400}\n";
    Flow f = flow_start(MPI_COMM_SELF,
                        "domain: {x_min: 0, x_max: 600, dx: 10}\n"
                        "inflow: [{at: [20, 45], discharge: [[10, 0], [20, 4], [400, 4]]}]\n%s",
                        rest);
    Flow m = flow_start(MPI_COMM_SELF,
                        "domain: {x_min: 0, x_max: 600, y_min: 0, y_max: 200, dx: 10, "
                        "left: wall, south: wall, north: wall}\n"
                        "inflow: [{at: [[25, 0], [25, 200]], discharge: [[10, 0], [20, 800], [400, "
                        "800]], u: 3}]\n%s",
                        rest);
    flow_finish(&f);
    flow_finish(&m);
    const double depth = cbrt(16 / (50 * (sin(SLOPE) - 0.3 * cos(SLOPE))));
    assert_near(f.h[40], depth, 1e-6);
    assert_near(m.h[17 * m.columns + 40], depth, 1e-6);
    assert_near(f.measures.volume_in, 1540, 1e-10);
    assert_near(m.measures.volume_in, 200 * 1540, 1e-8);
    check_balance(&f.measures);
    check_balance(&m.measures);
    flow_free(&f);
    flow_free(&m);
}

/* A pond fills a basin and rises to the crest of a dam, over which the rest drains. */
static void earthworks_hold_back_what_fits_behind_them(void **state)
{
    (void)state;
    Flow f = flow_start(MPI_COMM_SELF,
                        "model: {pressure: hydrostatic, coordinates: cartesian}\n"
                        "domain: {x_min: 0, x_max: 40, dx: 1}\n"
                        "terrain: {earthworks: 'x < 10 ? -1 : x < 20 ? 0 : x < 23 ? 2 : 0'}\n"
                        "material: {friction: voellmy, mu_s: 0, xi: 50, density: 300}\n"
                        "inflow: [{at: 5, discharge: [[0, 0.2], [300, 0.2]]}]\n"
                        "time: {end: 2000, stop_at_rest: false}\n");
    flow_finish(&f);
    assert_near(f.h[5] - f.h[15], 1, 1e-6);
    assert_at_least(f.h[15], 2);
    assert_at_most(f.h[15], 2.01);
    check_balance(&f.measures);
    flow_free(&f);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_zone_has_its_own_friction),
        cmocka_unit_test(forest_adds_to_both_kinds_of_friction),
        cmocka_unit_test(erosion_energy_follows_its_exact_solution),
        cmocka_unit_test(the_tangential_jump_follows_its_exact_solution),
        cmocka_unit_test(a_delay_shifts_the_flow_in_time),
        cmocka_unit_test(a_run_waits_for_what_is_to_come),
        cmocka_unit_test(a_steady_inflow_runs_at_its_normal_depth),
        cmocka_unit_test(earthworks_hold_back_what_fits_behind_them),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
