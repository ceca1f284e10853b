/* Seeded random maps with holes: their bounds, and the same bits on any ranks, on any vector width,
 * and whether or not tiles sleep. TALUS_TEST_SEEDS asks for more. */
#include <stdio.h>
#include <stdlib.h>

#include "solver/2d/mosaic.h"
#include "support/flow.h"

enum { RANKS = 7, KINDS = 6 };

/* Added to a seed: coordinates that follow the terrain, in one precision or the other. */
enum { IN_DOUBLE = 1 << 20, IN_MIXED = 1 << 21 };

static bool is_hole(double x, double y)
{
    return sin(23 * x) * sin(19 * y) > 0.97 && x > 0.45;
}

static const char *edge(double chance)
{
    return chance < 0.5 ? "wall" : "open";
}

static Flow random_map(MPI_Comm comm, uint64_t seed, const char *release, const char *law)
{
    const char *const models[KINDS] = {"hydrostatic",
                                       "nonhydrostatic",
                                       "hydrostatic, coordinates: local",
                                       "nonhydrostatic, coordinates: cartesian",
                                       "hydrostatic, coordinates: terrain",
                                       "nonhydrostatic, damping: false"};
    const char *const laws[] = {
        "mu_s: 0.3, mu_2: 0.55", "friction: coulomb, mu_s: 0.25",
        "friction: voellmy, mu_s: 0.2, xi: 500, density: 300",
        "friction: pouliquen, mu_s: 0.3, mu_2: 0.5, mu_3: 0.32, beta: 0.136, length: 0.002",
        "friction: none"};
    const char *const following[] = {"hydrostatic, coordinates: terrain",
                                     "nonhydrostatic, coordinates: terrain",
                                     "hydrostatic, coordinates: terrain",
                                     "nonhydrostatic, coordinates: terrain, damping: false"};
    const bool follows = seed >= IN_DOUBLE, mixed = seed >= IN_MIXED;
    const uint64_t kind = seed %= IN_DOUBLE;
    /* Of a map with a path: its terrain, material and release, and an inflow. */
    const bool has_path = !law && kind % 3 == kind / 3 % 2 && kind % COUNT(laws) != 4;
    const char *const bare[] = {"", "", "", ""};
    const char *const paved[] = {", erodible: '0.004*(1 + sin(17*y))', forest: 'x > 0.6 ? 3 : 0'",
                                 kind % 2 ? ", erosion_energy: 0.5"
                                          : ", entrainment: tangential_jump, bed_strength: 30",
                                 ", delay: 'x < 0.2 ? 0.13 + 0.1*y : 0'",
                                 "inflow: [{at: [[0.3, 0.1], [0.35, 0.6]], discharge: [[0.3, 0], "
                                 "[0.4, 0.004], [0.6, 0]], v: 0.1}]\n"};
    const char *const *path = has_path ? paved : bare;
    double r[16];
    for (int k = 0; k < COUNT(r); k++)
        r[k] = uniform(&seed, 0, 1);
    char pile[160], text[2048];
    (void)snprintf(pile, sizeof pile, "h: '%g*max(1 - (((x - 0.2)^2 + (y - %g)^2)/%g^2)^%g, 0)'",
                   0.01 * pow(30, r[0]), 0.7 * r[1], 0.08 + 0.12 * r[2], pow(10, r[3]));
    (void)snprintf(text, sizeof text,
                   "model: {pressure: %s}\n"
                   "domain: {x_min: 0, x_max: 1, y_min: 0, y_max: 0.7, dx: 1/%d, left: %s, right: "
                   "%s, south: %s, north: %s}\n"
                   "terrain: {slope: %g, bed: '%g*sin(7*x + 5*y) + %g*sin(41*x)*sin(37*y) + "
                   "%g*sin(131*x + 97*y)'%s}\n"
                   "material: {%s%s}\n"
                   "initial: {%s%s}\n%s"
                   "time: {end: 1}\n"
                   "numerics: {precision: %s}\n"
                   "output: {every: 0.25, gauges: [[0.3, 0.3], [0.64, 0.32]]}\n",
                   follows ? following[kind % COUNT(following)] : models[kind % KINDS],
                   10 * (4 + (int)(4 * r[4])), release ? "wall" : edge(r[5]),
                   release ? "wall" : edge(r[6]), release ? "wall" : edge(r[7]),
                   release ? "wall" : edge(r[8]), release ? 0 : 40 * r[9], 0.05 * r[10],
                   0.015 * r[11], 0.005 * r[12], path[0], law ? law : laws[kind % COUNT(laws)],
                   path[1], release ? release : pile, path[2], path[3], mixed ? "mixed" : "double");
    return flow_start_with_holes(comm, release ? NULL : is_hole, text);
}

