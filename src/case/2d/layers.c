/* From the layers of a prepared map to the values of a field. Its options `value`, `elsewhere` and
 * `feature` are applied here, so that the members of a sweep can change them without GDAL. */
#include <stdlib.h>
#include <string.h>

#include "base/digest.h"
#include "base/file.h"
#include "base/json.h"
#include "case/2d/stages.h"

static const double WHOLE = 1 - 1e-9;  /* of a cell */
static const double MOST_LOST = 1e-4;  /* of a feature, without a word */
static const double NO_SURFACE = -1e5; /* under which all ground is dry */

static const char *measure_of(const Key *key)
{
    return strcmp(key->name, "material.xi") == 0     ? "drag"
           : strcmp(key->name, "initial.delay") == 0 ? "crest"
                                                     : "mean";
}

static Words layer_name(const char *key, const char *measure)
{
    return words_format("%s %s", key, measure);
}

static bool ask_beside(json_t *fields, const char *key, const json_t *own, const char *measure)
{
    json_t *layer = json_deep_copy(own);
    return json_put(fields, layer_name(key, measure).text, layer) &&
           json_put(layer, "measure", json_string(measure)) &&
           json_put(layer, "features", json_false());
}

bool layers_ask(json_t *fields, const char *name, const json_t *entry)
{
    const Key *key = key_owner(name);
    const bool path = key_is_of_path(key), place = key->kind == KEY_INFLOW;
    const bool surface = strcmp(name, "initial.surface") == 0;
    const bool shares = place || json_object_get(entry, "value");
    const char *kind = place                                      ? "place"
                       : key->table.ground                        ? "bed"
                       : surface                                  ? "height"
                       : key->unit && strcmp(key->unit, "m") == 0 ? "thickness"
                                                                  : "plain";
    json_t *own = json_deep_copy(entry);
    bool whole = json_put(fields, name, own) && json_put(own, "kind", json_string(kind));
    if (!whole)
        return false;
    (void)json_object_del(own, "digest");
    if (json_object_del(own, "feature") == 0 || strcmp(name, "initial.h") == 0)
        whole &= json_put(own, "features", json_true());
    if (shares || path) {
        (void)json_object_del(own, "elsewhere");
        whole &= json_put(own, "measure", json_string(shares ? "share" : measure_of(key)));
    } else if (surface && !json_object_get(own, "elsewhere")) {
        whole &= json_put(own, "elsewhere", json_real(NO_SURFACE));
    }
    if (shares)
        return whole && json_put(own, "value", json_real(1));
    if (!path)
        return whole;
    return whole && json_put(own, "attribute", json_string(key_leaf(key))) &&
           json_put(own, "range",
                    json_pack("[ffb]", key->range.low, key->range.high, key->range.above)) &&
           ask_beside(fields, name, own, "share") &&
           (key->range.low >= 0 || ask_beside(fields, name, own, "crest"));
}

/* Null if none is chosen, or there is no such. */
static const json_t *chosen_feature(const json_t *layer, const json_t *entry)
{
    const json_t *features = json_object_get(layer, "features");
    for (size_t i = 0; i < json_array_size(features); i++)
        if (json_number_in(json_array_get(features, i), "feature", 0) ==
            json_number_in(entry, "feature", -1))
            return json_array_get(features, i);
    return NULL;
}

static TalusStatus check_feature(const Resolver *r, const char *name, const json_t *layer,
                                 const json_t *entry)
{
    const json_t *features = json_object_get(layer, "features");
    const json_t *feature = chosen_feature(layer, entry);
    const double number = json_number_in(entry, "feature", 0);
    if (!features)
        return error_input(
            r->error, "%.400s has no features to choose from; name polygons, or remove feature",
            map_file(r->c, name));
    if (!feature)
        return error_input(
            r->error, "%.400s has no polygon that is feature %g; count from 1 to %g",
            map_file(r->c, name), number,
            json_number_in(json_array_get(features, json_array_size(features) - 1), "feature", 0));
    const double lost = json_number_in(feature, "lost", 0);
    if (lost > WHOLE)
        return error_input(r->error,
                           "feature %g of %.400s lies off the map; widen the domain or the terrain",
                           number, map_file(r->c, name));
    if (lost > MOST_LOST && key_owner(name)->table.nonnegative)
        case_warn(r->c,
                  "%s: %.3g%% of feature %g lies off the map, and is left out; widen the domain or "
                  "the terrain",
                  name, 100 * lost, number);
    return TALUS_OK;
}

static uint64_t digest_json(uint64_t hash, const json_t *json)
{
    for (size_t i = 0; i < json_array_size(json); i++)
        hash = digest_json(hash, json_array_get(json, i));
    for (const char *p = json_string_value(json); p && *p; p++)
        hash = digest_add(hash, &(double){(unsigned char)*p}, 1);
    return digest_add(hash, &(double){json_number_value(json)}, 1);
}

static DigestText digest_layers(const PreparedMap *prepared, const char *name, const json_t *entry)
{
    const json_t *layer = prepared_entry(prepared, name), *feature = chosen_feature(layer, entry);
    const json_t *digest = json_object_get(feature ? feature : layer, "digest");
    const json_t *more =
        feature ? json_object_get(feature, "value") : json_object_get(layer, "marks");
    if (!more)
        more = json_object_get(prepared_entry(prepared, layer_name(name, "share").text), "digest");
    DigestText text = digest_text(digest_json(digest_json(DIGEST_START, digest), more));
    if (!more && json_is_string(digest))
        (void)snprintf(text.text, sizeof text.text, "%s", json_string_value(digest));
    return text;
}

