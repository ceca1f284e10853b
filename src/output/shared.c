#include "output/shared.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    INDEX_BLOCK = 1 << 13,       /* HDF5 takes room for its index in blocks of this size */
    INDEX_BYTES_PER_CHUNK = 128, /* more than it needs, since its nodes are at least half full */
    STRIPE = 1 << 20,
    LEAST_ALIGNMENT = 1 << 12,
    ALIGNED_SHARE = 32, /* a chunk is aligned if it is this many times the alignment */
    STRIPES_PER_SERVER = 16,
    LONG_PATH = 200,
};

static int64_t alignment_for(int64_t chunk_bytes)
{
    int64_t alignment = STRIPE;
    while (alignment >= LEAST_ALIGNMENT && alignment * ALIGNED_SHARE > chunk_bytes)
        alignment /= 2;
    return alignment >= LEAST_ALIGNMENT ? alignment : 1;
}

static int64_t aligned(const SharedFile *f, int64_t address, int64_t bytes)
{
    if (f->alignment <= 1 || bytes < f->alignment * ALIGNED_SHARE)
        return address;
    return (address + f->alignment - 1) / f->alignment * f->alignment;
}

/* Large frames are spread over several servers, up to one a rank. Small ones keep the folder's own
 * striping. */
static bool give_hints(hid_t access, MPI_Comm comm, int64_t chunk_bytes)
{
    int ranks = 1;
    bool ok = MPI_Comm_size(comm, &ranks) == MPI_SUCCESS;
    const int64_t wanted = chunk_bytes / STRIPE / STRIPES_PER_SERVER;
    MPI_Info hints = MPI_INFO_NULL;
    if (ranks > 1 && wanted > 1) {
        char servers[32], stripe[32];
        (void)snprintf(servers, sizeof servers, "%d", wanted < ranks ? (int)wanted : ranks);
        (void)snprintf(stripe, sizeof stripe, "%d", STRIPE);
        ok &= MPI_Info_create(&hints) == MPI_SUCCESS &&
              MPI_Info_set(hints, "striping_factor", servers) == MPI_SUCCESS &&
              MPI_Info_set(hints, "striping_unit", stripe) == MPI_SUCCESS;
    }
    ok &= H5Pset_fapl_mpio(access, comm, hints) >= 0;
    return (hints == MPI_INFO_NULL || MPI_Info_free(&hints) == MPI_SUCCESS) && ok;
}

/* Open MPI copies a file's path, and an ending of its own, into 256 bytes. So a long one is given
 * by way of a descriptor of its folder. */
static const char *shorten(SharedFile *f, const char *path, char room[PATH_MAX])
{
    const char *slash = strrchr(path, '/');
    if (!slash || strlen(path) < LONG_PATH)
        return path;
    (void)snprintf(room, PATH_MAX, "%.*s", (int)(slash - path) + 1, path);
    f->folder = open(room, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    (void)snprintf(room, PATH_MAX, "/proc/self/fd/%d%s", f->folder, slash);
    return room;
}

static bool share_access(SharedFile *f, hid_t access, int64_t chunk_bytes)
{
    f->transfer = H5Pcreate(H5P_DATASET_XFER);
    bool ok = H5Pset_dxpl_mpio(f->transfer, H5FD_MPIO_COLLECTIVE) >= 0;
    ok &= give_hints(access, f->comm, chunk_bytes);
    return H5Pset_coll_metadata_write(access, true) >= 0 && ok;
}

/* The archive has its own lock. With no cache of chunks, only the rows that are given are written.
 */
static bool sole_access(hid_t access)
{
    return H5Pset_file_locking(access, false, true) >= 0 && H5Pset_cache(access, 0, 0, 0, 0) >= 0;
}

bool shared_open(SharedFile *f, MPI_Comm comm, const char *path, int64_t chunk_bytes, bool create)
{
    int rank = 0;
    bool ok = MPI_Comm_rank(comm, &rank) == MPI_SUCCESS && h5_silence();
    f->comm = comm;
    f->gathered = chunk_bytes == 0;
    f->held = rank == 0 || !f->gathered;
    f->alignment = alignment_for(chunk_bytes);
    if (!f->held)
        return ok;
    char room[PATH_MAX];
    path = shorten(f, path, room);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    ok &= f->gathered ? sole_access(access) : share_access(f, access, chunk_bytes);
    /* A later format would mark the file as open, and refuse it after a rollback. */
    ok &= H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V110) >= 0;
    ok &= H5Pset_alignment(access, f->alignment * ALIGNED_SHARE, f->alignment) >= 0;
    ok &= H5Pset_meta_block_size(access, INDEX_BLOCK) >= 0;
    ok &= H5Pset_small_data_block_size(access, 0) >= 0;
    /* A rollback counts on the index never moving in among the values. */
    f->file = create ? h5_create_file(path, access, false) : H5Fopen(path, H5F_ACC_RDWR, access);
    ok &= H5Pclose(access) >= 0;
    return ok && f->file >= 0;
}

