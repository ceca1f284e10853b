/* Maps against exact solutions, and against a profile. */
#include "support/flow.h"

static const char *const MAP_MODELS[] = {"hydrostatic", "nonhydrostatic, damping: false",
                                         "nonhydrostatic"};

/* On a map the step is set by |u| + 2 c, so the profile is given the same steps as frames. */
static void a_flow_that_is_uniform_in_y_is_a_profile(void **state)
{
    (void)state;
    const char *const frames[] = {"local", "cartesian", "terrain"};
    const char *rest = "terrain: {slope: 16, bed: 0.01*sin(9*x)}\n"
                       "initial: {h: 'x < 0 ? 0.14 : 0', measured: vertical}\n"
                       "time: {end: 0.6, cfl: 1}\n"
                       "output: {every: 0.001, front_thickness: 0.001}\n";
    for (int frame = 0; frame < COUNT(frames); frame++)
        for (int model = 0; model < MODELS; model++) {
            Flow m = flow_start(MPI_COMM_SELF,
                                "model: {pressure: %s, coordinates: %s}\n"
                                "domain: {x_min: -0.2, x_max: 1, y_min: 0, y_max: 0.16, dx: 0.01, "
                                "left: wall, south: wall, north: wall}\n%s",
                                MAP_MODELS[model], frames[frame], rest);
            Flow f = flow_start(MPI_COMM_SELF,
                                "model: {pressure: %s, coordinates: %s}\n"
                                "domain: {x_min: -0.2, x_max: 1, dx: 0.01}\n"
                                "numerics: {stages: 1}\n%s",
                                PRESSURES[model], frames[frame], rest);
            flow_finish(&m);
            flow_finish(&f);
            assert_int_equal(m.progress->steps, f.progress->steps);
            double error = 0, across = 0;
            for (int k = 0; k < m.cells; k++) {
                error += fabs(m.h[k] - f.h[k % m.columns]) * m.dx * m.dx / m.measures.volume;
                across = fmax(across, fabs(m.h[k] - m.h[k % m.columns]));
            }
            print_message("# %s, %s: differs by %.2g, and along y by %.2g m\n", frames[frame],
                          MAP_MODELS[model], error, across);
            assert_at_most(error, model == HYDROSTATIC ? 1e-6 : 0.009);
            assert_at_most(across, 1e-15);
            flow_free(&m);
            flow_free(&f);
        }
}

/* A sheet on a plane that falls towards the azimuth, looked at near its lower corner. */
static void check_sheet(const char *model, double slope, double azimuth, const char *material,
                        double h, double dx, double end, double speed)
{
    const double east = cos(azimuth * DEGREES), north = sin(azimuth * DEGREES);
    Flow m = flow_start(MPI_COMM_SELF,
                        "model: {pressure: %s}\n"
                        "domain: {x_min: 0, x_max: %g, y_min: 0, y_max: %g, dx: %g}\n"
                        "terrain: {bed: -tan(%g*deg)*(%.17g*x + %.17g*y)}\n"
                        "material: {%s}\n"
                        "initial: {h: %g, measured: normal, u: %.17g, v: %.17g}\n"
                        "time: {end: %g}\n",
                        model, 48 * dx, 48 * dx, dx, slope, east, north, material, h,
                        end > 0 ? 0 : speed * east, end > 0 ? 0 : speed * north, fabs(end));
    flow_finish(&m);
    const int k = (int)(24 + 8 * north) * 48 + (int)(24 + 8 * east);
    assert_near(m.u[k], speed * east, 1e-11 * speed);
    assert_near(m.v[k], speed * north, 1e-11 * speed);
    assert_near(m.h[k], h, 1e-11 * h);
    flow_free(&m);
}

/* A negative end starts the sheet at the steady speed, which it must keep. */
static void sheets_on_planes_in_any_direction(void **state)
{
    (void)state;
    const double azimuths[] = {0, 30, 135, 250};
    for (int k = 0; k < COUNT(azimuths); k++) {
        for (int slope = 25; slope <= 70; slope += 15) {
            const double s = sin(slope * DEGREES), c = cos(slope * DEGREES);
            check_sheet("hydrostatic", slope, azimuths[k], "friction: coulomb, mu_s: 0.3", 0.5, 50,
                        2, 2 * G * (s - 0.3 * c));
            check_sheet("hydrostatic", slope, azimuths[k],
                        "friction: voellmy, mu_s: 0.2, xi: 500, density: 300", 0.8, 200, -10,
                        sqrt(500 * 0.8 * (s - 0.2 * c)));
        }
        const double h = 0.005, mu = tan(30 * DEGREES), c = sqrt(G * cos(30 * DEGREES) * h);
        check_sheet("hydrostatic", 30, azimuths[k], "mu_s: 0.4, mu_2: 0.7", h, 1, -2,
                    0.279 * (mu - 0.4) / (0.7 - mu) * h * sqrt(0.62) * c / 0.0007);
        check_sheet(
            "hydrostatic", 30, azimuths[k],
            "friction: pouliquen, mu_s: 0.4, mu_2: 0.7, mu_3: 0.43, beta: 0.136, length: 0.002", h,
            1, -2, 0.136 * h * c * (mu - 0.4) / (0.002 * (0.7 - mu)));
    }
}

