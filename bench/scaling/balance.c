/* Runs a map to its end, and prints the busiest rank's work over the mean. Work is counted in cells
 * visited (MapTile.work), so the ranks may outnumber the cores. A step lasts as long as its busiest
 * rank. */
#include <stdio.h>

#include "sheet.h"
#include "solver/2d/mosaic.h"
#include "solver/checks.h"

enum { STEPS_AT_ONCE = 256 };

static int64_t work_of(const Mosaic *s)
{
    int64_t work = 0;
    for (int64_t k = 0; k < s->count; k++)
        work += s->tiles[k]->work;
    return work;
}

static TalusStatus count_work(Sheet *sheet, TalusError *error)
{
    TRY(sheet_start(MPI_COMM_WORLD, sheet, error));
    if (!sheet->c->map)
        return error_input(error, "%s is not a map", sheet->path);
    const Mosaic *s = mosaic_of(sheet->solver);
    const Progress *progress = solver_progress(sheet->solver);
    int64_t busiest = 0, all = 0;
    double fairest = 0;
    while (progress->status == FLOW_RUNNING) {
        int64_t own[STEPS_AT_ONCE] = {0}, most[STEPS_AT_ONCE], sum[STEPS_AT_ONCE];
        double shares[STEPS_AT_ONCE] = {0};
        for (int n = 0; n < STEPS_AT_ONCE && progress->status == FLOW_RUNNING; n++) {
            TRY(sheet_advance(sheet, 1, error));
            own[n] = work_of(s);
            shares[n] = s->fairest;
        }
        TRY_MPI(MPI_Allreduce(own, most, STEPS_AT_ONCE, MPI_INT64_T, MPI_MAX, MPI_COMM_WORLD));
        TRY_MPI(MPI_Allreduce(own, sum, STEPS_AT_ONCE, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD));
        for (int n = 0; n < STEPS_AT_ONCE; n++) {
            busiest += most[n];
            fairest += shares[n] * (double)sum[n];
            all += sum[n];
        }
    }
    const double mean = (double)all / s->ranks;
    if (s->rank == 0)
        printf("on %d ranks the busiest has %.2f times the mean work; the best cuts allow %.2f\n",
               s->ranks, (double)busiest / mean, fairest / mean);
    return TALUS_OK;
}

static TalusStatus balance(char **arguments, TalusError *error)
{
    Sheet sheet = {.path = arguments[0]};
    const TalusStatus status = count_work(&sheet, error);
    sheet_free(&sheet);
    return status;
}

int main(int argc, char **argv)
{
    return sheet_main(argc, argv, 1, "CASE", balance);
}
