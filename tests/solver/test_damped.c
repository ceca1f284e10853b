/* The damped model: exact solutions, convergence from a vertical face, and rest. */
#include "support/flow.h"

/* Fronts of an independent serial implementation at Δx = 5 mm and four halvings of it. */
static const struct {
    double height, length, slope, fronts[5];
} COLUMNS[] = {{0.14, 0.2, 0, {0.239, 0.243, 0.246, 0.249, 0.251}},
               {0.14, 0.2, 16, {0.600, 0.600, 0.600, 0.600, 0.599}},
               {0.15, 0.05, 0, {0.201, 0.204, 0.207, 0.209, 0.211}},
               {0.15, 0.05, 16, {0.403, 0.408, 0.411, 0.414, 0.414}}};

/* Along the plane. The column stands normal to it in both kinds of axes. */
static double front_of_column(int k, int halvings, Numerics scheme, int model)
{
    const double cosine = model < TERRAIN ? 1 : cos(COLUMNS[k].slope * DEGREES);
    Flow f =
        flow_start(MPI_COMM_SELF,
                   "model: {pressure: %s}\n"
                   "domain: {x_min: %.17g, x_max: %.17g, cells: %d}\n"
                   "terrain: {slope: %g}\n"
                   "initial: {h: 'x < 0 ? %g : 0'%s}\n"
                   "time: {end: 3}\n"
                   "numerics: {%s}\n"
                   "output: {front_thickness: 0.001}\n",
                   PRESSURES[model], -COLUMNS[k].length * cosine, (1 - COLUMNS[k].length) * cosine,
                   200 << halvings, COLUMNS[k].slope, COLUMNS[k].height,
                   model < TERRAIN ? "" : ", measured: normal", NUMERICS[scheme]);
    flow_finish(&f);
    assert_int_equal(f.progress->status, FLOW_AT_REST);
    const double front = f.measures.front / cosine;
    flow_free(&f);
    return front;
}

static void check_columns(Numerics scheme, int model)
{
    for (int k = 0; k < COUNT(COLUMNS); k++) {
        double before = 0;
        for (int halvings = 0; halvings <= 4; halvings++) {
            const double front = front_of_column(k, halvings, scheme, model),
                         wanted = COLUMNS[k].fronts[halvings];
            print_message("# column %d, %d halvings: %.4f m, %+.1f%%\n", k, halvings, front,
                          100 * (front / wanted - 1));
            assert_near(front, wanted, 0.02 * wanted);
            if (halvings > 2)
                assert_near(front, before, 0.015 * before);
            before = front;
        }
    }
}

static void columns_converge(void **state)
{
    (void)state;
    check_columns(ORDER_2, DAMPED);
}

/* The serial implementation's fronts in one stage, at 5 and 1.25 mm. */
static void columns_in_one_stage(void **state)
{
    (void)state;
    const double fronts[][2] = {{0.242, 0.247}, {0.605, 0.601}, {0.204, 0.208}, {0.410, 0.415}};
    for (int k = 0; k < COUNT(COLUMNS); k++)
        for (int fine = 0; fine < 2; fine++)
            for (int model = DAMPED; model < ALL_MODELS; model += TERRAIN)
                assert_near(front_of_column(k, 2 * fine, ONE_STAGE, model), fronts[k][fine],
                            0.01 * fronts[k][fine]);
}

/* Friction acts along the bed, so a sheet on a slope s gains u at g (s − μ)/(1 + s²). */
static void a_cartesian_sheet_accelerates_as_a_block_does(void **state)
{
    (void)state;
    for (Numerics scheme = 0; scheme < SCHEMES; scheme++) {
        Flow f = flow_start(MPI_COMM_SELF,
                            "model: {coordinates: cartesian, damping: true}\n"
                            "domain: {x_min: 0, x_max: 200, cells: 800, left: open}\n"
                            "terrain: {bed: -0.8*x}\n"
                            "material: {friction: coulomb, mu_s: 0.3}\n"
                            "initial: {h: 1}\n"
                            "time: {end: 2}\n"
                            "numerics: {%s}\n",
                            NUMERICS[scheme]);
        while (f.progress->time < 1.5)
            flow_step(&f);
        flow_read(&f);
        const double u = f.u[400], time = f.progress->time;
        flow_finish(&f);
        assert_near((f.u[400] - u) / (2 - time), G * (0.8 - 0.3) / (1 + 0.8 * 0.8), 1e-9);
        assert_near(f.w[400], -0.8 * f.u[400], 1e-9);
        flow_free(&f);
    }
}

/* With no rule of rest but that nothing moves at all. */
static void collapses_on_gentle_rough_beds_come_to_exact_rest(void **state)
{
    (void)state;
    for (uint64_t n = 0; n < 48; n++) {
        uint64_t seed = n;
        double r[8];
        for (int k = 0; k < COUNT(r); k++)
            r[k] = uniform(&seed, 0, 1);
        Flow f = flow_start(MPI_COMM_SELF,
                            "model: {coordinates: %s, damping: true}\n"
                            "domain: {x_min: 0, x_max: 2, cells: %d, right: wall}\n"
                            "terrain: {bed: %g*sin(3*x + %g) + %g*sin(11*x) + %g*sin(47*x)}\n"
                            "initial: {h: 'abs(x - %g) < %g ? %g : 0'}\n"
                            "time: {end: 30, rest_fraction: 0}\n"
                            "numerics: {stages: %d}\n",
                            n % 4 ? "cartesian" : "terrain", 60 + (int)(200 * r[0]),
                            0.11 / 3 * r[1], 6 * r[2], 0.11 / 11 * r[3], 0.11 / 47 * r[4],
                            0.5 + r[5], 0.1 + 0.2 * r[6], 0.03 + 0.17 * r[7], 1 + (int)(n % 2));
        flow_finish(&f);
        assert_int_equal(f.progress->status, FLOW_AT_REST);
        assert_near(flow_fastest(&f), 0, 0);
        flow_free(&f);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(columns_converge),
        cmocka_unit_test(columns_in_one_stage),
        cmocka_unit_test(a_cartesian_sheet_accelerates_as_a_block_does),
        cmocka_unit_test(collapses_on_gentle_rough_beds_come_to_exact_rest),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
