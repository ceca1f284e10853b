/* Times a step of the sheet on all ranks for about SECONDS, and prints the result as JSON.
 *
 * Reading the clock for every tile slows a step, so rounds alternate: the best plain one gives the
 * time, and the best one with timed phases gives the shares into which it is split. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sched_getaffinity */
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "output/archive.h"
#include "sheet.h"
#include "solver/checks.h"

enum { ROUNDS = 5, STEPS_PER_FRAME = 100 };

/* In seconds: a step on the slowest rank, and its phases summed over the ranks. */
typedef struct {
    double step, phases[PHASE_COUNT];
} Round;

/* Whether any node has more ranks than processors that they may run on. */
static TalusStatus find_oversubscribed(int *oversubscribed, TalusError *error)
{
    cpu_set_t allowed;
    const bool known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
    TRY(error_agree(MPI_COMM_WORLD,
                    known ? TALUS_OK : error_failure(error, "cannot list a rank's processors"),
                    error));
    MPI_Comm node = MPI_COMM_NULL;
    int ranks = 0;
    TRY_MPI(MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
    TRY_MPI(MPI_Comm_size(node, &ranks));
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &allowed, sizeof allowed, MPI_BYTE, MPI_BOR, node));
    TRY_MPI(MPI_Comm_free(&node));
    *oversubscribed = ranks > CPU_COUNT(&allowed);
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, oversubscribed, 1, MPI_INT, MPI_LOR, MPI_COMM_WORLD));
    return TALUS_OK;
}

static TalusStatus longest_since(double start, double *seconds, TalusError *error)
{
    *seconds = MPI_Wtime() - start;
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, seconds, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD));
    return TALUS_OK;
}

static TalusStatus take_round(Sheet *sheet, int64_t steps, bool timed, Round *best,
                              TalusError *error)
{
    Phases *phases = solver_phases(sheet->solver);
    phases->timed = timed;
    memset(phases->seconds, 0, sizeof phases->seconds);
    Round round;
    TRY_MPI(MPI_Barrier(MPI_COMM_WORLD));
    const double start = MPI_Wtime();
    TRY(sheet_advance(sheet, steps, error));
    TRY(longest_since(start, &round.step, error));
    round.step /= (double)steps;
    TRY_MPI(MPI_Allreduce(phases->seconds, round.phases, PHASE_COUNT, MPI_DOUBLE, MPI_SUM,
                          MPI_COMM_WORLD));
    if (round.step < best->step)
        *best = round;
    return TALUS_OK;
}

/* Gives the phases of one step, which add up to its time. */
static TalusStatus time_steps(Sheet *sheet, double seconds, Round *result, TalusError *error)
{
    Round plain = {.step = INFINITY}, split = plain;
    TRY(take_round(sheet, 2, false, &plain, error));
    /* In more steps than this, the sheet would drain from a good part of the domain. */
    const double cells = (double)sheet->cells;
    const double most = sheet->c->map ? sqrt(cells) / (10 * ROUNDS) : cells / (20 * ROUNDS);
    const int64_t steps = (int64_t)ceil(fmin(seconds / (2 * ROUNDS) / plain.step, most));
    plain.step = INFINITY;
    for (int n = 0; n < ROUNDS; n++) {
        TRY(take_round(sheet, steps, false, &plain, error));
        TRY(take_round(sheet, steps, true, &split, error));
    }
    double total = 0;
    for (int k = 0; k < PHASE_COUNT; k++)
        total += split.phases[k];
    result->step = plain.step;
    for (int k = 0; k < PHASE_COUNT; k++)
        result->phases[k] = plain.step * split.phases[k] / total;
    return TALUS_OK;
}

static TalusStatus time_frame(const Sheet *sheet, const char *path, double *best, TalusError *error)
{
    Writer *w = NULL;
    Archive *archive = NULL;
    Earlier none = {0};
    TalusStatus status = archive_open(MPI_COMM_WORLD, path, 0, &archive, &none, error);
    if (status == TALUS_OK)
        status = archive_begin(archive, sheet->c, sheet->solver, &none, &w, error);
    *best = INFINITY;
    for (int n = 0; n < ROUNDS && status == TALUS_OK; n++) {
        double seconds = INFINITY;
        const double start = MPI_Wtime();
        status = writer_add_frame(w, error);
        if (status == TALUS_OK)
            status = longest_since(start, &seconds, error);
        *best = fmin(*best, seconds);
    }
    archive_free(archive);
    return status;
}

static TalusStatus measure(Sheet *sheet, double seconds, const char *scratch, TalusError *error)
{
    Round round;
    double frame = 0;
    int rank = 0, ranks = 0, oversubscribed = 0;
    TRY_MPI(MPI_Comm_rank(MPI_COMM_WORLD, &rank));
    TRY_MPI(MPI_Comm_size(MPI_COMM_WORLD, &ranks));
    TRY(find_oversubscribed(&oversubscribed, error));
    TRY(sheet_start(MPI_COMM_WORLD, sheet, error));
    TRY(time_steps(sheet, seconds, &round, error));
    TRY(time_frame(sheet, scratch, &frame, error));
    round.phases[PHASE_OUTPUT] = frame / STEPS_PER_FRAME;
    if (rank != 0)
        return TALUS_OK;
    printf("{\"ranks\": %d, \"oversubscribed\": %s, \"phases\": {", ranks,
           oversubscribed ? "true" : "false");
    for (Phase k = 0; k < PHASE_COUNT; k++)
        printf("%s\"%s\": %.6e", k > 0 ? ", " : "", phase_name(k), round.phases[k]);
    printf("}}\n");
    return TALUS_OK;
}

static TalusStatus timing(char **arguments, TalusError *error)
{
    Sheet sheet = {arguments[0], arguments[1], .cells = strtoll(arguments[2], NULL, 10)};
    const TalusStatus status = measure(&sheet, strtod(arguments[3], NULL), arguments[4], error);
    sheet_free(&sheet);
    return status;
}

int main(int argc, char **argv)
{
    return sheet_main(argc, argv, 5, "CASE SOLVER CELLS SECONDS SCRATCH.h5", timing);
}
