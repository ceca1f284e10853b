/* Writes a result file as the run goes, in memory that does not grow with it. Every function is
 * collective. After running out of space, the file can still be finished with what it has. */
#ifndef TALUS_OUTPUT_WRITER_H
#define TALUS_OUTPUT_WRITER_H

#include "output/variables.h"

typedef struct Writer Writer;

/* The case and the solver must outlive the writer. */
TalusStatus writer_create(MPI_Comm comm, const Case *c, const Solver *solver, const char *path,
                          bool replace, Writer **created, TalusError *error);
/* The solver's present state as a frame. */
TalusStatus writer_add_frame(Writer *w, TalusError *error);
/* A row of the series, with a reading for each of the case's gauges. */
TalusStatus writer_add_sample(Writer *w, const Sample *sample, const GaugeReading *gauges,
                              TalusError *error);
/* Adds the profiles and the summary, closes the file and gives it its name. */
TalusStatus writer_finish(Writer *w, const TalusSummary *summary, TalusError *error);
/* Removes the file unless it was finished. */
void writer_free(Writer *w);

#endif
