/* The column collapse of the paper, against the fronts of an independent serial implementation. */
#include "support/flow.h"

static void check_fronts(const char *pressure, const char *gate, const double fronts[5])
{
    const double slopes[] = {0, 9.78, 16, 19, 22};
    for (int k = 0; k < COUNT(slopes); k++) {
        Flow f = flow_start(MPI_COMM_SELF,
                            "model: {pressure: %s}\n"
                            "domain: {x_min: -0.2, x_max: 3, dx: 0.005}\n"
                            "terrain: {slope: %g}\n"
                            "initial: {h: 'x <= 0 ? 0.14 : 0'%s}\n"
                            "time: {end: 3}\n"
                            "numerics: {order: 1}\n"
                            "output: {front_thickness: 0.001}\n",
                            pressure, slopes[k], gate);
        flow_finish(&f);
        print_message("# %s%s at %g°: %.4f m, %+.1f%%\n", pressure, gate[0] ? " with gate" : "",
                      slopes[k], f.measures.front, 100 * (f.measures.front / fronts[k] - 1));
        assert_near(f.measures.front, fronts[k], 0.03 * fronts[k]);
        assert_int_equal(f.progress->status, FLOW_AT_REST);
        flow_free(&f);
    }
}

static void hydrostatic_fronts(void **state)
{
    (void)state;
    check_fronts("hydrostatic", "", (double[]){0.322, 0.481, 0.721, 0.970, 1.419});
}

static void nonhydrostatic_fronts(void **state)
{
    (void)state;
    check_fronts("nonhydrostatic", "", (double[]){0.321, 0.499, 0.717, 0.893, 1.268});
}

static void fronts_with_the_gate(void **state)
{
    (void)state;
    check_fronts("nonhydrostatic", ", w: 'x > -0.025 && x < 0 ? 2.3 : 0'",
                 (double[]){0.400, 0.597, 0.824, 0.995, 1.269});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hydrostatic_fronts),
        cmocka_unit_test(nonhydrostatic_fronts),
        cmocka_unit_test(fronts_with_the_gate),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
