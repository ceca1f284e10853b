/* What the tests of sweeps share. */
#ifndef TALUS_TESTS_SWEEP_SWEEPS_H
#define TALUS_TESTS_SWEEP_SWEEPS_H

#include "case/cases.h"

#include "sweep/collect.h"
#include "sweep/sweep.h"

/* The paper's column on 64 cells, and a sweep of it in which some members fail. */
#define SMALL_CASE                                   \
    "parameters: {height: 0.14, delta: 25.5}\n"      \
    "domain: {x_min: -0.2, x_max: 1.4, cells: 64}\n" \
    "material: {mu_s: tan(delta*deg)}\n"             \
    "initial: {h: \"x <= 0 ? height : 0\"}\n"        \
    "time: {end: 0.1}\n"                             \
    "output: {every: 0.1}\n"
#define SMALL_SWEEP(members)                            \
    "case: case.yaml\n"                                 \
    "method: sobol\n"                                   \
    "members: " #members "\n"                           \
    "vary:\n"                                           \
    "  parameters.delta: {uniform: [20, 40]}\n"         \
    "  model.pressure: [hydrostatic, nonhydrostatic]\n" \
    "  domain.cells: [64, 64, 64, 40]\n"

static inline int rank_in(MPI_Comm comm)
{
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    return rank;
}

/* Free the bytes. */
static inline char *read_bytes(const char *path, size_t *size)
{
    enum { MOST = 1 << 20 };
    FILE *file = fopen(path, "rb");
    char *bytes = calloc(MOST, 1);
    if (!file || !bytes || (*size = fread(bytes, 1, MOST, file)) == MOST || fclose(file) != 0)
        stop("cannot read %s", path);
    return bytes;
}

/* Sweeps sweep.yaml into the working folder, and says how many members that ran. */
static inline TalusStatus try_sweep(MPI_Comm comm, SweepOptions options, SweepWatcher *watcher,
                                    void *context, int64_t *ran, TalusError *error)
{
    options.path = options.path ? options.path : "sweep.yaml";
    options.folder = ".";
    options.shard.count += options.shard.count == 0;
    options.ranks_per_member += options.ranks_per_member == 0;
    Sweep sweep;
    TalusStatus status = sweep_open(comm, options, &sweep, error);
    const int64_t kept = sweep.finished;
    if (status == TALUS_OK)
        status = sweep_run(&sweep, watcher, context, error);
    *ran = sweep.finished - kept;
    sweep_close(&sweep);
    return status;
}

static inline int64_t run_sweep(MPI_Comm comm, SweepOptions options)
{
    int64_t ran = 0;
    TalusError error;
    assert_ok(try_sweep(comm, options, NULL, NULL, &ran, &error), &error);
    return ran;
}

/* Local. The text of members.csv, collected afresh. Free it. */
static inline char *collect_csv(void)
{
    TalusError error;
    assert_ok(collect(MPI_COMM_SELF, ".", true, &(Collected){0}, &error), &error);
    return read_bytes("members.csv", &(size_t){0});
}

static inline void assert_collects_to(const char *expected)
{
    char *csv = collect_csv();
    assert_string_equal(csv, expected);
    free(csv);
}

#endif
