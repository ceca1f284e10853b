#include "sweep/shards.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"

#define SHARD_NAME "shard-%d-of-%d"
#define JOURNAL_NAME SHARD_NAME ".journal"
enum { LONGEST_NAME = 96 };

TalusStatus shards_check_folder(const char *folder, TalusError *error)
{
    if (!*folder || strlen(folder) > PATH_MAX - LONGEST_NAME)
        return error_input(error, "the folder's name is %s; give one such as out",
                           *folder ? "too long" : "empty");
    return TALUS_OK;
}

FileName shards_file(const char *folder, const char *name)
{
    FileName file;
    (void)snprintf(file.text, sizeof file.text, "%s%s%s", folder,
                   folder[strlen(folder) - 1] == '/' ? "" : "/", name);
    return file;
}

FileName shards_journal(const char *folder, Shard shard)
{
    char name[LONGEST_NAME];
    (void)snprintf(name, sizeof name, JOURNAL_NAME, shard.index, shard.count);
    return shards_file(folder, name);
}

FileName shards_checkpoints(const char *folder, Shard shard)
{
    char name[LONGEST_NAME];
    (void)snprintf(name, sizeof name, SHARD_NAME ".checkpoints", shard.index, shard.count);
    return shards_file(folder, name);
}

TalusStatus shards_set_aside(const char *path, int version, TalusError *error)
{
    const char *ending = strrchr(path, '.');
    FileName aside;
    (void)snprintf(aside.text, sizeof aside.text, "%.*s.v%d%s", (int)(ending - path), path, version,
                   ending);
    if (rename(path, aside.text) != 0 && errno != ENOENT)
        return error_failure(error, "cannot move %s to %s: %s", path, aside.text, strerror(errno));
    return TALUS_OK;
}

static bool parse_name(const char *name, Shard *shard)
{
    static const char digits[] = "0123456789";
    char *end = NULL, again[LONGEST_NAME];
    shard->index = (int)strtol(name + strcspn(name, digits), &end, 10);
    shard->count = (int)strtol(end + strcspn(end, digits), NULL, 10);
    (void)snprintf(again, sizeof again, JOURNAL_NAME, shard->index, shard->count);
    return strcmp(name, again) == 0 && shard->index >= 0 && shard->index < shard->count;
}

static int in_order(const void *a, const void *b)
{
    const Shard *one = a, *other = b;
    return one->count != other->count ? one->count - other->count : one->index - other->index;
}

TalusStatus shards_list(const char *folder, Shard **shards, int *count, TalusError *error)
{
    *shards = NULL;
    *count = 0;
    struct dirent **entries = NULL;
    const int total = scandir(folder, &entries, NULL, NULL);
    if (total < 0)
        return error_input(error, "cannot list %s: %s; name the folder of a sweep", folder,
                           strerror(errno));
    *shards = calloc((size_t)total + 1, sizeof **shards);
    for (int i = 0; i < total; i++) {
        *count += *shards && parse_name(entries[i]->d_name, *shards + *count);
        free(entries[i]);
    }
    free(entries);
    if (!*shards)
        return error_memory(error);
    qsort(*shards, (size_t)*count, sizeof **shards, in_order);
    return TALUS_OK;
}

