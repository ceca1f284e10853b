/* What a result holds so that its run can be taken up again: the attributes resume_*, and the
 * solver's state in the group `resume`. */
#ifndef TALUS_OUTPUT_BOOKMARK_H
#define TALUS_OUTPUT_BOOKMARK_H

#include <hdf5.h>

#include "solver/snapshot.h"

/* Raise it with any change to these, to a rollback, or to what a state consists of. */
#define RESUME_VERSION 2

/* The rows along time or series_time that an unbroken run would have written by now. A run that
 * stops early adds its last state after them, and one that resumes drops it. */
typedef struct {
    double count, last_time;
} Rows;

/* All are doubles, like the rest of the file. */
typedef struct {
    Snapshot snapshot;
    double state_sum; /* from state_store */
    Rows frames, samples;
    double spacing_given; /* whether the case gave output.every */
    double draft; /* 1 or 2, which has a checkpoint's rows. A result has 0, and holds its own */
} Bookmark;

bool bookmark_store(const Bookmark *mark, hid_t file);
/* Refuses a newer version than this program's. */
TalusStatus bookmark_load(Bookmark *mark, int *version, hid_t file, const char *path,
                          TalusError *error);

#endif
