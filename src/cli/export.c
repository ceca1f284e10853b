#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/json.h"
#include "base/number.h"
#include "cli/arguments.h"
#include "cli/export_rasters.h"
#include "cli/info.h"
#include "cli/progress.h"
#include "output/variables.h"
#include "study/stored.h"

enum { ROWS_AT_ONCE = 4096 };

typedef struct {
    const Variable *variable;
    int64_t index;       /* of the frame, or of the gauge */
    const double *whole; /* all its rows, if they are not as the file has them */
    char heading[48];
    double values[ROWS_AT_ONCE + 1];
} Column;

typedef struct {
    Stored *result;
    const Reader *reader;
    double *converted; /* with --world, room for a front or a thickness in each row */
    int64_t rows;
    int count;
    Column *columns;
} Table;

static Column *add_column(Table *t, const Variable *v, int64_t index)
{
    Column *column = &t->columns[t->count++];
    column->variable = v;
    column->index = index;
    (void)snprintf(column->heading, sizeof column->heading, "%s", v->name);
    return column;
}

static TalusStatus choose_series(Table *t, TalusError *error)
{
    t->rows = t->reader->samples;
    for (const Variable *v = result_variables; v < result_variables + RESULT_VARIABLE_COUNT; v++) {
        if (!reader_has(t->reader, v->name))
            continue;
        if (v->rows == AXIS_SERIES && v->columns == NO_AXIS)
            add_column(t, v, 0)->whole = v == variable_named("front") ? t->converted : NULL;
        if (v->rows == AXIS_SERIES && v->columns == AXIS_GAUGE)
            for (int64_t k = 0; k < t->reader->gauges; k++) {
                Column *column = add_column(t, v, k);
                (void)snprintf(column->heading, sizeof column->heading, "%s_%d", v->name, (int)k);
            }
    }
    return t->converted ? stored_read_fronts(t->result, true, t->converted, error) : TALUS_OK;
}

static TalusStatus choose_world(Table *t, double time, TalusError *error)
{
    TRY(stored_read_layer(t->result, time, true, &time, error));
    add_column(t, variable_named("x"), 0)->whole = t->result->layer.x;
    Column *bed = add_column(t, variable_named("bed"), 0);
    bed->variable = variable_named("bed_world_z");
    add_column(t, variable_named("h"), 0)->whole = t->converted;
    return layer_thickness(&t->result->layer, t->converted, error);
}

static TalusStatus choose_frame(const Call *call, Table *t, TalusError *error)
{
    double wanted = INFINITY, time = 0;
    int64_t frame = 0;
    TRY(call_number(call, "--time", &wanted, error));
    TRY(reader_find_frame(t->reader, wanted, &frame, &time, error));
    if (fabs(time - wanted) > 1e-5 * wanted)
        (void)fprintf(stderr, "talus: the frame nearest to %g s is at %g s\n", wanted, time);
    t->rows = t->reader->cells;
    if (t->converted)
        return choose_world(t, wanted, error);
    static const char *const names[] = {"x", "bed", "h", "u", "w", "q"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const Variable *v = variable_named(names[i]);
        add_column(t, v, v->rows == AXIS_TIME ? frame : 0);
    }
    return TALUS_OK;
}

/* x is in the terrain's frame, as the runout is. An older file lacks some of the columns. */
static void choose_peaks(Table *t, bool horizontal)
{
    static const char *const names[] = {"peak_h",        "peak_speed",   "peak_impact_pressure",
                                        "peak_pressure", "arrival_time", "map_x",
                                        "map_y"};
    t->rows = t->reader->cells;
    add_column(t, variable_named("x"), 0)->variable =
        variable_named(horizontal ? "bed_world_x" : "x");
    add_column(t, variable_named("bed"), 0)->variable =
        variable_named(horizontal ? "bed_world_z" : "bed");
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (reader_has(t->reader, names[i]))
            add_column(t, variable_named(names[i]), 0);
    info_warn_of_age(t->reader);
    info_warn_if_unfinished(t->reader);
    progress_warn(t->reader->summary.warnings);
}

static TalusStatus read_rows(const Table *t, int64_t first, int64_t rows, TalusError *error)
{
    for (Column *c = t->columns; c < t->columns + t->count; c++) {
        if (c->whole) {
            memcpy(c->values, c->whole + first, (size_t)rows * sizeof *c->values);
            continue;
        }
        const bool on_faces = c->variable->columns == AXIS_X_FACE;
        const Block block = c->variable->rows == AXIS_SERIES
                                ? (Block){first, rows, c->index, 1}
                                : (Block){c->index, 1, first, rows + on_faces};
        TRY(reader_read(t->reader, c->variable->name, block, c->values, error));
        for (int64_t i = 0; on_faces && i < rows; i++)
            c->values[i] = (c->values[i] + c->values[i + 1]) / 2;
    }
    return TALUS_OK;
}

