#include "study/outline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/companion.h"
#include "base/error.h"
#include "base/json.h"
#include "base/text.h"

/* The companion begins its messages with this, and puts it before the options that they name. */
#define KEY "reference"

/* Polygons of the value 1 give the share that they cover. */
static TalusStatus submit(Outline *o, const char *program, const char *path, TalusError *error)
{
    const Lattice l = o->lattice;
    // clang-format off
    json_t *request = json_pack("{s{sf sf sf sf sf} ss* s{s{so ss si}}}",
                                "domain", "x_min", l.x0, "x_max", l.x0 + (double)l.columns * l.dx,
                                          "y_min", l.y0, "y_max", l.y0 + (double)l.rows * l.dx,
                                          "dx", l.dx,
                                "crs", *l.crs ? l.crs : NULL,
                                "fields", KEY, "file", json_text(path, strlen(path)),
                                               "kind", isnan(o->threshold) ? "height" : "thickness",
                                               "cover", 1);
    // clang-format on
    char *text = json_dumps(request, JSON_COMPACT);
    const TalusStatus status =
        text ? companion_ask(program, "--prepare", text, &o->map.file, error) : error_memory(error);
    free(text);
    json_decref(request);
    return status;
}

/* `compare` takes no options for a file, so a remedy that names one is replaced. */
static TalusError reworded(const char *said)
{
    TalusError line;
    if (strncmp(said, KEY ": ", strlen(KEY ": ")) == 0)
        said += strlen(KEY ": ");
    const char *remedy = strrchr(said, ';');
    if (remedy && (strstr(remedy, KEY ".") || strstr(remedy, "terrain.bed.")))
        error_format(&line,
                     "%.*s; save it from a GIS as one layer, in metres and in the coordinate "
                     "system of the run's terrain",
                     (int)(remedy - said), said);
    else
        error_format(&line, "%s", said);
    return line;
}

static TalusStatus ask(Outline *o, const char *path, TalusError *error)
{
    char program[PATH_MAX];
    if (!companion_locate("libexec", "profile", program))
        return error_input(error,
                           "%s is no result, and rasters and polygons are read by "
                           "libexec/talus/profile, which this Talus lacks; compare where Talus has "
                           "GDAL",
                           path);
    const TalusStatus status = submit(o, program, path, error);
    if (status != TALUS_OK)
        *error = reworded(error->message);
    return status;
}

static TalusStatus open_result(Outline *o, const char *path, Doubts *doubts, TalusError *error)
{
    Stored result;
    TRY(stored_open(&result, path, error));
    if (!(o->result = malloc(sizeof result))) {
        stored_close(&result);
        return error_memory(error);
    }
    *o->result = result;
    if (result.reader.rows == 0)
        return error_input(error, "%s is a profile; give a map's result, a raster or polygons",
                           path);
    o->view = view_of_file(o->result, result.reader.frames - 1, o->threshold, false);
    return stored_check_ground(&result, o->lattice, "the map", doubts, error);
}

TalusStatus outline_open(Outline *o, const char *path, Lattice lattice, double threshold,
                         Doubts *doubts, TalusError *error)
{
    *o = (Outline){{.file = -1}, .lattice = lattice, .threshold = threshold};
    if (stored_is_result(path))
        return open_result(o, path, doubts, error);
    TRY(ask(o, path, error));
    TRY(prepared_read(&o->map, error));
    const char *from = json_text_in(prepared_entry(&o->map, KEY), "from");
    if (!*from || prepared_number(&o->map, "columns") != (double)lattice.columns ||
        prepared_number(&o->map, "rows") != (double)lattice.rows)
        return error_failure(error, "GDAL laid %s on other cells than those of the map", path);
    o->polygons = strcmp(from, "polygons") == 0;
    if (o->polygons && isnan(threshold))
        return error_input(error,
                           "%s holds polygons, and a map's deposit is a raster of its thickness; "
                           "give polygons as --outline",
                           path);
    const json_t *warnings = json_object_get(o->map.header, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        if (json_is_string(json_array_get(warnings, i)))
            text_add_warning(doubts->text, sizeof doubts->text,
                             reworded(json_string_value(json_array_get(warnings, i))).message);
    return TALUS_OK;
}

void outline_close(Outline *o)
{
    prepared_close(&o->map);
    if (o->result)
        stored_close(o->result);
    free(o->result);
    o->result = NULL;
}

static TalusStatus read_cover(const void *context, Box rows, double *values, TalusError *error)
{
    const Outline *o = context;
    if (o->result)
        return raster_means(view_raster(&o->view), o->lattice, rows, values, error);
    TRY(prepared_values(&o->map, KEY, rows.y * rows.columns, rows.rows * rows.columns, values,
                        error));
    if (isnan(o->threshold))
        for (int64_t k = 0; k < rows.rows * rows.columns; k++)
            values[k] = fmax(values[k], 0);
    else if (!o->polygons)
        raster_threshold(rows, values, o->threshold);
    return TALUS_OK;
}

Raster outline_raster(const Outline *o)
{
    return (Raster){o->lattice, read_cover, .context = o};
}
