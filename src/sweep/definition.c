#include "sweep/definition.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/file.h"
#include "base/json.h"
#include "base/text.h"
#include "case/2d/stages.h"
#include "sweep/path.h"

/* Collective. What a key is set to, with a table known by its contents. Null without memory. */
static char *essence(MPI_Comm comm, CaseSource *source, const Key *key)
{
    const Node *node = source_setting(source, key)->value;
    const Node *file = node && key->field ? node_find(node, "file") : NULL;
    if (!file)
        return node ? node_to_yaml(node) : strdup("null");
    Profile *profile = NULL;
    const TalusStatus status = source_profile(comm, source, key, NULL, &profile, &(TalusError){0});
    const Node *elsewhere = node_find(node, "elsewhere");
    char *text = status == TALUS_OK ? text_format("a table with digest %s%s%s", profile->digest,
                                                  elsewhere ? ", and elsewhere " : "",
                                                  elsewhere ? elsewhere->text : "")
                                    : strdup("a table that cannot be read");
    profile_release(profile);
    return text;
}

/* Collective. */
static char *describe_levels(MPI_Comm comm, CaseSource *source, bool map, const Input *input)
{
    uLong sum = 0;
    bool whole = true;
    for (int64_t level = 0; level < input->levels; level++) {
        if (input->numbers && !isnan(input->numbers[level])) {
            sum = crc32_z(sum, (const Bytef *)&input->numbers[level], sizeof(double));
            continue;
        }
        NumberText room;
        const char *value = input_level(input, level, &room);
        sum = crc32_z(sum, (const Bytef *)value, strlen(value) + 1);
        TalusError ignored; /* until the member is run */
        if (map || value[0] != '{' || !input->key ||
            error_agree(comm,
                        case_source_set_from(source, input->place.file, input->place.line,
                                             input->name.text, value, &ignored),
                        &ignored) != TALUS_OK)
            continue;
        char *contents = essence(comm, source, input->key);
        whole &= contents != NULL;
        sum = contents ? crc32_z(sum, (const Bytef *)contents, strlen(contents)) : sum;
        free(contents);
    }
    return whole ? text_format("%lld values with checksum %08lx", (long long)input->levels, sum)
                 : NULL;
}

static char *describe_distribution(const Input *input)
{
    Words count = {""};
    if (input->levels > 0)
        words_append(&count, " in %lld values", (long long)input->levels);
    return text_format("%s [%s, %s]%s", words_at(DISTRIBUTION_NAMES, (int)input->kind).text,
                       number_format(input->a).text, number_format(input->b).text, count.text);
}

/* Takes over the text. */
static bool put(json_t *definition, const char *name, char *text)
{
    const bool ok =
        text && json_object_set_new(definition, name, json_text(text, strlen(text))) == 0;
    free(text);
    return ok;
}

/* What a key of a map is set to, but for the paths of its files. */
static char *without_files(const CaseSource *source, const Case *reference, const Key *key)
{
    const Node *node = source_setting(source, key)->value;
    if (!json_object_get(reference->fields->files, key->name))
        return node_to_yaml(node);
    Words options = {"a file"};
    for (int i = 0; node->kind == NODE_MAPPING && i < node->count; i++)
        if (words_find("file digest", node->keys[i]->text) < 0)
            words_append(&options, ", %s: %s", node->keys[i]->text, node->items[i]->text);
    return strdup(options.text);
}

static const char *digest_of(const json_t *entry)
{
    const char *digest = json_string_value(json_object_get(entry, "digest"));
    return digest ? digest : "";
}

/* Adds the digests of the files and tables, however deep they lie, and what features are worth. */
static uLong sum_digests(uLong sum, json_t *json)
{
    const char *name = NULL;
    json_t *item = NULL;
    sum = crc32_z(sum, (const Bytef *)digest_of(json), strlen(digest_of(json)));
    if (json_object_get(json, "feature") && json_object_get(json, "name"))
        sum = crc32_z(sum,
                      (const Bytef *)&(double){json_number_value(json_object_get(json, "value"))},
                      sizeof(double));
    json_object_foreach(json, name, item)
    {
        sum = sum_digests(sum, item);
    }
    for (size_t i = 0; i < json_array_size(json); i++)
        sum = sum_digests(sum, json_array_get(json, i));
    return sum;
}