int64_t shared_size(const SharedFile *f)
{
    /* H5Fget_eoa and H5Fget_filesize do not work on a file that MPI-IO is writing. */
    return f->file > 0 ? (int64_t)H5Fget_file_image(f->file, NULL, 0) : 0;
}

int64_t shared_cost(const SharedFile *f, int64_t bytes)
{
    return bytes + aligned(f, 1, bytes) + INDEX_BYTES_PER_CHUNK;
}

hid_t shared_create(SharedFile *f, hid_t group, const char *name, int64_t chunk_rows,
                    int64_t columns)
{
    const hid_t dataset = h5_create(group, name, chunk_rows, columns);
    const haddr_t address = chunk_rows > 0 ? HADDR_UNDEF : H5Dget_offset(dataset);
    const int64_t first = (int64_t)address, bytes = columns * (int64_t)sizeof(double);
    if (address == HADDR_UNDEF || stretches_add(&f->values, (Stretch){first, first + bytes}))
        return dataset;
    (void)H5Dclose(dataset);
    return H5I_INVALID_HID;
}

/* Notes the chunks at `row`, which took the file from `before` to its present size. HDF5 may walk
 * its whole index to find a chunk, so it is asked only if it gave out more than these chunks. */
static bool note_chunks(SharedFile *f, hid_t dataset, int64_t row, int64_t before)
{
    Block extent;
    hsize_t shape[2] = {1, 1};
    const hid_t creation = H5Dget_create_plist(dataset);
    bool ok = h5_extent(dataset, &extent) && H5Pget_chunk(creation, 2, shape) > 0;
    ok &= H5Pclose(creation) >= 0;
    const int64_t columns = (int64_t)shape[1];
    const int64_t bytes = (int64_t)shape[0] * columns * (int64_t)sizeof(double);
    int64_t end = before;
    for (int64_t column = 0; column < extent.columns; column += columns)
        end = aligned(f, end, bytes) + bytes;
    if (ok && end == shared_size(f)) {
        /* Room skipped after other values stays empty, but the index may grow into its own. */
        const Stretches *known = &f->values;
        const bool follows = known->count > 0 && known->at[known->count - 1].end == before;
        return stretches_add(&f->values,
                             (Stretch){follows ? before : aligned(f, before, bytes), end});
    }
    for (int64_t column = 0; ok && column < extent.columns; column += columns) {
        const hsize_t corner[] = {(hsize_t)row - (hsize_t)row % shape[0], (hsize_t)column};
        haddr_t address = HADDR_UNDEF;
        ok = H5Dget_chunk_info_by_coord(dataset, corner, &(unsigned){0}, &address, &(hsize_t){0}) >=
                 0 &&
             address != HADDR_UNDEF &&
             stretches_add(&f->values, (Stretch){(int64_t)address, (int64_t)address + bytes});
    }
    return ok;
}

bool shared_write(SharedFile *f, hid_t dataset, Block block, const double *values)
{
    if (!f->held)
        return true;
    const int64_t before = shared_size(f), rows = block.row + block.rows;
    bool ok = h5_grow(dataset, rows) && before > 0;
    if (shared_size(f) != before)
        ok &= note_chunks(f, dataset, rows - 1, before);
    return h5_write(dataset, f->transfer, block, values) && ok;
}

bool shared_sync(const SharedFile *f)
{
    if (!f->held)
        return true;
    void *descriptor = NULL;
    return H5Fflush(f->file, H5F_SCOPE_LOCAL) >= 0 &&
           (!f->gathered || (H5Fget_vfd_handle(f->file, H5P_DEFAULT, &descriptor) >= 0 &&
                             fsync(*(int *)descriptor) == 0));
}

bool shared_close(SharedFile *f)
{
    bool ok = f->transfer <= 0 || H5Pclose(f->transfer) >= 0;
    ok &= f->file <= 0 || H5Fclose(f->file) >= 0;
    if (f->folder > 0)
        (void)close(f->folder);
    free(f->values.at);
    *f = (SharedFile){0};
    return ok;
}
