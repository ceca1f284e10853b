/* Sweeps on several ranks. Only rank 0's folder has the files. */
#include "sweeps.h"

#include "sweep/ensemble.h"

#include "base/small_node.h"

enum { MEMBERS = 40 };

static void begin(const char *sweep)
{
    if (rank_in(MPI_COMM_WORLD) == 0) {
        write_file("case.yaml", SMALL_CASE);
        write_file("sweep.yaml", sweep);
    }
}

static MPI_Comm split_off(int ranks)
{
    MPI_Comm comm = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, rank_in(MPI_COMM_WORLD) < ranks ? 0 : MPI_UNDEFINED, 0, &comm);
    return comm;
}

static void results_are_the_same_on_any_ranks(void **state)
{
    (void)state;
    static const int layouts[][2] = {{1, 1}, {3, 1}, {7, 1}, {6, 2}, {4, 4}};
    const bool root = rank_in(MPI_COMM_WORLD) == 0;
    begin(SMALL_SWEEP(40));
    char *csv = NULL;
    Ensemble alone = {0}, shared = {0};
    TalusError error;
    for (size_t i = 0; i < COUNT(layouts); i++) {
        MPI_Comm comm = split_off(layouts[i][0]);
        if (comm == MPI_COMM_NULL)
            continue;
        const SweepOptions options = {.ranks_per_member = layouts[i][1],
                                      .earlier = EARLIER_REPLACE};
        assert_int_equal(run_sweep(comm, options), MEMBERS);
        MPI_Comm_free(&comm);
        if (!root)
            continue;
        assert_ok(ensemble_load(".", i ? &shared : &alone, &error), &error);
        if (i == 0) {
            csv = collect_csv();
            continue;
        }
        assert_collects_to(csv);
        assert_string_equal(shared.warnings, alone.warnings);
        assert_memory_equal(shared.counts, alone.counts,
                            alone.manifest.points * sizeof(PointCounts));
        ensemble_clear(&shared);
    }
    if (root) {
        assert_in_range(alone.failed, 1, MEMBERS / 2);
        ensemble_clear(&alone);
    }
    free(csv);
}

/* Stops the sweep from one rank, at a later look than its first. */
static bool stop_soon(void *context, int64_t finished, int64_t total)
{
    (void)finished, (void)total;
    int *looks = context;
    return --*looks <= 0;
}

/* The members never end, so each rank is in one, and only the word from the other frees it. */
static void any_rank_stops_all_in_the_middle_of_their_members(void **state)
{
    (void)state;
    begin("case: case.yaml\nmethod: lhs\nmembers: 20\nvary: {terrain.slope: [1, 2]}\n"
          "set: {time.end: 1e9, output.every: 1e9, time.stop_at_rest: false}\n");
    MPI_Comm comm = split_off(6);
    for (int stopper = 0; comm != MPI_COMM_NULL && stopper < 4; stopper++) {
        const SweepOptions options = {.ranks_per_member = 2, .earlier = EARLIER_REPLACE};
        int looks = 3;
        int64_t ran = -1;
        TalusError error;
        assert_ok(try_sweep(comm, options, rank_in(comm) == stopper ? stop_soon : NULL, &looks,
                            &ran, &error),
                  &error);
        assert_int_equal(ran, 0);
    }
    if (comm != MPI_COMM_NULL)
        MPI_Comm_free(&comm);
}

static bool stop_at_the_last(void *context, int64_t finished, int64_t total)
{
    (void)context;
    return total > 0 && finished == total - 1;
}

/* Whichever rank draws the first member, rank 0 as a rule, holds no other back. */
static void a_member_that_never_ends_delays_no_other(void **state)
{
    (void)state;
    begin("case: case.yaml\nmethod: grid\nset: {output.every: 1e9, time.stop_at_rest: false}\n"
          "vary: {time.end: [1e9, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1]}\n");
    int64_t ran = 0;
    TalusError error;
    assert_ok(try_sweep(MPI_COMM_WORLD, (SweepOptions){.earlier = EARLIER_REPLACE},
                        stop_at_the_last, NULL, &ran, &error),
              &error);
    assert_int_equal(ran, 11);
}

/* One member never ends, so two teams of the three have nothing to do. A leader looks once before
 * it learns that. */
static void an_idle_rank_stops_all(void **state)
{
    (void)state;
    begin("case: case.yaml\nmethod: grid\nset: {output.every: 1e9, time.stop_at_rest: false}\n"
          "vary: {time.end: [1e9]}\n");
    MPI_Comm comm = split_off(6);
    for (int stopper = 1; comm != MPI_COMM_NULL && stopper < 6; stopper++) {
        const SweepOptions options = {.ranks_per_member = 2, .earlier = EARLIER_REPLACE};
        int looks = 5;
        int64_t ran = -1;
        TalusError error;
        assert_ok(try_sweep(comm, options, rank_in(comm) == stopper ? stop_soon : NULL, &looks,
                            &ran, &error),
                  &error);
        assert_int_equal(ran, 0);
    }
    if (comm != MPI_COMM_NULL)
        MPI_Comm_free(&comm);
}

#define LARGE_MEMBERS(members)                                                             \
    "case: case.yaml\nmethod: lhs\nmembers: " #members "\nvary: {terrain.slope: [1, 2]}\n" \
    "set: {domain.cells: 100000, time.end: 1e-6, output.every: 1e-6}\n"

/* The node holds two members of about 20 MB. */
static void teams_share_the_memory_of_their_node(void **state)
{
    (void)state;
    node_bytes = 55000000;
    begin(LARGE_MEMBERS(2));
    assert_int_equal(run_sweep(MPI_COMM_WORLD, (SweepOptions){.earlier = EARLIER_REPLACE}), 2);

    begin(LARGE_MEMBERS(4));
    int64_t ran = -1;
    TalusError error;
    assert_int_equal(try_sweep(MPI_COMM_WORLD, (SweepOptions){.earlier = EARLIER_REPLACE}, NULL,
                               NULL, &ran, &error),
                     TALUS_FAILED);
    assert_non_null(strstr(error.message, "too much for 4 processes on a node; --resume with a "
                                          "larger --ranks-per-member"));
    const SweepOptions as_advised = {.ranks_per_member = 7, .earlier = EARLIER_RESUME};
    assert_int_equal(run_sweep(MPI_COMM_WORLD, as_advised), 4);
    node_bytes = 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(results_are_the_same_on_any_ranks),
        cmocka_unit_test(any_rank_stops_all_in_the_middle_of_their_members),
        cmocka_unit_test(a_member_that_never_ends_delays_no_other),
        cmocka_unit_test(an_idle_rank_stops_all),
        cmocka_unit_test(teams_share_the_memory_of_their_node),
    };
    return run_in_folder_with_petsc(tests);
}
