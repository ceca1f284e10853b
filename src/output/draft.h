/* A file that is written as NAME.part and takes its name only when complete, so that nothing that
 * goes wrong on the way can harm an earlier NAME. NAME.lock keeps out a second writer. One process
 * holds the draft; any number may write to it. */
#ifndef TALUS_OUTPUT_DRAFT_H
#define TALUS_OUTPUT_DRAFT_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

#include "talus.h"

typedef struct {
    char name[PATH_MAX], part[PATH_MAX], lock[PATH_MAX];
    bool replace;
    bool durable; /* it is to outlast a crash of the machine once it has its name */
    bool locked, held;
    int part_fd, lock_fd;
} Draft;

/* Fills in the names, and touches nothing. */
TalusStatus draft_name(Draft *d, const char *name, bool replace, TalusError *error);
/* Checks that the name may be written, and takes the lock. */
TalusStatus draft_lock(Draft *d, TalusError *error);
/* Makes an empty draft, over any that a killed writer left. Some lock must cover the name. */
TalusStatus draft_start(Draft *d, TalusError *error);
/* Both. */
TalusStatus draft_hold(Draft *d, TalusError *error);
/* Takes hold of a draft that exists, in place of any that is held. */
TalusStatus draft_open(Draft *d, TalusError *error);
/* Sets aside disk space for a range of the draft, where the file system can. MPI-IO may report a
 * full disk late, on one rank or never, and HDF5 cannot close a file after it. */
TalusStatus draft_reserve(const Draft *d, int64_t offset, int64_t bytes, TalusError *error);
/* Gives back whatever was set aside past `size`. */
void draft_trim(const Draft *d, int64_t size);
/* Gives the draft its name, and lets go. */
TalusStatus draft_publish(Draft *d, TalusError *error);
/* Removes the draft and lets go, if it is held. */
void draft_discard(Draft *d);
/* Lets go of the draft and the lock, and leaves the draft where it is. */
void draft_release(Draft *d);

/* Whether a file begins as HDF5 files do. */
bool draft_is_hdf5(const char *path);
/* Removes the files that Open MPI keeps beside an open draft, and leaves there if it is killed. */
void draft_clear_litter(const char *part);
/* Makes the names in the folder of `path` durable, where the file system has a way to. */
void draft_sync_folder(const char *path);

#endif