static int world_rank(void)
{
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

static void random_flows_keep_their_bounds(void **state)
{
    (void)state;
    const char *asked = getenv("TALUS_TEST_SEEDS");
    double most[3] = {0}; /* speed with friction and without, and outflow */
    const uint64_t seeds = asked ? strtoull(asked, NULL, 10) : 60;
    for (uint64_t n = world_rank(); n < seeds + seeds / 3; n += RANKS) {
        Flow m = random_map(MPI_COMM_SELF, n < seeds ? n : n - seeds + IN_MIXED, NULL, NULL);
        const Measures *now = &m.measures;
        while (flow_step(&m)) {
            if (!m.progress->sample_due)
                continue;
            const double out = now->volume_out;
            flow_read(&m);
            assert_at_least(now->volume_out, out);
            assert_near(now->volume + now->volume_out, volume_in_all(now),
                        1e-13 * volume_in_all(now));
            for (int k = 0; k < m.cells; k++)
                assert_true(m.h[k] >= 0 && !(m.h[k] > 0 && is_hole(cell_x(&m, k), cell_y(&m, k))));
            const bool slides = m.c->material.friction == FRICTION_none;
            most[slides] =
                fmax(most[slides], fmax(flow_fastest(&m), m.peaks.speed) / m.peaks.free_fall);
        }
        most[2] = fmax(most[2], now->volume_out / volume_in_all(now));
        flow_free(&m);
    }
    MPI_Allreduce(MPI_IN_PLACE, most, 3, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    print_message("# %.2f of free fall with friction, and %.2f without\n", most[0], most[1]);
    assert_at_most(most[0], 1);
    assert_at_least(most[0], 0.5);
    assert_at_least(most[2], 0.5);
}

static void a_lake_on_a_rough_bed_stays_still(void **state)
{
    (void)state;
    Flow m = random_map(MPI_COMM_SELF, world_rank(), "surface: 0.01", "friction: none");
    flow_finish(&m);
    assert_at_most(flow_fastest(&m), 1e-12);
    flow_free(&m);
}

/* A flow without friction sloshes on, and magnifies any rounding. */
static void mixed_precision_gives_the_flow_of_double(void **state)
{
    (void)state;
    for (uint64_t seed = world_rank(); seed < 14; seed += RANKS) {
        Flow exact = random_map(MPI_COMM_SELF, seed + IN_DOUBLE, NULL, NULL);
        Flow mixed = random_map(MPI_COMM_SELF, seed + IN_MIXED, NULL, NULL);
        if (exact.c->material.friction != FRICTION_none) {
            flow_finish(&exact);
            flow_finish(&mixed);
            double moved = 0, all = 0;
            for (int k = 0; k < exact.cells; k++) {
                moved += fabs(mixed.h[k] - exact.h[k]);
                all += exact.h[k];
            }
            assert_true(moved > 0);
            assert_at_most(moved / all, 1e-4);
            assert_near(mixed.peaks.speed / exact.peaks.speed, 1, 1e-5);
            assert_near(mixed.peaks.runout, exact.peaks.runout, 0);
        }
        flow_free(&exact);
        flow_free(&mixed);
    }
}

static uint64_t digest(uint64_t hash, const void *data, size_t bytes)
{
    for (const unsigned char *byte = data; bytes--; byte++)
        hash = (hash ^ *byte) * 1099511628211U;
    return hash;
}

/* Everything that a run gives: its figures along the way, and its last fields. */
static uint64_t fingerprint(MPI_Comm comm, uint64_t seed, bool never_skip)
{
    Flow m = random_map(comm, seed, NULL, NULL);
    m.solver->never_skip = never_skip;
    uint64_t hash = 0;
    while (flow_step(&m)) {
        if (!m.progress->frame_due)
            continue;
        TalusError error;
        GaugeReading gauges[2];
        flow_read(&m);
        assert_ok(solver_read_gauges(m.solver, gauges, &error), &error);
        const double figures[] = {m.progress->time, (double)m.progress->steps, m.peaks.runout,
                                  m.peaks.area, m.peaks.volume_beyond};
        hash = digest(digest(digest(hash, gauges, sizeof gauges), &m.measures, sizeof m.measures),
                      figures, sizeof figures);
    }
    const Field fields[] = {FIELD_H,
                            FIELD_U,
                            FIELD_V,
                            FIELD_W,
                            FIELD_Q,
                            FIELD_PEAK_H,
                            FIELD_PEAK_SPEED,
                            FIELD_PEAK_PRESSURE,
                            FIELD_ARRIVAL_TIME,
                            FIELD_ENTRAINED};
    for (int k = 0; k < COUNT(fields); k++) {
        flow_gather(&m, fields[k], m.spare);
        hash = digest(hash, m.spare, m.cells * sizeof *m.spare);
    }
    flow_free(&m);
    return hash;
}

static void check_ranks(uint64_t first)
{
    uint64_t alone[RANKS];
    const uint64_t own = fingerprint(MPI_COMM_SELF, first + world_rank(), false);
    MPI_Allgather(&own, 1, MPI_UINT64_T, alone, 1, MPI_UINT64_T, MPI_COMM_WORLD);
    const int teams[RANKS] = {7, 3, 2, 2, 5, 2, 4};
    for (int n = 0; n < RANKS; n++) {
        MPI_Comm comm = first_ranks(teams[n]);
        if (comm == MPI_COMM_NULL)
            continue;
        assert_int_equal(fingerprint(comm, first + n, false), alone[n]);
        MPI_Comm_free(&comm);
    }
}

static void any_ranks_give_the_same_bits(void **state)
{
    (void)state;
    check_ranks(0);
    check_ranks(IN_MIXED);
}

static void every_vector_width_and_no_sleep_give_the_same_bits(void **state)
{
    (void)state;
    for (uint64_t n = world_rank(); n < 21; n += RANKS) {
        const uint64_t seed = n < 14 ? n : n - 14 + IN_MIXED;
        const uint64_t chosen = fingerprint(MPI_COMM_SELF, seed, false);
        assert_int_equal(fingerprint(MPI_COMM_SELF, seed, true), chosen);
        for (int k = 0; kernels_built(k); k++) {
            if (!kernels_supported(kernels_built(k)))
                continue;
            setenv("TALUS_SIMD", kernels_name(kernels_built(k)), 1);
            assert_int_equal(fingerprint(MPI_COMM_SELF, seed, false), chosen);
        }
        unsetenv("TALUS_SIMD");
    }
}

/* It starts in one rank's band, and crosses a raster of which it touches little. */
static void tiles_follow_the_flow_and_the_ranks_share_it(void **state)
{
    (void)state;
    Flow m = flow_start(MPI_COMM_WORLD,
                        "model: {pressure: hydrostatic}\n"
                        "domain: {x_min: 0, x_max: 2000, y_min: 0, y_max: 2000, dx: 4}\n"
                        "terrain: {bed: '500*max(1 - x/1000, 0)^2'}\n"
                        "material: {friction: coulomb, mu_s: 0.45}\n"
                        "initial: {h: '3*max(1 - ((x - 150)^2 + (y - 1000)^2)/130^2, 0)'}\n"
                        "time: {end: 200, rest_fraction: 0}\n");
    const Mosaic *s = mosaic_of(m.solver);
    double busiest = 0, all = 0;
    while (flow_step(&m) && m.progress->time < 25) {
        double own = 0, most = 0, sum = 0;
        for (int64_t k = 0; k < s->count; k++)
            own += s->tiles[k]->work;
        MPI_Allreduce(&own, &most, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
        MPI_Allreduce(&own, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
        busiest += most;
        all += sum;
    }
    print_message("# %d tiles; the busiest rank has %.2f of the mean\n", (int)s->total,
                  busiest * RANKS / all);
    assert_at_most(busiest * RANKS / all, 1.4);
    assert_at_most((double)s->total, 0.25 * (double)(s->tile_columns * s->tile_rows));
    flow_free(&m);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_flows_keep_their_bounds),
        cmocka_unit_test(a_lake_on_a_rough_bed_stays_still),
        cmocka_unit_test(mixed_precision_gives_the_flow_of_double),
        cmocka_unit_test(any_ranks_give_the_same_bits),
        cmocka_unit_test(every_vector_width_and_no_sleep_give_the_same_bits),
        cmocka_unit_test(tiles_follow_the_flow_and_the_ranks_share_it),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
