#include "output/layout.h"

#include <hdf5_hl.h>

enum { CHUNK_VALUES = 1 << 15 };

static int64_t column_count(const Case *c, const Variable *v)
{
    if (v->columns == AXIS_GAUGE)
        return c->output.gauges.count;
    return v->columns == NO_AXIS ? 0 : c->mesh.cells + (v->columns == AXIS_X_FACE);
}

/* A chunk holds whole frames, so that each rank's part of one is a single run of bytes. Small
 * frames share a chunk, since HDF5 keeps the index of chunks in memory. */
int64_t layout_chunk_rows(const Case *c, Axis rows)
{
    if (rows != AXIS_TIME)
        return rows == AXIS_SERIES ? SERIES_BLOCK : 0;
    const int64_t frames = CHUNK_VALUES / c->mesh.cells + 1;
    return frames < SERIES_BLOCK ? frames : SERIES_BLOCK;
}

static bool is_present(const Case *c, const Variable *v)
{
    return v->columns != AXIS_GAUGE || c->output.gauges.count > 0;
}

int64_t layout_bytes(const Case *c, Axis rows)
{
    int64_t bytes = 0;
    for (const Variable *v = result_variables; v < result_variables + RESULT_VARIABLE_COUNT; v++)
        if (v->rows == rows && is_present(c, v))
            bytes += h5_chunk_bytes(rows == NO_AXIS ? 1 : layout_chunk_rows(c, rows),
                                    column_count(c, v));
    return bytes;
}

bool layout_create_file(Layout *layout, MPI_Comm comm, const char *path)
{
    bool ok = h5_silence();
    layout->transfer = H5Pcreate(H5P_DATASET_XFER);
    ok &= H5Pset_dxpl_mpio(layout->transfer, H5FD_MPIO_COLLECTIVE) >= 0;

    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    ok &= H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL) >= 0;
    ok &= H5Pset_coll_metadata_write(access, true) >= 0;
    layout->file = h5_create_file(path, access);
    ok &= H5Pclose(access) >= 0;
    return ok && layout->file >= 0;
}

static bool define_variable(Layout *layout, const Case *c, int index)
{
    const Variable *v = &result_variables[index];
    const hid_t dataset =
        h5_create(layout->file, v->name, layout_chunk_rows(c, v->rows), column_count(c, v));
    layout->datasets[index] = dataset;
    bool ok = h5_put_text(dataset, "units", v->units);
    ok &= h5_put_text(dataset, "long_name", v->long_name);
    if (index < variable_of_axis(AXIS_COUNT))
        return H5DSset_scale(dataset, v->name) >= 0 && ok;
    if (v->rows != NO_AXIS)
        ok &= H5DSattach_scale(dataset, layout->datasets[variable_of_axis(v->rows)], 0) >= 0;
    if (v->columns != NO_AXIS)
        ok &= H5DSattach_scale(dataset, layout->datasets[variable_of_axis(v->columns)],
                               v->rows != NO_AXIS) >= 0;
    return ok;
}

bool layout_define(Layout *layout, const Case *c, const char *case_yaml)
{
    const int version = RESULT_FORMAT_VERSION;
    bool ok = h5_put(layout->file, "format_version", H5T_NATIVE_INT, &version);
    ok &= h5_put_text(layout->file, "talus_version", TALUS_VERSION);
    ok &= h5_put_text(layout->file, "title", c->name);
    ok &= h5_put_text(layout->file, "case", case_yaml);
    for (int i = 0; i < RESULT_VARIABLE_COUNT; i++)
        if (is_present(c, &result_variables[i]))
            ok &= define_variable(layout, c, i);
    return ok;
}

/* H5Fflush would also cut off the space that is reserved. */
bool layout_sync(const Layout *layout)
{
    void *handle = NULL;
    return H5Fget_vfd_handle(layout->file, H5P_DEFAULT, &handle) >= 0 &&
           MPI_File_sync(*(MPI_File *)handle) == MPI_SUCCESS;
}

bool layout_close(Layout *layout)
{
    bool ok = true;
    for (int i = 0; i < RESULT_VARIABLE_COUNT; i++)
        ok &= layout->datasets[i] <= 0 || H5Dclose(layout->datasets[i]) >= 0;
    ok &= layout->transfer <= 0 || H5Pclose(layout->transfer) >= 0;
    ok &= layout->file <= 0 || H5Fclose(layout->file) >= 0;
    *layout = (Layout){0};
    return ok;
}
