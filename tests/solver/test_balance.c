/* What the scheme must keep exactly, in every model and with every scheme. */
#include "support/flow.h"

static const char ROUGH[] =
    "0.03*sin(9*x) + 0.02*sin(83*x) + 0.01*sin(301*x) + (x > 0.3 ? 0.04 : 0)";

static double largest_change(Flow *f)
{
    double before[400], change = 0;
    assert_in_range(f->cells, 1, COUNT(before));
    flow_gather(f, FIELD_H, before);
    flow_finish(f);
    assert_at_least((double)f->progress->steps, 200);
    for (int i = 0; i < f->cells; i++)
        change =
            fmax(change, fabs(f->h[i] - before[i]) + fabs(f->u[i]) + fabs(f->w[i]) + fabs(f->q[i]));
    return change;
}

/* Its flanks fall at 25°, just within the 25.5° of the grains, and rocks stick out of it. */
static void a_pile_on_a_rough_bed_stays_exactly_at_rest(void **state)
{
    (void)state;
    FOR_EACH_SCHEME (scheme, model) {
        Flow f = flow_start(MPI_COMM_SELF,
                            "model: {pressure: %s}\n"
                            "domain: {x_min: -1, x_max: 1, cells: 211}\n"
                            "terrain: {bed: '%s'}\n"
                            "initial: {surface: 'max(0.3 - tan(25*deg)*abs(x), 0.02)'}\n"
                            "time: {end: 1, stop_at_rest: false}\n"
                            "numerics: {%s}\n",
                            PRESSURES[model], ROUGH, NUMERICS[scheme]);
        assert_near(largest_change(&f), 0, 0);
        flow_free(&f);
    }
}

static void a_pile_past_the_friction_angle_moves(void **state)
{
    (void)state;
    FOR_EACH_SCHEME_OF (ALL_MODELS, scheme, model) {
        Flow f = flow_start(MPI_COMM_SELF,
                            "model: {pressure: %s}\n"
                            "domain: {x_min: -1, x_max: 1, cells: 211}\n"
                            "initial: {h: 'max(0.3 - tan(27*deg)*abs(x), 0)'}\n"
                            "time: {end: 1, stop_at_rest: false}\n"
                            "numerics: {%s}\n",
                            PRESSURES[model], NUMERICS[scheme]);
        assert_at_least(largest_change(&f), 1e-3);
        flow_free(&f);
    }
}

/* The bed alone holds 0.477, and the walls add 0.1 where the pile is thinnest. */
static void side_walls_hold_a_steeper_pile(void **state)
{
    (void)state;
    FOR_EACH_SCHEME (scheme, model) {
        Flow f = flow_start(MPI_COMM_SELF,
                            "model: {pressure: %s}\n"
                            "domain: {x_min: 0, x_max: 1, cells: 100, right: wall}\n"
                            "material: {wall_mu: 0.2, width: 0.2}\n"
                            "initial: {h: 0.1 + 0.57*x}\n"
                            "time: {end: 1, stop_at_rest: false}\n"
                            "numerics: {%s}\n",
                            PRESSURES[model], NUMERICS[scheme]);
        assert_near(largest_change(&f), 0, 0);
        flow_free(&f);
    }
}

static void a_lake_with_islands_stays_level_without_friction(void **state)
{
    (void)state;
    FOR_EACH_SCHEME_OF (ALL_MODELS, scheme, model) {
        Flow f = flow_start(MPI_COMM_SELF,
                            "model: {pressure: %s}\n"
                            "domain: {x_min: -1, x_max: 1, cells: 211, right: wall}\n"
                            "terrain: {bed: '%s'}\n"
                            "material: {friction: none}\n"
                            "initial: {surface: 0.05}\n"
                            "time: {end: 2, stop_at_rest: false}\n"
                            "numerics: {%s}\n",
                            PRESSURES[model], ROUGH, NUMERICS[scheme]);
        assert_at_most(largest_change(&f), 1e-12);
        flow_free(&f);
    }
}

/* The bed falls seven times the sheet's thickness from one cell to the next. */
static void a_thin_sheet_accelerates_exactly(void **state)
{
    (void)state;
    const double acceleration = G * (sin(35 * DEGREES) - tan(20 * DEGREES) * cos(35 * DEGREES));
    FOR_EACH_SCHEME (scheme, model) {
        for (int sign = -1; sign <= 1; sign += 2) {
            Flow f = flow_start(MPI_COMM_SELF,
                                "model: {pressure: %s}\n"
                                "domain: {x_min: 0, x_max: 5000, dx: 5, left: open}\n"
                                "terrain: {slope: %d}\n"
                                "material: {friction: coulomb, mu_s: tan(20*deg)}\n"
                                "initial: {h: 0.5}\n"
                                "time: {end: 5}\n"
                                "numerics: {%s}\n",
                                PRESSURES[model], 35 * sign, NUMERICS[scheme]);
            flow_finish(&f);
            assert_near(f.u[500], sign * acceleration * 5, 1e-12);
            assert_near(f.h[500], 0.5, 1e-14);
            flow_free(&f);
        }
    }
}

