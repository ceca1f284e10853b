#include "output/chunks.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { CHUNK_BYTES = CHUNK_CELLS * sizeof(double), BATCH_BYTES = 1 << 20, TAG_MORE = 1, TAG_LAST };

hid_t chunks_create(hid_t group, const char *name, const CaseMap *map, bool frames,
                    double background)
{
    const int first = frames ? 0 : 1;
    const hsize_t size[] = {0, (hsize_t)map->rows, (hsize_t)map->columns};
    /* HDF5 takes no chunk that is larger than a dimension can be. */
    const hsize_t limit[] = {H5S_UNLIMITED, size[1] < MAP_TILE ? MAP_TILE : size[1],
                             size[2] < MAP_TILE ? MAP_TILE : size[2]};
    const hsize_t chunk[] = {1, MAP_TILE, MAP_TILE};
    const hid_t space = H5Screate_simple(3 - first, size + first, limit + first);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    const bool ok =
        H5Pset_chunk(creation, 3 - first, chunk + first) >= 0 && H5Pset_shuffle(creation) >= 0 &&
        H5Pset_deflate(creation, 1) >= 0 &&
        /* Zero is the default, and GDAL would take a stated one for no-data. */
        (background == 0 || H5Pset_fill_value(creation, H5T_NATIVE_DOUBLE, &background) >= 0) &&
        H5Pset_attr_creation_order(creation, H5P_CRT_ORDER_TRACKED) >= 0;
    const hid_t dataset =
        ok ? H5Dcreate2(group, name, H5T_IEEE_F64LE, space, H5P_DEFAULT, creation, H5P_DEFAULT)
           : H5I_INVALID_HID;
    (void)H5Pclose(creation);
    (void)H5Sclose(space);
    return dataset;
}

/* A batch is a run of these, each followed by its bytes. */
typedef struct {
    int64_t x, y, bytes;
} Label;

typedef struct {
    SharedFile *file;
    hid_t dataset;
    int64_t frame;
    z_stream stream;
    unsigned char *batch;
    size_t used;
} Packer;

/* As HDF5's filters would: the bytes of each significance together, and then deflated. Little but
 * runs of zeros and the highest bytes will shrink, and looking for more would take most of the
 * time. */
static bool pack(Packer *p, Box box, const double *values)
{
    unsigned char shuffled[CHUNK_BYTES];
    for (int k = 0; k < CHUNK_CELLS; k++) {
        uint64_t bits = 0;
        memcpy(&bits, &values[k], sizeof bits);
        for (int byte = 0; byte < (int)sizeof bits; byte++)
            shuffled[byte * CHUNK_CELLS + k] = (unsigned char)(bits >> 8 * byte);
    }
    if (deflateReset(&p->stream) != Z_OK)
        return false;
    p->stream.next_in = shuffled;
    p->stream.avail_in = CHUNK_BYTES;
    p->stream.next_out = p->batch + p->used + sizeof(Label);
    p->stream.avail_out = CHUNK_COST - sizeof(Label);
    if (deflate(&p->stream, Z_FINISH) != Z_STREAM_END)
        return false;
    memcpy(p->batch + p->used, &(Label){box.x, box.y, (int64_t)p->stream.total_out}, sizeof(Label));
    p->used += sizeof(Label) + p->stream.total_out;
    return true;
}

/* Where HDF5 gave out more than the chunk, that is left to count as index, which does no harm. */
static bool store_batch(Packer *p)
{
    bool ok = true;
    for (size_t at = 0; ok && at < p->used;) {
        Label label;
        memcpy(&label, p->batch + at, sizeof label);
        const hsize_t corner[] = {(hsize_t)p->frame, (hsize_t)label.y, (hsize_t)label.x};
        const int64_t before = shared_size(p->file);
        ok = H5Dwrite_chunk(p->dataset, H5P_DEFAULT, 0, corner + (p->frame == NO_FRAME),
                            (size_t)label.bytes, p->batch + at + sizeof label) >= 0;
        if (ok && shared_size(p->file) == before + label.bytes)
            ok = stretches_add(&p->file->values, (Stretch){before, before + label.bytes});
        at += sizeof label + (size_t)label.bytes;
    }
    return ok;
}

