/* Piles on maps: what stands, and how far and how round a collapse runs. The figures are those of
 * an independent serial implementation. */
#include <string.h>

#include "support/flow.h"

static bool stands_still(Flow m)
{
    flow_gather(&m, FIELD_H, m.spare);
    flow_finish(&m);
    assert_int_equal(m.progress->status, FLOW_AT_REST);
    assert_near(flow_fastest(&m), 0, 0);
    const bool still = memcmp(m.h, m.spare, m.cells * sizeof *m.h) == 0;
    flow_free(&m);
    return still;
}

static Flow cone(int model, double share)
{
    return flow_start(MPI_COMM_SELF,
                      "model: {pressure: %s}\n"
                      "domain: {x_min: -0.5, x_max: 0.5, y_min: -0.5, y_max: 0.5, dx: 0.02}\n"
                      "initial: {h: 'max(%g*tan(25.5*deg)*(0.3 - sqrt(x^2 + y^2)), 0)'}\n"
                      "time: {end: 20, rest_fraction: 0}\n",
                      PRESSURES[model], share);
}

static Flow plane_surface(double share, double azimuth)
{
    return flow_start(MPI_COMM_SELF,
                      "model: {pressure: hydrostatic}\n"
                      "domain: {x_min: -0.2, x_max: 0.2, y_min: -0.2, y_max: 0.2, dx: 0.02, left: "
                      "wall, right: wall, south: wall, north: wall}\n"
                      "initial: {h: 0.2 + %g*tan(25.5*deg)*(cos(%g*deg)*x + sin(%g*deg)*y)}\n"
                      "time: {end: 50, rest_fraction: 0}\n",
                      share, azimuth, azimuth);
}

static void grains_stand_up_to_their_angle_in_every_direction(void **state)
{
    (void)state;
    for (int model = HYDROSTATIC; model <= DAMPED; model += DAMPED) {
        assert_true(stands_still(cone(model, 0.999)));
        assert_false(stands_still(cone(model, 1.02)));
    }
    for (int k = 0; k < 13; k++) {
        assert_true(stands_still(plane_surface(0.999, 7.5 * k)));
        assert_false(stands_still(plane_surface(1.001, 7.5 * k)));
    }
}

/* Where h falls through 1 mm along a ray from the origin, by bilinear interpolation. */
static double radius_towards(const Flow *m, double angle)
{
    for (int n = 0; n < 6000; n++) {
        const double r = 0.55 - 1e-4 * n;
        const double x = (r * cos(angle) - cell_x(m, 0)) / m->dx,
                     y = (r * sin(angle) - cell_y(m, 0)) / m->dx;
        const double *h = m->h + (ptrdiff_t)y * m->columns + (ptrdiff_t)x, east = x - floor(x),
                     north = y - floor(y);
        if ((1 - north) * ((1 - east) * h[0] + east * h[1]) +
                north * ((1 - east) * h[m->columns] + east * h[m->columns + 1]) >
            1e-3)
            return r;
    }
    return 0;
}

static const char SHARP[] = "x^2 + y^2 < 0.15^2 ? 0.14 : 0";
static const char SMOOTH[] = "0.07*(1 - tanh((sqrt(x^2 + y^2) - 0.15)/0.02))";

static double collapse(const char *model, const char *shape, double dx, const char *solver,
                       double most_out_of_round)
{
    Flow m = flow_start(MPI_COMM_SELF,
                        "model: {pressure: %s}\n"
                        "domain: {x_min: -0.6, x_max: 0.6, y_min: -0.6, y_max: 0.6, dx: %g}\n"
                        "initial: {h: '%s'}\n"
                        "time: {end: 5, rest_fraction: 0}\n"
                        "numerics: {solver: %s}\n"
                        "output: {every: 5}\n",
                        model, dx, shape, solver);
    flow_finish(&m);
    double mean = 0, longest = 0, shortest = INFINITY;
    for (int k = 0; k < 72; k++) {
        const double radius = radius_towards(&m, 5 * k * DEGREES);
        mean += radius / 72;
        longest = fmax(longest, radius);
        shortest = fmin(shortest, radius);
    }
    print_message("# %s at %g m by %s: front %.4f m, longest over shortest %.3f\n", model, dx,
                  solver, mean, longest / shortest);
    assert_int_equal(m.progress->status, FLOW_AT_REST);
    assert_near(m.measures.volume, m.measures.volume_initial, 1e-13 * m.measures.volume);
    assert_at_most(longest / shortest, most_out_of_round);
    flow_free(&m);
    return mean;
}

