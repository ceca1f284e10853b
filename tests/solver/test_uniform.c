/* Uniform sheets on a plane, far from its upper end: each friction law against its own formula. */
#include "support/flow.h"

static const double SLOPE = 28 * DEGREES;

static double speed_of_sheet(const char *material, int model, Numerics scheme, double h,
                             double length, double end)
{
    Flow f = flow_start(MPI_COMM_SELF,
                        "model: {pressure: %s}\n"
                        "domain: {x_min: 0, x_max: %g, cells: 400}\n"
                        "terrain: {slope: 28}\n"
                        "material: {%s}\n"
                        "initial: {h: %g}\n"
                        "time: {end: %g}\n"
                        "numerics: {%s}\n",
                        PRESSURES[model], length, material, h, end, NUMERICS[scheme]);
    flow_finish(&f);
    const double u = f.u[380];
    assert_near(f.h[380], h, 1e-9 * h);
    flow_free(&f);
    return u;
}

static void check_steady(const char *material, double h, double length, double end, double u)
{
    FOR_EACH_SCHEME (scheme, model)
        assert_near(speed_of_sheet(material, model, scheme, h, length, end), u, 1e-7 * u);
}

/* The speed of a 5 mm sheet of the paper's grains at which μ(I) = mu. */
static double mu_i_speed(double mu, double shear_factor)
{
    const double inertial = 0.279 * (mu - tan(25.5 * DEGREES)) / (tan(36 * DEGREES) - mu);
    return inertial * 0.005 * sqrt(0.62 * G * cos(SLOPE) * 0.005) / (shear_factor * 0.0007);
}

static void steady_mu_i(void **state)
{
    (void)state;
    check_steady("friction: mu_i", 0.005, 10, 8, mu_i_speed(tan(SLOPE), 1));
    check_steady("shear_factor: 2.5", 0.005, 10, 8, mu_i_speed(tan(SLOPE), 2.5));
}

static void steady_between_side_walls(void **state)
{
    (void)state;
    check_steady("wall_mu: 0.4, width: 0.1", 0.005, 10, 8,
                 mu_i_speed(tan(SLOPE) - 0.4 * 0.005 / 0.1, 1));
}

static void steady_voellmy(void **state)
{
    (void)state;
    check_steady("friction: voellmy, mu_s: 0.2, xi: 500", 1, 3000, 50,
                 sqrt(500 * (sin(SLOPE) - 0.2 * cos(SLOPE))));
}

static const char BEADS[] =
    "friction: pouliquen, mu_s: 0.4, mu_2: 0.7, mu_3: 0.43, beta: 0.136, length: 0.002";

/* Fr = β h/h_stop. */
static void steady_pouliquen(void **state)
{
    (void)state;
    const double h = 0.005, h_stop = 0.002 * (0.7 - tan(SLOPE)) / (tan(SLOPE) - 0.4);
    check_steady(BEADS, h, 10, 6, 0.136 * h / h_stop * sqrt(G * cos(SLOPE) * h));
}

/* Between h_stop = 2.56 mm and h_start = 3.90 mm, a sheet at rest stays and a moving one goes on.
 */
static void pouliquen_starts_and_stops_at_different_thicknesses(void **state)
{
    (void)state;
    const struct {
        double h, u;
        bool moves;
    } sheets[] = {
        {0.00385, 0, false}, {0.00395, 0, true}, {0.0027, 0.05, true}, {0.0024, 0.05, false}};
    for (Numerics scheme = 0; scheme < SCHEMES; scheme++)
        for (int k = 0; k < COUNT(sheets); k++) {
            Flow f = flow_start(MPI_COMM_SELF,
                                "domain: {x_min: 0, x_max: 4, cells: 400, left: open}\n"
                                "terrain: {slope: 28}\n"
                                "material: {%s}\n"
                                "initial: {h: %g, u: %g}\n"
                                "time: {end: 3}\n"
                                "numerics: {%s}\n",
                                BEADS, sheets[k].h, sheets[k].u, NUMERICS[scheme]);
            flow_finish(&f);
            if (sheets[k].moves)
                assert_at_least(f.u[380], 0.02);
            else
                assert_near(f.u[380], 0, 0);
            flow_free(&f);
        }
}

/* In Cartesian coordinates the sheet falls as it slides, so q lightens the bed and friction with
 * it: 2 q = −s h ∂t u, and ∂t u = g (s − μ)/(1 + s (s − μ)). */
static void friction_feels_the_nonhydrostatic_pressure(void **state)
{
    (void)state;
    const double s = 0.8, acceleration = G * (s - 0.3) / (1 + s * (s - 0.3));
    for (Numerics scheme = 0; scheme < SCHEMES; scheme++) {
        Flow f = flow_start(MPI_COMM_SELF,
                            "model: {coordinates: cartesian}\n"
                            "domain: {x_min: 0, x_max: 100, cells: 400, left: open}\n"
                            "terrain: {bed: -0.8*x}\n"
                            "material: {friction: coulomb, mu_s: 0.3}\n"
                            "initial: {h: 1}\n"
                            "time: {end: 1}\n"
                            "numerics: {%s}\n",
                            NUMERICS[scheme]);
        while (f.progress->time < 0.5)
            flow_step(&f);
        flow_read(&f);
        const double u = f.u[200], time = f.progress->time;
        flow_finish(&f);
        assert_near((f.u[200] - u) / (1 - time), acceleration, 1e-9);
        assert_near(f.w[200], -s * f.u[200], 1e-9);
        assert_near(f.q[200], -0.5 * s * acceleration, 1e-9);
        flow_free(&f);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steady_mu_i),
        cmocka_unit_test(steady_between_side_walls),
        cmocka_unit_test(steady_voellmy),
        cmocka_unit_test(steady_pouliquen),
        cmocka_unit_test(pouliquen_starts_and_stops_at_different_thicknesses),
        cmocka_unit_test(friction_feels_the_nonhydrostatic_pressure),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
