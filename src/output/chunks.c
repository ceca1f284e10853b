#include "output/chunks.h"

#include <stdlib.h>
#include <string.h>

#include "output/deflate.h"

enum { BATCH_BYTES = 1 << 20, TAG_MORE = 1, TAG_LAST };

/* `size` is of the layers, the rows and the columns, from the `first` of those on. */
static hid_t create(hid_t group, const char *name, int first, const hsize_t size[3], hsize_t layers,
                    double background)
{
    /* HDF5 takes no chunk that is larger than a dimension can be. */
    const hsize_t limit[] = {layers, size[1] < MAP_TILE ? MAP_TILE : size[1],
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

hid_t chunks_create(hid_t group, const char *name, const CaseMap *map, bool frames,
                    double background)
{
    return create(group, name, !frames, (hsize_t[]){0, (hsize_t)map->rows, (hsize_t)map->columns},
                  H5S_UNLIMITED, background);
}

hid_t chunks_create_fixed(hid_t group, const char *name, int rank, const hsize_t *size,
                          double background)
{
    return create(group, name, 3 - rank, (hsize_t[]){size[0], size[rank - 2], size[rank - 1]},
                  size[0], background);
}

bool chunks_put(const Deflater *deflater, hid_t dataset, int64_t layer, Box box,
                const double *values)
{
    unsigned char bytes[DEFLATE_ROOM];
    const hsize_t corner[] = {(hsize_t)layer, (hsize_t)box.y, (hsize_t)box.x};
    return H5Dwrite_chunk(dataset, H5P_DEFAULT, 0, corner + (layer == NO_FRAME),
                          deflate_chunk(deflater, values, bytes), bytes) >= 0;
}

/* A batch is a run of these, each followed by its bytes. */
typedef struct {
    int64_t x, y, bytes;
} Label;

_Static_assert((int)CHUNK_CELLS == DEFLATE_VALUES && sizeof(Label) + DEFLATE_ROOM <= CHUNK_COST,
               "a chunk and its label must fit");

typedef struct {
    SharedFile *file;
    hid_t dataset;
    int64_t frame;
    unsigned char *batch; /* with room for another after it */
    size_t used;
    Deflater deflater;
} Packer;

static void pack(Packer *p, Box box, const double *values)
{
    const size_t bytes = deflate_chunk(&p->deflater, values, p->batch + p->used + sizeof(Label));
    memcpy(p->batch + p->used, &(Label){box.x, box.y, (int64_t)bytes}, sizeof(Label));
    p->used += sizeof(Label) + bytes;
}

static Label label_at(const unsigned char *at)
{
    Label label;
    memcpy(&label, at, sizeof label);
    return label;
}

static int by_rows(const void *a, const void *b)
{
    const Label one = label_at(*(unsigned char *const *)a);
    const Label other = label_at(*(unsigned char *const *)b);
    const int64_t ahead = one.y != other.y ? one.y - other.y : one.x - other.x;
    return (ahead > 0) - (ahead < 0);
}

/* Where HDF5 gave out more than the chunk, that is left to count as index, which does no harm. */
static bool store_chunk(Packer *p, const unsigned char *at)
{
    const Label label = label_at(at);
    const hsize_t corner[] = {(hsize_t)p->frame, (hsize_t)label.y, (hsize_t)label.x};
    const int64_t before = shared_size(p->file);
    return H5Dwrite_chunk(p->dataset, H5P_DEFAULT, 0, corner + (p->frame == NO_FRAME),
                          (size_t)label.bytes, at + sizeof label) >= 0 &&
           (shared_size(p->file) != before + label.bytes ||
            stretches_add(&p->file->values, (Stretch){before, before + label.bytes}));
}

/* In the order of the index, whose nodes would otherwise be left half empty. */
static bool store_batch(Packer *p)
{
    unsigned char **chunks = malloc((p->used / sizeof(Label) + 1) * sizeof *chunks);
    size_t count = 0;
    bool ok = chunks != NULL;
    for (size_t at = 0; ok && at < p->used; at += sizeof(Label) + label_at(p->batch + at).bytes)
        chunks[count++] = p->batch + at;
    if (ok)
        qsort(chunks, count, sizeof *chunks, by_rows);
    for (size_t k = 0; ok && k < count; k++)
        ok = store_chunk(p, chunks[k]);
    free(chunks);
    p->used = 0;
    return ok;
}

static bool send_batch(Packer *p, int tag)
{
    const int bytes = (int)p->used;
    p->used = 0;
    return MPI_Send(p->batch, bytes, MPI_BYTE, 0, tag, p->file->comm) == MPI_SUCCESS;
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
    deflate_start(&p->deflater);
    bool ok = true;
    for (int64_t part = 0; ok && part < tiles.count; part++) {
        Box box;
        double values[CHUNK_CELLS];
        ok = tiles.read(tiles.context, part, &box, values);
        if (ok && (p->frame == NO_FRAME || !is_background(values, tiles.background)))
            pack(p, box, values);
        if (p->used + CHUNK_COST > BATCH_BYTES)
            ok &= p->file->held ? store_batch(p) : send_batch(p, TAG_MORE);
    }
    return (p->file->held || send_batch(p, TAG_LAST)) && ok;
}

/* Takes every batch even after a failure, so that no rank is left waiting. */
static bool write_others(Packer *p)
{
    int ranks = 0, bytes = 0;
    bool ok = MPI_Comm_size(p->file->comm, &ranks) == MPI_SUCCESS;
    for (int rank = 1; rank < ranks;) {
        MPI_Status status;
        if (MPI_Recv(p->batch + p->used, BATCH_BYTES, MPI_BYTE, rank, MPI_ANY_TAG, p->file->comm,
                     &status) != MPI_SUCCESS ||
            MPI_Get_count(&status, MPI_BYTE, &bytes) != MPI_SUCCESS)
            return false;
        p->used += (size_t)bytes;
        if (p->used > BATCH_BYTES)
            ok &= store_batch(p);
        rank += status.MPI_TAG == TAG_LAST;
    }
    return store_batch(p) && ok;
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
    Packer p = {file, dataset, frame, .batch = malloc((size_t)2 * BATCH_BYTES)};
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
