/* The files that a map names, as one prepared map: either the user's, or one that the companion
 * makes of GIS files. Only rank 0 touches them, and its source keeps the map open for the next case
 * that asks for the same. */
#define _XOPEN_SOURCE 700 // NOLINT: for realpath

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/companion.h"
#include "base/file.h"
#include "base/json.h"
#include "base/memory.h"
#include "base/text.h"
#include "case/2d/stages.h"
#include "text/bounds.h"

static const double BYTES_PER_CELL = 16; /* of the bed and the release */

/* The folder is resolved but not the name, since a link's sidecar files lie beside the link. */
static TalusStatus make_absolute(json_t *path, TalusError *error)
{
    const char *given = json_string_value(path), *slash = strrchr(given, '/');
    struct stat about;
    if (stat(given, &about) != 0 || access(given, R_OK) != 0)
        return error_input(error, "%s: cannot be opened: %s; check the path%s", given,
                           strerror(errno), strchr(given, '\\') ? ", and write / for \\" : "");
    if (!S_ISREG(about.st_mode))
        return error_input(error, "%s: not an ordinary file; name one", given);
    char *beside = file_beside(given, "."), *folder = beside ? realpath(beside, NULL) : NULL;
    char *whole =
        folder ? text_format("%s/%s", folder[1] ? folder : "", slash ? slash + 1 : given) : NULL;
    TalusStatus status = whole ? TALUS_OK : error_memory(error);
    if (whole && json_string_set(path, whole) != 0)
        status = error_input(error, "%s: its path is not UTF-8; rename the folder", whole);
    free(whole);
    free(folder);
    free(beside);
    return status;
}

static bool is_prepared(const char *path)
{
    char opening[16] = "";
    FILE *stream = fopen(path, "rbe");
    if (stream) {
        (void)!fread(opening, 1, sizeof opening - 1, stream);
        (void)fclose(stream);
    }
    return prepared_begins(opening) || file_has_ending(path, ".map");
}

/* Makes a key's paths absolute. *first is the first path of the case, which the others must be too
 * if any is a prepared map. */
static TalusStatus find_entry(json_t *entry, const char **first, TalusError *error)
{
    json_t *paths = json_object_get(entry, "file"), *crs = json_object_get(entry, "crs");
    for (size_t i = 0; i < json_array_size(paths); i++) {
        TRY(make_absolute(json_array_get(paths, i), error));
        const char *path = json_string_value(json_array_get(paths, i));
        *first = *first ? *first : path;
        if (strcmp(path, *first) != 0 && (is_prepared(path) || is_prepared(*first)))
            return error_input(
                error,
                "names %.300s, though the case also names %.300s, and a prepared map "
                "must be its only file; name the GIS files, and run `talus prepare` again",
                path, *first);
    }
    const char *option = NULL;
    json_t *value = NULL;
    json_object_foreach(entry, option, value)
    {
        if (words_find("file digest value elsewhere feature", option) < 0 && is_prepared(*first))
            return refuse_change(option, error);
    }
    return crs && file_has_ending(json_string_value(crs), ".prj") ? make_absolute(crs, error)
                                                                  : TALUS_OK;
}

/* The domain's keys that are given. Without a raster they have been rounded to whole cells. */
static json_t *given_domain(const Resolver *r)
{
    json_t *domain = json_object();
    for (int i = 0; domain && i < MAP_EXTENT_KEYS; i++) {
        const Key *key = key_find(MAP_EXTENT[i]);
        if (is_given(r, key->name) &&
            !json_put(domain, key_leaf(key), json_real(*(double *)key_slot(key, r->c)))) {
            json_decref(domain);
            return NULL;
        }
    }
    return domain;
}

static bool add_to_request(json_t *request, const char *name, json_t *entry)
{
    const Key *key = key_owner(name);
    if (key->field || key->kind == KEY_INFLOW)
        return layers_ask(json_object_get(request, "fields"), name, entry);
    json_t *own = json_deep_copy(entry);
    (void)json_object_del(own, "digest");
    const bool whole =
        json_object_set(own, "file", json_array_get(json_object_get(entry, "file"), 0)) == 0;
    return json_put(request, key_leaf(key), own) && whole;
}

