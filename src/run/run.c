/* The time loop: steps the solver, hands states to the writer and keeps the summary. */
#include "run/run.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "output/writer.h"
#include "run/warnings.h"
#include "solver/solver.h"

struct TalusRun {
    MPI_Comm comm;
    const Case *c;
    Case *adopted;
    Solver *solver;
    Writer *writer; /* null without a file */
    GaugeReading *gauges;
    double last_frame, last_sample; /* the times last written */
    double writing_seconds;
    double face; /* the tallest step of the initial mass */
    TalusWatcher *watcher;
    void *watcher_context;
    bool failed, finished;
    TalusSummary summary;
};

#define SET_TEXT(member, text) (void)snprintf(member, sizeof(member), "%s", text)

/* Writes the present state where it is wanted and has not been written already. */
static TalusStatus record(TalusRun *run, bool frame, bool series, TalusError *error)
{
    Sample sample = {.time = solver_progress(run->solver)->time};
    series = series && sample.time > run->last_sample;
    frame = frame && sample.time > run->last_frame;
    if (!run->writer || !(series || frame))
        return TALUS_OK;
    if (series) {
        TRY(solver_measure(run->solver, &sample.measures, error));
        if (run->c->output.gauge_count > 0)
            TRY(solver_read_gauges(run->solver, run->gauges, error));
    }
    const double start = MPI_Wtime();
    phase_enter(solver_phases(run->solver), PHASE_OUTPUT);
    if (series) {
        TRY(writer_add_sample(run->writer, &sample, run->gauges, error));
        run->last_sample = sample.time;
    }
    if (frame) {
        TRY(writer_add_frame(run->writer, error));
        run->last_frame = sample.time;
    }
    phase_enter(solver_phases(run->solver), PHASE_NONE);
    run->writing_seconds += MPI_Wtime() - start;
    return TALUS_OK;
}

/* The first failure is the one that the summary keeps. */
static void note_failure(TalusRun *run, TalusStatus status, const TalusError *error)
{
    if (status == TALUS_OK || run->failed)
        return;
    run->failed = true;
    SET_TEXT(run->summary.message, error->message);
}

static void update_status(TalusRun *run)
{
    const FlowStatus flow = solver_progress(run->solver)->status;
    const char *word = flow == FLOW_AT_REST ? "at_rest" : "end_time";
    if (flow == FLOW_RUNNING)
        word = run->finished ? "interrupted" : "running";
    SET_TEXT(run->summary.status, run->failed ? "failed" : word);
}

static TalusStatus summarise(TalusRun *run, TalusError *error)
{
    TalusSummary *s = &run->summary;
    const Progress *progress = solver_progress(run->solver);
    update_status(run);
    s->time = progress->time;
    s->steps = progress->steps;
    TRY(error_from_mpi(
        MPI_Allreduce(MPI_IN_PLACE, &s->loop_seconds, 1, MPI_DOUBLE, MPI_MAX, run->comm), error));
    Measures m;
    TRY(solver_measure(run->solver, &m, error));
    s->front = m.front;
    s->rear = m.rear;
    s->front_world = m.front_world;
    s->max_speed = m.max_speed;
    s->volume_initial = m.volume_initial;
    s->volume = m.volume;
    s->volume_out = m.volume_out;
    warnings_list(&(Outcome){run->c, progress, &m, run->face}, s->warnings, sizeof s->warnings);
    return TALUS_OK;
}

static TalusStatus start(TalusRun *run, const char *path, unsigned flags, TalusError *error)
{
    int ranks = 0;
    TRY(error_from_mpi(MPI_Comm_size(run->comm, &ranks), error));
    TRY(solver_renew(run->comm, run->c, &run->solver, error));
    TRY(warnings_find_face(run->comm, run->c, solver_span(run->solver, FIELD_H), &run->face,
                           error));
    run->summary.ranks = ranks;
    run->summary.cells = run->c->mesh.cells;
    SET_TEXT(run->summary.solver, run->c->numerics.solver == SOLVER_PETSC ? "petsc" : "cyclic");
    SET_TEXT(run->summary.simd, solver_simd(run->solver));
    if (path)
        TRY(writer_create(run->comm, run->c, run->solver, path, (flags & TALUS_REPLACE) != 0,
                          &run->writer, error));
    TRY(record(run, true, true, error));
    return summarise(run, error);
}