/* Grains run up a slope and out by the end, and the rest slide back from it. */
static void volume_is_kept_and_nothing_enters_by_an_open_end(void **state)
{
    (void)state;
    FOR_EACH_SCHEME_OF (ALL_MODELS, scheme, model) {
        for (int sign = -1; sign <= 1; sign += 2) {
            Flow f = flow_start(MPI_COMM_SELF,
                                "parameters: {s: %d}\n"
                                "model: {pressure: %s}\n"
                                "domain: {x_min: -1, x_max: 1, cells: 130, left: %s, right: %s}\n"
                                "terrain: {slope: -30*s}\n"
                                "material: {friction: coulomb, mu_s: 0.2}\n"
                                "initial: {h: 's*x > 0.3 ? 0.1 : 0', u: 1.5*s}\n"
                                "time: {end: 2}\n"
                                "numerics: {%s}\n",
                                sign, PRESSURES[model], sign < 0 ? "open" : "wall",
                                sign < 0 ? "wall" : "open", NUMERICS[scheme]);
            const Measures *m = &f.measures;
            while (flow_step(&f)) {
                const double out = m->volume_out;
                flow_read(&f);
                assert_at_least(m->volume_out, out);
                assert_near(m->volume + m->volume_out, 0.07, 0.001);
                assert_near(m->volume + m->volume_out, m->volume_initial,
                            1e-12 * m->volume_initial);
                for (int i = 0; i < f.cells; i++)
                    assert_at_least(f.h[i], 0);
            }
            assert_near(m->volume_out, 0.5 * m->volume_initial, 0.4 * m->volume_initial);
            flow_free(&f);
        }
    }
}

/* The pile has an edge. In a tail of microns the explicit μ(I) chatters, and amplifies round-off.
 */
static Flow lopsided(Numerics scheme, int model, int sign)
{
    Flow f = flow_start(MPI_COMM_SELF,
                        "parameters: {s: %d}\n"
                        "model: {pressure: %s%s}\n"
                        "domain: {x_min: -1, x_max: 1, cells: 203, left: %s, right: %s}\n"
                        "terrain: {slope: 30*s, bed: '0.1*sin(5*s*x)'}\n"
                        "initial:\n"
                        "  h: max(0.2*exp(-4*(s*x + 0.7)^2) - 0.001, 0)\n"
                        "  u: 0.3*s*sin(7*s*x)\n"
                        "time: {end: 0.4}\n"
                        "numerics: {%s}\n",
                        sign, PRESSURES[model], model < TERRAIN ? ", coordinates: cartesian" : "",
                        sign < 0 ? "open" : "wall", sign < 0 ? "wall" : "open", NUMERICS[scheme]);
    flow_finish(&f);
    return f;
}

static void a_mirrored_case_gives_the_mirrored_flow(void **state)
{
    (void)state;
    FOR_EACH_SCHEME_OF (ALL_MODELS, scheme, model) {
        Flow a = lopsided(scheme, model, 1), b = lopsided(scheme, model, -1);
        assert_at_least(flow_fastest(&a), 0.5);
        for (int i = 0, j = a.cells - 1; j >= 0; i++, j--) {
            assert_near(a.h[i], b.h[j], 1e-10);
            assert_near(a.u[i], -b.u[j], 1e-8);
            assert_near(a.w[i], b.w[j], 1e-8);
            assert_near(a.q[i], b.q[j + 1], 1e-8);
        }
        flow_free(&a);
        flow_free(&b);
    }
}

static void a_wall_acts_as_a_mirror(void **state)
{
    (void)state;
    FOR_EACH_SCHEME_OF (ALL_MODELS, scheme, model) {
        Flow f[2];
        for (int k = 0; k < 2; k++) {
            f[k] = flow_start(MPI_COMM_SELF,
                              "model: {pressure: %s}\n"
                              "domain: {x_min: -1, x_max: %d, dx: 1/64, left: open, right: %s}\n"
                              "terrain: {bed: '%s'}\n"
                              "material: {friction: coulomb, mu_s: 0.1}\n"
                              "initial: {h: '0.05 + 0.1*exp(-30*(abs(x) - 0.3)^2)'}\n"
                              "time: {end: 0.5}\n"
                              "numerics: {%s}\n",
                              PRESSURES[model], k, k ? "open" : "wall",
                              /* Axes that follow the bed take its slope one-sided at a wall. */
                              model < TERRAIN ? "0.2*abs(x)" : "max(abs(x) - 0.05, 0)^2",
                              NUMERICS[scheme]);
            flow_finish(&f[k]);
        }
        for (int i = 0; i < f[0].cells; i++) {
            assert_near(f[0].h[i], f[1].h[i], 1e-11);
            assert_near(f[0].q[i + 1], f[1].q[i + 1], 1e-9);
        }
        flow_free(&f[0]);
        flow_free(&f[1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pile_on_a_rough_bed_stays_exactly_at_rest),
        cmocka_unit_test(a_pile_past_the_friction_angle_moves),
        cmocka_unit_test(side_walls_hold_a_steeper_pile),
        cmocka_unit_test(a_lake_with_islands_stays_level_without_friction),
        cmocka_unit_test(a_thin_sheet_accelerates_exactly),
        cmocka_unit_test(volume_is_kept_and_nothing_enters_by_an_open_end),
        cmocka_unit_test(a_mirrored_case_gives_the_mirrored_flow),
        cmocka_unit_test(a_wall_acts_as_a_mirror),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