static bool hand_over(Packer *p, int tag)
{
    const bool ok = p->file->held ? store_batch(p)
                                  : MPI_Send(p->batch, (int)p->used, MPI_BYTE, 0, tag,
                                             p->file->comm) == MPI_SUCCESS;
    p->used = 0;
    return ok;
}

static bool is_background(const double *values, double background)
{
    for (int k = 0; k < CHUNK_CELLS; k++)
        if (values[k] != background)
            return false;
    return true;
}

static bool write_own(Packer *p, Tiles tiles)
{
    enum { WINDOW_BITS = 11, MEMORY_LEVEL = 5 }; /* enough for a chunk, and quick to reset */
    bool ok = deflateInit2(&p->stream, 1, Z_DEFLATED, WINDOW_BITS, MEMORY_LEVEL, Z_RLE) == Z_OK;
    for (int64_t part = 0; ok && part < tiles.count; part++) {
        Box box;
        double values[CHUNK_CELLS];
        ok = tiles.read(tiles.context, part, &box, values);
        if (ok && (p->frame == NO_FRAME || !is_background(values, tiles.background)))
            ok = pack(p, box, values);
        if (p->used + CHUNK_COST > BATCH_BYTES)
            ok &= hand_over(p, TAG_MORE);
    }
    (void)deflateEnd(&p->stream);
    return hand_over(p, TAG_LAST) && ok;
}

/* Takes every batch even after a failure, so that no rank is left waiting. */
static bool write_others(Packer *p)
{
    int ranks = 0, bytes = 0;
    bool ok = MPI_Comm_size(p->file->comm, &ranks) == MPI_SUCCESS;
    for (int rank = 1; rank < ranks;) {
        MPI_Status status;
        if (MPI_Recv(p->batch, BATCH_BYTES, MPI_BYTE, rank, MPI_ANY_TAG, p->file->comm, &status) !=
                MPI_SUCCESS ||
            MPI_Get_count(&status, MPI_BYTE, &bytes) != MPI_SUCCESS)
            return false;
        p->used = (size_t)bytes;
        ok = ok && store_batch(p);
        rank += status.MPI_TAG == TAG_LAST;
    }
    return ok;
}

/* Shrinking first drops the chunks of a last frame that a resumed run does not keep. */
static bool open_frame(hid_t dataset, int64_t frame)
{
    hsize_t size[3] = {0};
    const hid_t space = H5Dget_space(dataset);
    bool ok =
        H5Sget_simple_extent_ndims(space) == 3 && H5Sget_simple_extent_dims(space, size, NULL) >= 0;
    ok &= H5Sclose(space) >= 0;
    if (size[0] > (hsize_t)frame)
        ok = ok && H5Dset_extent(dataset, (hsize_t[]){(hsize_t)frame, size[1], size[2]}) >= 0;
    return ok && H5Dset_extent(dataset, (hsize_t[]){(hsize_t)frame + 1, size[1], size[2]}) >= 0;
}

bool chunks_write(SharedFile *file, hid_t dataset, int64_t frame, Tiles tiles)
{
    Packer p = {file, dataset, frame, .batch = malloc(BATCH_BYTES)};
    bool ready = p.batch && (!file->held || frame == NO_FRAME || open_frame(dataset, frame));
    bool ok =
        MPI_Allreduce(MPI_IN_PLACE, &ready, 1, MPI_C_BOOL, MPI_LAND, file->comm) == MPI_SUCCESS &&
        ready && p.batch;
    if (ok) {
        ok = write_own(&p, tiles);
        ok &= !file->held || write_others(&p);
    }
    free(p.batch);
    return ok;
}
