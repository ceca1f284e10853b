/* Exact solutions, with the order at which the error falls. */
#include "support/flow.h"

typedef double Exact(double x, double t);

/* ∫|h − exact| dx over the cells from `from` to `to`, with the exact h averaged over each. */
static double error_in_h(Flow f, Exact *exact, double from, double to)
{
    flow_finish(&f);
    const double t = f.progress->time, gauss = f.dx / sqrt(12);
    assert_near(t, f.c->time.end, 0);
    double error = 0;
    for (int i = 0; i < f.cells; i++)
        if (f.x[i] > from && f.x[i] < to)
            error +=
                f.dx * fabs(f.h[i] - 0.5 * (exact(f.x[i] - gauss, t) + exact(f.x[i] + gauss, t)));
    flow_free(&f);
    return error;
}

typedef double Error(Numerics scheme, int cells);

static void check_convergence(Error *error, Numerics scheme, int cells, double largest,
                              double least_order)
{
    const double coarse = error(scheme, cells / 2), fine = error(scheme, cells);
    print_message("# %s, on %d cells: error %.3g, observed order %.2f\n", NUMERICS[scheme], cells,
                  fine, log2(coarse / fine));
    assert_at_most(fine, largest);
    assert_at_least(log2(coarse / fine), least_order);
}

/* A solitary wave of height 0.2 on a depth of 1, over a bed that falls by s per unit x, in
 * Cartesian coordinates. The sheet slides at g s/(1 + s²). Seen from it, the equations are those of
 * a level bed with x stretched by √(1 + s²) and g divided by (1 + s²)², but only if every q ∂b term
 * is right. */
static double solitary(double s, double x, double t)
{
    const double stretch = 1 + s * s, c = sqrt(G * 1.2) / stretch, kappa = sqrt(stretch / 6);
    return 1 + 0.2 * pow(cosh(kappa * (x - c * t - 0.5 * G * s / stretch * t * t)), -2);
}

static Flow start_solitary(double s, Numerics scheme, int cells, double end)
{
    return flow_start(MPI_COMM_SELF,
                      "parameters: {s: %g, c: sqrt(9.81*1.2)/(1 + s^2), k: sqrt((1 + s^2)/6)}\n"
                      "model: {coordinates: cartesian}\n"
                      "domain: {x_min: -30, x_max: 50, cells: %d, left: open}\n"
                      "terrain: {bed: -s*x}\n"
                      "material: {friction: none}\n"
                      "initial:\n"
                      "  h: 1 + 0.2/cosh(k*x)^2\n"
                      "  u: c*0.2/(cosh(k*x)^2 + 0.2)\n"
                      "  w: c*0.2*(k*tanh(k*x) - s)/(cosh(k*x)^2 + 0.2)\n"
                      "time: {end: %g, cfl: 0.45}\n"
                      "numerics: {%s}\n"
                      "output: {every: %g}\n",
                      s, cells, end, NUMERICS[scheme], end);
}

static double level_wave(double x, double t)
{
    return solitary(0, x, t);
}

static double level_wave_error(Numerics scheme, int cells)
{
    return error_in_h(start_solitary(0, scheme, cells, 5), level_wave, -30, 50);
}

static void solitary_wave(void **state)
{
    (void)state;
    check_convergence(level_wave_error, ORDER_1, 1600, 0.065, 0.85);
    check_convergence(level_wave_error, ORDER_2, 1600, 0.0009, 1.9);
    check_convergence(level_wave_error, ONE_STAGE, 1600, 0.0009, 1.9);
    check_convergence(level_wave_error, QUARTIC, 1600, 0.000025, 1.9);
}

static double sloping_wave(double x, double t)
{
    return solitary(0.4, x, t);
}

static double sloping_wave_error(Numerics scheme, int cells)
{
    return error_in_h(start_solitary(0.4, scheme, cells, 2), sloping_wave, 0, 25);
}