static bool unpack(Manifest *m)
{
    json_int_t members = 0;
    if (json_unpack(m->json, "{ss ss ss sI so so so so}", "title", &m->title, "method", &m->method,
                    "case", &m->case_yaml, "members", &members, "definition", &m->definition,
                    "inputs", &m->names, "units", &m->units, "terrain", &m->terrain) != 0)
        return false;
    m->members = members;
    m->inputs = (int)json_array_size(m->names);
    m->points = (int)json_array_size(json_object_get(m->terrain, "x"));
    const json_t *levels = json_object_get(m->json, "levels");
    m->levels = levels ? (Levels){0} : (Levels){3, {1000, 3000, 30000}}; /* for version 1 */
    for (size_t k = 0; k < json_array_size(levels) && k < TALUS_MOST_LEVELS; k++)
        m->levels.values[m->levels.count++] = json_real_value(json_array_get(levels, k));
    m->feature = -1;
    (void)json_unpack(m->json, "{si so}", "feature", &m->feature, "features", &m->features);
    json_int_t columns = 0, rows = 0;
    Mesh *r = &m->raster;
    if (json_unpack(m->terrain, "{sI sI sf sf sf ss}", "columns", &columns, "rows", &rows, "x0",
                    &r->x0, "y0", &r->y0, "dx", &r->dx, "crs", &m->crs) == 0) {
        r->columns = columns;
        r->rows = rows;
    }
    return m->members > 0 && m->inputs > 0 && m->feature < m->inputs &&
           (m->crs ? columns > 0 && rows > 0 && m->points == 0 : m->points > 0);
}

TalusStatus manifest_create(const Plan *plan, const Case *reference, json_t *definition,
                            Manifest *manifest, TalusError *error)
{
    json_t *names = json_array(), *units = json_array();
    bool ok = true;
    for (const Input *input = plan->inputs; input < plan->inputs + plan->design.inputs; input++) {
        const char *unit = input->key && input->key->unit ? input->key->unit : "";
        ok &= json_array_append_new(names, json_string(input->name.text)) == 0;
        ok &= json_array_append_new(units, json_string(unit)) == 0;
    }
    json_t *levels = json_array();
    for (int k = 0; k < reference->output.pressure_levels.count; k++)
        ok &= json_array_append_new(levels,
                                    json_real(reference->output.pressure_levels.values[k])) == 0;
    const char *title = plan->name ? plan->name : reference->name;
    char *yaml = case_to_yaml(reference);
    manifest->json =
        json_pack("{so ss ss sI sO so so so so si sO?}", "title", json_text(title, strlen(title)),
                  "method", words_at(METHOD_NAMES, (int)plan->design.method).text, "case", yaml,
                  "members", (json_int_t)plan->design.members, "definition", definition, "inputs",
                  names, "units", units, "terrain", path_terrain(reference), "levels", levels,
                  "feature", plan->feature, "features", plan->features);
    free(yaml);
    return ok && unpack(manifest) ? TALUS_OK : error_memory(error);
}

static TalusStatus damaged(const Journal *journal, TalusError *error)
{
    return error_input(error, "%s is damaged; run that shard again with --force", journal->path);
}

TalusStatus manifest_read(Journal *journal, Manifest *manifest, TalusError *error)
{
    *manifest = (Manifest){0};
    Record record;
    TRY(journal_read(journal, &record, error));
    if (!record.bytes)
        return TALUS_OK;
    manifest->json = json_loadb(record.bytes, record.size, 0, NULL);
    return unpack(manifest) ? TALUS_OK : damaged(journal, error);
}

TalusStatus manifest_write(Journal *journal, const Manifest *manifest, TalusError *error)
{
    char *text = json_dumps(manifest->json, JSON_COMPACT);
    if (!text)
        return error_memory(error);
    Records records = {0};
    records_add(&records, text, strlen(text));
    TalusStatus status = records_seal(&records, error);
    if (status == TALUS_OK)
        status = journal_append(journal, &records, error);
    free(records.bytes);
    free(text);
    return status == TALUS_OK ? journal_sync(journal, error) : status;
}

TalusStatus shards_read_member(Journal *journal, const Manifest *manifest, Member *member,
                               TalusError *error)
{
    *member = (Member){0};
    Record record;
    TRY(journal_read(journal, &record, error));
    if (record.bytes && !member_parse(record, journal->version, manifest->members, manifest->inputs,
                                      manifest->points, member))
        return damaged(journal, error);
    member->offset += journal->end - (int64_t)record.size;
    return TALUS_OK;
}
