/* What the solver reports, against the same worked out from its fields. */
#include "support/flow.h"

enum { CELLS = 150 };

static void peaks_are_those_of_every_step(void **state)
{
    (void)state;
    Flow f = flow_start(MPI_COMM_SELF,
                        "domain: {x_min: -0.2, x_max: 1.3, cells: %d}\n"
                        "terrain: {slope: 16}\n"
                        "initial: {h: 'x <= 0 ? 0.14 : 0'}\n"
                        "time: {end: 2}\n"
                        "output: {front_thickness: 0.002, every: 2}\n",
                        CELLS);
    const Field fields[] = {FIELD_PEAK_H, FIELD_PEAK_SPEED, FIELD_PEAK_PRESSURE,
                            FIELD_ARRIVAL_TIME};
    double wanted[4][CELLS] = {0}, found[CELLS];
    for (int i = 0; i < CELLS; i++)
        wanted[3][i] = NAN;
    do {
        flow_read(&f);
        for (int i = 0; i < CELLS; i++) {
            const bool thick = f.h[i] > 0.002;
            const double p = 1550 * (G * cos(16 * DEGREES) * f.h[i] + f.q[i] + f.q[i + 1]);
            wanted[0][i] = fmax(wanted[0][i], f.h[i]);
            wanted[1][i] = fmax(wanted[1][i], thick ? fabs(f.u[i]) : 0);
            wanted[2][i] = fmax(wanted[2][i], p);
            wanted[3][i] = fmin(wanted[3][i], thick ? f.progress->time : NAN);
        }
    } while (flow_step(&f));
    assert_true(isnan(wanted[3][CELLS - 1]) && wanted[3][CELLS / 3] > 0);
    for (int k = 0; k < COUNT(fields); k++) {
        flow_gather(&f, fields[k], found);
        for (int i = 0; i < CELLS; i++)
            if (!isnan(wanted[k][i]) || !isnan(found[i]))
                assert_near(found[i], wanted[k][i], 1e-12 * wanted[k][i]);
    }
    flow_free(&f);
}

static Flow wedge(const char *pressure)
{
    return flow_start(MPI_COMM_SELF,
                      "model: {pressure: %s}\n"
                      "domain: {x_min: 0, x_max: 3, cells: %d}\n"
                      "terrain: {bed: 0.3*x}\n"
                      "initial: {h: 'max(1 - x/2, 0)', u: 1 + 2*x}\n"
                      "time: {end: 1}\n"
                      "output: {front_thickness: 0.1234, gauges: [0.777]}\n",
                      pressure, CELLS);
}

static void hydrostatic_w_follows_the_constraint(void **state)
{
    (void)state;
    Flow f = wedge("hydrostatic");
    for (int i = 1; i < CELLS; i++)
        assert_near(f.w[i], f.x[i] < 2 ? 0.3 * (1 + 2 * f.x[i]) - (1 - f.x[i] / 2) : 0, 1e-12);
    flow_free(&f);
}

/* The integrals are midpoint sums, with an error of order Δx² = 4e-4. */
static void figures_of_a_wedge(void **state)
{
    (void)state;
    Flow f = wedge("nonhydrostatic");
    assert_near(f.measures.front, 2 * (1 - 0.1234), 1e-13);
    assert_near(f.measures.rear, 0, 1e-15);
    assert_near(f.measures.front_speed, 1 + 2 * 1.75, 1e-13);
    assert_near(f.measures.volume, 1, 1e-14);
    assert_near(f.measures.kinetic_energy, 19.0 / 6, 1e-3);
    assert_near(f.measures.potential_energy, G * (0.2 + 1.0 / 3), 1e-3);
    GaugeReading gauge;
    TalusError error;
    assert_ok(solver_read_gauges(f.solver, &gauge, &error), &error);
    assert_near(gauge.h, 1 - 0.777 / 2, 1e-14);
    assert_near(gauge.u, 1 + 2 * 0.777, 1e-14);
    flow_free(&f);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(peaks_are_those_of_every_step),
        cmocka_unit_test(hydrostatic_w_follows_the_constraint),
        cmocka_unit_test(figures_of_a_wedge),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
