/* Overrides of one option of a key that names a file, such as initial.h.value. */
#include <stdlib.h>
#include <string.h>

#include "case/source.h"

enum { MOST_OPTIONS = 24 };

/* A copy of the key's mapping, which borrows the entries that are not overridden. */
struct Amended {
    Node mapping;
    const Node *keys[MOST_OPTIONS], *items[MOST_OPTIONS];
    Document *own[MOST_OPTIONS][2]; /* that hold each name and value, or null */
};

static void drop(Amended *a, const char *name)
{
    for (int i = 0; i < a->mapping.count; i++) {
        if (strcmp(a->keys[i]->text, name) != 0)
            continue;
        const int last = --a->mapping.count;
        document_free(a->own[i][0]);
        document_free(a->own[i][1]);
        a->keys[i] = a->keys[last], a->items[i] = a->items[last];
        a->own[i][0] = a->own[last][0], a->own[i][1] = a->own[last][1];
    }
}

void amended_free(Amended *a)
{
    for (int i = 0; a && i < 2 * a->mapping.count; i++)
        document_free(a->own[i / 2][i % 2]);
    free(a);
}

static TalusStatus start(Setting *setting, TalusError *error)
{
    Amended *a = setting->amended = calloc(1, sizeof *a);
    if (!a)
        return error_memory(error);
    a->mapping = *setting->value;
    for (int i = 0; i < a->mapping.count; i++)
        a->keys[i] = a->mapping.keys[i], a->items[i] = a->mapping.items[i];
    a->mapping.keys = a->keys, a->mapping.items = a->items;
    setting->value = &a->mapping;
    return TALUS_OK;
}

TalusStatus source_amend(CaseSource *source, const Key *key, Place place, const char *name,
                         const char *value, TalusError *error)
{
    Setting *setting = &source->settings[key - KEYS];
    const char *option = name + strlen(key->name) + 1;
    if (!setting->value || setting->value->kind != NODE_MAPPING)
        return error_at(error, place, name, "%s has no {file: PATH} to add this to; %s", key->name,
                        key_suggest(name).text);
    if (setting->value->count >= MOST_OPTIONS)
        return error_at(error, place, name, "%s has too many options; remove some", key->name);
    if (!setting->amended)
        TRY(start(setting, error));
    Document *own[2] = {NULL, NULL};
    TalusStatus status = document_parse_value(place, name, option, &own[0], error);
    if (status == TALUS_OK)
        status = document_parse_value(place, name, value, &own[1], error);
    Amended *a = setting->amended;
    if (status == TALUS_OK) {
        /* The digest of an outline leaves its values out. */
        if (words_find("value elsewhere", option) < 0 || !node_find(&a->mapping, "value") ||
            document_root(own[1])->null)
            drop(a, "digest");
        drop(a, option);
    }
    if (status != TALUS_OK || document_root(own[1])->null) {
        document_free(own[0]);
        document_free(own[1]);
        return status;
    }
    if (words_find("value column", option) >= 0)
        drop(a, option[0] == 'v' ? "column" : "value");
    const int i = a->mapping.count++;
    a->own[i][0] = own[0], a->own[i][1] = own[1];
    a->keys[i] = document_root(own[0]), a->items[i] = document_root(own[1]);
    return TALUS_OK;
}