/* A ripple on a frictionless sheet at 40° splits in two, which part at 2 √(g H cos θ). */
static void waves_on_a_steep_plane_have_their_speed(void **state)
{
    (void)state;
    Flow m = flow_start(
        MPI_COMM_SELF,
        "model: {pressure: hydrostatic}\n"
        "domain: {x_min: -20, x_max: 30, y_min: 0, y_max: 0.4, dx: 0.1, south: wall, north: wall}\n"
        "terrain: {slope: 40}\n"
        "material: {friction: none}\n"
        "initial: {h: 1 + 1e-4*exp(-x^2), measured: normal}\n"
        "time: {end: 2}\n");
    flow_finish(&m);
    const double cosine = cos(40 * DEGREES), slid = 2 * G * sin(40 * DEGREES) * cosine;
    double moment = 0, sum = 0;
    for (int k = 0; k < m.columns; k++)
        if (fabs(cell_x(&m, k) - slid) < 9) {
            moment += (m.h[k] - 1) * fabs(cell_x(&m, k) - slid);
            sum += m.h[k] - 1;
        }
    assert_near(moment / sum / cosine / 2 / sqrt(G * cosine), 1, 5e-4);
    flow_free(&m);
}

/* Thacker's (1981) plane surface, which circles in a paraboloid, after one period. */
static double thacker_error(int cells)
{
    Flow m = flow_start(
        MPI_COMM_SELF,
        "model: {pressure: hydrostatic, coordinates: cartesian}\n"
        "domain: {x_min: -2, x_max: 2, y_min: -2, y_max: 2, dx: 4/%d}\n"
        "terrain: {bed: 0.1*(x^2 + y^2 - 1)}\n"
        "material: {friction: none}\n"
        "initial: {h: 'max(0.1*x - 0.025 - 0.1*(x^2 + y^2 - 1), 0)', v: sqrt(0.05*9.81)}\n"
        "time: {end: 2*pi/sqrt(0.2*9.81)}\n"
        "output: {every: 100}\n",
        cells);
    flow_gather(&m, FIELD_H, m.spare);
    flow_finish(&m);
    double error = 0;
    for (int k = 0; k < m.cells; k++)
        error += fabs(m.h[k] - m.spare[k]) * m.dx * m.dx / m.measures.volume;
    print_message("# Thacker on %d² cells: %.2g\n", cells, error);
    flow_free(&m);
    return error;
}

static void a_lake_circles_in_a_bowl(void **state)
{
    (void)state;
    assert_at_most(thacker_error(50), 0.017);
    assert_at_most(thacker_error(100), 0.006);
    assert_at_most(thacker_error(200), 0.0021);
}

/* A solitary wave at 30° to x. On a plane it rides a sheet that slides along x. */
static double solitary_error(double slope, double dx, double end)
{
    const double cosine = cos(slope * DEGREES), c = sqrt(G * cosine * 1.2);
    Flow m =
        flow_start(MPI_COMM_SELF,
                   "parameters: {c: %.17g, k: sqrt(1/6), a: cos(30*deg)/%.17g}\n"
                   "domain: {x_min: -20, x_max: 20, y_min: -20, y_max: 20, dx: %g}\n"
                   "terrain: {slope: %g}\n"
                   "material: {friction: none}\n"
                   "initial:\n"
                   "  measured: normal\n"
                   "  h: 1 + 0.2/cosh(k*(a*x + y/2 + 3.4))^2\n"
                   "  u: cos(30*deg)*c*0.2/(cosh(k*(a*x + y/2 + 3.4))^2 + 0.2)\n"
                   "  v: c*0.1/(cosh(k*(a*x + y/2 + 3.4))^2 + 0.2)\n"
                   "  w: c*0.2*k*tanh(k*(a*x + y/2 + 3.4))/(cosh(k*(a*x + y/2 + 3.4))^2 + 0.2)\n"
                   "time: {end: %g}\n"
                   "output: {every: 100}\n",
                   c, cosine, dx, slope, end);
    flow_finish(&m);
    double error = 0, count = 0;
    for (int k = 0; k < m.cells; k++) {
        if (fabs(cell_x(&m, k)) > 8 || fabs(cell_y(&m, k)) > 4)
            continue;
        const double along = cell_x(&m, k) / cosine - 0.5 * G * sin(slope * DEGREES) * end * end;
        const double phase = along * cos(30 * DEGREES) + cell_y(&m, k) / 2 + 3.4 - c * end;
        double mean = 0; /* over the cell, by Gauss's rule */
        for (int n = 0; n < 4; n++) {
            const double shift =
                dx / sqrt(12) *
                ((n % 2 ? 1 : -1) * cos(30 * DEGREES) / cosine + (n < 2 ? 0.5 : -0.5));
            mean += 0.25 * (1 + 0.2 * pow(cosh((phase + shift) / sqrt(6)), -2));
        }
        error += fabs(m.h[k] - mean);
        count++;
    }
    print_message("# solitary wave on %g° at %g m: %.2g\n", slope, dx, error / count);
    flow_free(&m);
    return error / count;
}

