/* Runs that are stopped, abandoned and moved among ranks, beside runs that are left alone. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "output/earlier.h"
#include "output/variables.h"
#include "support/flow.h"

enum { RANKS = 7, NEVER = 0 };

typedef struct {
    char text[96];
} Path;

static char folder[] = "/tmp/talus-XXXXXX";
static int world_rank;

static Path path_of(const char *name, const char *ending)
{
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%s/%s%s", folder, name, ending);
    return path;
}

static int set_up(void **state)
{
    start_petsc(state);
    MPI_Comm_rank(MPI_COMM_WORLD, &world_rank);
    assert_true(world_rank != 0 || mkdtemp(folder));
    MPI_Bcast(folder, sizeof folder, MPI_CHAR, 0, MPI_COMM_WORLD);
    return 0;
}

/* Every test has removed its results, and the runs all else. */
static int tear_down(void **state)
{
    MPI_Barrier(MPI_COMM_WORLD);
    assert_true(world_rank != 0 || rmdir(folder) == 0);
    return stop_petsc(state);
}

typedef struct {
    const char *cells, *order, *pressure, *right, *end, *every, *reconstruction;
    bool path;
} Setting;

static TalusCase *load(MPI_Comm comm, Setting s)
{
    const char *keys[][2] = {{"domain.x_max", "0.6"},
                             {"domain.cells", s.cells},
                             {"domain.right", s.right},
                             {"numerics.order", s.order},
                             {"numerics.reconstruction", s.reconstruction},
                             {"model.pressure", s.pressure},
                             {"time.end", s.end},
                             {"output.every", s.every},
                             {"output.gauges", "[-0.1, 0.2, 0.55]"},
                             {"terrain.bed", "0.004*sin(30*x)"},
                             {"terrain.slope", "16"}};
    TalusError error;
    TalusCase *c = NULL;
    assert_ok(talus_case_load(comm, "run/collapse.yaml", &c, &error), &error);
    for (int k = 0; k < COUNT(keys); k++)
        assert_ok(talus_case_set(c, keys[k][0], keys[k][1], &error), &error);
    const char *path[][2] = {
        {"material.mu_s", "0.45 + 0.1*x"},
        {"terrain.erodible", "0.002"},
        {"material.erosion_energy", "1"},
        {"terrain.forest", "x > 0.3 ? 2 : 0"},
        {"initial.delay", "x < -0.1 ? 1.3 : 0"},
        {"inflow", "[{at: 0.3, discharge: [[0.4, 0], [0.7, 0.01], [0.9, 0]]}]"}};
    for (int k = 0; k < COUNT(path) && s.path; k++)
        assert_ok(talus_case_set(c, path[k][0], path[k][1], &error), &error);
    return c;
}

/* A leg ends after step `last`. One with checkpoints is abandoned there, and any other finished. */
typedef struct {
    int ranks;
    int64_t last, checkpoint_steps;
} Leg;

static bool stop_at(void *context, double time, double end, int64_t steps)
{
    (void)time, (void)end;
    return steps + 1 == ((const Leg *)context)->last;
}

/* Returns the step that the leg started from. */
static int64_t run_leg(Setting setting, const char *name, Leg leg)
{
    int64_t first = 0;
    MPI_Comm comm = first_ranks(leg.ranks);
    if (comm != MPI_COMM_NULL) {
        TalusError error;
        TalusRun *run = NULL;
        TalusCase *c = load(comm, setting);
        assert_ok(talus_run_create(comm, c, path_of(name, "").text, TALUS_RESUME, &run, &error),
                  &error);
        first = talus_run_summary(run)->steps;
        talus_run_checkpoint_every(run, INFINITY, leg.checkpoint_steps);
        talus_run_watch(run, world_rank == leg.ranks - 1 ? stop_at : NULL, &leg);
        assert_ok(talus_run_advance(run, INFINITY, &error), &error);
        if (leg.checkpoint_steps == NEVER)
            assert_ok(talus_run_finish(run, &error), &error);
        talus_run_free(run);
        talus_case_free(c);
        MPI_Comm_free(&comm);
    }
    MPI_Bcast(&first, 1, MPI_INT64_T, 0, MPI_COMM_WORLD);
    return first;
}

/* The worst that a kill could do: every byte that the checkpoint does not vouch for is lost. */
static void wreck_draft(const char *name)
{
    TalusError error;
    Earlier e = {0};
    const Path checkpoint = path_of(name, ".checkpoint");
    assert_ok(earlier_open(&e, checkpoint.text, &error), &error);
    const Path draft = path_of(name, e.mark.draft == 1 ? ".part" : ".part2");
    Rollback rollback = {0};
    assert_true(earlier_load_rollback(&e, &rollback));
    earlier_close(&e);
    struct stat file;
    assert_int_equal(stat(draft.text, &file), 0);
    const size_t size = file.st_size + 1000;
    char *bytes = memset(malloc(size), 0x55, size);
    FILE *stream = fopen(draft.text, "r+b");
    for (const Stretch *s = rollback.values.at; s < rollback.values.at + rollback.values.count; s++)
        assert_int_equal(pread(fileno(stream), bytes + s->first, s->end - s->first, s->first),
                         s->end - s->first);
    assert_int_equal(fwrite(bytes, size, 1, stream), 1);
    assert_int_equal(fclose(stream), 0);
    rollback_free(&rollback);
    free(bytes);
}

