/* Times the solver beside LAPACK's dptsv, as the best of several interleaved rounds.
 *
 * Usage: mpirun -n 2 bench [ROUNDS [WORD]]. With WORD, only the rows whose names contain it, and
 * those that they are divided by. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "jobs.h"
#include "solver/checks.h"

enum { SMALL = 16384, MEDIUM = 65536, LARGE = 4000000, FRAME = 1000000 };
enum {
    LAPACK,
    STEP,
    HYDROSTATIC,
    SECOND,
    SLOW_STEP,
    SLOW_HYDROSTATIC,
    SLOW_SECOND,
    DAMPED_STEP,
    DAMPED_SECOND,
    SLOW_DAMPED,
    WAVY_DAMPED,
    ONE_STAGE,
    TERRAIN,
    QUARTIC,
    CYCLIC,
    PETSC,
    BIG,
    DRY,
    RESTING,
    ONE,
    TWO,
    MAP,
    DAMPED_MAP,
    DOUBLE_MAP,
    DOUBLE_DAMPED_MAP,
    BIG_MAP,
    MAP_ON_ALL,
    WRITE,
    FRAMES,
    ROWS
};

static const struct {
    const char *name;
    Job *job;
    Sheet sheet;
    int against; /* the row that this one is divided by */
    bool on_all_ranks;
} rows[ROWS] = {
    [LAPACK] = {"LAPACK dptsv, 16,384 rows", time_lapack, {.cells = SMALL}, LAPACK, false},
    [STEP] = {"non-hydrostatic step, order 1", time_steps, {SMALL, .order = 1}, LAPACK, false},
    [HYDROSTATIC] =
        {"hydrostatic step, order 1", time_steps, {SMALL, 1, .hydrostatic = true}, LAPACK, false},
    [SECOND] = {"non-hydrostatic step, order 2", time_steps, {SMALL, .order = 2}, LAPACK, false},
    [SLOW_STEP] =
        {"slow: non-hydrostatic, order 1", time_steps, {SMALL, 1, .slow = true}, LAPACK, false},
    [SLOW_HYDROSTATIC] = {"slow: hydrostatic, order 1",
                          time_steps,
                          {SMALL, 1, .hydrostatic = true, .slow = true},
                          LAPACK,
                          false},
    [SLOW_SECOND] =
        {"slow: non-hydrostatic, order 2", time_steps, {SMALL, 2, .slow = true}, LAPACK, false},
    [DAMPED_STEP] = {"damped, order 1", time_steps, {SMALL, 1, .damped = true}, STEP, false},
    [DAMPED_SECOND] = {"damped, order 2", time_steps, {SMALL, 2, .damped = true}, SECOND, false},
    [SLOW_DAMPED] = {"slow: damped, order 2",
                     time_steps,
                     {SMALL, 2, .slow = true, .damped = true},
                     SLOW_SECOND,
                     false},
    [WAVY_DAMPED] = {"slow: damped, order 2, wavy bed",
                     time_steps,
                     {SMALL, 2, .slow = true, .damped = true, .wavy = true},
                     SLOW_SECOND,
                     false},
    [ONE_STAGE] = {"slow: order 2 in one stage",
                   time_steps,
                   {SMALL, 2, .slow = true, .one_stage = true},
                   LAPACK,
                   false},
    [TERRAIN] = {"slow: terrain, hydrostatic",
                 time_steps,
                 {SMALL, 2, .slow = true, .hydrostatic = true, .terrain = true},
                 LAPACK,
                 false},
    [QUARTIC] = {"slow: quartic reconstruction",
                 time_steps,
                 {SMALL, 2, .slow = true, .quartic = true},
                 SLOW_SECOND,
                 false},
    [CYCLIC] = {"cyclic solve alone", time_cyclic, {SMALL, .order = 1}, LAPACK, false},
    [PETSC] =
        {"the petsc solver, whole step", time_steps, {SMALL, 1, .solver = "petsc"}, STEP, false},
    [BIG] = {"4 million cells", time_steps, {LARGE, .order = 1}, STEP, false},
    [DRY] = {"nine tenths dry", time_steps, {SMALL, 1, .extent = MOSTLY_DRY}, STEP, false},
    [RESTING] =
        {"nine tenths at rest", time_steps, {SMALL, 1, .extent = MOSTLY_RESTING}, STEP, false},
    [ONE] = {"65,536 cells on one rank", time_steps, {MEDIUM, .order = 1}, TWO, false},
    [TWO] = {"65,536 cells on all ranks", time_steps, {MEDIUM, .order = 1}, TWO, true},
    [MAP] = {"map: hydrostatic, mixed",
             time_map,
             {MEDIUM, .hydrostatic = true, .mixed = true},
             LAPACK,
             false},
    [DAMPED_MAP] = {"map: damped, mixed", time_map, {MEDIUM, .mixed = true}, LAPACK, false},
    [DOUBLE_MAP] =
        {"map: hydrostatic, double", time_map, {MEDIUM, .hydrostatic = true}, LAPACK, false},
    [DOUBLE_DAMPED_MAP] = {"map: damped, double", time_map, {.cells = MEDIUM}, LAPACK, false},
    [BIG_MAP] = {"4 million cells of a map",
                 time_map,
                 {LARGE, .hydrostatic = true, .mixed = true},
                 MAP,
                 false},
    [MAP_ON_ALL] =
        {"a map on all ranks", time_map, {MEDIUM, .hydrostatic = true, .mixed = true}, MAP, true},
    [WRITE] = {"plain write, per byte", time_write, {.cells = FRAME}, WRITE, false},
    [FRAMES] = {"frames, per byte", time_frames, {FRAME, .order = 1}, WRITE, false},
};