static bool put_sum(json_t *definition, const char *whose, uLong sum)
{
    Words name = {""};
    words_append(&name, "the checksum of the files of %s", whose);
    return sum == 0 || put(definition, name.text, text_format("%08lx", sum));
}

/* Whether an input's value can change a map's cells, or which files it reads. */
static bool may_shape(const CaseSource *source, const Input *input, const char *value)
{
    double number = 0;
    bool formulas = false;
    for (int i = 0; i < MAP_EXTENT_KEYS; i++) {
        const Node *node = source_setting(source, key_find(MAP_EXTENT[i]))->value;
        formulas |= node && !number_parse(node->text, 0, &number);
        if (input->key == key_find(MAP_EXTENT[i]))
            return true;
    }
    if (key_of_option(input->name.text))
        return !file_has_ending(input->name.text, ".value .elsewhere");
    if (!input->key)
        return formulas && strncmp(input->name.text, "parameters.", strlen("parameters.")) == 0;
    const KeyKind kind = input->key->kind;
    return (input->key->field || kind == KEY_INFLOW || kind == KEY_LINE ||
            input->key->map.points) &&
           (input->key->table.ground || !number_parse(value, 0, &number));
}

/* Collective. Tries a value in the reference member, and adds the digests of its files to the sum.
 * One that makes no valid case is left for its members to report. */
static TalusStatus probe(MPI_Comm comm, Plan *plan, const Path *path, const Input *input,
                         const char *value, uLong *sum, TalusError *error)
{
    Case *c = NULL;
    TalusStatus status =
        error_agree(comm,
                    case_source_set_from(plan->source, input->place.file, input->place.line,
                                         input->name.text, value, error),
                    error);
    if (status == TALUS_OK)
        status = case_resolve(comm, plan->source, &c, error);
    if (status != TALUS_OK)
        return status == TALUS_BAD_INPUT ? TALUS_OK : status;
    *sum = sum_digests(sum_digests(*sum, c->fields->files), c->fields->inflow);
    status = path_admit(path, c, error);
    case_free(c);
    if (status != TALUS_OK)
        error_prefix(error, "%.100s ", value);
    return place_blame(status, input->place, input->name.text, error);
}

/* Collective. Each value that the input lists, or else two of its distribution. */
static TalusStatus probe_input(MPI_Comm comm, Plan *plan, const Path *path, const Input *input,
                               json_t *definition, TalusError *error)
{
    json_t *tried = json_object();
    uLong sum = 0;
    TalusStatus status = TALUS_OK;
    for (int64_t k = 0; status == TALUS_OK && k < (input->levels ? input->levels : 2); k++) {
        NumberText room;
        const char *value = input->levels ? input_level(input, k, &room)
                                          : input_quantile(input, k ? 0.99 : 0.01, &room);
        if (json_object_get(tried, value) || !may_shape(plan->source, input, value))
            continue;
        status = error_agree(
            comm, json_object_set_new(tried, value, json_true()) ? error_memory(error) : TALUS_OK,
            error);
        if (status == TALUS_OK)
            status = probe(comm, plan, path, input, value, &sum, error);
    }
    json_decref(tried);
    TRY(status);
    const bool ok = put_sum(definition, input->name.text, sum);
    return error_agree(comm, ok ? TALUS_OK : error_memory(error), error);
}

