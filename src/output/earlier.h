/* The earlier run that --resume continues, from its result or its checkpoint. */
#ifndef TALUS_OUTPUT_EARLIER_H
#define TALUS_OUTPUT_EARLIER_H

#include "output/bookmark.h"
#include "output/rollback.h"
#include "output/version1.h"

/* A zeroed one stands for none, and can be closed. */
typedef struct {
    bool found;
    Reader reader;
    Bookmark mark;
    int version; /* of the bookmark */
    char *case_yaml;
    double end, every; /* its time.end and output.every */
    Ledger ledger;     /* of a checkpoint of version 1 */
} Earlier;

/* Local. The path must outlive it. */
TalusStatus earlier_open(Earlier *e, const char *path, TalusError *error);
void earlier_close(Earlier *e);

bool earlier_ended(const Earlier *e, const char *status);

/* Local. Refuses a case that differs in more than its name and a later time.end. A case that leaves
 * output.every to follow time.end is given the spacing that the run had. */
TalusStatus earlier_match(const Earlier *e, Case *c, bool spacing_given, TalusError *error);

/* Collective. Puts a new solver in the earlier run's state. */
TalusStatus earlier_restore(Earlier *e, MPI_Comm comm, const Case *c, Solver *solver,
                            TalusError *error);

/* Local. Whether today's rows can be added to the very file that has the earlier ones. */
bool earlier_can_grow(const Earlier *e, const Case *c);
/* Local. That file's rollback: whole from a checkpoint, and without the index from a result. */
bool earlier_load_rollback(const Earlier *e, Rollback *rollback);

/* Local. A block of its rows. A variable that it lacks is NaN. */
TalusStatus earlier_read(Earlier *e, const char *name, Block block, double *values,
                         TalusError *error);

#endif