/* Waits asleep. MPI would spin, and take cache and clock speed from the rank being timed. */
static TalusStatus wait_for_all(TalusError *error)
{
    MPI_Request request = MPI_REQUEST_NULL;
    TRY_MPI(MPI_Ibarrier(MPI_COMM_WORLD, &request));
    for (int done = 0; !done; nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL))
        TRY_MPI(MPI_Test(&request, &done, MPI_STATUS_IGNORE));
    return TALUS_OK;
}

/* The other ranks have slept through the rows before, and a core that has just woken is slow. */
static void warm_up(void)
{
    const double until = MPI_Wtime() + 0.3;
    while (MPI_Wtime() < until)
        continue;
}

static TalusStatus time_row(int row, int rank, double *best, TalusError *error)
{
    double seconds = INFINITY;
    TalusStatus status = TALUS_OK;
    const bool all = rows[row].on_all_ranks;
    if (all)
        warm_up();
    if (all || rank == 0)
        status =
            rows[row].job(all ? MPI_COMM_WORLD : MPI_COMM_SELF, &rows[row].sheet, &seconds, error);
    *best = fmin(*best, seconds);
    TRY(wait_for_all(error));
    return error_agree(MPI_COMM_WORLD, status, error);
}

static void print_table(const double best[ROWS])
{
    printf("%-32s %9s %8s\n", "per cell and step", "ns", "ratio");
    for (int row = 0; row < ROWS; row++) {
        if (isnan(best[row]))
            continue;
        printf("%-32s %9.2f", rows[row].name, 1e9 * best[row]);
        const int against = rows[row].against;
        if (against != row && !isnan(best[against]))
            printf(" %8.2f  × %s", best[row] / best[against], rows[against].name);
        printf("\n");
    }
}

static bool is_chosen(int row, const char *word)
{
    for (int other = 0; other < ROWS; other++)
        if (strstr(rows[other].name, word) && (row == other || row == rows[other].against))
            return true;
    return row == LAPACK;
}

static TalusStatus bench(long rounds, const char *word, TalusError *error)
{
    int rank = 0;
    double best[ROWS];
    TRY_MPI(MPI_Comm_rank(MPI_COMM_WORLD, &rank));
    for (int row = 0; row < ROWS; row++)
        best[row] = NAN;
    for (long round = 0; round < rounds; round++)
        for (int row = 0; row < ROWS; row++)
            if (is_chosen(row, word) && (rows[row].sheet.cells < LARGE || round % 3 == 0))
                TRY(time_row(row, rank, &best[row], error));
    if (rank == 0)
        print_table(best);
    const TalusStatus status = rank == 0 && !*word ? print_limits(error) : TALUS_OK;
    TRY(wait_for_all(error));
    return error_agree(MPI_COMM_WORLD, status, error);
}

int main(int argc, char **argv)
{
    TalusError error;
    TalusStatus status = talus_initialize(NULL, NULL, &error);
    if (status == TALUS_OK)
        status = bench(argc > 1 ? strtol(argv[1], NULL, 10) : 9, argc > 2 ? argv[2] : "", &error);
    if (status != TALUS_OK)
        (void)fprintf(stderr, "bench: %s\n", error.message);
    return talus_finalize(&error) == TALUS_OK ? (int)status : TALUS_FAILED;
}
