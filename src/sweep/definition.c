#include "sweep/definition.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/json.h"
#include "base/text.h"

/* Collective. What a key is set to, with a table known by its contents. Null without memory. */
static char *essence(MPI_Comm comm, CaseSource *source, const Key *key)
{
    const Node *node = source_setting(source, key)->value;
    const Node *file = node && key->kind == KEY_FIELD ? node_find(node, "file") : NULL;
    if (!file)
        return node ? node_to_yaml(node) : strdup("null");
    Profile *profile = NULL;
    const TalusStatus status = source_profile(comm, source, key, NULL, &profile, &(TalusError){0});
    char *text = status == TALUS_OK ? text_format("a table with digest %s", profile->digest)
                                    : strdup("a table that cannot be read");
    profile_release(profile);
    return text;
}

/* Collective. */
static char *describe_levels(MPI_Comm comm, CaseSource *source, const Input *input)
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
        if (value[0] != '{' || !input->key ||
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

TalusStatus definition_create(MPI_Comm comm, Plan *plan, json_t **definition, TalusError *error)
{
    const Design *design = &plan->design;
    CaseSource *source = plan->source;
    json_t *d = *definition = json_object();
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
            ok &= put(d, key->name, essence(comm, source, key));
    for (int i = 0; i < design->inputs; i++) {
        const Input *input = &plan->inputs[i];
        Words name = {""};
        words_append(&name, "varied key %d", i + 1);
        ok &= put(d, name.text, strdup(input->name.text));
        ok &= put(d, input->name.text,
                  input->kind >= INPUT_LIST ? describe_levels(comm, source, input)
                                            : describe_distribution(input));
    }
    return error_agree(comm, ok ? TALUS_OK : error_memory(error), error);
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