static void an_oblique_solitary_wave_has_order_2(void **state)
{
    (void)state;
    assert_at_most(solitary_error(0, 0.4, 2), 6.2e-4);
    assert_at_most(solitary_error(0, 0.2, 2), 1.3e-4);
    assert_at_least(log2(solitary_error(35, 0.4, 1) / solitary_error(35, 0.2, 1)), 1.9);
}

/* A thin frictionless block runs at 30 m/s over a level floor onto a plane that rises at 30°,
 * meeting the bend at an angle. It keeps its energy and its speed along the bend, as a point mass
 * does. */
static void block_errors(double dx, double *energy, double *sideways)
{
    Flow m = flow_start(MPI_COMM_SELF,
                        "parameters: {e: cos(30*deg), n: 0.5}\n"
                        "model: {pressure: hydrostatic}\n"
                        "domain: {x_min: -120, x_max: 150, y_min: -80, y_max: 60, dx: %g}\n"
                        "terrain: {bed: 'tan(30*deg)*10*ln(1 + exp((e*x + n*y)/10))'}\n"
                        "material: {friction: none}\n"
                        "initial: {h: '1e-3*max(1 - ((x + 90)^2 + y^2)/400, 0)^2', u: 30}\n"
                        "time: {end: 5.5}\n",
                        dx);
    const double before = m.measures.kinetic_energy + m.measures.potential_energy,
                 kinetic = m.measures.kinetic_energy;
    flow_finish(&m);
    double momentum = 0, mass = 0;
    for (int k = 0; k < m.cells; k++) {
        momentum += m.h[k] * (cos(30 * DEGREES) * m.v[k] - 0.5 * m.u[k]);
        mass += m.h[k];
    }
    *energy = fabs(m.measures.kinetic_energy + m.measures.potential_energy - before) / kinetic;
    *sideways = fabs(momentum / mass / -15 - 1);
    print_message("# block at %g m: energy off by %.2g, speed along the bend by %.2g\n", dx,
                  *energy, *sideways);
    flow_free(&m);
}

static void a_bend_turns_a_block_without_loss(void **state)
{
    (void)state;
    double energy[2], sideways[2];
    for (int k = 0; k < 2; k++)
        block_errors(2.5 / (k + 1), &energy[k], &sideways[k]);
    assert_at_most(energy[1], fmin(0.0045, energy[0] / 2.5));
    assert_at_most(sideways[1], fmin(0.0045, sideways[0] / 2.5));
}

/* A straight bend leaves ω at zero, but a cone does not. A block that circles in one keeps its
 * angular momentum, and sinks as a point mass does. Later it would be squeezed to less than a cell.
 */
static void a_block_circles_in_a_cone(void **state)
{
    (void)state;
    Flow m = flow_start(MPI_COMM_SELF,
                        "model: {pressure: hydrostatic}\n"
                        "domain: {x_min: 40, x_max: 120, y_min: -20, y_max: 100, dx: 1.25}\n"
                        "terrain: {bed: 0.8*sqrt(x^2 + y^2)}\n"
                        "material: {friction: none}\n"
                        "initial: {h: '1e-3*max(1 - ((x - 100)^2 + y^2)/100, 0)^2', v: 25}\n"
                        "time: {end: 3}\n");
    flow_finish(&m);
    double turning = 0, radius = 0, mass = 0, r = 100, sinking = 0;
    for (int k = 0; k < m.cells; k++) {
        turning += m.h[k] * (cell_x(&m, k) * m.v[k] - cell_y(&m, k) * m.u[k]);
        radius += m.h[k] * hypot(cell_x(&m, k), cell_y(&m, k));
        mass += m.h[k];
    }
    for (int n = 0; n < 30000; n++) {
        sinking += 1e-4 * (0.8 * G - 2500.0 * 2500 / (r * r * r)) / (1 + 0.8 * 0.8);
        r -= 1e-4 * sinking;
    }
    assert_near(turning / mass / 2500, 1, 1e-3);
    assert_near(radius / mass, r, 0.15);
    flow_free(&m);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_flow_that_is_uniform_in_y_is_a_profile),
        cmocka_unit_test(sheets_on_planes_in_any_direction),
        cmocka_unit_test(waves_on_a_steep_plane_have_their_speed),
        cmocka_unit_test(a_lake_circles_in_a_bowl),
        cmocka_unit_test(an_oblique_solitary_wave_has_order_2),
        cmocka_unit_test(a_bend_turns_a_block_without_loss),
        cmocka_unit_test(a_block_circles_in_a_cone),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
