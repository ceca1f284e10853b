/* The state of a run that has no files, kept as a result of one frame. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "case/describe.h"
#include "run/state.h"

TalusStatus run_save(TalusRun *run, const char *path, TalusError *error)
{
    Draft draft;
    TRY(draft_name(&draft, path, true, error));
    const Subject subject = {run->comm, run->c, run->solver, writer_scratch(run->c, run->solver)};
    const Bookmark mark = {.frames = {1, run->summary.time}, .samples.last_time = -INFINITY};
    const TalusStatus status = writer_save(&subject, &draft, run->summary, mark, NULL, error);
    free(subject.scratch);
    return status;
}

static TalusStatus restore(TalusRun *run, const char *path, Earlier *earlier, TalusError *error)
{
    TRY(error_agree(run->comm, earlier_open(earlier, path, error), error));
    TRY(error_agree(run->comm, case_compare(run->c, earlier->case_yaml, "name", error), error));
    TRY(earlier_restore(earlier, run->comm, run->c, run->solver, error));
    run->summary.loop_seconds = earlier->reader.summary.loop_seconds;
    return run_summarise(run, error);
}

TalusStatus run_restore(TalusRun *run, const char *path, TalusError *error)
{
    Earlier earlier = {0};
    const TalusStatus status = restore(run, path, &earlier, error);
    earlier_close(&earlier);
    return status;
}
