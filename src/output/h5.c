#include "output/h5.h"

#include <stdlib.h>
#include <string.h>

/* HDF5 allows no chunk of 4 GiB. */
enum { MAX_CHUNK_COLUMNS = 1 << 26 };

bool h5_silence(void)
{
    return H5Eset_auto2(H5E_DEFAULT, NULL, NULL) >= 0;
}

hid_t h5_open_file(const char *path)
{
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    const bool ok = h5_silence() && H5Pset_file_locking(access, false, true) >= 0;
    const hid_t file = ok ? H5Fopen(path, H5F_ACC_RDONLY, access) : H5I_INVALID_HID;
    (void)H5Pclose(access);
    return file;
}

hid_t h5_create_file(const char *path, hid_t access, bool reuses_room)
{
    /* netCDF lists variables and attributes in the order of their creation. */
    const unsigned order = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;
    const hid_t creation = H5Pcreate(H5P_FILE_CREATE);
    bool ok = H5Pset_link_creation_order(creation, order) >= 0;
    ok &= H5Pset_attr_creation_order(creation, order) >= 0;
    ok &= reuses_room ||
          H5Pset_file_space_strategy(creation, H5F_FSPACE_STRATEGY_AGGR, false, 1) >= 0;
    const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, creation, access);
    ok &= H5Pclose(creation) >= 0;
    return ok ? file : H5I_INVALID_HID;
}

/* Takes over the space. */
static bool put(hid_t object, const char *name, hid_t type, hid_t space, const void *values)
{
    const hid_t attribute = H5Aexists(object, name) > 0
                                ? H5Aopen(object, name, H5P_DEFAULT)
                                : H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    bool ok = H5Sget_simple_extent_npoints(space) == 0 || H5Awrite(attribute, type, values) >= 0;
    ok &= H5Aclose(attribute) >= 0;
    ok &= H5Sclose(space) >= 0;
    return ok;
}

bool h5_put(hid_t object, const char *name, hid_t type, const void *value)
{
    return put(object, name, type, H5Screate(H5S_SCALAR), value);
}

bool h5_put_list(hid_t object, const char *name, hid_t type, int64_t length, const void *values)
{
    const bool ok = H5Aexists(object, name) <= 0 || h5_list_length(object, name) == length ||
                    H5Adelete(object, name) >= 0;
    const hid_t space =
        length > 0 ? H5Screate_simple(1, &(hsize_t){(hsize_t)length}, NULL) : H5Screate(H5S_NULL);
    return put(object, name, type, space, values) && ok;
}

int64_t h5_list_length(hid_t object, const char *name)
{
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    const hssize_t length = H5Sget_simple_extent_npoints(space);
    (void)H5Sclose(space);
    (void)H5Aclose(attribute);
    return length > 0 ? length : 0;
}

bool h5_get_list(hid_t object, const char *name, hid_t type, int64_t length, void *values)
{
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    bool ok = h5_list_length(object, name) == length &&
              (length == 0 || H5Aread(attribute, type, values) >= 0);
    ok &= H5Aclose(attribute) >= 0;
    return ok;
}

bool h5_get(hid_t object, const char *name, hid_t type, void *value)
{
    return h5_get_list(object, name, type, 1, value);
}

hid_t h5_text_type(void)
{
    const hid_t type = H5Tcopy(H5T_C_S1);
    if (H5Tset_size(type, H5T_VARIABLE) >= 0 && H5Tset_cset(type, H5T_CSET_UTF8) >= 0)
        return type;
    (void)H5Tclose(type);
    return H5I_INVALID_HID;
}

bool h5_put_text(hid_t object, const char *name, const char *text)
{
    const hid_t type = h5_text_type();
    bool ok = h5_put(object, name, type, &text);
    ok &= H5Tclose(type) >= 0;
    return ok;
}

