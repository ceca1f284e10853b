/* The public functions that read a run's fields. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "case/2d/map.h"
#include "run/state.h"

static TalusStatus find_field(const TalusRun *run, const char *name, const Variable **found,
                              TalusError *error)
{
    const Variable *v = *found = variable_named(name);
    if (!v || !variable_is_field(v) || !layout_has(run->c, v))
        return error_input(error, "there is no field '%s'; name one %s, such as h", name,
                           run->c->map ? "over y and x" : "along x or x_face");
    return TALUS_OK;
}

TalusStatus talus_run_read(const TalusRun *run, const char *name, TalusSpan *span, double *values,
                           TalusError *error)
{
    const Variable *v = NULL;
    if (run->c->map)
        return error_input(
            error, "the run is of a map, whose fields have no spans; use talus_run_read_box");
    TRY(find_field(run, name, &v, error));
    const Box part = solver_part(run->solver, v->field, 0);
    *span = (TalusSpan){part.x, part.columns, layout_columns(run->c, v)};
    if (values)
        solver_read_part(run->solver, v->field, 0, values);
    return TALUS_OK;
}

TalusStatus talus_run_extent(const TalusRun *run, const char *name, TalusBox *whole,
                             TalusError *error)
{
    const Variable *v = NULL;
    TRY(find_field(run, name, &v, error));
    *whole = (Box){0, 0, layout_columns(run->c, v),
                   variable_is_tiled(v, run->c) ? run->c->map->rows : 1};
    return TALUS_OK;
}

static TalusStatus copy_own(const Solver *solver, Field field, Box box, double *values,
                            TalusError *error)
{
    double *own = NULL; /* all of a field's parts are of one size */
    for (int64_t k = 0; k < solver_parts(solver, field); k++) {
        const Box part = solver_part(solver, field, k), both = box_overlap(part, box);
        if (both.columns == 0 || both.rows == 0)
            continue;
        if (!own && !(own = malloc((size_t)(part.columns * part.rows) * sizeof *own)))
            return error_memory(error);
        solver_read_part(solver, field, k, own);
        for (int64_t j = both.y; j < both.y + both.rows; j++)
            memcpy(values + (j - box.y) * box.columns + both.x - box.x,
                   own + (j - part.y) * part.columns + both.x - part.x,
                   (size_t)both.columns * sizeof *own);
    }
    free(own);
    return TALUS_OK;
}

static void flip_bits(double *values, int64_t count, double pattern)
{
    uint64_t flipped = 0, bits = 0;
    memcpy(&flipped, &pattern, sizeof flipped);
    for (int64_t k = 0; k < count; k++) {
        memcpy(&bits, &values[k], sizeof bits);
        bits ^= flipped;
        memcpy(&values[k], &bits, sizeof bits);
    }
}

/* At most one rank has anything but the background in a cell, so the bits that differ from it can
 * be merged exactly. */
TalusStatus talus_run_read_box(const TalusRun *run, const char *name, TalusBox box, double *values,
                               TalusError *error)
{
    Box whole;
    TRY(talus_run_extent(run, name, &whole, error));
    if (box.x < 0 || box.y < 0 || box.columns < 0 || box.rows < 0 ||
        box.columns > whole.columns - box.x || box.rows > whole.rows - box.y)
        return error_input(error, "the box is not within the %lld columns and %lld rows of %s",
                           (long long)whole.columns, (long long)whole.rows, name);
    const int64_t count = box.columns * box.rows;
    if (count > INT_MAX)
        return error_input(error, "the box has over %d cells; read it in parts", INT_MAX);
    const Field field = variable_named(name)->field;
    const double background = solver_background(field);
    for (int64_t k = 0; k < count; k++)
        values[k] = background;
    TRY(error_agree(run->comm, copy_own(run->solver, field, box, values, error), error));
    flip_bits(values, count, background);
    TRY(error_from_mpi(
        MPI_Allreduce(MPI_IN_PLACE, (void *)values, (int)count, MPI_UINT64_T, MPI_BOR, run->comm),
        error));
    flip_bits(values, count, background);
    return TALUS_OK;
}
