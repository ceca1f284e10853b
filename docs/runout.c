/* Follows the thickest point of a flow, and prints its runout.
 *
 *     mpicc runout.c $(pkg-config --cflags --libs talus) -o runout
 *     mpirun -n 2 ./runout collapse.yaml 22
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <talus.h>

static TalusError error;

static void check(TalusStatus status)
{
    if (status == TALUS_OK)
        return;
    (void)fprintf(stderr, "%s\n", error.message);
    MPI_Abort(MPI_COMM_WORLD, (int)status);
}

/* Each rank reads its own cells. */
static double thickest(const TalusRun *run)
{
    TalusSpan span;
    check(talus_run_read(run, "h", &span, NULL, &error));
    double *h = calloc((size_t)span.count + 1, sizeof *h), most = 0;
    if (!h)
        abort();
    check(talus_run_read(run, "h", &span, h, &error));
    for (int64_t i = 0; i < span.count; i++)
        most = h[i] > most ? h[i] : most;
    free(h);
    MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return most;
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        (void)fprintf(stderr, "usage: runout CASE SLOPE\n");
        return TALUS_BAD_INPUT;
    }
    int rank = 0;
    TalusCase *c = NULL;
    TalusRun *run = NULL;
    check(talus_initialize(NULL, NULL, &error));
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    check(talus_case_load(MPI_COMM_WORLD, argv[1], &c, &error));
    check(talus_case_set(c, "terrain.slope", argv[2], &error));
    check(talus_run_create(MPI_COMM_WORLD, c, NULL, 0, &run, &error));
    talus_case_free(c);

    for (int quarter = 0; quarter < 3; quarter++) {
        check(talus_run_advance(run, quarter / 4.0, &error));
        const double h = thickest(run);
        if (rank == 0)
            printf("t = %.2f s: up to %.4f m thick\n", talus_run_summary(run)->time, h);
    }
    check(talus_run_advance(run, INFINITY, &error));
    check(talus_run_finish(run, &error));
    if (rank == 0)
        printf("runout: %.4f m\n", talus_run_summary(run)->runout);
    talus_run_free(run);
    return (int)talus_finalize(&error);
}