static void cylinders_collapse_round_and_come_to_exact_rest(void **state)
{
    (void)state;
    const char *undamped = "nonhydrostatic, damping: false";
    assert_near(collapse("hydrostatic", SHARP, 0.02, "multigrid", 1.05), 0.401, 0.004);
    assert_near(collapse("hydrostatic", SHARP, 0.01, "multigrid", 1.035), 0.417, 0.004);
    assert_near(collapse("hydrostatic", SHARP, 0.005, "multigrid", 1.015), 0.424, 0.004);
    assert_near(collapse(undamped, SMOOTH, 0.01, "multigrid", 1.035), 0.401, 0.004);
    assert_near(collapse(undamped, SMOOTH, 0.005, "multigrid", 1.02), 0.402, 0.004);
    assert_near(collapse("nonhydrostatic", SHARP, 0.01, "multigrid", 1.02), 0.319, 0.003);
    assert_near(collapse("nonhydrostatic", SHARP, 0.005, "multigrid", 1.01), 0.320, 0.003);
}

/* The column is 14 cells thick, so the cycle has a level above the tiles. */
static void one_cycle_gives_the_front_of_a_converged_solve(void **state)
{
    (void)state;
    const char *undamped = "nonhydrostatic, damping: false";
    assert_near(collapse(undamped, SMOOTH, 0.01, "multigrid", 1.035),
                collapse(undamped, SMOOTH, 0.01, "petsc", 1.035), 4e-4);
}

static double channel_runout(double azimuth)
{
    Flow m = flow_start(MPI_COMM_SELF,
                        "parameters: {e: cos(%g*deg), n: sin(%g*deg)}\n"
                        "model: {pressure: hydrostatic}\n"
                        "domain: {x_min: -200, x_max: 1300, y_min: -200, y_max: 1000, dx: 5}\n"
                        "terrain: {bed: '550*max(1 - (e*x + n*y)/1100, 0)^2 + (e*y - n*x)^2/500'}\n"
                        "material: {friction: voellmy, mu_s: 0.25, xi: 2000, density: 300}\n"
                        "initial: {h: '2*max(1 - (x^2 + y^2)/60^2, 0)'}\n"
                        "time: {end: 90}\n",
                        azimuth, azimuth);
    flow_finish(&m);
    flow_gather(&m, FIELD_PEAK_H, m.spare);
    double runout = 0;
    for (int k = 0; k < m.cells; k++)
        if (m.spare[k] > 0.1)
            runout = fmax(runout, cos(azimuth * DEGREES) * cell_x(&m, k) +
                                      sin(azimuth * DEGREES) * cell_y(&m, k));
    print_message("# channel at %g°: %.0f m\n", azimuth, runout);
    flow_free(&m);
    return runout;
}

/* To within the diagonal of a cell, since the runout is that of a cell's centre. The channel
 * is wide enough for these cells; a narrower one needs smaller cells to agree as well. */
static void a_runout_does_not_depend_on_the_rasters_direction(void **state)
{
    (void)state;
    const double straight = channel_runout(0);
    assert_at_least(straight, 800);
    assert_near(channel_runout(30), straight, 5 * sqrt(2));
    assert_near(channel_runout(45), straight, 5 * sqrt(2));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grains_stand_up_to_their_angle_in_every_direction),
        cmocka_unit_test(cylinders_collapse_round_and_come_to_exact_rest),
        cmocka_unit_test(one_cycle_gives_the_front_of_a_converged_solve),
        cmocka_unit_test(a_runout_does_not_depend_on_the_rasters_direction),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
