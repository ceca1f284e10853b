#include "output/reader.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/text.h"
#include "output/draft.h"
#include "output/summary.h"
#include "output/variables.h"

static TalusStatus damaged(const Reader *r, const char *part, TalusError *error)
{
    return error_input(error, "%s is damaged: cannot read its %s; run the case again", r->path,
                       part);
}

TalusStatus reader_length(const Reader *r, const char *name, int64_t *length, TalusError *error)
{
    Block extent;
    const hid_t dataset = H5Dopen2(r->file, name, H5P_DEFAULT);
    bool ok = h5_extent(dataset, &extent);
    ok &= H5Dclose(dataset) >= 0;
    *length = extent.rows * extent.columns;
    return ok ? TALUS_OK : damaged(r, name, error);
}

static TalusStatus check_version(const Reader *r, int newest, TalusError *error)
{
    if (r->version > newest)
        return error_input(error,
                           "%s has format version %d, and Talus " TALUS_VERSION
                           " reads up to %d; use a newer Talus",
                           r->path, r->version, newest);
    return TALUS_OK;
}

static TalusStatus read_header(Reader *r, TalusError *error)
{
    if (!h5_get(r->file, "format_version", H5T_NATIVE_INT, &r->version) || r->version < 1)
        return error_input(error, "%s is not a result of `talus run`: it has no format_version",
                           r->path);
    if (H5Aexists(r->file, "definition") > 0)
        return error_input(error, "%s is a sweep, not a run; `talus report` shows it", r->path);
    TRY(check_version(r, RESULT_FORMAT_VERSION, error));
    if (!summary_load(&r->summary, r->version, r->file))
        return damaged(r, "summary", error);
    TRY(reader_length(r, "time", &r->frames, error));
    TRY(reader_length(r, "series_time", &r->samples, error));
    TRY(reader_length(r, "x", &r->columns, error));
    if (reader_has(r, "y"))
        TRY(reader_length(r, "y", &r->rows, error));
    r->cells = r->rows > 0 ? r->rows * r->columns : r->columns;
    if (reader_has(r, "gauge"))
        TRY(reader_length(r, "gauge", &r->gauges, error));
    return TALUS_OK;
}

static TalusStatus cannot_read(const char *path, TalusError *error)
{
    const int cause = errno;
    char *checkpoint = text_format("%s.checkpoint", path);
    const bool unfinished = cause == ENOENT && checkpoint && access(checkpoint, R_OK) == 0;
    free(checkpoint);
    if (unfinished)
        return error_input(error,
                           "%s is still being written, or its run was killed; read %s.checkpoint, "
                           "or finish the run with --resume",
                           path, path);
    return error_input(error, "cannot read %s: %s", path, strerror(cause));
}

static TalusStatus read_sweep_header(Reader *r, TalusError *error)
{
    if (!h5_get(r->file, "format_version", H5T_NATIVE_INT, &r->version) ||
        H5Aexists(r->file, "definition") <= 0)
        return error_input(error, "%s is not a result of `talus sweep`", r->path);
    TRY(check_version(r, SWEEP_FILE_VERSION, error));
    TRY(reader_length(r, "x", &r->columns, error));
    return reader_has(r, "y") ? reader_length(r, "y", &r->rows, error) : TALUS_OK;
}

static TalusStatus open_file(Reader *r, const char *path, bool sweep, TalusError *error)
{
    *r = (Reader){.path = path};
    if (access(path, R_OK) != 0)
        return cannot_read(path, error);
    r->file = h5_open_file(path);
    if (r->file < 0 && !draft_is_hdf5(path))
        return error_input(error, "%s is not an HDF5 file; give the result that `talus run` wrote",
                           path);
    if (r->file < 0)
        return error_input(error, "cannot open %s: it is cut short, damaged or being written",
                           path);
    const TalusStatus status = (sweep ? read_sweep_header : read_header)(r, error);
    if (status != TALUS_OK)
        reader_close(r);
    return status;
}

TalusStatus reader_open(Reader *r, const char *path, TalusError *error)
{
    return open_file(r, path, false, error);
}

TalusStatus reader_open_sweep(Reader *r, const char *path, TalusError *error)
{
    return open_file(r, path, true, error);
}

void reader_close(Reader *r)
{
    (void)H5Fclose(r->file);
    r->file = H5I_INVALID_HID;
}

bool reader_has(const Reader *r, const char *name)
{
    return H5Lexists(r->file, name, H5P_DEFAULT) > 0;
}

TalusStatus reader_read(const Reader *r, const char *name, Block block, double *values,
                        TalusError *error)
{
    const hid_t dataset = H5Dopen2(r->file, name, H5P_DEFAULT);
    bool ok = h5_read(dataset, block, values);
    ok &= H5Dclose(dataset) >= 0;
    return ok ? TALUS_OK : damaged(r, name, error);
}

TalusStatus reader_read_box(const Reader *r, const char *name, int64_t frame, Box box,
                            double *values, TalusError *error)
{
    const hid_t dataset = H5Dopen2(r->file, name, H5P_DEFAULT);
    bool ok = h5_read_box(dataset, frame, box, values);
    ok &= H5Dclose(dataset) >= 0;
    return ok ? TALUS_OK : damaged(r, name, error);
}

static TalusStatus read_time(const Reader *r, int64_t frame, double *time, TalusError *error)
{
    return reader_read(r, "time", (Block){frame, 1, 0, 1}, time, error);
}

TalusStatus reader_find_frame(const Reader *r, double time, int64_t *frame, double *frame_time,
                              TalusError *error)
{
    if (r->frames == 0)
        return error_input(error, "%s has no frames: %s", r->path, r->summary.message);
    int64_t before = 0, after = r->frames - 1;
    double early = 0, late = 0;
    TRY(read_time(r, before, &early, error));
    TRY(read_time(r, after, &late, error));
    time = isinf(time) ? late : time;
    /* The margin admits the final time as the summary prints it, to six digits. */
    if (time < early || (time > late * (1 + 1e-5) && strcmp(r->summary.status, "at_rest") != 0))
        return error_input(error, "%s has no frame at %g s; give a time from %g to %g", r->path,
                           time, early, late);
    while (after - before > 1) {
        const int64_t middle = before + (after - before) / 2;
        double t = 0;
        TRY(read_time(r, middle, &t, error));
        *(t <= time ? &before : &after) = middle;
        *(t <= time ? &early : &late) = t;
    }
    const bool earlier = time - early <= late - time;
    *frame = earlier ? before : after;
    *frame_time = earlier ? early : late;
    return TALUS_OK;
}