/* Null without memory. */
static json_t *make_request(const Resolver *r, json_t *files)
{
    json_t *request = json_pack("{so s{}}", "domain", given_domain(r), "fields");
    const char *name = NULL;
    json_t *entry = NULL;
    json_object_foreach(files, name, entry)
    {
        if (!request || !add_to_request(request, name, entry)) {
            json_decref(request);
            return NULL;
        }
    }
    return request;
}

static json_t *bed_of(const json_t *request)
{
    return json_object_get(json_object_get(request, "fields"), "terrain.bed");
}

/* `earlier` has the bed already, or is null. Null without memory. Free it. */
static char *write_request(const Resolver *r, json_t *files, double most_cells,
                           const PreparedMap *earlier)
{
    json_t *request = make_request(r, files);
    bool whole = json_put(request, "most_cells", json_integer((json_int_t)most_cells));
    if (earlier)
        whole &=
            json_object_set(bed_of(request), "kept",
                            json_object_get(prepared_entry(earlier, "terrain.bed"), "digest")) == 0;
    char *text = whole ? json_dumps(request, JSON_COMPACT) : NULL;
    json_decref(request);
    return text;
}

/* The companion's message begins with the key at fault, if there is one. */
static TalusStatus blame_named(const Resolver *r, const char *otherwise, TalusStatus status)
{
    if (status == TALUS_OK)
        return status;
    const TalusError said = *r->error;
    const Words key = words_format("%.*s", (int)strcspn(said.message, ":"), said.message);
    const char *rest = said.message + strlen(key.text);
    if (!key_owner(key.text))
        return blame(r, otherwise, status);
    error_format(r->error, "%s", rest + strspn(rest, ": "));
    return blame(r, key.text, status);
}

static TalusStatus ask_companion(const Resolver *r, json_t *files, double most_cells,
                                 const PreparedMap *earlier, int *file)
{
    char program[PATH_MAX];
    if (!companion_locate("libexec", "profile", program))
        return error_input(
            r->error, "GIS files are read by libexec/talus/profile, which this Talus lacks, as "
                      "it does if built without GDAL; where Talus has GDAL, run `talus prepare "
                      "CASE -o NAME`, and bring NAME.map and NAME.yaml here");
    char *request = write_request(r, files, most_cells, earlier);
    const TalusStatus status = request
                                   ? companion_ask(program, "--prepare", request, file, r->error)
                                   : error_memory(r->error);
    free(request);
    return status;
}

static TalusStatus open_prepared(const char *path, PreparedMap *map, TalusError *error)
{
    map->file = open(path, O_RDONLY | O_CLOEXEC);
    if (map->file < 0)
        return error_input(error, "%s: cannot be opened: %s; check the path", path,
                           strerror(errno));
    map->stored = true;
    map->name = strdup(path);
    return map->name ? TALUS_OK : error_memory(error);
}

/* The doubts about the bed's values were found when those were read. */
static TalusStatus carry_bed(const PreparedMap *earlier, const PreparedMap *map, TalusError *error)
{
    const json_t *before = json_object_get(earlier->header, "warnings");
    json_t *now = json_object_get(map->header, "warnings");
    for (size_t i = 0; i < json_array_size(before); i++) {
        json_t *line = json_array_get(before, i);
        bool known = !json_is_string(line) || !strstr(json_string_value(line), "terrain.bed: ");
        for (size_t k = 0; k < json_array_size(now); k++)
            known |= json_equal(line, json_array_get(now, k));
        if (!known && json_array_append(now, line) != 0)
            return error_memory(error);
    }
    return prepared_carry(earlier, map, "terrain.bed", error);
}

static TalusStatus fetch(const Resolver *r, double most_cells, const PreparedMap *earlier,
                         MapCache *cache)
{
    const char *key = NULL, *first = NULL;
    json_t *entry = NULL;
    if (!(cache->found = json_deep_copy(r->c->fields->files)))
        return error_memory(r->error);
    json_object_foreach(cache->found, key, entry)
    {
        TRY(blame(r, key, find_entry(entry, &first, r->error)));
    }
    key = json_object_iter_key(json_object_iter(cache->found));
    if (first && is_prepared(first))
        TRY(blame(r, key, open_prepared(first, &cache->map, r->error)));
    else
        TRY(blame_named(r, key,
                        ask_companion(r, cache->found, most_cells, earlier, &cache->map.file)));
    return blame(r, key, prepared_read(&cache->map, r->error));
}

