/* A user's program, built against the header beside it. It calls every function, and prints every
 * member of the summary. Usage: program CASE RESULT */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "talus.h"

static TalusError error;

static void check(TalusStatus status)
{
    if (status == TALUS_OK)
        return;
    (void)fprintf(stderr, "%s\n", error.message);
    MPI_Abort(MPI_COMM_WORLD, (int)status);
}

static bool stop_early(void *context, double time, double end, int64_t steps)
{
    (void)context, (void)steps;
    return time > end / 10;
}

static void print(const TalusSummary *s, TalusSpan span, double first_h)
{
    printf("status %s\ntime %.17g\nsteps %lld\ncells %lld\nranks %lld\nsolver %s\nsimd %s\n",
           s->status, s->time, (long long)s->steps, (long long)s->cells, (long long)s->ranks,
           s->solver, s->simd);
    printf("front %.17g\nrear %.17g\nfront_world %.17g\nmax_speed %.17g\nrunout %.17g\n", s->front,
           s->rear, s->front_world, s->max_speed, s->runout);
    printf("volume_initial %.17g\nvolume %.17g\nvolume_out %.17g\nloop_seconds %.17g\n",
           s->volume_initial, s->volume, s->volume_out, s->loop_seconds);
    printf("total %lld\nfirst_h %.17g\nmessage %s\nwarnings %s\n", (long long)span.total, first_h,
           s->message, s->warnings);
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return TALUS_BAD_INPUT;
    TalusCase *c = NULL;
    TalusRun *run = NULL;
    check(talus_initialize(NULL, NULL, &error));
    check(talus_case_load(MPI_COMM_WORLD, argv[1], &c, &error));
    check(talus_case_set(c, "terrain.slope", "10", &error));

    check(talus_run_create(MPI_COMM_WORLD, c, argv[2], TALUS_REPLACE, &run, &error));
    talus_run_checkpoint_every(run, TALUS_CHECKPOINT_SECONDS, 10);
    talus_run_watch(run, stop_early, NULL);
    check(talus_run_advance(run, INFINITY, &error));
    check(talus_run_finish(run, &error));
    talus_run_free(run);

    check(talus_run_create(MPI_COMM_WORLD, c, argv[2], TALUS_RESUME, &run, &error));
    check(talus_run_advance(run, INFINITY, &error));
    check(talus_run_finish(run, &error));
    TalusSpan span;
    check(talus_run_read(run, "h", &span, NULL, &error));
    double *h = calloc((size_t)span.count + 1, sizeof *h);
    if (!h)
        abort();
    check(talus_run_read(run, "h", &span, h, &error));
    if (span.first == 0)
        print(talus_run_summary(run), span, h[0]);
    free(h);
    talus_run_free(run);
    talus_case_free(c);
    return (int)talus_finalize(&error);
}