/* Takes over the solver, which is null or spent. */
static TalusStatus create(MPI_Comm comm, const Case *c, const char *path, unsigned flags,
                          Solver *spent, TalusRun **created, TalusError *error)
{
    TalusRun *run = malloc(sizeof *run);
    if (run) {
        *run = (TalusRun){.comm = comm, .c = c, .last_frame = -INFINITY, .last_sample = -INFINITY};
        run->gauges = calloc((size_t)c->output.gauge_count + 1, sizeof *run->gauges);
        run->solver = spent;
    } else {
        solver_free(spent);
    }
    TalusStatus status = run && run->gauges ? TALUS_OK : error_failure(error, "out of memory");
    status = error_agree(comm, status, error);
    if (status == TALUS_OK && run)
        status = start(run, path, flags, error);
    if (status != TALUS_OK)
        talus_run_free(run);
    *created = status == TALUS_OK ? run : NULL;
    return status;
}

TalusStatus run_create(MPI_Comm comm, const Case *c, const char *path, unsigned flags,
                       TalusRun **created, TalusError *error)
{
    return create(comm, c, path, flags, NULL, created, error);
}

TalusStatus run_renew(MPI_Comm comm, const Case *c, TalusRun **run, TalusError *error)
{
    Solver *spent = *run ? (*run)->solver : NULL;
    if (*run)
        (*run)->solver = NULL;
    talus_run_free(*run);
    return create(comm, c, NULL, 0, spent, run, error);
}

void run_adopt_case(TalusRun *run, Case *c)
{
    run->adopted = c;
}

static TalusStatus loop(TalusRun *run, double until, TalusError *error)
{
    const Progress *p = solver_progress(run->solver);
    bool stop = false;
    while (p->status == FLOW_RUNNING && p->time < until) {
        TRY(solver_step(run->solver, until, stop, error));
        TRY(record(run, p->frame_due, p->sample_due, error));
        if (p->alarm)
            break;
        stop =
            run->watcher && run->watcher(run->watcher_context, p->time, run->c->time.end, p->steps);
    }
    return TALUS_OK;
}

TalusStatus talus_run_advance(TalusRun *run, double time, TalusError *error)
{
    if (run->failed || run->finished)
        return error_input(error, "the run has %s, and cannot advance",
                           run->failed ? "failed" : "been finished");
    if (!(time >= run->summary.time))
        return error_input(error, "the run is at %g s, and cannot advance to %g s",
                           run->summary.time, time);
    run->writing_seconds = 0;
    const double began = MPI_Wtime();
    const TalusStatus status = loop(run, time, error);
    run->summary.loop_seconds += MPI_Wtime() - began - run->writing_seconds;
    note_failure(run, status, error);
    if (status == TALUS_OK)
        return summarise(run, error);
    (void)summarise(run, &(TalusError){0});
    return status;
}

TalusStatus talus_run_finish(TalusRun *run, TalusError *error)
{
    if (run->finished)
        return TALUS_OK;
    run->finished = true;
    /* Even if there is no room for the last state, the file keeps what came before. */
    const TalusStatus status = record(run, true, true, error);
    note_failure(run, status, error);
    update_status(run);
    const TalusStatus closed =
        run->writer ? writer_finish(run->writer, &run->summary, error) : TALUS_OK;
    note_failure(run, closed, error);
    update_status(run);
    return status == TALUS_OK ? closed : status;
}

void talus_run_free(TalusRun *run)
{
    if (!run)
        return;
    writer_free(run->writer);
    if (run->solver)
        solver_free(run->solver);
    if (run->adopted)
        case_free(run->adopted);
    free(run->gauges);
    free(run);
}

void talus_run_watch(TalusRun *run, TalusWatcher *watcher, void *context)
{
    run->watcher = watcher;
    run->watcher_context = context;
}

const TalusSummary *talus_run_summary(const TalusRun *run)
{
    return &run->summary;
}

TalusStatus talus_run_read(const TalusRun *run, const char *name, TalusSpan *span, double *values,
                           TalusError *error)
{
    const Variable *v = variable_named(name);
    if (!v || !variable_is_field(v))
        return error_input(error, "there is no field '%s'; name one along x or x_face, such as h",
                           name);
    const Span part = solver_span(run->solver, v->field);
    *span = (TalusSpan){part.first, part.count, part.total};
    if (values)
        solver_read(run->solver, v->field, values);
    return TALUS_OK;
}

TalusStatus run_case(MPI_Comm comm, const Case *c, TalusSummary *summary, TalusError *error)
{
    TalusRun *run = NULL;
    TalusStatus status = run_create(comm, c, NULL, 0, &run, error);
    if (run) {
        status = talus_run_advance(run, INFINITY, error);
        *summary = run->summary;
    } else {
        *summary = (TalusSummary){"failed", .front = NAN, .rear = NAN, .front_world = NAN};
        SET_TEXT(summary->message, error->message);
    }
    talus_run_free(run);
    return status;
}