static void forget(MapCache *cache)
{
    json_decref(cache->asked);
    json_decref(cache->found);
    prepared_close(&cache->map);
    cache->asked = cache->found = NULL;
}

void map_cache_free(MapCache *cache)
{
    if (cache)
        forget(cache);
    free(cache);
}

/* The bed is not laid on the same cells twice. One that names no system may take another from the
 * new files, and then lie on other cells. */
static TalusStatus fetch_anew(const Resolver *r, double most_cells, const json_t *asked,
                              MapCache *cache)
{
    MapCache old = *cache;
    *cache = (MapCache){.map.file = -1};
    bool kept = !old.map.stored && json_equal(bed_of(asked), bed_of(old.asked)) &&
                json_equal(json_object_get(asked, "domain"), json_object_get(old.asked, "domain"));
    TalusStatus status = fetch(r, most_cells, kept ? &old.map : NULL, cache);
    if (status == TALUS_OK && kept &&
        json_equal(json_object_get(old.map.header, "crs"),
                   json_object_get(cache->map.header, "crs"))) {
        status = carry_bed(&old.map, &cache->map, r->error);
    } else if (status == TALUS_OK && kept) {
        forget(cache);
        status = fetch(r, most_cells, NULL, cache);
    }
    forget(status == TALUS_OK ? &old : cache);
    if (status != TALUS_OK)
        *cache = old;
    return status;
}

/* On rank 0. *news is what all ranks need of the cache. */
static TalusStatus renew(const Resolver *r, double most_cells, char **news)
{
    MapCache *cache = r->source->map_cache;
    json_t *asked = make_request(r, r->c->fields->files);
    TalusStatus status = asked ? TALUS_OK : error_memory(r->error);
    if (asked && !json_equal(asked, cache->asked))
        status = fetch_anew(r, most_cells, asked, cache);
    if (status == TALUS_OK && !cache->asked)
        cache->asked = json_incref(asked);
    json_decref(asked);
    TRY(status);
    json_t *all = json_pack("[OOb]", cache->found, cache->map.header, cache->map.stored);
    *news = json_dumps(all, JSON_COMPACT);
    json_decref(all);
    return *news ? TALUS_OK : error_memory(r->error);
}

static TalusStatus take_news(const Resolver *r, const char *news, PreparedMap *map)
{
    CaseFields *f = r->c->fields;
    json_t *all = json_loads(news, 0, NULL);
    if (!all)
        return error_memory(r->error);
    const char *name = NULL;
    json_t *entry = NULL;
    bool whole = true;
    json_object_foreach(f->files, name, entry)
    {
        const json_t *found = json_object_get(json_array_get(all, 0), name);
        whole &= json_object_set(entry, "file", json_object_get(found, "file")) == 0;
        if (json_object_get(found, "crs"))
            whole &= json_object_set(entry, "crs", json_object_get(found, "crs")) == 0;
    }
    map->header = json_incref(json_array_get(all, 1));
    map->stored = json_is_true(json_array_get(all, 2));
    json_decref(all);
    return whole ? TALUS_OK : error_memory(r->error);
}

TalusStatus resolve_files(const Resolver *r, PreparedMap *map)
{
    double bytes = 0;
    TRY(memory_in_all(r->comm, &bytes, r->error));
    MapCache **cache = &r->source->map_cache;
    if (r->rank == 0 && !*cache && (*cache = calloc(1, sizeof **cache)))
        (*cache)->map.file = -1;
    char *news = NULL;
    TalusStatus status = TALUS_OK;
    if (r->rank == 0)
        status = *cache ? renew(r, fmin(bytes / BYTES_PER_CELL, LIMIT_CELLS), &news)
                        : error_memory(r->error);
    void *data = news;
    size_t size = news ? strlen(news) + 1 : 0;
    TRY(file_share(r->comm, status, &data, &size, r->error));
    status = take_news(r, data, map);
    free(data);
    if (r->rank == 0 && *cache) {
        map->file = (*cache)->map.file;
        map->name = (*cache)->map.name;
    }
    return error_agree(r->comm, status, r->error);
}
