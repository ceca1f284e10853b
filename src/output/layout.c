#include "output/layout.h"

#include <hdf5_hl.h>

#include "output/chunks.h"
#include "output/placement.h"
#include "solver/2d/site.h"

enum { CHUNK_VALUES = 1 << 15 };

int64_t layout_columns(const Case *c, const Variable *v)
{
    if (v->columns == AXIS_GAUGE)
        return c->output.gauges.count;
    if (c->map && variable_is_field(v))
        return v->columns == AXIS_Y ? c->map->rows : c->map->columns;
    return v->columns == NO_AXIS ? 0 : c->mesh.cells + (v->columns == AXIS_X_FACE);
}

/* A chunk holds whole frames, so that each rank's part of one is a single run of bytes. Small
 * frames share a chunk, since HDF5 keeps the index of chunks in memory. */
int64_t layout_chunk_rows(const Case *c, Axis rows)
{
    if (rows != AXIS_TIME)
        return rows == AXIS_SERIES ? SERIES_BLOCK : 0;
    const int64_t frames = c->map ? SERIES_BLOCK : CHUNK_VALUES / c->mesh.cells + 1;
    return frames < SERIES_BLOCK ? frames : SERIES_BLOCK;
}

bool layout_has(const Case *c, const Variable *v)
{
    const bool among[] = {[IN_ALL] = true,
                          [IN_PROFILES] = !c->map,
                          [IN_CUT_PROFILES] = case_has_map_line(c),
                          [IN_MAPS] = c->map != NULL,
                          [IN_ERODIBLE] = c->covered[COVER_ERODIBLE],
                          [IN_MARKED_MAPS] = site_is_marked(c),
                          [IN_PROFILES_OR_WITH_Q] =
                              !c->map || c->model.pressure == PRESSURE_NONHYDROSTATIC};
    return among[v->among] && (v->columns != AXIS_GAUGE || c->output.gauges.count > 0);
}

static int64_t chunk_bytes(const Case *c, const Variable *v)
{
    const int64_t rows = v->rows == NO_AXIS ? 1 : layout_chunk_rows(c, v->rows);
    const int64_t columns = v->columns == NO_AXIS ? 1 : h5_chunk_columns(layout_columns(c, v));
    return rows * columns * (int64_t)sizeof(double);
}

int64_t layout_bytes(const Layout *layout, const Case *c, Axis rows)
{
    int64_t bytes = 0;
    for (const Variable *v = result_variables; v < result_variables + RESULT_VARIABLE_COUNT; v++)
        if (v->rows == rows && layout_has(c, v) && !variable_is_tiled(v, c))
            bytes += h5_chunks_across(layout_columns(c, v)) *
                     shared_cost(&layout->shared, chunk_bytes(c, v));
    return bytes;
}

bool layout_open_file(Layout *layout, MPI_Comm comm, const Case *c, const char *path, bool create)
{
    return shared_open(&layout->shared, comm, path,
                       c->map ? 0 : chunk_bytes(c, variable_named("h")), create);
}

static bool attach(const Layout *layout, hid_t dataset, Axis axis, unsigned *dimension)
{
    return axis == NO_AXIS ||
           H5DSattach_scale(dataset, layout->datasets[variable_of_axis(axis)], (*dimension)++) >= 0;
}

static bool define_variable(Layout *layout, const Case *c, int index)
{
    const Variable *v = &result_variables[index];
    const bool tiled = variable_is_tiled(v, c);
    const hid_t file = layout->shared.file;
    const hid_t dataset = tiled
                              ? chunks_create(file, v->name, c->map, v->rows == AXIS_TIME,
                                              solver_background(v->field))
                              : shared_create(&layout->shared, file, v->name,
                                              layout_chunk_rows(c, v->rows), layout_columns(c, v));
    layout->datasets[index] = dataset;
    bool ok = h5_put_text(dataset, "units", c->map && v->map_units ? v->map_units : v->units);
    ok &= h5_put_text(dataset, "long_name", v->long_name);
    if (c->map && variable_is_field(v))
        ok &= placement_describe(dataset, c, v);
    if (variable_is_scale(v))
        return H5DSset_scale(dataset, v->name) >= 0 && ok;
    unsigned dimension = 0;
    ok &= attach(layout, dataset, v->rows, &dimension);
    ok &= attach(layout, dataset, tiled ? AXIS_Y : NO_AXIS, &dimension);
    return attach(layout, dataset, tiled ? AXIS_X : v->columns, &dimension) && ok;
}

bool layout_define(Layout *layout, const Case *c, const char *case_yaml, bool create)
{
    if (!layout->shared.held)
        return true;
    const hid_t file = layout->shared.file;
    bool ok = h5_put(file, "format_version", H5T_NATIVE_INT, &(int){RESULT_FORMAT_VERSION});
    ok &= h5_put_text(file, "talus_version", TALUS_VERSION);
    ok &= h5_put_text(file, "title", c->name);
    ok &= h5_put_text(file, "case", case_yaml);
    for (int i = 0; i < RESULT_VARIABLE_COUNT; i++) {
        if (!layout_has(c, &result_variables[i]))
            continue;
        if (create)
            ok &= define_variable(layout, c, i);
        else
            layout->datasets[i] = H5Dopen2(file, result_variables[i].name, H5P_DEFAULT);
        ok &= layout->datasets[i] > 0;
    }
    return (!c->map || !create || placement_store(file, c)) && ok;
}

bool layout_close(Layout *layout)
{
    bool ok = true;
    for (int i = 0; i < RESULT_VARIABLE_COUNT; i++)
        ok &= layout->datasets[i] <= 0 || H5Dclose(layout->datasets[i]) >= 0;
    ok &= shared_close(&layout->shared);
    *layout = (Layout){0};
    return ok;
}