static void solitary_wave_on_a_sloping_bed(void **state)
{
    (void)state;
    check_convergence(sloping_wave_error, ORDER_1, 3200, 0.03, 0.85);
    check_convergence(sloping_wave_error, ORDER_2, 3200, 0.0005, 1.9);
    check_convergence(sloping_wave_error, ONE_STAGE, 3200, 0.0005, 1.9);
    check_convergence(sloping_wave_error, QUARTIC, 3200, 0.000025, 1.9);
}

/* In coordinates that follow a plane of 35°, the level wave in a gravity of g cos θ rides on a
 * sheet that slides at g sin θ. */
static double following_wave(double x, double t)
{
    const double slope = 35 * DEGREES, along = x / cos(slope) - 0.5 * G * sin(slope) * t * t;
    return solitary(0, along, t * sqrt(cos(slope)));
}

/* Without friction, damping must change nothing. */
static double following_wave_error(Numerics scheme, int cells)
{
    const Flow f =
        flow_start(MPI_COMM_SELF,
                   "parameters: {c: sqrt(9.81*cos(35*deg)*1.2), k: sqrt(1/6), m: k/cos(35*deg)}\n"
                   "model: {coordinates: terrain, damping: %s}\n"
                   "domain: {x_min: -30, x_max: 50, cells: %d, left: open}\n"
                   "terrain: {slope: 35}\n"
                   "material: {friction: none}\n"
                   "initial:\n"
                   "  measured: normal\n"
                   "  h: 1 + 0.2/cosh(m*x)^2\n"
                   "  u: c*0.2/(cosh(m*x)^2 + 0.2)\n"
                   "  w: c*0.2*k*tanh(m*x)/(cosh(m*x)^2 + 0.2)\n"
                   "time: {end: 2, cfl: 0.45}\n"
                   "numerics: {%s}\n"
                   "output: {every: 2}\n",
                   scheme == ORDER_2 ? "false" : "true", cells, NUMERICS[scheme]);
    return error_in_h(f, following_wave, 0, 30);
}

static void solitary_wave_in_coordinates_that_follow_the_bed(void **state)
{
    (void)state;
    check_convergence(following_wave_error, ORDER_1, 3200, 0.05, 0.85);
    check_convergence(following_wave_error, ORDER_2, 3200, 0.0005, 1.9);
    check_convergence(following_wave_error, ONE_STAGE, 3200, 0.0005, 1.9);
    check_convergence(following_wave_error, QUARTIC, 3200, 0.00005, 1.9);
}

/* κh = 2, where waves are √2 times slower than hydrostatic ones: c² = g h/(1 + (κh)²/4). */
static double standing_wave(double x, double t)
{
    return 1 + 1e-5 * cos(2 * x) * cos(2 * sqrt(G / 2) * t);
}

/* After a period and a quarter, when h is most sensitive to the phase. Per unit amplitude. */
static double standing_wave_error(Numerics scheme, int cells)
{
    return 1e5 * error_in_h(flow_start(MPI_COMM_SELF,
                                       "domain: {x_min: 0, x_max: pi, cells: %d, right: wall}\n"
                                       "material: {friction: none}\n"
                                       "initial: {h: 1 + 1e-5*cos(2*x)}\n"
                                       "time: {end: 1.25*pi/sqrt(9.81/2)}\n"
                                       "numerics: {%s}\n",
                                       cells, NUMERICS[scheme]),
                            standing_wave, 0, 4);
}

static void dispersion_relation(void **state)
{
    (void)state;
    check_convergence(standing_wave_error, ORDER_1, 1024, 0.003, 0.85);
    check_convergence(standing_wave_error, ORDER_2, 256, 0.002, 1.9);
    check_convergence(standing_wave_error, ONE_STAGE, 256, 0.002, 1.9);
    /* On finer meshes the error is that of the linear theory, about the amplitude. */
    check_convergence(standing_wave_error, QUARTIC, 64, 0.0002, 1.9);
}

/* Ritter's dam break, from a depth of 1, seen from a frame that slides down the slope with it
 * (Mangeney, Heinrich and Roche 2000). */