bool layers_leave_open(const PreparedMap *prepared, const char *name, const json_t *entry)
{
    return json_text_in(prepared_entry(prepared, name), "measure")[0] ||
           json_object_get(entry, "feature");
}

TalusStatus layers_take(const Resolver *r, const PreparedMap *prepared, const char *name,
                        json_t *entry, DigestText *digest)
{
    const Key *key = key_owner(name);
    const json_t *layer = prepared_entry(prepared, name);
    const bool shares = strcmp(json_text_in(layer, "measure"), "share") == 0;
    const bool valued = json_object_get(entry, "value"),
               open = layers_leave_open(prepared, name, entry);
    if (json_object_get(entry, "feature"))
        TRY(check_feature(r, name, layer, entry));
    *digest = digest_layers(prepared, name, entry);
    if (key->kind == KEY_INFLOW)
        return TALUS_OK;
    if (shares && !valued)
        return error_input(r->error, "%.400s holds the outline alone; add value: V",
                           map_file(r->c, name));
    if ((valued && !shares) || (prepared->stored && !open && json_object_get(entry, "elsewhere")))
        return refuse_change(valued && !shares ? "value" : "elsewhere", r->error);
    if (!open || key->kind != KEY_FIELD || json_object_get(entry, "elsewhere"))
        return TALUS_OK;
    const double usual = strcmp(name, "initial.surface") == 0 ? NO_SURFACE : 0;
    return json_store(entry, "elsewhere", json_real(json_number_in(layer, "elsewhere", usual)),
                      r->error);
}

/* Collective. The share of each cell of a band that one feature covers. */
static TalusStatus read_feature(const Resolver *r, const PreparedMap *prepared,
                                const json_t *feature, Band band, double *shares)
{
    void *data = NULL;
    size_t size = 0;
    const TalusStatus own = prepared->file >= 0
                                ? prepared_feature(prepared, feature, &data, &size, r->error)
                                : TALUS_OK;
    TRY(file_share(r->comm, own, &data, &size, r->error));
    const int64_t first = band.first * r->c->map->columns, end = band.end * r->c->map->columns;
    memset(shares, 0, (size_t)(end - first) * sizeof *shares);
    const double *pairs = data;
    for (size_t k = 0; k < size / sizeof *pairs; k += 2)
        if (pairs[k] >= (double)first && pairs[k] < (double)end)
            shares[(int64_t)pairs[k] - first] += pairs[k + 1];
    free(data);
    return TALUS_OK;
}

/* Of a cell, of which `share` has the value `inside`. */
static double blend(char measure, double inside, double share, double elsewhere)
{
    if (share >= WHOLE || measure == 'c' || isnan(elsewhere))
        return inside;
    return measure == 'd' ? 1 / (share / inside + (1 - share) / elsewhere)
                          : elsewhere + share * (inside - elsewhere);
}

/* `shares` is null if all that is inside has one value. */
static TalusStatus read_open(const Resolver *r, const PreparedMap *prepared, const char *name,
                             int64_t margin, double *values, double *shares, double *crests)
{
    const CaseMap *map = r->c->map;
    const json_t *entry = json_object_get(r->c->fields->files, name);
    const json_t *feature = chosen_feature(prepared_entry(prepared, name), entry);
    const double value = json_number_in(entry, "value", json_number_in(feature, "value", NAN));
    const double elsewhere = json_number_in(entry, "elsewhere", NAN);
    const Band band = map_widened(map->own, margin, map->rows);
    const char measure = measure_of(key_find(name))[0];
    TRY(feature ? blame(r, name, read_feature(r, prepared, feature, band, values))
                : scatter_field(r, prepared, name, margin, values));
    if (shares)
        TRY(scatter_field(r, prepared, layer_name(name, "share").text, margin, shares));
    if (shares && crests)
        TRY(scatter_field(r, prepared, layer_name(name, "crest").text, margin, crests));
    for (int64_t k = 0; k < (band.end - band.first) * map->columns; k++) {
        const double share = shares ? shares[k] : values[k];
        if (crests && !(shares && share > 0))
            crests[k] = share > 0 ? value : elsewhere;
        if (share <= 0) {
            values[k] = elsewhere;
            continue;
        }
        const double inside = !shares          ? value
                              : measure == 'c' ? values[k]
                              : measure == 'd' ? share / values[k]
                                               : values[k] / share;
        values[k] = blend(measure, inside, share, elsewhere);
    }
    return TALUS_OK;
}

TalusStatus read_layers(const Resolver *r, const PreparedMap *prepared, const char *name,
                        int64_t margin, double *values, double *crests)
{
    const CaseMap *map = r->c->map;
    const json_t *entry = json_object_get(r->c->fields->files, name);
    if (!layers_leave_open(prepared, name, entry) && !crests)
        return scatter_field(r, prepared, name, margin, values);
    double *shares = NULL;
    TalusStatus status = TALUS_OK;
    if (!json_object_get(entry, "value") && !json_object_get(entry, "feature"))
        status = map_allocate(r, map_widened(map->own, margin, map->rows), &shares);
    if (status == TALUS_OK)
        status = read_open(r, prepared, name, margin, values, shares, crests);
    free(shares);
    return status;
}
