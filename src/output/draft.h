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
    bool held;
    int part_fd, lock_fd;
} Draft;

/* Fills in the names, and touches nothing. */
TalusStatus draft_name(Draft *d, const char *name, bool replace, TalusError *error);
/* Takes the lock and makes an empty draft, over any that a killed writer left. */
TalusStatus draft_hold(Draft *d, TalusError *error);
/* Sets aside disk space for a range of the draft, where the file system can. MPI-IO may report a
 * full disk late, on one rank or never, and HDF5 cannot close a file after it. */
TalusStatus draft_reserve(const Draft *d, int64_t offset, int64_t bytes, TalusError *error);
/* Gives the draft its name, and lets go. */
TalusStatus draft_publish(Draft *d, TalusError *error);
/* Removes the draft and lets go, if it is held. */
void draft_discard(Draft *d);

#endif