/* Collective. A file is known by the values that it lays on the cells. */
static TalusStatus define_files(MPI_Comm comm, Plan *plan, const Case *reference, int64_t member,
                                json_t *definition, TalusError *error)
{
    Path path;
    path_create(reference, &path);
    const Mesh r = path.raster;
    bool ok = !reference->map ||
              put(definition, "the raster",
                  text_format("%lld by %lld cells of %s m from x = %s, y = %s",
                              (long long)r.columns, (long long)r.rows, number_format(r.dx).text,
                              number_format(r.x0).text, number_format(r.y0).text));
    const char *key = NULL;
    const json_t *entry = NULL;
    json_object_foreach(reference->fields->files, key, entry)
    {
        Words name = {""};
        words_append(&name, "the digest of the file of %s", key);
        ok &= put(definition, name.text, strdup(digest_of(entry)));
    }
    ok &= put_sum(definition, "inflow", sum_digests(0, reference->fields->inflow));
    ok &= put_sum(definition, "the features", sum_digests(0, plan->features));
    TRY(error_agree(comm, ok ? TALUS_OK : error_memory(error), error));
    for (int i = 0; i < plan->design.inputs; i++) {
        const Key *own = plan->inputs[i].key;
        /* A profile's fields have been read already. */
        if (reference->map ? i == plan->feature : !own || own->kind != KEY_INFLOW)
            continue;
        TRY(error_agree(comm, plan_choose(plan, member, error), error));
        TRY(probe_input(comm, plan, &path, &plan->inputs[i], definition, error));
    }
    return TALUS_OK;
}

TalusStatus definition_create(MPI_Comm comm, Plan *plan, const Case *reference, int64_t member,
                              json_t **definition, TalusError *error)
{
    const Design *design = &plan->design;
    CaseSource *source = plan->source;
    const bool map = reference->map;
    json_t *d = *definition = json_object();
    /* As the plan left them, whichever member has been chosen since. */
    for (const Input *input = plan->inputs; !map && input < plan->inputs + design->inputs; input++)
        TRY(error_agree(comm, input_claim(source, input, 0, input->name.text, input->place, error),
                        error));
    bool ok = put(d, "method", strdup(words_at(METHOD_NAMES, (int)design->method).text));
    ok &= put(d, "members", text_format("%lld", (long long)design->members));
    ok &= put(d, "seed", text_format("%llu", (unsigned long long)design->seed));
    for (int i = 0; i < source->parameter_count; i++) {
        Words name = {""};
        words_append(&name, "parameters.%s", source->parameters[i].name);
        ok &= put(d, name.text, node_to_yaml(source->parameters[i].value));
    }
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++)
        if (source_setting(source, key)->value)
            ok &= put(d, key->name,
                      map ? without_files(source, reference, key) : essence(comm, source, key));
    for (int i = 0; i < design->inputs; i++) {
        const Input *input = &plan->inputs[i];
        Words name = {""};
        words_append(&name, "varied key %d", i + 1);
        ok &= put(d, name.text, strdup(input->name.text));
        ok &= put(d, input->name.text,
                  input->kind >= INPUT_LIST ? describe_levels(comm, source, map, input)
                                            : describe_distribution(input));
    }
    TRY(error_agree(comm, ok ? TALUS_OK : error_memory(error), error));
    return define_files(comm, plan, reference, member, d, error);
}

static const char *value_in(const json_t *definition, const char *name)
{
    const char *text = json_string_value(json_object_get(definition, name));
    return text ? text : "absent";
}

TalusStatus definition_compare(json_t *before, json_t *now, TalusError *error)
{
    json_t *both[] = {before, now};
    for (int k = 0; k < 2; k++)
        for (void *at = json_object_iter(both[k]); at; at = json_object_iter_next(both[k], at)) {
            const char *name = json_object_iter_key(at);
            /* The first format named it. A journal's own version tells what its figures mean. */
            if (strcmp(name, "the version of Talus") != 0 &&
                strcmp(value_in(before, name), value_in(now, name)) != 0)
                return error_input(error, "%.100s was %.200s and is now %.200s", name,
                                   value_in(before, name), value_in(now, name));
        }
    return TALUS_OK;
}