static Reader open_result(const Path *path)
{
    Reader r;
    TalusError error;
    assert_ok(reader_open(&r, path->text, &error), &error);
    return r;
}

static void check_variable(const Reader r[2], const Variable *v)
{
    const int64_t lengths[] = {
        [NO_AXIS] = 1,       [AXIS_TIME] = r->frames,      [AXIS_SERIES] = r->samples,
        [AXIS_X] = r->cells, [AXIS_X_FACE] = r->cells + 1, [AXIS_GAUGE] = r->gauges};
    const Block all = {0, lengths[v->rows], 0, lengths[v->columns]};
    const size_t count = all.rows * all.columns;
    double *values = calloc(2 * count, sizeof *values);
    TalusError error;
    for (int k = 0; k < 2; k++)
        assert_ok(reader_read(&r[k], v->name, all, values + k * count, &error), &error);
    if (memcmp(values, values + count, count * sizeof *values) != 0)
        fail_msg("%s differs", v->name);
    free(values);
}

static void check_same_and_remove(const char *a, const char *b)
{
    const Path paths[] = {path_of(a, ""), path_of(b, "")};
    Reader r[] = {open_result(&paths[0]), open_result(&paths[1])};
    assert_int_equal(r[0].frames, r[1].frames);
    assert_int_equal(r[0].samples, r[1].samples);
    for (int i = 0; i < RESULT_VARIABLE_COUNT; i++)
        if (reader_has(r, result_variables[i].name))
            check_variable(r, &result_variables[i]);
    for (int k = 0; k < 2; k++) {
        r[k].summary.loop_seconds = 0;
        r[k].summary.ranks = 0;
        reader_close(&r[k]);
        assert_int_equal(unlink(paths[k].text), 0);
    }
    assert_memory_equal(&r[0].summary, &r[1].summary, sizeof(TalusSummary));
}

/* Every way to end a leg follows every other, and the last leg is a single step. */
static void check_broken_run(Setting setting, const char *status, int ranks)
{
    run_leg(setting, "whole", (Leg){1, NEVER, NEVER});
    const Path path = path_of("whole", "");
    Reader whole = open_result(&path);
    reader_close(&whole);
    assert_string_equal(whole.summary.status, status);
    const int64_t steps = whole.summary.steps, n = steps / 13;
    const Leg legs[] = {{ranks, 3 * n - 1, n},  {2, 5 * n + 1, n},  {1, 7 * n, NEVER},
                        {3, 10 * n + 2, 2 * n}, {1, 12 * n, NEVER}, {2, steps - 1, NEVER},
                        {ranks, NEVER, NEVER}};
    int64_t saved = 0;
    for (const Leg *leg = legs; leg < legs + COUNT(legs); leg++) {
        assert_int_equal(run_leg(setting, "broken", *leg), saved);
        saved = leg->last - leg->last % (leg->checkpoint_steps > 0 ? leg->checkpoint_steps : 1);
        if (leg->checkpoint_steps && world_rank == 0)
            wreck_draft("broken");
    }
    if (world_rank == 0)
        check_same_and_remove("whole", "broken");
}

static void both_orders_and_models_come_to_the_same_rest(void **state)
{
    (void)state;
    check_broken_run((Setting){"113", "1", "nonhydrostatic", "open", "9", "0.03", "linear", false},
                     "at_rest", 4);
    check_broken_run((Setting){"97", "2", "nonhydrostatic", "wall", "9", "0.4", "linear", false},
                     "at_rest", 5);
    check_broken_run((Setting){"83", "2", "nonhydrostatic", "wall", "9", "0.4", "quartic", false},
                     "at_rest", 3);
    check_broken_run((Setting){"101", "1", "hydrostatic", "wall", "9", "0.4", "linear", false},
                     "at_rest", 3);
    check_broken_run((Setting){"90", "2", "hydrostatic", "open", "9", "0.4", "linear", false},
                     "at_rest", 4);
}

static void the_path_is_taken_up_where_it_was_left(void **state)
{
    (void)state;
    check_broken_run((Setting){"113", "1", "hydrostatic", "open", "9", "0.4", "linear", true},
                     "at_rest", 4);
    check_broken_run((Setting){"97", "2", "nonhydrostatic", "wall", "9", "0.4", "linear", true},
                     "at_rest", 5);
}

static void ranks_without_cells_and_frames_of_many_chunks(void **state)
{
    (void)state;
    check_broken_run((Setting){"17", "2", "nonhydrostatic", "open", "0.9", "0.1", "linear", false},
                     "end_time", RANKS);
    check_broken_run(
        (Setting){"9001", "2", "nonhydrostatic", "open", "0.002", "2e-4", "linear", false},
        "end_time", 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_orders_and_models_come_to_the_same_rest),
        cmocka_unit_test(the_path_is_taken_up_where_it_was_left),
        cmocka_unit_test(ranks_without_cells_and_frames_of_many_chunks),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
