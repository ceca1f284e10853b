/* The same bits on any number of ranks, on any vector width, and whether or not tiles sleep. */
#include <stdlib.h>
#include <string.h>

#include "solver/1d/line.h"
#include "support/flow.h"

enum { RANKS = 7 };

typedef struct {
    int cells;
    Numerics scheme;
    int model;
    const char *material, *right;
    double end;
} Setting;

static uint64_t digest(uint64_t hash, const void *data, size_t bytes)
{
    for (const unsigned char *byte = data; bytes--; byte++)
        hash = (hash ^ *byte) * 1099511628211U;
    return hash;
}

static uint64_t digest_of_figures(uint64_t hash, Flow *f)
{
    TalusError error;
    GaugeReading gauges[3];
    assert_ok(solver_measure(f->solver, &f->measures, &error), &error);
    assert_ok(solver_read_gauges(f->solver, gauges, &error), &error);
    hash = digest(hash, &f->measures, sizeof f->measures);
    hash = digest(hash, gauges, sizeof gauges);
    return digest(hash, &f->progress->time, sizeof f->progress->time);
}

/* Everything that a run gives: its figures along the way, its step count, and its last fields. */
static uint64_t fingerprint(MPI_Comm comm, Setting setting, bool never_skip)
{
    Flow f = flow_start(
        comm,
        "model: {pressure: %s}\n"
        "domain: {x_min: 0, x_max: 2, cells: %d, right: %s}\n"
        "terrain: {slope: 12, bed: 0.01*sin(20*x)}\n"
        "material: {%s}\n"
        "initial: {h: 'x < 0.3 ? 0.2 : (x > 1.9 ? 0.1 : (x > 1.5 ? 0 : (x > 0.9 ? 0.002 : 0)))'}\n"
        "time: {end: %g}\n"
        "numerics: {%s}\n"
        "output: {gauges: [0, 0.5, 2], every: %g}\n",
        PRESSURES[setting.model], setting.cells, setting.right, setting.material, setting.end,
        NUMERICS[setting.scheme], setting.end / 10);
    const char *forced = getenv("TALUS_SIMD");
    if (forced)
        assert_string_equal(solver_simd(f.solver), forced);
    f.solver->never_skip = never_skip;
    uint64_t hash = 0;
    while (flow_step(&f))
        if (f.progress->frame_due)
            hash = digest_of_figures(hash, &f);
    hash = digest(hash, &f.progress->steps, sizeof f.progress->steps);
    for (Field field = FIELD_X; field <= FIELD_ARRIVAL_TIME; field++) {
        flow_gather(&f, field, f.q);
        hash = digest(hash, f.q, (f.c->mesh.cells + field_is_on_faces(field)) * sizeof *f.q);
    }
    flow_free(&f);
    return hash;
}

static void check_on_ranks(Setting setting, int fewest)
{
    uint64_t alone = 0;
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank == 0)
        alone = fingerprint(MPI_COMM_SELF, setting, false);
    MPI_Bcast(&alone, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
    for (int ranks = fewest; ranks <= RANKS; ranks++) {
        MPI_Comm comm = first_ranks(ranks);
        if (comm == MPI_COMM_NULL)
            continue;
        assert_int_equal(fingerprint(comm, setting, false), alone);
        MPI_Comm_free(&comm);
    }
}

static void small_meshes_on_any_ranks(void **state)
{
    (void)state;
    const int meshes[] = {1, 2, 3, 15, 16, 17, 18, 32, 37, 113};
    for (int k = 0; k < COUNT(meshes); k++)
        for (Numerics scheme = 0; scheme < SCHEMES; scheme++)
            check_on_ranks(
                (Setting){meshes[k], scheme,
                          scheme == ORDER_1 ? UNDAMPED : 1 + (k + scheme) % (ALL_MODELS - 1), "",
                          (k + scheme) % 2 ? "open" : "wall", 0.3},
                scheme == ORDER_1 ? 2 : RANKS);
}

static void whole_runs_on_any_ranks(void **state)
{
    (void)state;
    check_on_ranks((Setting){257, ORDER_1, 1, "", "open", 3}, 2);
    check_on_ranks((Setting){257, ORDER_1, 0, "", "wall", 3}, 6);
    check_on_ranks((Setting){211, ORDER_2, 1, "", "wall", 3}, 5);
    check_on_ranks((Setting){211, ORDER_2, 0, "", "open", 3}, 7);
    check_on_ranks((Setting){163, QUARTIC, 1, "", "wall", 1}, 6);
    check_on_ranks((Setting){211, ONE_STAGE, DAMPED, "", "wall", 3}, 7);
    check_on_ranks((Setting){227, ONE_STAGE, TERRAIN + HYDROSTATIC, "", "open", 3}, 7);
    check_on_ranks((Setting){195, ONE_STAGE, TERRAIN + DAMPED, "", "wall", 1}, 7);
    check_on_ranks((Setting){6007, ORDER_1, 1, "", "open", 0.005}, 2);
}

/* Every law, model and scheme, shared among the ranks. */
static void for_each_setting(void (*check)(Setting))
{
    static const char *const materials[] = {
        "", "friction: coulomb, mu_s: 0.4, wall_mu: 0.2, width: 0.1",
        "friction: voellmy, mu_s: 0.3, xi: 100",
        "friction: pouliquen, mu_s: 0.4, mu_2: 0.6, mu_3: 0.43, beta: 0.136, length: 0.002",
        "friction: none"};
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int k = rank; k < ALL_MODELS * SCHEMES * COUNT(materials); k += RANKS)
        check((Setting){k == 1 ? 2053 : 251, k / ALL_MODELS % SCHEMES, k % ALL_MODELS,
                        materials[k / ALL_MODELS / SCHEMES], k % 5 ? "open" : "wall", 1.5});
}

static void check_widths(Setting setting)
{
    const uint64_t chosen = fingerprint(MPI_COMM_SELF, setting, false);
    for (int k = 0; kernels_built(k); k++) {
        if (!kernels_supported(kernels_built(k)))
            continue;
        setenv("TALUS_SIMD", kernels_built(k)->name, 1);
        assert_int_equal(fingerprint(MPI_COMM_SELF, setting, false), chosen);
    }
    unsetenv("TALUS_SIMD");
}

static void every_vector_width(void **state)
{
    (void)state;
    for_each_setting(check_widths);
}

static void check_skipping(Setting setting)
{
    assert_int_equal(fingerprint(MPI_COMM_SELF, setting, false),
                     fingerprint(MPI_COMM_SELF, setting, true));
}

static void skipping_tiles_changes_nothing(void **state)
{
    (void)state;
    for_each_setting(check_skipping);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_meshes_on_any_ranks),
        cmocka_unit_test(whole_runs_on_any_ranks),
        cmocka_unit_test(every_vector_width),
        cmocka_unit_test(skipping_tiles_changes_nothing),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
