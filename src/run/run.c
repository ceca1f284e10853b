/* The time loop: steps the solver, hands states to the writer and keeps the summary. */
#include "run/run.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "run/state.h"

/* What travels in the step's reduction. The greatest wins. */
enum { ALARM_NONE, ALARM_CHECKPOINT, ALARM_STOP };

#define SET_TEXT(member, text) (void)snprintf(member, sizeof(member), "%s", text)

/* A flow that broke down would do so again, but a full disk can be mended. */
static bool keeps_checkpoint(const TalusRun *run)
{
    return run->failed && solver_progress(run->solver)->status != FLOW_FAILED && run->archive &&
           archive_is_resumable(run->archive);
}

/* The first failure is the one that the summary keeps. */
static void note_failure(TalusRun *run, TalusStatus status, TalusError *error)
{
    if (status == TALUS_OK || run->failed)
        return;
    run->failed = true;
    if (keeps_checkpoint(run)) {
        const TalusError cause = *error;
        error_format(error, "%s. The last checkpoint is whole, and --resume continues from it",
                     cause.message);
    }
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

static void summarise_peaks(const Peaks *peaks, Numbers levels, TalusSummary *s)
{
    s->runout = peaks->runout;
    s->area = peaks->area;
    s->ran_off = peaks->ran_off;
    s->max_speed = peaks->speed;
    s->max_thickness = peaks->thickness;
    s->max_impact_pressure = peaks->impact_pressure;
    s->levels = levels.count;
    for (int k = 0; k < levels.count; k++) {
        s->pressure_levels[k] = levels.values[k];
        s->pressure_reach[k] = peaks->pressure_reach[k];
    }
}

TalusStatus run_summarise(TalusRun *run, TalusError *error)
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
    s->volume_initial = m.volume_initial;
    s->volume = m.volume;
    s->volume_out = m.volume_out;
    s->volume_entrained = m.volume_entrained;
    s->volume_in = m.volume_in;
    TRY(solver_measure_peaks(run->solver, &run->peaks, error));
    summarise_peaks(&run->peaks, run->c->output.pressure_levels, s);
    Outcome outcome = {run->c, progress, &run->release, &m, .peaks = &run->peaks};
    TRY(warnings_study_crests(run->comm, run->c, run->solver, &outcome.crest, error));
    warnings_list(&outcome, s->warnings, sizeof s->warnings);
    return TALUS_OK;
}

/* A release that waits is in no field, so it is studied in a solver in which none does. */
static TalusStatus start_solver(TalusRun *run, TalusError *error)
{
    const bool waits = run->c->covered[COVER_DELAY];
    Case at_once = *run->c;
    at_once.covered[COVER_DELAY] = false;
    TRY(solver_renew(run->comm, waits ? &at_once : run->c, &run->solver, error));
    TRY(warnings_study_release(run->comm, run->c, run->solver, &run->release, error));
    return waits ? solver_renew(run->comm, run->c, &run->solver, error) : TALUS_OK;
}

static TalusStatus start(TalusRun *run, TalusError *error)
{
    int ranks = 0;
    TRY(error_from_mpi(MPI_Comm_size(run->comm, &ranks), error));
    TRY(start_solver(run, error));
    run->summary.ranks = ranks;
    run->summary.cells = run->c->mesh.cells;
    const char *const solvers[] = {
        [SOLVER_CYCLIC] = "cyclic", [SOLVER_PETSC] = "petsc", [SOLVER_MULTIGRID] = "multigrid"};
    SET_TEXT(run->summary.solver, solvers[run->c->numerics.solver]);
    SET_TEXT(run->summary.simd, solver_simd(run->solver));
    return run_summarise(run, error);
}

/* Takes over the solver, which is null or spent. */
static TalusStatus create(MPI_Comm comm, const Case *c, Solver *spent, TalusRun **created,
                          TalusError *error)
{
    TalusRun *run = malloc(sizeof *run);
    if (run)
        *run = (TalusRun){.comm = comm, .c = c, .solver = spent};
    else
        solver_free(spent);
    TalusStatus status = run ? TALUS_OK : error_memory(error);
    status = error_agree(comm, status, error);
    if (status == TALUS_OK && run)
        status = start(run, error);
    if (status != TALUS_OK)
        talus_run_free(run);
    *created = status == TALUS_OK ? run : NULL;
    return status;
}

TalusStatus run_create(MPI_Comm comm, const Case *c, TalusRun **created, TalusError *error)
{
    return create(comm, c, NULL, created, error);
}