/* Text of a fixed length, which HDF5 does not convert to that of any length. */
static char *get_characters(hid_t object, const char *name)
{
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT), type = H5Aget_type(attribute);
    const bool fixed = H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0;
    char *text = fixed ? calloc(H5Tget_size(type) + 1, 1) : NULL;
    if (text && !h5_get(object, name, type, text)) {
        free(text);
        text = NULL;
    }
    (void)H5Tclose(type);
    (void)H5Aclose(attribute);
    return text;
}

char *h5_get_text(hid_t object, const char *name)
{
    const hid_t type = h5_text_type();
    char *stored = NULL;
    bool ok = h5_get(object, name, type, &stored);
    ok &= H5Tclose(type) >= 0;
    char *text = ok ? strdup(stored ? stored : "") : get_characters(object, name);
    (void)H5free_memory(stored);
    return text;
}

int64_t h5_chunks_across(int64_t columns)
{
    return columns / MAX_CHUNK_COLUMNS + 1;
}

int64_t h5_chunk_columns(int64_t columns)
{
    return (columns + h5_chunks_across(columns) - 1) / h5_chunks_across(columns);
}

hid_t h5_create(hid_t file, const char *name, int64_t chunk_rows, int64_t columns)
{
    const int rank = (chunk_rows > 0) + (columns > 0);
    const int first = chunk_rows > 0 ? 0 : 1;
    const hsize_t size[] = {0, (hsize_t)columns};
    const hsize_t limit[] = {H5S_UNLIMITED, (hsize_t)columns};
    const hsize_t chunk[] = {(hsize_t)chunk_rows, (hsize_t)h5_chunk_columns(columns)};

    const hid_t space = H5Screate_simple(rank, size + first, limit + first);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    bool ok = chunk_rows == 0 || H5Pset_chunk(creation, rank, chunk) >= 0;
    /* Filling would write every frame twice. */
    ok &= H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER) >= 0;
    ok &= H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY) >= 0; /* as it always is in parallel */
    ok &= H5Pset_attr_creation_order(creation, H5P_CRT_ORDER_TRACKED) >= 0;
    const hid_t dataset =
        H5Dcreate2(file, name, H5T_IEEE_F64LE, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    ok &= H5Pclose(creation) >= 0;
    ok &= H5Sclose(space) >= 0;
    return ok ? dataset : H5I_INVALID_HID;
}

/* The size as rows and columns, and which of the two is the dataset's first dimension. */
static bool measure(hid_t dataset, hsize_t size[2], int *first)
{
    hsize_t limit[2] = {0};
    size[0] = size[1] = 1;
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_ndims(space);
    bool ok = (rank == 1 || rank == 2) && H5Sget_simple_extent_dims(space, size, limit) >= 0;
    ok &= H5Sclose(space) >= 0;
    *first = rank == 1 && limit[0] != H5S_UNLIMITED;
    if (*first == 1) {
        size[1] = size[0];
        size[0] = 1;
    }
    return ok;
}

bool h5_extent(hid_t dataset, Block *extent)
{
    hsize_t size[2];
    int first = 0;
    const bool ok = measure(dataset, size, &first);
    *extent = (Block){.rows = (int64_t)size[0], .columns = (int64_t)size[1]};
    return ok;
}

/* The block in the file and in memory. Giving both one shape keeps HDF5 on its fast path. */
static bool select_block(hid_t dataset, int first, Block block, hid_t *in_file, hid_t *in_memory)
{
    const hsize_t start[] = {(hsize_t)block.row, (hsize_t)block.column};
    const hsize_t count[] = {(hsize_t)block.rows, (hsize_t)block.columns};
    *in_file = H5Dget_space(dataset);
    *in_memory = H5Screate_simple(H5Sget_simple_extent_ndims(*in_file), count + first, NULL);
    if (block.rows == 0 || block.columns == 0)
        return H5Sselect_none(*in_file) >= 0 && H5Sselect_none(*in_memory) >= 0;
    return H5Sselect_hyperslab(*in_file, H5S_SELECT_SET, start + first, NULL, count + first,
                               NULL) >= 0;
}

