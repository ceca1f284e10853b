/* Writes a result file as the run goes, in memory that does not grow with it. Every function is
 * collective. After running out of space, the file can still be finished with what it has. */
#ifndef TALUS_OUTPUT_WRITER_H
#define TALUS_OUTPUT_WRITER_H

#include "output/draft.h"
#include "output/earlier.h"
#include "output/layout.h"

typedef struct Writer Writer;

/* What is written. All of it must outlive the writers, which may share it. */
typedef struct {
    MPI_Comm comm;
    const Case *c;
    const Solver *solver;
    double *scratch; /* from writer_scratch */
} Subject;

/* Room for this rank's part of a chunk of any variable. Local. Null without memory. Free it. */
double *writer_scratch(const Case *c, const Solver *solver);

/* Makes the draft, which the first rank then holds. */
TalusStatus writer_create(const Subject *subject, Draft *draft, Writer **created,
                          TalusError *error);
/* The same for a draft that exists, to go on after the rows that the mark counts. It takes over the
 * rollback's list of values. */
TalusStatus writer_reopen(const Subject *subject, Draft *draft, const Bookmark *mark,
                          Rollback *rollback, Writer **opened, TalusError *error);

/* Begins a new file with the rows that the earlier run's mark counts. */
TalusStatus writer_copy(Writer *w, Earlier *earlier, TalusError *error);

/* The solver's present state as a frame. */
TalusStatus writer_add_frame(Writer *w, TalusError *error);
/* A row of the series, with a reading for each of the case's gauges. */
TalusStatus writer_add_sample(Writer *w, const Sample *sample, const GaugeReading *gauges,
                              TalusError *error);
/* Puts every row so far on disk, and says where they lie. The list of values stays the writer's. */
TalusStatus writer_sync(Writer *w, Rollback *rollback, TalusError *error);

/* Adds the fields that have no frames, the summary, the bookmark and the state, and closes the
 * file. A checkpoint gives the rollback of the draft that has its rows, and a result null. */
TalusStatus writer_finish(Writer *w, const TalusSummary *summary, Bookmark mark,
                          const Rollback *rollback, TalusError *error);
void writer_free(Writer *w);

/* Publishes the present state as an interrupted result of one frame, or else leaves nothing. */
TalusStatus writer_save(const Subject *subject, Draft *draft, TalusSummary summary, Bookmark mark,
                        const Rollback *rollback, TalusError *error);

#endif