TalusStatus run_renew(MPI_Comm comm, const Case *c, TalusRun **run, TalusError *error)
{
    Solver *spent = *run ? (*run)->solver : NULL;
    if (*run)
        (*run)->solver = NULL;
    talus_run_free(*run);
    return create(comm, c, spent, run, error);
}

/* Adds the time since *since, less that spent on files. */
static void time_loop(TalusRun *run, double *since)
{
    const double now = MPI_Wtime();
    run->summary.loop_seconds += now - *since - run->writing_seconds;
    run->writing_seconds = 0;
    *since = now;
}

static bool checkpoint_is_due(const TalusRun *run, const Progress *p)
{
    const int64_t steps = run->schedule.steps;
    return run->writer && p->status == FLOW_RUNNING &&
           (p->alarm == ALARM_CHECKPOINT || (steps > 0 && p->steps % steps == 0));
}

/* This rank's wish, which the next step makes known to all. */
static int next_alarm(const TalusRun *run, const Progress *p)
{
    if (run->watcher && run->watcher(run->watcher_context, p->time, run->c->time.end, p->steps))
        return ALARM_STOP;
    return run->writer && MPI_Wtime() - run->schedule.last >= run->schedule.seconds
               ? ALARM_CHECKPOINT
               : ALARM_NONE;
}

static TalusStatus loop(TalusRun *run, double until, double *since, TalusError *error)
{
    const Progress *p = solver_progress(run->solver);
    int alarm = ALARM_NONE;
    while (p->status == FLOW_RUNNING && p->time < until) {
        TRY(solver_step(run->solver, until, alarm, error));
        TRY(files_record(run, p->frame_due, p->sample_due, error));
        if (p->alarm == ALARM_STOP)
            break;
        if (checkpoint_is_due(run, p)) {
            time_loop(run, since);
            TRY(run_summarise(run, error));
            TRY(files_checkpoint(run, error));
        }
        alarm = next_alarm(run, p);
    }
    return TALUS_OK;
}

TalusStatus talus_run_advance(TalusRun *run, double time, TalusError *error)
{
    if (run->found_complete)
        return TALUS_OK;
    if (run->failed || run->finished)
        return error_input(error, "the run has %s, and cannot advance",
                           run->failed ? "failed" : "been finished");
    if (!(time >= run->summary.time))
        return error_input(error, "the run is at %g s, and cannot advance to %g s",
                           run->summary.time, time);
    TalusStatus status = files_ready(run, error);
    run->writing_seconds = 0;
    double since = MPI_Wtime();
    if (status == TALUS_OK)
        status = loop(run, time, &since, error);
    time_loop(run, &since);
    note_failure(run, status, error);
    if (status == TALUS_OK)
        return run_summarise(run, error);
    (void)run_summarise(run, &(TalusError){0});
    return status;
}

static TalusStatus record_last_state(TalusRun *run, TalusError *error)
{
    TRY(files_ready(run, error));
    return files_record(run, true, true, error);
}

TalusStatus talus_run_finish(TalusRun *run, TalusError *error)
{
    if (run->finished)
        return TALUS_OK;
    run->finished = true;
    /* The last state is not among the rows that a resumed run keeps, unless it was due anyway. */
    const Bookmark mark = run->mark;
    const TalusStatus status = keeps_checkpoint(run) ? TALUS_OK : record_last_state(run, error);
    note_failure(run, status, error);
    update_status(run);
    if (keeps_checkpoint(run))
        return error_failure(error, "%s", run->summary.message);
    /* Even if there was no room for the last state, the file keeps what came before. */
    const TalusStatus closed =
        run->archive ? archive_finish(run->archive, &run->summary, mark, error) : TALUS_OK;
    note_failure(run, closed, error);
    update_status(run);
    return status == TALUS_OK ? closed : status;
}

void talus_run_free(TalusRun *run)
{
    if (!run)
        return;
    archive_free(run->archive);
    solver_free(run->solver);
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

const Peaks *run_peaks(const TalusRun *run)
{
    return &run->peaks;
}

const Solver *run_solver(const TalusRun *run)
{
    return run->solver;
}

TalusStatus run_case(MPI_Comm comm, const Case *c, TalusSummary *summary, TalusError *error)
{
    TalusRun *run = NULL;
    TalusStatus status = run_create(comm, c, &run, error);
    if (run) {
        status = talus_run_advance(run, INFINITY, error);
        *summary = run->summary;
    } else {
        *summary = (TalusSummary){
            "failed",      .front = NAN, .rear = NAN,          .front_world = NAN,
            .runout = NAN, .area = NAN,  .max_thickness = NAN, .max_impact_pressure = NAN};
        SET_TEXT(summary->message, error->message);
    }
    talus_run_free(run);
    return status;
}
