/* An HDF5 file that all ranks write together through MPI-IO, and where in it the values lie.
 *
 * A map's file is *gathered* instead: the first rank alone holds it, and writes what the others
 * send. Its datasets must be sparse, and parallel HDF5 allocates every chunk.
 *
 * Every function is collective, and returns whether this rank met no error. */
#ifndef TALUS_OUTPUT_SHARED_H
#define TALUS_OUTPUT_SHARED_H

#include "output/rollback.h"

/* A zeroed one can be closed. */
typedef struct {
    MPI_Comm comm;
    bool gathered;
    bool held; /* by this rank, which alone may then call HDF5 on it */
    hid_t file, transfer;
    int folder; /* held open if the path is long */
    int64_t alignment;
    Stretches values; /* the caller's to give, if the file is not new */
} SharedFile;

/* Opens the file, or else creates it. It should not exist then, since a parallel file system
 * stripes a file as it is made. `chunk_bytes` is what is usually written at once, or 0 if the
 * file is to be gathered. */
bool shared_open(SharedFile *f, MPI_Comm comm, const char *path, int64_t chunk_bytes, bool create);
/* Local. The bytes that HDF5 has given out, or -1 if it cannot tell. */
int64_t shared_size(const SharedFile *f);
/* Local. The most that a chunk of so many bytes adds to that. */
int64_t shared_cost(const SharedFile *f, int64_t bytes);

/* A new dataset of doubles, as from h5_create. */
hid_t shared_create(SharedFile *f, hid_t group, const char *name, int64_t chunk_rows,
                    int64_t columns);
/* Grows a dataset to hold a block, by one chunk of rows at most, and writes it. */
bool shared_write(SharedFile *f, hid_t dataset, Block block, const double *values);

/* Puts the whole file on disk, and cuts off any room that was reserved past its end. */
bool shared_sync(const SharedFile *f);
bool shared_close(SharedFile *f);

#endif
