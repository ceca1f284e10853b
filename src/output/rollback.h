/* Putting a draft back as it was at a checkpoint, whatever a kill has torn since.
 *
 * HDF5 never moves a row, and rows that a checkpoint counts are never written again. All else in
 * the file is its *index*, which HDF5 does rewrite in place, and which is small beside the rows. So
 * a checkpoint keeps a copy of every byte that is not known to hold values. None of this depends on
 * the shape of the datasets, nor on whether their chunks are compressed or absent. */
#ifndef TALUS_OUTPUT_ROLLBACK_H
#define TALUS_OUTPUT_ROLLBACK_H

#include "output/h5.h"

typedef struct {
    int64_t first, end;
} Stretch;

/* The stretches of a file that hold values, in order. Start from zeros, and free `at`. */
typedef struct {
    Stretch *at;
    int64_t count, room;
} Stretches;

/* False without memory. */
bool stretches_add(Stretches *stretches, Stretch stretch);

/* A zeroed one can be freed. */
typedef struct {
    Stretches values;
    int64_t size; /* of the file */
    unsigned char
        *index; /* the other bytes and a checksum, on the one rank that handles the file */
} Rollback;

/* All return whether they succeeded. These three are local. */
bool rollback_capture(Rollback *r, const char *path);
/* Whether the file is long enough to hold the values. */
bool rollback_fits(const Rollback *r, const char *path);
bool rollback_apply(const Rollback *r, const char *path);

/* Collective. With `whole`, the index too, from the rank that has it. */
bool rollback_store(const Rollback *r, bool whole, hid_t group, hid_t transfer);
/* Local. */
bool rollback_load(Rollback *r, bool whole, hid_t group);

/* The bytes of `index`. */
int64_t rollback_bytes(const Rollback *r);
void rollback_free(Rollback *r);

#endif
