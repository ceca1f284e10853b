/* Writes a result file as the run goes, in memory that does not grow with it. Every function is
 * collective. After running out of space, the file can still be finished with what it has. */
#ifndef TALUS_OUTPUT_WRITER_H
#define TALUS_OUTPUT_WRITER_H

#include "output/bookmark.h"
#include "output/draft.h"
#include "output/layout.h"

typedef struct Writer Writer;

/* Room for this rank's part of a chunk of any variable, which the writers of a solver may share.
 * Local. Null without memory. Free it. */
double *writer_scratch(const Case *c, const Solver *solver);

/* The first rank holds the draft. All that is passed must outlive the writer. */
TalusStatus writer_create(MPI_Comm comm, const Case *c, const Solver *solver, const Draft *draft,
                          double *scratch, Writer **created, TalusError *error);

/* Gets a block of one of result_variables. Local. */
typedef TalusStatus RowSource(void *context, int variable, Block block, double *values,
                              TalusError *error);
/* Begins a new file with the first frames and samples of another. */
TalusStatus writer_copy(Writer *w, int64_t frames, int64_t samples, RowSource *source,
                        void *context, TalusError *error);

/* The solver's present state as a frame. */
TalusStatus writer_add_frame(Writer *w, TalusError *error);
/* A row of the series, with a reading for each of the case's gauges. */
TalusStatus writer_add_sample(Writer *w, const Sample *sample, const GaugeReading *gauges,
                              TalusError *error);
/* Puts every row so far on disk, where the layout says. */
TalusStatus writer_sync(Writer *w, TalusError *error);
const Layout *writer_layout(const Writer *w);

/* Adds the profiles, the summary and the bookmark, and closes the file. */
TalusStatus writer_finish(Writer *w, const TalusSummary *summary, const Bookmark *mark,
                          TalusError *error);
void writer_free(Writer *w);

#endif
