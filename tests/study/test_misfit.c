/* Errors between layers, curves and runs, against values worked out by hand. */
#include "study/observation.h"
#include "support/flow.h"

/* A block of height 1 from x = from to x = to, on `cells` cells of the model's 0 to 10. The axis is
 * horizontal, and the model's x is tilted against it. */
static Layer block(int cells, double from, double to, double tilt)
{
    Layer layer;
    TalusError error;
    assert_ok(layer_allocate(&layer, cells, &error), &error);
    layer.dx = 10.0 / cells;
    layer.lean = sin(tilt);
    for (int i = 0; i < cells; i++) {
        layer.x[i] = (i + 0.5) * layer.dx * cos(tilt);
        layer.h[i] = fmax(fmin(to, (i + 1) * layer.dx) - fmax(from, i * layer.dx), 0) / layer.dx;
    }
    return layer;
}

static double error_between(Layer layer, Layer reference)
{
    double relative = NAN;
    TalusError error;
    assert_ok(layer_error(&layer, &reference, &relative, &error), &error);
    layer_release(&layer);
    layer_release(&reference);
    return relative;
}

static double error_from_curve(Layer layer, Curve reference)
{
    double relative = NAN;
    TalusError error;
    assert_ok(layer_curve_error(&layer, reference, &relative, &error), &error);
    layer_release(&layer);
    return relative;
}

static void layers_meet_on_the_coarser_mesh(void **state)
{
    (void)state;
    assert_near(error_between(block(10, 2.3, 6.5, 0), block(70, 2.3, 6.5, 0)), 0, 1e-14);
    assert_near(error_between(block(70, 2, 6, 0), block(10, 3, 8, 0)), 3.0 / 5, 1e-14);
    assert_near(error_between(block(10, 3, 8, 0), block(37, 0, 10, 0)), 0.5, 1e-14);
    assert_near(error_between(block(1, 0, 5, 0), block(4, 0, 10, 0)), 0.5, 1e-14);
}

/* Seen from above, a tilted rectangle is a trapezium of the same area. */
static void a_tilted_layer_leans(void **state)
{
    (void)state;
    for (int sign = -1; sign <= 1; sign += 2) {
        const double tilt = sign * 30 * DEGREES, c = cos(tilt);
        const double back = fmin(sin(tilt), 0), ahead = fmax(sin(tilt), 0);
        const double x[] = {back, ahead, 10 * c + back, 10 * c + ahead}, h[] = {0, 1 / c, 1 / c, 0};
        assert_near(error_from_curve(block(100, 0, 10, tilt), (Curve){4, x, h}), 0, 1e-13);
    }
}

static void mass_beyond_the_domain_is_error(void **state)
{
    (void)state;
    const Curve longer = {2, (double[]){-4, 16}, (double[]){1, 1}};
    assert_near(error_from_curve(block(10, 0, 10, 0), longer), 0.5, 1e-14);
}

static void the_front_is_the_last_crossing(void **state)
{
    (void)state;
    const Curve humps = {5, (double[]){0, 1, 2, 3, 4}, (double[]){3, 0, 2, 1, 0.5}};
    assert_near(curve_front(humps, 1.5), 2.5, 0);
    assert_near(curve_front(humps, 0.1), 4, 0);
    assert_true(isnan(curve_front(humps, 3)));
}

static double misfit(const char *csv, ObservationKind kind, const Case *c)
{
    Table *table = NULL;
    Observation o;
    TalusError error;
    double value = NAN;
    assert_ok(table_parse("measured.csv", csv, &table, &error), &error);
    assert_ok(observation_from_table(table, kind, &o, &error), &error);
    assert_ok(observation_run(MPI_COMM_SELF, &o, c, &value, NULL, &error), &error);
    observation_release(&o);
    table_free(table);
    return value;
}

/* A heap that friction holds, so that its outline and its front at 0.1 m are known throughout. */
static void a_run_is_measured_in_the_terrains_frame(void **state)
{
    (void)state;
    const char *const systems[] = {"cartesian", "local"};
    for (int k = 0; k < COUNT(systems); k++) {
        Flow f = flow_start(MPI_COMM_SELF,
                            "model: {coordinates: %s}\n"
                            "domain: {x_min: 100, x_max: 120, cells: 400}\n"
                            "terrain: {frame: world, bed: -0.2*x}\n"
                            "initial: {h: 'max(0, 0.5 - 0.1*abs(x - 110))'}\n"
                            "time: {end: 5}\n"
                            "output: {front_thickness: 0.1}\n",
                            systems[k]);
        assert_at_most(misfit("x,h\n105,0\n110,0.5\n115,0", OBSERVED_DEPOSIT, f.c), 1e-3);
        assert_near(misfit("x,h\n105,0\n110,1\n115,0", OBSERVED_DEPOSIT, f.c), 0.5, 1e-3);
        /* A local run finds 0.1 m normal to the plane, which is a little further up the heap. */
        assert_near(misfit("t,front\n1,113\n2,121", OBSERVED_FRONT, f.c), 5, k ? 0.04 : 1e-9);
        flow_free(&f);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layers_meet_on_the_coarser_mesh),
        cmocka_unit_test(a_tilted_layer_leans),
        cmocka_unit_test(mass_beyond_the_domain_is_error),
        cmocka_unit_test(the_front_is_the_last_crossing),
        cmocka_unit_test(a_run_is_measured_in_the_terrains_frame),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
