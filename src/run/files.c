/* What a run does with its files: starts or resumes them, and adds rows and checkpoints. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "run/state.h"

static double begin_writing(TalusRun *run)
{
    phase_enter(solver_phases(run->solver), PHASE_OUTPUT);
    return MPI_Wtime();
}

static void end_writing(TalusRun *run, double began)
{
    phase_enter(solver_phases(run->solver), PHASE_NONE);
    run->writing_seconds += MPI_Wtime() - began;
}

TalusStatus files_record(TalusRun *run, bool frame, bool series, TalusError *error)
{
    Bookmark *mark = &run->mark;
    Sample sample = {.time = solver_progress(run->solver)->time};
    series = series && sample.time > mark->samples.last_time;
    frame = frame && sample.time > mark->frames.last_time;
    if (!run->writer || !(series || frame))
        return TALUS_OK;
    if (series) {
        TRY(solver_measure(run->solver, &sample.measures, error));
        if (run->c->output.gauges.count > 0)
            TRY(solver_read_gauges(run->solver, run->gauges, error));
    }
    const double began = begin_writing(run);
    if (series) {
        TRY(writer_add_sample(run->writer, &sample, run->gauges, error));
        mark->samples = (Rows){mark->samples.count + 1, sample.time};
    }
    if (frame) {
        TRY(writer_add_frame(run->writer, error));
        mark->frames = (Rows){mark->frames.count + 1, sample.time};
    }
    end_writing(run, began);
    return TALUS_OK;
}

TalusStatus files_checkpoint(TalusRun *run, TalusError *error)
{
    const double began = begin_writing(run);
    const TalusStatus status = archive_checkpoint(run->archive, &run->summary, run->mark, error);
    end_writing(run, began);
    run->schedule.last = MPI_Wtime();
    return status;
}

TalusStatus files_ready(TalusRun *run, TalusError *error)
{
    if (!run->archive || run->writer)
        return TALUS_OK;
    return archive_take_over(run->archive, &run->summary, run->mark, &run->writer, error);
}

static TalusStatus take_up(TalusRun *run, Earlier *earlier, TalusError *error)
{
    const bool spacing_given = run->mark.spacing_given != 0;
    TRY(error_agree(run->comm, earlier_match(earlier, run->adopted, spacing_given, error), error));
    /* A failed run has no state to go on from. */
    if (earlier_ended(earlier, "failed")) {
        earlier_close(earlier);
        return TALUS_OK;
    }
    TRY(earlier_restore(earlier, run->comm, run->c, run->solver, error));
    run->found_complete = earlier_ended(earlier, "at_rest") ||
                          (earlier_ended(earlier, "end_time") && run->c->time.end == earlier->end);
    run->mark.frames = earlier->mark.frames;
    run->mark.samples = earlier->mark.samples;
    run->summary.loop_seconds = earlier->reader.summary.loop_seconds;
    return TALUS_OK;
}

/* The figures that an older format defined otherwise, or lacked, come from the restored peaks. */
static TalusStatus recall_summary(TalusRun *run, const Reader *reader, TalusError *error)
{
    run->summary = reader->summary;
    if (reader->version == RESULT_FORMAT_VERSION)
        return TALUS_OK;
    TRY(run_summarise(run, error));
    memcpy(run->summary.status, reader->summary.status, sizeof run->summary.status);
    return TALUS_OK;
}

static TalusStatus start(TalusRun *run, Earlier *earlier, TalusError *error)
{
    if (earlier->found)
        TRY(take_up(run, earlier, error));
    if (run->found_complete) {
        run->finished = true;
        TRY(recall_summary(run, &earlier->reader, error));
        return archive_tidy(run->archive, error);
    }
    TRY(archive_begin(run->archive, run->c, run->solver, earlier, &run->writer, error));
    TRY(files_record(run, !earlier->found, !earlier->found, error));
    talus_run_checkpoint_every(run, TALUS_CHECKPOINT_SECONDS, 0);
    return run_summarise(run, error);
}

TalusStatus run_open_files(TalusRun *run, const char *path, unsigned flags, bool spacing_given,
                           TalusError *error)
{
    run->mark = (Bookmark){.frames.last_time = -INFINITY,
                           .samples.last_time = -INFINITY,
                           .spacing_given = spacing_given};
    run->gauges = calloc((size_t)run->c->output.gauges.count + 1, sizeof *run->gauges);
    TRY(error_agree(run->comm, run->gauges ? TALUS_OK : error_memory(error), error));
    Earlier earlier = {0};
    TalusStatus status = archive_open(run->comm, path, flags, &run->archive, &earlier, error);
    if (status == TALUS_OK)
        status = start(run, &earlier, error);
    earlier_close(&earlier);
    return status;
}

void talus_run_checkpoint_every(TalusRun *run, double seconds, int64_t steps)
{
    run->schedule = (Schedule){seconds, MPI_Wtime(), steps};
}
