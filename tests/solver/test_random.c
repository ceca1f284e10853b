/* Seeded random beds, piles and laws, checked at every step. TALUS_TEST_SEEDS asks for more. */
#include <stdio.h>
#include <stdlib.h>

#include "support/flow.h"

/* Lengths are in units of `scale`, from a laboratory's to a mountain's. Rough beds have steps of
 * many times the flow's thickness from one cell to the next. */
static Flow random_flow(uint64_t seed, Numerics scheme, int model, int refinement)
{
    double r[20];
    for (int k = 0; k < COUNT(r); k++)
        r[k] = uniform(&seed, 0, 1);
    const double scale = pow(1000, r[0]), mu = 0.1 + 0.5 * r[1];
    char laws[5][160];
    (void)snprintf(laws[0], sizeof *laws, "mu_s: %g, mu_2: %g", mu, mu + 0.25);
    (void)snprintf(laws[1], sizeof *laws, "friction: coulomb, mu_s: %g", mu);
    (void)snprintf(laws[2], sizeof *laws, "friction: voellmy, mu_s: %g, xi: 2000", mu);
    (void)snprintf(
        laws[3], sizeof *laws,
        "friction: pouliquen, mu_s: %g, mu_2: %g, mu_3: %g, beta: 0.136, length: 0.002*L", mu,
        mu + 0.2, mu + 0.02);
    (void)snprintf(laws[4], sizeof *laws, "friction: none");
    return flow_start(
        MPI_COMM_SELF,
        "parameters: {L: %g}\n"
        "model: {pressure: %s%s}\n"
        "domain: {x_min: 0, x_max: L, cells: %d, right: %s}\n"
        "terrain: {slope: %g, bed: 'L*(%g*sin(%g*x/L) + %g*sin(%g*x/L) + %g*sin(%g*x/L))'}\n"
        "material: {%s}\n"
        "initial: {h: 'L*%g*max(1 - abs((x/L - %g)/%g)^%g, 0)'}\n"
        "time: {end: 1.5*sqrt(L), cfl: %g}\n"
        "numerics: {%s}\n",
        scale, PRESSURES[model], model < TERRAIN && r[2] >= 0.5 ? ", coordinates: cartesian" : "",
        refinement * (50 + (int)(200 * r[3])), r[4] < 0.5 ? "wall" : "open", 40 * r[5], 0.05 * r[6],
        3 + 10 * r[7], 0.01 * r[8], 30 + 50 * r[9], 0.005 * r[10], 100 + 300 * r[11],
        laws[(int)(5 * r[12])], 0.003 * pow(50, r[13]), 0.1 + 0.3 * r[14], 0.03 + 0.1 * r[15],
        pow(30, r[16]), 0.2 + 0.7 * r[17], NUMERICS[scheme]);
}

typedef struct {
    double speed; /* the fastest cell, over the speed of free fall */
    double
        energy; /* the most that it ever stood above its start, over what the flow could release */
} Excess;

/* Free fall is from the top of the pile to the lowest ground. The pile counts twice, since the tip
 * of a dam break runs at 2√(g h). */
static Excess run_checked(Flow f)
{
    const double g = G * cos(f.c->tilt);
    double top = -INFINITY, bottom = INFINITY;
    for (int i = 0; i < f.cells; i++) {
        const double z = f.bed[i] - f.x[i] * tan(f.c->tilt);
        top = f.h[i] > 0 ? fmax(top, z + 2 * f.h[i]) : top;
        bottom = fmin(bottom, z);
    }
    const Measures *m = &f.measures;
    const double energy = m->potential_energy - g * bottom * m->volume;
    Excess most = {0, 0};
    while (flow_step(&f)) {
        flow_read(&f);
        assert_near(m->volume + m->volume_out, m->volume_initial, 1e-12 * m->volume_initial);
        for (int i = 0; i < f.cells; i++) {
            assert_true(f.h[i] >= 0 && isfinite(f.h[i] + f.u[i] + f.w[i] + f.q[i]));
            most.speed = fmax(most.speed, fabs(f.u[i]) / sqrt(2 * g * (top - bottom)));
        }
        const double now = m->potential_energy - g * bottom * m->volume + m->kinetic_energy;
        most.energy = fmax(most.energy, now / energy - 1);
    }
    flow_free(&f);
    return most;
}

static uint64_t seed_count(void)
{
    const char *asked = getenv("TALUS_TEST_SEEDS");
    return asked ? strtoull(asked, NULL, 10) : 60;
}