bool h5_grow(hid_t dataset, int64_t rows)
{
    hsize_t size[2];
    int first = 0;
    const bool ok = measure(dataset, size, &first);
    size[0] = (hsize_t)rows;
    return (first == 1 || H5Dset_extent(dataset, size) >= 0) && ok;
}

bool h5_write(hid_t dataset, hid_t transfer, Block block, const double *values)
{
    hsize_t size[2];
    int first = 0;
    bool ok = measure(dataset, size, &first);
    hid_t in_file = H5I_INVALID_HID, in_memory = H5I_INVALID_HID;
    ok &= select_block(dataset, first, block, &in_file, &in_memory);
    ok &= H5Dwrite(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, transfer, values) >= 0;
    ok &= H5Sclose(in_memory) >= 0;
    ok &= H5Sclose(in_file) >= 0;
    return ok;
}

bool h5_read(hid_t dataset, Block block, double *values)
{
    hsize_t size[2];
    int first = 0;
    if (!measure(dataset, size, &first) || block.row + block.rows > (int64_t)size[0] ||
        block.column + block.columns > (int64_t)size[1])
        return false;
    hid_t in_file = H5I_INVALID_HID, in_memory = H5I_INVALID_HID;
    bool ok = select_block(dataset, first, block, &in_file, &in_memory) &&
              H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values) >= 0;
    ok &= H5Sclose(in_memory) >= 0;
    ok &= H5Sclose(in_file) >= 0;
    return ok;
}

bool h5_read_box(hid_t dataset, int64_t frame, Box box, double *values)
{
    hsize_t size[3] = {1, 1, 1};
    const hid_t in_file = H5Dget_space(dataset);
    const int first = 3 - H5Sget_simple_extent_ndims(in_file);
    bool ok =
        (first == 0 || first == 1) && H5Sget_simple_extent_dims(in_file, size + first, NULL) >= 0;
    const hsize_t start[] = {(hsize_t)frame, (hsize_t)box.y, (hsize_t)box.x}, origin[3] = {0};
    const hsize_t wanted[] = {1, (hsize_t)box.rows, (hsize_t)box.columns};
    hsize_t count[3];
    for (int k = 0; k < 3; k++) {
        ok &= start[k] < size[k];
        count[k] = size[k] - start[k] < wanted[k] ? size[k] - start[k] : wanted[k];
    }
    memset(values, 0, (size_t)(box.rows * box.columns) * sizeof *values);
    const hid_t in_memory =
        ok ? H5Screate_simple(3 - first, wanted + first, NULL) : H5I_INVALID_HID;
    ok = ok &&
         H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start + first, NULL, count + first, NULL) >=
             0 &&
         H5Sselect_hyperslab(in_memory, H5S_SELECT_SET, origin, NULL, count + first, NULL) >= 0 &&
         H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values) >= 0;
    (void)H5Sclose(in_memory);
    return H5Sclose(in_file) >= 0 && ok;
}

bool h5_write_bytes(hid_t group, const char *name, hid_t transfer, int64_t size, const void *bytes)
{
    const hid_t space = H5Screate_simple(1, &(hsize_t){(hsize_t)size}, NULL);
    const hid_t dataset =
        H5Dcreate2(group, name, H5T_STD_U8LE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    bool ok = bytes || H5Sselect_none(space) >= 0;
    ok &= H5Dwrite(dataset, H5T_NATIVE_UINT8, space, space, transfer, bytes ? bytes : "") >= 0;
    ok &= H5Dclose(dataset) >= 0;
    ok &= H5Sclose(space) >= 0;
    return ok;
}

bool h5_read_bytes(hid_t group, const char *name, int64_t size, void *bytes)
{
    Block extent;
    const hid_t dataset = H5Dopen2(group, name, H5P_DEFAULT);
    bool ok = h5_extent(dataset, &extent) && extent.rows == 1 && extent.columns == size &&
              H5Dread(dataset, H5T_NATIVE_UINT8, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes) >= 0;
    ok &= H5Dclose(dataset) >= 0;
    return ok;
}
