/* What a case takes from the header of its prepared map: the raster, points, and some defaults. */
#include <stdlib.h>
#include <string.h>

#include "base/digest.h"
#include "base/json.h"
#include "case/2d/stages.h"

/* GDAL snaps the bounds that it is given outwards, so a bound may lie inside its edge cell. */
static TalusStatus take_raster(const Resolver *r, const PreparedMap *prepared)
{
    Case *c = r->c;
    const double dx = prepared_number(prepared, "dx"), slack = MAP_WHOLE * dx;
    const double x0 = prepared_number(prepared, "x0"), y0 = prepared_number(prepared, "y0");
    const double columns = prepared_number(prepared, "columns"),
                 rows = prepared_number(prepared, "rows");
    const double found[MAP_EXTENT_KEYS] = {x0, x0 + columns * dx, y0, y0 + rows * dx, dx};
    for (int i = 0; i < MAP_EXTENT_KEYS; i++) {
        double *own = key_slot(key_find(MAP_EXTENT[i]), c);
        const double allowed = own == &c->mesh.dx       ? slack / fmax(columns, rows)
                               : c->fields->bed.formula ? slack
                                                        : dx - slack;
        if (prepared->stored && is_given(r, MAP_EXTENT[i]) && fabs(*own - found[i]) > allowed)
            return refuse(r, MAP_EXTENT[i],
                          "%.10g is not the prepared map's, which is %.10g; remove it, or give it "
                          "with the GIS files and run `talus prepare` again",
                          *own, found[i]);
        *own = found[i];
    }
    c->map->prepared = prepared->stored;
    c->map->columns = (int64_t)columns;
    c->map->rows = (int64_t)rows;
    free(c->map->crs);
    c->map->crs = strdup(json_text_in(prepared->header, "crs"));
    return c->map->crs ? TALUS_OK : error_memory(r->error);
}

static TalusStatus take_points(const Resolver *r, const Key *key, const json_t *points,
                               DigestText *digest)
{
    Case *c = r->c;
    const json_t *axes[] = {json_object_get(points, "x"), json_object_get(points, "y")};
    const size_t count = json_array_size(axes[0]);
    const bool line = key->kind == KEY_LINE;
    if (!line && count > (size_t)key->most)
        return error_input(r->error, "past the limit of %d points; use fewer", key->most);
    double **into[] = {line ? &c->map->path_x : &c->output.gauges.values,
                       line ? &c->map->path_y : &c->output.gauges_y};
    uint64_t hash = DIGEST_START;
    for (int axis = 0; axis < 2; axis++) {
        double *values = *into[axis] = calloc(count + 1, sizeof *values);
        if (!values)
            return error_memory(r->error);
        for (size_t i = 0; i < count; i++)
            values[i] = json_number_value(json_array_get(axes[axis], i));
        hash = digest_add(hash, values, (int64_t)count);
    }
    if (line)
        c->map->path_points = (int64_t)count;
    else
        c->output.gauges.count = (int)count;
    *digest = digest_text(hash);
    return TALUS_OK;
}

/* A field's digest is of its values on one raster, so it says nothing of another. */
static bool is_raster_overridden(const Resolver *r)
{
    bool overridden = false;
    for (int i = 0; i < MAP_EXTENT_KEYS; i++)
        overridden |= source_setting(r->source, key_find(MAP_EXTENT[i]))->own != NULL;
    return overridden;
}

static TalusStatus take_entry(const Resolver *r, const PreparedMap *prepared, const char *name,
                              json_t *entry)
{
    const Key *key = key_owner(name);
    const json_t *found = prepared_entry(prepared, name);
    const bool field = key->field || key->kind == KEY_INFLOW;
    if (!json_is_object(found) || (!field && json_array_size(json_object_get(found, "x")) == 0))
        return error_input(r->error,
                           "%.400s was prepared without it; give it with the GIS files, and run "
                           "`talus prepare` again",
                           map_file(r->c, name));
    DigestText digest;
    TRY(field ? layers_take(r, prepared, name, entry, &digest)
              : take_points(r, key, found, &digest));
    const char *written = json_text_in(entry, "digest");
    const bool binding = prepared->stored || !field || !is_raster_overridden(r);
    if (written[0] && binding && strcmp(written, digest.text) != 0)
        return error_input(r->error,
                           "%.400s gives other values than when this case was written; restore the "
                           "file, its options and the domain, or remove the digest",
                           map_file(r->c, name));
    return json_store(entry, "digest", json_string(digest.text), r->error);
}

static TalusStatus take_defaults(const Resolver *r, const PreparedMap *prepared)
{
    Case *c = r->c;
    if (!c->fields->bed.formula) {
        if (!is_given(r, "model.pressure"))
            c->model.pressure = PRESSURE_HYDROSTATIC;
        if (!is_given(r, "terrain.survey_spacing"))
            c->terrain.survey_spacing = prepared_number(prepared, "survey_spacing");
    }
    if (!field_is_file(&c->fields->h) || is_given(r, "initial.measured") || map_is_on_plane(c))
        return TALUS_OK;
    if (strcmp(json_text_in(prepared_entry(prepared, "initial.h"), "from"), "polygons") != 0)
        return refuse(r, "initial.measured",
                      "missing, and a raster of thickness does not say how it was measured; add "
                      "vertical, as for a difference of two terrain models, or normal, as for most "
                      "depths of snow");
    c->initial.measured = MEASURED_NORMAL;
    return TALUS_OK;
}

/* But for those about a key that this case takes from elsewhere, or takes in part. A file is named
 * without its folder, which may be another machine's, and would leave less room for other warnings.
 */
static void take_warning(const Resolver *r, const PreparedMap *prepared, const char *text)
{
    const Words key = words_format("%.*s", (int)strcspn(text, ":"), text);
    const json_t *entry = json_object_get(r->c->fields->files, key.text);
    if ((prepared_entry(prepared, key.text) && !entry) ||
        (json_object_get(entry, "feature") && strstr(text, "of its volume lies off")))
        return;
    const char *path = text + strlen(key.text), *name = path;
    if (strncmp(path, ": /", 3) == 0)
        for (const char *p = path + 2; *p && *p != ':'; p++)
            name = *p == '/' ? p + 1 : name;
    case_warn(r->c, "%s%s%s", key.text, name == path ? "" : ": ", name);
}

TalusStatus resolve_header(const Resolver *r, const PreparedMap *prepared)
{
    TRY(take_raster(r, prepared));
    const char *key = NULL;
    json_t *entry = NULL;
    json_object_foreach(r->c->fields->files, key, entry)
    {
        TRY(blame(r, key, take_entry(r, prepared, key, entry)));
    }
    const json_t *warnings = json_object_get(prepared->header, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        if (json_is_string(json_array_get(warnings, i)))
            take_warning(r, prepared, json_string_value(json_array_get(warnings, i)));
    return take_defaults(r, prepared);
}