/* The model sets no bound on speed: a slab that meets a wall or a bump can squeeze out a jet. On
 * these meshes friction keeps that under free fall. Without it only the energy is bounded. */
static void random_flows_keep_their_bounds(void **state)
{
    (void)state;
    double fastest = 0, gain = 0;
    int runs = 0;
    for (uint64_t seed = 0; seed < seed_count(); seed++)
        FOR_EACH_SCHEME_OF (ALL_MODELS, scheme, model) {
            if ((model >= DAMPED || scheme == ONE_STAGE) && (seed + scheme + model) % 4 != 0)
                continue; /* these are many, and take turns */
            const Flow f = random_flow(seed, scheme, model, 1);
            const bool rubs = f.c->material.friction != FRICTION_none;
            const Excess excess = run_checked(f);
            if ((rubs && excess.speed > 1) || excess.energy > 0.02)
                fail_msg("seed %d, %s, %s: %g of free fall, energy up by %g", (int)seed,
                         NUMERICS[scheme], PRESSURES[model], excess.speed, excess.energy);
            fastest = rubs ? fmax(fastest, excess.speed) : fastest;
            gain = fmax(gain, excess.energy);
            runs += rubs;
        }
    print_message("# %d runs with friction: %.3f of free fall; energy up by %.2g\n", runs, fastest,
                  gain);
    assert_at_least(fastest, 0.5);
}

static double peak_over_free_fall(Flow f)
{
    flow_finish(&f);
    const double ratio =
        f.c->material.friction == FRICTION_none ? 0 : f.peaks.speed / f.peaks.free_fall;
    flow_free(&f);
    return ratio;
}

/* On finer meshes the paper's model does pass free fall, as seed 541 shows. */
static void the_new_models_stay_under_free_fall_on_every_mesh(void **state)
{
    (void)state;
    assert_at_least(peak_over_free_fall(random_flow(541, ORDER_2, UNDAMPED, 8)), 1.2);
    const struct {
        Numerics scheme;
        int model;
    } kinds[] = {{ORDER_2, DAMPED},
                 {ONE_STAGE, DAMPED},
                 {ONE_STAGE, TERRAIN + HYDROSTATIC},
                 {ONE_STAGE, TERRAIN + DAMPED},
                 {ONE_STAGE, TERRAIN + UNDAMPED}};
    for (int k = 0; k < COUNT(kinds); k++) {
        double fastest = 0;
        for (uint64_t seed = 541; seed < 541 + seed_count() / 10; seed++)
            for (int refinement = 1; refinement <= 8; refinement *= 2)
                fastest = fmax(fastest, peak_over_free_fall(random_flow(
                                            seed, kinds[k].scheme, kinds[k].model, refinement)));
        print_message("# %s, %s: %.3f of free fall\n", PRESSURES[kinds[k].model],
                      NUMERICS[kinds[k].scheme], fastest);
        assert_at_most(fastest, 1);
    }
}

/* A film that drains into a pond, and stays in one cell while it does. */
static void a_film_beside_a_pond_does_not_speed_up_for_ever(void **state)
{
    (void)state;
    FOR_EACH_SCHEME (scheme, model) {
        const Flow f = flow_start(MPI_COMM_SELF,
                                  "model: {pressure: %s, coordinates: cartesian}\n"
                                  "domain: {x_min: 0, x_max: 2, cells: 100, right: wall}\n"
                                  "terrain: {slope: 25, bed: 0.015*sin(40*x) + 0.005*sin(130*x)}\n"
                                  "material: {friction: coulomb, mu_s: 0.1}\n"
                                  "initial: {h: 'abs(x - 0.3) < 0.2 ? 0.04 : 0'}\n"
                                  "time: {end: 8, stop_at_rest: false}\n"
                                  "numerics: {%s}\n",
                                  PRESSURES[model], NUMERICS[scheme]);
        assert_at_most(run_checked(f).speed, 1);
    }
}

/* A thick flow over steep bumps throws up spikes a few cells wide. */
static void a_spike_gains_no_energy_from_quartic_faces(void **state)
{
    (void)state;
    assert_at_most(run_checked(random_flow(541, QUARTIC, 1, 8)).energy, 0.02);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_flows_keep_their_bounds),
        cmocka_unit_test(the_new_models_stay_under_free_fall_on_every_mesh),
        cmocka_unit_test(a_film_beside_a_pond_does_not_speed_up_for_ever),
        cmocka_unit_test(a_spike_gains_no_energy_from_quartic_faces),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
