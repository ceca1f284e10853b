/* The earlier run that --resume continues, from its result or its checkpoint. */
#ifndef TALUS_OUTPUT_EARLIER_H
#define TALUS_OUTPUT_EARLIER_H

#include "output/ledger.h"
#include "output/reader.h"

/* A zeroed one stands for none, and can be closed. */
typedef struct {
    bool found;
    Reader reader;
    Bookmark mark;
    char *case_yaml;
    double end, every; /* its time.end and output.every */
    Salvage salvage;   /* of a checkpoint */
} Earlier;

/* Local. The path must outlive it. */
TalusStatus earlier_open(Earlier *e, const char *path, TalusError *error);
void earlier_close(Earlier *e);

bool earlier_ended(const Earlier *e, const char *status);

/* Local. Refuses a case that differs in more than its name and a later time.end. A case that leaves
 * output.every to follow time.end is given the spacing that the run had. */
TalusStatus earlier_match(const Earlier *e, Case *c, bool spacing_given, TalusError *error);

/* Collective. Puts a new solver in the earlier run's state. */
TalusStatus earlier_restore(Earlier *e, MPI_Comm comm, Solver *solver, TalusError *error);

/* Local. A RowSource for writer_copy, with an Earlier as its context. */
TalusStatus earlier_read(void *context, int variable, Block block, double *values,
                         TalusError *error);

#endif
