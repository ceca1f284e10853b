/* What a result holds, beyond its last frame and its peaks, so that its run can be taken up again.
 * These are the attributes resume_*. */
#ifndef TALUS_OUTPUT_BOOKMARK_H
#define TALUS_OUTPUT_BOOKMARK_H

#include <hdf5.h>

#include "solver/snapshot.h"

/* Raise it with any change to these attributes, to the ledger, or to what a state consists of. */
#define RESUME_VERSION 1

/* The rows along time or series_time that an unbroken run would have written by now. A run that
 * stops early adds its last state after them, and one that resumes drops it. */
typedef struct {
    double count, last_time;
} Rows;

/* All are doubles, like the rest of the file. */
typedef struct {
    Snapshot snapshot;
    double state_sum; /* from bookmark_state_sum */
    Rows frames, samples;
    double spacing_given; /* whether the case gave output.every */
    /* A checkpoint's rows are in draft 1 or 2, where the first pieces of its ledger say. A result
     * has draft 0, and holds its own. */
    double draft, pieces, pieces_crc;
} Bookmark;

bool bookmark_store(const Bookmark *mark, hid_t file);
/* Refuses another version than this program's. */
TalusStatus bookmark_load(Bookmark *mark, hid_t file, const char *path, TalusError *error);

/* Collective. A checksum of the solver's fields, the same on any number of ranks. `scratch` has
 * room for this rank's part of one. */
TalusStatus bookmark_state_sum(MPI_Comm comm, const Solver *solver, double *scratch, double *sum,
                               TalusError *error);

#endif