static void print_rows(const Table *t, int64_t rows)
{
    for (int64_t i = 0; i < rows; i++)
        for (int k = 0; k < t->count; k++) {
            const double value = t->columns[k].values[i];
            if (isfinite(value))
                printf("%s", number_format(value).text);
            else
                printf("%g", isnan(value) ? NAN : value);
            putchar(k + 1 < t->count ? ',' : '\n');
        }
}

static TalusStatus append_rows(const Table *t, int64_t rows, json_t *reply, TalusError *error)
{
    for (const Column *c = t->columns; c < t->columns + t->count; c++) {
        json_t *array = json_object_get(reply, c->heading);
        if (!array && json_object_set_new(reply, c->heading, array = json_array()) != 0)
            return error_failure(error, "out of memory for the JSON");
        for (int64_t i = 0; i < rows; i++)
            if (json_array_append_new(array, json_number_or_null(c->values[i])) != 0)
                return error_failure(error, "out of memory for the JSON; export CSV instead");
    }
    return TALUS_OK;
}

static TalusStatus choose_columns(Call *call, Table *t, TalusError *error)
{
    if (call_option(call, "--peaks", 0)) {
        choose_peaks(t, t->result->world || call_option(call, "--world", 0));
        return TALUS_OK;
    }
    const bool series = call_option(call, "--series", 0);
    if (call_option(call, "--world", 0)) {
        t->converted =
            calloc((size_t)(series ? t->reader->samples : t->reader->cells) + 1, sizeof(double));
        if (!t->converted)
            return error_memory(error);
    }
    TRY(series ? choose_series(t, error) : choose_frame(call, t, error));
    if (!t->converted && t->result->world && t->result->local && t->result->slope != 0)
        (void)fprintf(stderr,
                      "talus: x is along the plane of %.4g degrees; --world gives it horizontally, "
                      "as the terrain has it\n",
                      t->result->slope);
    return TALUS_OK;
}

static TalusStatus export_table(Call *call, Table *t, TalusError *error)
{
    TRY(choose_columns(call, t, error));
    if (call->json) {
        TRY(call_reply(call, json_object(), error));
        TRY(append_rows(t, 0, call->reply, error)); /* every column, even with no rows */
    }
    for (int k = 0; !call->json && k < t->count; k++)
        printf("%s%c", t->columns[k].heading, k + 1 < t->count ? ',' : '\n');
    for (int64_t first = 0; first < t->rows && !ferror(stdout); first += ROWS_AT_ONCE) {
        const int64_t rows = t->rows - first < ROWS_AT_ONCE ? t->rows - first : ROWS_AT_ONCE;
        TRY(read_rows(t, first, rows, error));
        if (call->json)
            TRY(append_rows(t, rows, call->reply, error));
        else
            print_rows(t, rows);
    }
    return TALUS_OK;
}

static TalusStatus check_options(const Call *call, TalusError *error)
{
    const char *folder = call_option(call, "--rasters", 0);
    if (folder && !*folder)
        return error_input(error, "--rasters needs a folder; give one such as maps");
    if (folder && (call_option(call, "--series", 0) || call_option(call, "--time", 0) ||
                   call_option(call, "--peaks", 0) || call_option(call, "--world", 0)))
        return error_input(error, "--rasters writes its own set of files; leave out --time, "
                                  "--series, --peaks and --world");
    if (!folder && call_option(call, "--outline", 0))
        return error_input(error,
                           "--outline adds to the files of --rasters; give --rasters DIR, or "
                           "use `talus compare` for the figures");
    if (!folder && call_option(call, "--force", 0))
        return error_input(error, "--force replaces the files of --rasters, and a table is only "
                                  "printed; leave it out");
    if (call_option(call, "--series", 0) && call_option(call, "--time", 0))
        return error_input(error, "--time picks a frame and --series has none; give one of them");
    if (call_option(call, "--peaks", 0) &&
        (call_option(call, "--series", 0) || call_option(call, "--time", 0)))
        return error_input(error, "--peaks are of the whole run; leave out --time and --series");
    return TALUS_OK;
}

static TalusStatus export_result(Call *call, Stored *result, TalusError *error)
{
    const Reader *r = &result->reader;
    if (r->rows > 0 && (!call_option(call, "--series", 0) || call_option(call, "--world", 0)))
        return error_input(error,
                           "%s is a map, and frames, --peaks and --world are tables of a profile; "
                           "give --rasters DIR or --series, or open the file in xarray or a GIS",
                           r->path);
    const size_t most =
        RESULT_VARIABLE_COUNT + sizeof(GaugeReading) / sizeof(double) * (size_t)r->gauges;
    Table table = {result, r, .columns = calloc(most, sizeof(Column))};
    const TalusStatus status =
        table.columns ? export_table(call, &table, error) : error_memory(error);
    free(table.columns);
    free(table.converted);
    return status;
}

TalusStatus command_export(Call *call, TalusError *error)
{
    TRY(check_options(call, error));
    if (call_option(call, "--rasters", 0))
        return export_rasters(call, call_operand(call, 0), error);
    Stored result;
    TRY(stored_open(&result, call_operand(call, 0), error));
    const TalusStatus status = export_result(call, &result, error);
    stored_close(&result);
    return status;
}
