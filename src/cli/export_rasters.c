#include "cli/export_rasters.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/companion.h"
#include "base/error.h"
#include "base/json.h"
#include "case/2d/map.h"
#include "case/2d/map_writer.h"
#include "cli/companion.h"
#include "cli/info.h"
#include "cli/progress.h"
#include "output/variables.h"

typedef struct {
    const char *file, *variable, *description;
} Layout;

static const Layout RASTERS[] = {
    {"peak_h", "peak_h", "largest thickness"},
    {"peak_speed", "peak_speed", "largest speed along the ground"},
    {"peak_impact_pressure", "peak_impact_pressure",
     "density times the square of the largest speed"},
    {"arrival_time", "arrival_time", "time at which the flow arrives"},
    {"deposit", "h", "thickness in the last frame"},
};
enum { RASTER_COUNT = sizeof RASTERS / sizeof *RASTERS };

static json_t *stored_text(hid_t object, const char *name)
{
    char *text = h5_get_text(object, name);
    json_t *copy = text ? json_text(text, strlen(text)) : json_string("");
    free(text);
    return copy;
}

static TalusStatus start_map(const Reader *r, int file, MapWriter *out, TalusError *error)
{
    Lattice l = {.columns = r->columns, .rows = r->rows};
    if (!h5_get(r->file, "dx", H5T_NATIVE_DOUBLE, &l.dx))
        return error_input(error, "%s is damaged: cannot read its dx; run the case again", r->path);
    TRY(reader_read(r, "x", (Block){0, 1, 0, 1}, &l.x0, error));
    TRY(reader_read(r, "y", (Block){0, 1, 0, 1}, &l.y0, error));
    l.x0 -= l.dx / 2, l.y0 -= l.dx / 2;
    char *wkt = NULL;
    if (reader_has(r, "crs")) {
        const hid_t crs = H5Dopen2(r->file, "crs", H5P_DEFAULT);
        wkt = h5_get_text(crs, "crs_wkt");
        (void)H5Dclose(crs);
        if (!wkt)
            return error_input(error, "%s is damaged: cannot read its crs; run the case again",
                               r->path);
    }
    l.crs = wkt ? wkt : "";
    const TalusStatus status = map_writer_start(out, file, l, 0, 1, error);
    free(wkt);
    return status;
}

/* `values` has room for two bands of rows. */
static TalusStatus add_raster(const Stored *result, const Layout *raster, int64_t frame,
                              double *values, MapWriter *out, TalusError *error)
{
    const Reader *r = &result->reader;
    const Variable *v = variable_named(raster->variable);
    double *bed = values + MAP_TILE * r->columns;
    for (int64_t row = 0; row < r->rows; row += MAP_TILE) {
        const Box box = {0, row, r->columns, r->rows - row < MAP_TILE ? r->rows - row : MAP_TILE};
        TRY(reader_read_box(r, "bed", 0, box, bed, error));
        TRY(reader_read_box(r, v->name, v->rows == AXIS_TIME ? frame : 0, box, values, error));
        for (int64_t k = 0; k < box.columns * box.rows; k++)
            values[k] = isnan(bed[k]) ? NAN : values[k];
        TRY(map_writer_add_rows(out, values, box.rows, error));
    }
    TRY(map_writer_end_field(out, raster->file, "raster", error));
    const char *measured = strcmp(v->units, "m") != 0 ? ""
                           : result->follows          ? ", normal to the bed"
                           : result->local && result->slope != 0
                               ? ", normal to the plane of terrain.slope"
                               : ", vertical";
    json_t *field = json_object_get(json_object_get(out->header, "fields"), raster->file);
    return json_object_update_new(field, json_pack("{ss ss+}", "units", v->units, "description",
                                                   raster->description, measured)) == 0
               ? TALUS_OK
               : error_memory(error);
}

static TalusStatus hand_over(const Stored *result, int file, double *values, MapWriter *out,
                             TalusError *error)
{
    const Reader *r = &result->reader;
    int64_t frame = 0;
    double time = 0;
    TRY(reader_find_frame(r, INFINITY, &frame, &time, error));
    TRY(start_map(r, file, out, error));
    for (const Layout *raster = RASTERS; raster < RASTERS + RASTER_COUNT; raster++)
        TRY(add_raster(result, raster, frame, values, out, error));
    json_t *more =
        json_pack("{s{so so ss so} s{ss sf}}", "stamp", "TALUS_CASE", stored_text(r->file, "case"),
                  "TALUS_VERSION", stored_text(r->file, "talus_version"), "TALUS_STATUS",
                  r->summary.status, "TALUS_TIME", json_sprintf("%.9g s", time), "outline", "of",
                  "peak_h", "above", result->front_thickness);
    if (json_object_update_new(out->header, more) != 0)
        return error_memory(error);
    info_warn_if_unfinished(r);
    progress_warn(r->summary.warnings);
    if (strcmp(r->summary.status, "end_time") == 0 && !strstr(r->summary.warnings, "time.end"))
        (void)fprintf(
            stderr,
            "talus: warning: the flow had not come to rest at t = %g s, so the deposit and "
            "the outline may not be final; raise time.end\n",
            time);
    return map_writer_finish(out, error);
}

TalusStatus export_rasters(const Call *call, const Stored *result, TalusError *error)
{
    MapWriter out = {0};
    int file = -1;
    double *values = calloc(2 * (size_t)MAP_TILE * (size_t)result->reader.columns, sizeof *values);
    TalusStatus status = values ? companion_scratch("", &file, error) : error_memory(error);
    if (status == TALUS_OK)
        status = hand_over(result, file, values, &out, error);
    if (status == TALUS_OK && dup2(file, STDIN_FILENO) < 0)
        status = error_failure(error, "cannot hand the result over: %s", strerror(errno));
    if (file >= 0)
        (void)close(file);
    json_decref(out.header);
    free(values);
    TRY(status);
    return companion_program(
        call, "profile",
        "--rasters needs GDAL 3.3 or later: export where Talus has it, or open "
        "the result itself in a GIS",
        error);
}