static double dam_break(double slope, double mu, double x, double t)
{
    const double c = sqrt(G * cos(slope)), slide = 0.5 * G * (sin(slope) - mu * cos(slope)) * t * t;
    return pow(fmin(fmax((2 - (x - slide) / (c * t)) / 3, 0), 1), 2);
}

static Flow start_dam_break(const char *slope_and_friction, Numerics scheme, int cells)
{
    return flow_start(MPI_COMM_SELF,
                      "model: {pressure: hydrostatic}\n"
                      "domain: {x_min: -20, x_max: 12, cells: %d}\n"
                      "%s\n"
                      "initial: {h: 'x < 0 ? 1 : 0'}\n"
                      "time: {end: 1}\n"
                      "numerics: {%s}\n",
                      cells, slope_and_friction, NUMERICS[scheme]);
}

static double ritter(double x, double t)
{
    return dam_break(0, 0, x, t);
}

static double ritter_error(Numerics scheme, int cells)
{
    return error_in_h(start_dam_break("material: {friction: none}", scheme, cells), ritter, -8, 12);
}

/* These have kinks, which hold every scheme to about order 1. */
static void dry_dam_break(void **state)
{
    (void)state;
    check_convergence(ritter_error, ORDER_1, 3200, 0.025, 0.7);
    check_convergence(ritter_error, ORDER_2, 3200, 0.005, 0.9);
    check_convergence(ritter_error, ONE_STAGE, 3200, 0.005, 0.9);
    check_convergence(ritter_error, QUARTIC, 3200, 0.005, 0.9);
}

static double coulomb(double x, double t)
{
    return dam_break(30 * DEGREES, tan(20 * DEGREES), x, t);
}

static double coulomb_error(Numerics scheme, int cells)
{
    const char *slope = "terrain: {slope: 30}\nmaterial: {friction: coulomb, mu_s: tan(20*deg)}";
    return error_in_h(start_dam_break(slope, scheme, cells), coulomb, -8, 12);
}

static void coulomb_dam_break_on_a_slope(void **state)
{
    (void)state;
    check_convergence(coulomb_error, ORDER_1, 3200, 0.035, 0.7);
    check_convergence(coulomb_error, ORDER_2, 3200, 0.005, 0.9);
    check_convergence(coulomb_error, ONE_STAGE, 3200, 0.005, 0.9);
    check_convergence(coulomb_error, QUARTIC, 3200, 0.005, 0.9);
}

/* Without friction the model keeps its energy, over a curved bed too. */
static double energy_error(Numerics scheme, int cells)
{
    Flow f = flow_start(MPI_COMM_SELF,
                        "domain: {x_min: -10, x_max: 10, cells: %d, right: wall}\n"
                        "terrain: {bed: 0.5*exp(-x^2)}\n"
                        "material: {friction: none}\n"
                        "initial: {surface: 1 + 0.2*exp(-(x + 3)^2/2)}\n"
                        "time: {end: 1.5}\n"
                        "numerics: {%s}\n",
                        cells, NUMERICS[scheme]);
    const double before = f.measures.potential_energy;
    flow_finish(&f);
    const Measures m = f.measures;
    flow_free(&f);
    return fabs(m.potential_energy + m.kinetic_energy - before) / m.kinetic_energy;
}

static void energy_over_a_bump(void **state)
{
    (void)state;
    check_convergence(energy_error, ORDER_1, 800, 0.1, 0.85);
    check_convergence(energy_error, ORDER_2, 800, 0.001, 1.9);
    check_convergence(energy_error, ONE_STAGE, 800, 0.001, 1.9);
    check_convergence(energy_error, QUARTIC, 800, 0.00005, 1.9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solitary_wave),
        cmocka_unit_test(solitary_wave_on_a_sloping_bed),
        cmocka_unit_test(solitary_wave_in_coordinates_that_follow_the_bed),
        cmocka_unit_test(dispersion_relation),
        cmocka_unit_test(dry_dam_break),
        cmocka_unit_test(coulomb_dam_break_on_a_slope),
        cmocka_unit_test(energy_over_a_bump),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
