/* Coordinates that follow the terrain, against a sheet's and a block's exact motion. */
#include "support/flow.h"

/* A uniform sheet of this normal thickness on a plane, looked at far from its upper end. */
static Flow sheet(Numerics scheme, int model, double slope, const char *material, double h,
                  double length, double end)
{
    Flow f =
        flow_start(MPI_COMM_SELF,
                   "model: {pressure: %s}\n"
                   "domain: {x_min: 0, x_max: %g, cells: 400, left: open}\n"
                   "terrain: {slope: %g}\n"
                   "material: {%s}\n"
                   "initial: {h: %g, measured: normal}\n"
                   "time: {end: %g}\n"
                   "numerics: {%s}\n",
                   PRESSURES[TERRAIN + model], length, slope, material, h, end, NUMERICS[scheme]);
    flow_finish(&f);
    assert_near(f.h[slope > 0 ? 380 : 20], h, 1e-9 * h);
    return f;
}

static void check_speed(Flow f, double wanted)
{
    assert_near(f.u[wanted > 0 ? 380 : 20], wanted, 1e-9 * fabs(wanted));
    flow_free(&f);
}

static void a_sheet_accelerates_exactly(void **state)
{
    (void)state;
    FOR_EACH_SCHEME (scheme, model)
        for (int slope = 25; slope <= 70; slope += 15)
            for (int sign = -1; sign <= 1; sign += 2)
                check_speed(sheet(scheme, model, sign * slope, "friction: coulomb, mu_s: 0.3", 0.5,
                                  1000, 3),
                            sign * 3 * G * (sin(slope * DEGREES) - 0.3 * cos(slope * DEGREES)));
}

static void a_sheet_reaches_its_steady_speed(void **state)
{
    (void)state;
    FOR_EACH_SCHEME (scheme, model) {
        for (int slope = 25; slope <= 70; slope += 15)
            check_speed(
                sheet(scheme, model, slope, "friction: voellmy, mu_s: 0.2, xi: 500", 0.8, 3000, 60),
                sqrt(500 * 0.8 * (sin(slope * DEGREES) - 0.2 * cos(slope * DEGREES))));
        const double h = 0.005, tangent = tan(28 * DEGREES), c = sqrt(G * cos(28 * DEGREES) * h);
        const double mu = tangent - 0.4 * h / 0.1;
        const double inertial = 0.279 * (mu - 0.4) / (0.7 - mu);
        check_speed(
            sheet(scheme, model, 28, "mu_s: 0.4, mu_2: 0.7, wall_mu: 0.4, width: 0.1", h, 10, 12),
            inertial * h * sqrt(0.62) * c / 0.0007);
        const double h_stop = 0.002 * (0.7 - tangent) / (tangent - 0.4);
        check_speed(
            sheet(
                scheme, model, 28,
                "friction: pouliquen, mu_s: 0.4, mu_2: 0.7, mu_3: 0.43, beta: 0.136, length: 0.002",
                h, 3, 6),
            0.136 * h / h_stop * c);
    }
}

static void a_sheet_stands_up_to_the_friction_angle(void **state)
{
    (void)state;
    FOR_EACH_SCHEME (scheme, model) {
        Flow f = sheet(scheme, model, 50, "friction: coulomb, mu_s: 1.001*tan(50*deg)", 1, 100, 1);
        assert_near(flow_fastest(&f), 0, 0);
        assert_near(f.measures.volume, 100 / cos(50 * DEGREES), 1e-11);
        flow_free(&f);
    }
}

/* A thin block that slides down a plane of 40°, through an arc of radius 100 m and onto a level
 * floor. In the arc, d(U²)/ds = 2 g (sin θ − μ cos θ) − 2 μ U²/R. Returns the error in its energy.
 */
static double error_through_a_bend(double mu, int cells)
{
    const double slope = 40 * DEGREES, radius = 100, start = 100;
    Flow f = flow_start(
        MPI_COMM_SELF,
        "parameters: {a: -100*sin(40*deg), s: a - 100*cos(40*deg)}\n"
        "model: {pressure: hydrostatic, coordinates: terrain}\n"
        "domain: {x_min: -160, x_max: 160, cells: %d}\n"
        "terrain: {bed: '100 - sqrt(100^2 - max(min(x, 0), a)^2) + max(a - x, 0)*tan(40*deg)'}\n"
        "material: {friction: coulomb, mu_s: %g}\n"
        "initial: {h: '1e-3*max(1 - ((x - s)/4)^2, 0)'}\n"
        "time: {end: 30}\n"
        "output: {every: 30}\n",
        cells, mu);
    double centre = -1;
    while (centre < 40 && flow_step(&f)) {
        if (f.progress->steps % 16)
            continue;
        flow_read(&f);
        double moment = 0;
        for (int i = 0; i < f.cells; i++)
            moment += f.x[i] * f.h[i] * f.dx;
        centre = moment / f.measures.volume;
    }
    double square = 2 * G * (sin(slope) - mu * cos(slope)) * start;
    enum { STEPS = 100000 };
    for (int k = 0; k < STEPS; k++) {
        const double angle = slope * (1 - (k + 0.5) / STEPS);
        square += 2 * slope / STEPS * (G * radius * (sin(angle) - mu * cos(angle)) - mu * square);
    }
    const double error =
        2 * f.measures.kinetic_energy / f.measures.volume / (square - 2 * G * mu * centre) - 1;
    flow_free(&f);
    return fabs(error);
}

/* With μ = 0.3 the curvature takes over a third of the energy. */
static void a_bend_turns_a_block_and_loads_the_bed(void **state)
{
    (void)state;
    for (int k = 0; k < 2; k++) {
        const double coarse = error_through_a_bend(0.3 * k, 800),
                     fine = error_through_a_bend(0.3 * k, 1600);
        print_message("# μ = %g: energy off by %.2g, then %.2g\n", 0.3 * k, coarse, fine);
        assert_at_most(fine, fmin(0.005, coarse / 2));
    }
}

static void check_bends(double spacing, int cells, double tolerance)
{
    Flow f = flow_start(MPI_COMM_SELF,
                        "model: {coordinates: terrain}\n"
                        "domain: {x_min: 0, x_max: 1000, cells: %d}\n"
                        "terrain: {bed: 'sin(x/10)', survey_spacing: %g}\n"
                        "initial: {h: 1}\n"
                        "time: {end: 1}\n",
                        cells, spacing);
    case_sample_bends(f.c, 0, cells, f.u);
    for (int i = 0; i < cells; i += 7) {
        double alone = 0;
        case_sample_bends(f.c, i, 1, &alone);
        assert_near(alone, f.u[i], 0);
        /* Four passes at the survey's spacing have a variance of twice its square. */
        if (fabs(f.x[i] - 500) < 400)
            assert_near(f.u[i], -0.01 * sin(f.x[i] / 10) * exp(-spacing * spacing / 100),
                        0.01 * tolerance);
    }
    flow_free(&f);
}

static void curvature_is_smoothed_over_the_survey_on_any_mesh(void **state)
{
    (void)state;
    check_bends(0, 20000, 1e-4);
    check_bends(5, 1000, 0.005);
    check_bends(5, 1599, 0.005);
    check_bends(5, 20011, 0.01);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sheet_accelerates_exactly),
        cmocka_unit_test(a_sheet_reaches_its_steady_speed),
        cmocka_unit_test(a_sheet_stands_up_to_the_friction_angle),
        cmocka_unit_test(a_bend_turns_a_block_and_loads_the_bed),
        cmocka_unit_test(curvature_is_smoothed_over_the_survey_on_any_mesh),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
