/* The inside of a run, for the files of this folder. */
#ifndef TALUS_RUN_STATE_H
#define TALUS_RUN_STATE_H

#include "output/archive.h"
#include "run/run.h"
#include "run/warnings.h"

/* When checkpoints are made. */
typedef struct {
    double seconds, last; /* of wall time between two, and MPI_Wtime after the last */
    int64_t steps;        /* every multiple has one too, unless it is 0 */
} Schedule;

struct TalusRun {
    MPI_Comm comm;
    const Case *c;
    Case *adopted; /* the same, if the run is to free it */
    Solver *solver;
    Archive *archive; /* null without a file */
    Writer *writer;   /* the archive's */
    GaugeReading *gauges;
    Bookmark mark; /* of the rows written */
    Schedule schedule;
    double writing_seconds; /* since the loop was last timed */
    Release release;
    TalusWatcher *watcher;
    void *watcher_context;
    bool failed, finished;
    bool found_complete; /* by TALUS_RESUME, so that there is nothing to do */
    Peaks peaks;
    TalusSummary summary;
};

/* All are collective. */

/* run.c: brings the summary up to date. */
TalusStatus run_summarise(TalusRun *run, TalusError *error);

/* files.c: gives files to a new run that has adopted its case, as talus_run_create describes.
 * `spacing_given` says whether the case sets output.every. */
TalusStatus run_open_files(TalusRun *run, const char *path, unsigned flags, bool spacing_given,
                           TalusError *error);
/* files.c: takes over the result that is being resumed, if that is still to do. Until then it stays
 * as it was found. */
TalusStatus files_ready(TalusRun *run, TalusError *error);
/* files.c: writes the present state where it is wanted and has not been written already. */
TalusStatus files_record(TalusRun *run, bool frame, bool series, TalusError *error);
/* files.c: makes a checkpoint with the summary as it stands. */
TalusStatus files_checkpoint(TalusRun *run, TalusError *error);

#endif
