/* The library as a program outside Talus uses it, and the driver of studies. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "output/reader.h"
#include "run/run.h"
#include "talus.h"

enum { CELLS = 64 };

typedef struct {
    TalusCase *c;
    TalusError error;
    int rank;
    char folder[32], path[64];
} Fixture;

#define assert_ok(call) assert_int_equal((call), TALUS_OK)
#define assert_refused(f, call, text)                      \
    do {                                                   \
        assert_int_equal((call), TALUS_BAD_INPUT);         \
        assert_non_null(strstr((f)->error.message, text)); \
    } while (0)

static int set_up(void **state)
{
    Fixture *f = *state = malloc(sizeof *f);
    *f = (Fixture){.folder = "/tmp/talus-XXXXXX"};
    MPI_Comm_rank(MPI_COMM_WORLD, &f->rank);
    assert_true(f->rank != 0 || mkdtemp(f->folder));
    MPI_Bcast(f->folder, sizeof f->folder, MPI_CHAR, 0, MPI_COMM_WORLD);
    (void)snprintf(f->path, sizeof f->path, "%s/out.h5", f->folder);
    assert_ok(talus_case_load(MPI_COMM_WORLD, "run/collapse.yaml", &f->c, &f->error));
    assert_ok(talus_case_set(f->c, "domain.cells", "64", &f->error));
    assert_ok(talus_case_set(f->c, "time.end", "0.3", &f->error));
    assert_ok(talus_case_set(f->c, "output.every", "0.1", &f->error));
    return 0;
}

/* The folder must hold nothing but the result. */
static int tear_down(void **state)
{
    Fixture *f = *state;
    MPI_Barrier(MPI_COMM_WORLD);
    if (f->rank == 0) {
        (void)unlink(f->path);
        assert_int_equal(rmdir(f->folder), 0);
    }
    talus_case_free(f->c);
    free(f);
    return 0;
}

static TalusRun *create(Fixture *f, MPI_Comm comm, const char *path)
{
    TalusRun *run = NULL;
    assert_ok(talus_run_create(comm, f->c, path, 0, &run, &f->error));
    return run;
}

static void advancing_lands_on_the_time_and_fields_can_be_read(void **state)
{
    Fixture *f = *state;
    TalusRun *run = create(f, MPI_COMM_WORLD, NULL);
    const TalusSummary *summary = talus_run_summary(run);
    assert_ok(talus_run_advance(run, 0.123, &f->error));
    assert_true(summary->time == 0.123);
    assert_string_equal(summary->status, "running");

    TalusSpan span;
    double h[CELLS], volume = 0;
    assert_ok(talus_run_read(run, "h", &span, h, &f->error));
    for (int64_t i = 0; i < span.count; i++)
        volume += h[i] * 3.2 / CELLS;
    MPI_Allreduce(MPI_IN_PLACE, &volume, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    assert_true(fabs(volume - 0.14 * 0.2) < 1e-14);
    assert_ok(talus_run_read(run, "q", &span, NULL, &f->error));
    assert_int_equal(span.total, CELLS + 1);

    assert_refused(f, talus_run_read(run, "front", &span, NULL, &f->error), "no field 'front'");
    assert_refused(f, talus_run_advance(run, 0.1, &f->error), "cannot advance to 0.1 s");
    assert_refused(f, talus_run_advance(run, NAN, &f->error), "cannot advance to");
    assert_ok(talus_run_advance(run, INFINITY, &f->error));
    assert_string_equal(summary->status, "end_time");
    assert_ok(talus_run_finish(run, &f->error));
    assert_refused(f, talus_run_advance(run, 1, &f->error), "been finished");
    talus_run_free(run);
}

static void a_file_changes_nothing_and_neither_does_the_communicator(void **state)
{
    Fixture *f = *state;
    TalusRun *run = create(f, MPI_COMM_WORLD, f->path);
    assert_ok(talus_run_advance(run, INFINITY, &f->error));
    assert_ok(talus_run_finish(run, &f->error));

    Case *c = NULL;
    TalusSummary alone;
    assert_ok(case_resolve(MPI_COMM_SELF, f->c->source, &c, &f->error));
    assert_ok(run_case(MPI_COMM_SELF, c, &alone, &f->error));
    assert_int_equal(alone.ranks, 1);
    assert_int_equal(alone.steps, talus_run_summary(run)->steps);
    assert_true(alone.front > 0 && alone.front == talus_run_summary(run)->front);
    case_free(c);
    talus_run_free(run);
}

static bool stop_at_third_step(void *context, double time, double end, int64_t steps)
{
    return *(int *)context == 5 && steps == 3 && time < end;
}

static void one_watcher_stops_all_ranks_and_the_file_says_so(void **state)
{
    Fixture *f = *state;
    TalusRun *run = create(f, MPI_COMM_WORLD, f->path);
    talus_run_watch(run, stop_at_third_step, &f->rank);
    assert_ok(talus_run_advance(run, INFINITY, &f->error));
    assert_int_equal(talus_run_summary(run)->steps, 4);
    assert_ok(talus_run_finish(run, &f->error));

    Reader reader;
    int64_t frame = 0;
    double time = 0;
    assert_ok(reader_open(&reader, f->path, &f->error));
    assert_string_equal(reader.summary.status, "interrupted");
    assert_ok(reader_find_frame(&reader, INFINITY, &frame, &time, &f->error));
    assert_true(time == talus_run_summary(run)->time);
    reader_close(&reader);
    talus_run_free(run);
}

static void an_unfinished_run_leaves_no_file(void **state)
{
    Fixture *f = *state;
    talus_run_free(create(f, MPI_COMM_WORLD, f->path));
    assert_int_not_equal(access(f->path, F_OK), 0);
}

static void a_file_that_appears_meanwhile_is_kept(void **state)
{
    Fixture *f = *state;
    TalusRun *run = create(f, MPI_COMM_WORLD, f->path);
    assert_true(f->rank != 0 || fclose(fopen(f->path, "w")) == 0);
    assert_int_equal(talus_run_finish(run, &f->error), TALUS_FAILED);
    assert_string_equal(talus_run_summary(run)->status, "failed");
    talus_run_free(run);
    const char *left = strstr(f->error.message, "left in ");
    assert_non_null(left);
    assert_true(f->rank != 0 || unlink(left + strlen("left in ")) == 0);
}

static void petsc_leaves_signals_alone(void **state)
{
    (void)state;
    struct sigaction action;
    assert_int_equal(sigaction(SIGTERM, NULL, &action), 0);
    assert_true(action.sa_handler == SIG_DFL);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(advancing_lands_on_the_time_and_fields_can_be_read),
        TEST(a_file_changes_nothing_and_neither_does_the_communicator),
        TEST(one_watcher_stops_all_ranks_and_the_file_says_so),
        TEST(an_unfinished_run_leaves_no_file),
        TEST(a_file_that_appears_meanwhile_is_kept),
        cmocka_unit_test(petsc_leaves_signals_alone),
    };
    TalusError error;
    if (talus_initialize(&argc, &argv, &error) != TALUS_OK)
        return 1;
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    return talus_finalize(&error) == TALUS_OK ? failures : 1;
}
