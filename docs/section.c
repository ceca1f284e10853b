/* Runs a map, and prints the peak thickness along its middle row.
 *
 *     mpicc section.c $(pkg-config --cflags --libs talus) -o section
 *     mpirun -n 2 ./section map.yaml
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

int main(int argc, char **argv)
{
    if (argc != 2) {
        (void)fprintf(stderr, "usage: section CASE\n");
        return TALUS_BAD_INPUT;
    }
    int rank = 0;
    TalusCase *c = NULL;
    TalusRun *run = NULL;
    check(talus_initialize(NULL, NULL, &error));
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    check(talus_case_load(MPI_COMM_WORLD, argv[1], &c, &error));
    check(talus_run_create(MPI_COMM_WORLD, c, NULL, 0, &run, &error));
    talus_case_free(c);
    check(talus_run_advance(run, INFINITY, &error));

    TalusBox map;
    check(talus_run_extent(run, "peak_h", &map, &error));
    double *x = calloc(2 * (size_t)map.columns, sizeof *x);
    if (!x)
        abort();
    double *h = x + map.columns;
    check(talus_run_read_box(run, "x", (TalusBox){0, 0, map.columns, 1}, x, &error));
    check(
        talus_run_read_box(run, "peak_h", (TalusBox){0, map.rows / 2, map.columns, 1}, h, &error));
    for (int64_t i = 0; rank == 0 && i < map.columns; i++)
        printf("%.17g,%.17g\n", x[i], h[i]);
    free(x);
    talus_run_free(run);
    return (int)talus_finalize(&error);
}
