/* Each kernel of a non-hydrostatic μ(I) step of order 1, on a slow tile in cache, beside the least
 * time that this processor's divider and memory would allow it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "jobs.h"
#include "solver/1d/line.h"
#include "solver/checks.h"

#ifdef __x86_64__
#define WIDEST __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDEST
#endif

enum {
    SURVEY,
    FLUXES,
    TRANSPORT,
    FRICTION,
    ASSEMBLE,
    REDUCE,
    EXPAND,
    PROJECT,
    TRACK,
    NOTHING,
    KERNELS
};
enum { IN_CACHE = 2048, IN_MEMORY = 1 << 26, TRIES = 5000 };

/* For each cell, counted from the source. Bytes are those that the kernel is the first in its sweep
 * to bring in or to make dirty. */
static const struct {
    const char *name;
    int divisions, roots, bytes;
} costs[NOTHING] = {{"survey", 0, 0, 16},   {"fluxes", 3, 1, 24},  {"transport", 1, 0, 8},
                    {"friction", 1, 1, 32}, {"assemble", 0, 0, 0}, {"reduce", 1, 0, 48},
                    {"expand", 0, 0, 24},   {"project", 1, 0, 64}, {"track", 0, 1, 64}};

WIDEST static void divide(double *x, int count)
{
    for (int i = 0; i < count; i++)
        x[i] = 3 / x[i];
}

WIDEST static void take_roots(double *x, int count)
{
    for (int i = 0; i < count; i++)
        x[i] = sqrt(x[i] + 1);
}

WIDEST static void increment(double *x, int count)
{
    for (int i = 0; i < count; i++)
        x[i] += 1.1;
}

static double seconds_each(void (*loop)(double *, int), double *x, int count, int tries)
{
    double best = INFINITY;
    for (int n = 0; n < tries; n++) {
        const double start = MPI_Wtime();
        loop(x, count);
        best = fmin(best, MPI_Wtime() - start);
    }
    return best / count;
}

static void time_kernels(Line *s, double best[KERNELS])
{
    static Tile t;
    const Kernels *k = s->kernels;
    const Scheme *scheme = &s->base.scheme;
    Work *work = s->work;
    grid_fetch(&s->grid, 1);
    for (int n = 0; n < TRIES; n++) {
        t = s->grid.tiles[1];
        double start = MPI_Wtime();
#define TIME(kernel, call)                                  \
    (call);                                                 \
    best[kernel] = fmin(best[kernel], MPI_Wtime() - start); \
    start = MPI_Wtime()
        TIME(SURVEY, k->survey(scheme, &t, work));
        TIME(FLUXES, k->fluxes(scheme, &t, work));
        TIME(TRANSPORT, k->transport(scheme, s->method->stages, &t, work));
        TIME(FRICTION, k->friction(scheme, s->method->stages, &t, work));
        TIME(ASSEMBLE, k->assemble(scheme, &t, work));
        TIME(REDUCE, k->reduce(&t, work));
        TIME(EXPAND, k->expand(&t, 0, 0, work));
        TIME(PROJECT, k->project(scheme, &t, work));
        TIME(TRACK, k->track(scheme, 0, &t));
        best[NOTHING] = fmin(best[NOTHING], MPI_Wtime() - start);
    }
}

// NOLINTNEXTLINE(readability-non-const-parameter): it is a Timing
static TalusStatus compare(Solver *solver, double *seconds, TalusError *error)
{
    Line *s = line_of(solver);
    (void)seconds;
    TRY(solver_step(&s->base, INFINITY, 0, error));
    double *x = calloc(IN_MEMORY, sizeof *x);
    if (!x)
        return error_memory(error);
    const double byte = 1e9 * seconds_each(increment, x, IN_MEMORY, 5) / (2 * sizeof *x);
    const double division = 1e9 * seconds_each(divide, x, IN_CACHE, TRIES);
    const double root = 1e9 * seconds_each(take_roots, x, IN_CACHE, TRIES);
    free(x);

    double best[KERNELS], sums[3] = {0};
    for (int k = 0; k < KERNELS; k++)
        best[k] = NAN;
    const unsigned mode = kernels_enter();
    time_kernels(s, best);
    kernels_leave(mode);

    printf("\n%s: a division takes %.2f ns, a root %.2f ns, and memory moves %.1f GB/s\n",
           s->kernels->name, division, root, 1 / byte);
    printf("%-12s %9s %9s %9s\n", "ns a cell", "in cache", "divider", "memory");
    for (int k = 0; k < NOTHING; k++) {
        const double row[3] = {1e9 * (best[k] - best[NOTHING]) / s->grid.tile_cells,
                               costs[k].divisions * division + costs[k].roots * root,
                               costs[k].bytes * byte};
        printf("%-12s %9.2f %9.2f %9.2f\n", costs[k].name, row[0], row[1], row[2]);
        for (int column = 0; column < 3; column++)
            sums[column] += row[column];
    }
    printf("%-12s %9.2f %9.2f %9.2f\n\n", "all", sums[0], sums[1], sums[2]);
    return TALUS_OK;
}

TalusStatus print_limits(TalusError *error)
{
    return with_solver(MPI_COMM_SELF, &(Sheet){.cells = 4096, .order = 1, .slow = true}, compare,
                       NULL, error);
}
