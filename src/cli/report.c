/* Reads the measurements, and hands over to the Python package in python/talus/report. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/json.h"
#include "case/2d/map.h"
#include "cli/arguments.h"
#include "cli/companion.h"
#include "study/compare.h"
#include "study/observation.h"
#include "study/outline.h"
#include "study/stored.h"

static TalusStatus append_table(json_t *list, const char *path, ObservationKind kind,
                                TalusError *error)
{
    Table *table = NULL;
    TRY(table_read(path, &table, error));
    Observation o = {0};
    TalusStatus status = observation_from_table(table, kind, &o, error);
    if (status == TALUS_OK)
        status = json_push(list,
                           json_pack("{so so so}", "path", json_text(path, strlen(path)), "at",
                                     json_numbers(o.curve.x, o.curve.count), "values",
                                     json_numbers(o.curve.y, o.curve.count)),
                           error);
    observation_release(&o);
    table_free(table);
    return status;
}

static TalusStatus add_tables(const Call *call, const char *option, ObservationKind kind,
                              json_t *measured, TalusError *error)
{
    json_t *list = json_array();
    TRY(json_store(measured, option, list, error));
    for (int i = 0; call_option(call, option, i); i++)
        TRY(append_table(list, call_option(call, option, i), kind, error));
    return TALUS_OK;
}

/* Each stretch of cells that are mostly observed, as its row, its first column and its end. */
static TalusStatus append_spans(json_t *spans, Box rows, const double *shares, TalusError *error)
{
    for (json_int_t row = rows.y; row < rows.y + rows.rows; row++, shares += rows.columns)
        for (json_int_t end = 0; end < rows.columns; end++) {
            const json_int_t first = end;
            while (end < rows.columns && shares[end] > 0.5)
                end++;
            if (end > first)
                TRY(json_push(spans, json_pack("[III]", row, first, end), error));
        }
    return TALUS_OK;
}

static TalusStatus lay_outline(const Stored *r, const char *path, json_t *spans, TalusError *error)
{
    const Lattice l = r->lattice;
    double *shares = calloc(MAP_TILE * (size_t)l.columns, sizeof *shares);
    if (!shares)
        return error_memory(error);
    Outline outline;
    TalusStatus status = outline_open(&outline, path, l, r->front_thickness, &(Doubts){0}, error);
    for (int64_t j = 0; status == TALUS_OK && j < l.rows; j += MAP_TILE) {
        const Box rows = {0, j, l.columns, l.rows - j < MAP_TILE ? l.rows - j : MAP_TILE};
        const Raster raster = outline_raster(&outline);
        status = raster.read(raster.context, rows, shares, error);
        if (status == TALUS_OK)
            status = append_spans(spans, rows, shares, error);
    }
    outline_close(&outline);
    free(shares);
    return status;
}

static TalusStatus append_agreement(json_t *list, const Stored *r, const char *path,
                                    TalusError *error)
{
    Comparison c;
    TRY(compare_files(r->reader.path, path, INFINITY, &c, error));
    const FootprintMisfit *f = &c.footprint;
    json_t *spans = json_array();
    json_t *agreement =
        json_pack("{so so s[fff] so so}", "path", json_text(path, strlen(path)), "overlap",
                  json_number_or_null(f->overlap), "areas", f->hit, f->miss, f->false_alarm,
                  "warnings", json_lines(c.doubts.text), "spans", spans);
    TRY(json_push(list, agreement, error));
    return lay_outline(r, path, spans, error);
}

/* Passes over what is no map's result, which the report refuses in its own words. */
static TalusStatus add_agreements(const Call *call, json_t *measured, TalusError *error)
{
    const char *path = call_option(call, "--outline", 0);
    json_t *list = json_array();
    TRY(json_store(measured, "--outline", list, error));
    for (int i = 0; path && call_operand(call, i); i++) {
        Stored r;
        if (stored_open(&r, call_operand(call, i), error) != TALUS_OK)
            continue;
        const TalusStatus status =
            r.reader.rows ? append_agreement(list, &r, path, error) : TALUS_OK;
        stored_close(&r);
        TRY(status);
    }
    return TALUS_OK;
}

/* A file without a name, unlike a pipe, holds any amount and needs no writer left behind. */
static TalusStatus make_standard_input(const json_t *measured, TalusError *error)
{
    FILE *file = tmpfile();
    const bool made = file && json_dumpf(measured, file, 0) == 0 && fflush(file) == 0 &&
                      lseek(fileno(file), 0, SEEK_SET) == 0 &&
                      dup2(fileno(file), STDIN_FILENO) >= 0;
    const int cause = errno;
    if (file && fileno(file) != STDIN_FILENO)
        (void)fclose(file);
    return made ? TALUS_OK
                : error_failure(error, "cannot write a temporary file: %s; make room in /tmp",
                                strerror(cause));
}

static TalusStatus pass_measurements(const Call *call, json_t *measured, TalusError *error)
{
    double runout = NAN;
    TRY(call_number(call, "--runout", &runout, error));
    TRY(json_store(measured, "--runout", json_number_or_null(runout), error));
    TRY(add_tables(call, "--front", OBSERVED_FRONT, measured, error));
    TRY(add_tables(call, "--deposit", OBSERVED_DEPOSIT, measured, error));
    TRY(add_agreements(call, measured, error));
    return make_standard_input(measured, error);
}

TalusStatus command_report(Call *call, TalusError *error)
{
    json_t *measured = json_object();
    const TalusStatus status = pass_measurements(call, measured, error);
    json_decref(measured);
    TRY(status);
    return companion_python(call, "talus.report", "h5py matplotlib yaml",
                            "install python3-h5py, python3-matplotlib and python3-yaml", error);
}
