#include "case/2d/portable.h"

#include <string.h>

#include "base/json.h"
#include "base/number.h"
#include "case/2d/stages.h"
#include "case/describe.h"

const PreparedMap *portable_map(const CaseSource *source)
{
    return &source->map_cache->map;
}

static bool is_number(const Node *node)
{
    return number_parse(node->text, 0, &(double){0});
}

static json_t *as_written(const Node *node)
{
    double number = 0;
    if (node->kind == NODE_SCALAR)
        return number_parse(node->text, 0, &number) ? json_real(number)
                                                    : json_text(node->text, strlen(node->text));
    const bool mapping = node->kind == NODE_MAPPING;
    json_t *all = mapping ? json_object() : json_array();
    for (int i = 0; i < node->count; i++) {
        json_t *item = as_written(node->items[i]);
        if ((mapping ? json_object_set_new(all, node->keys[i]->text, item)
                     : json_array_append_new(all, item)) != 0) {
            json_decref(all);
            return NULL;
        }
    }
    return all;
}

/* With the options that a prepared map leaves open, as they were written. */
static json_t *portable_file(const CaseSource *source, Case *c, const char *name, const Node *node,
                             const char *map_name, bool *whole)
{
    const json_t *entry = json_object_get(c->fields->files, name);
    json_t *file = json_pack("{so}", "file", json_text(map_name, strlen(map_name)));
    for (int i = 0; i < 3; i++) {
        const Words option = words_at("value elsewhere feature", i);
        const Node *given = node_find(node, option.text);
        if (given && layers_leave_open(portable_map(source), name, entry))
            *whole &= json_put(file, option.text, as_written(given));
        else if (given && !is_number(given))
            case_warn(c,
                      "%s: %.60s is fixed in the prepared map, and follows no parameter there; to "
                      "vary a release, use initial.scale",
                      name, given->text);
    }
    /* That of a feature would stand in the way of another. */
    if (!node_find(node, "feature"))
        *whole &= json_object_set(file, "digest", json_object_get(entry, "digest")) == 0;
    return file;
}

/* A hydrograph's file is spelled out. */
static json_t *portable_inflow(const CaseSource *source, Case *c, const Node *node,
                               const char *map_name, bool *whole)
{
    json_t *list = json_array();
    for (int i = 0; i < c->inflow.count; i++) {
        const Node *own = node->kind == NODE_LIST ? node->items[i] : node;
        const Inflow *inflow = &c->inflow.sources[i];
        json_t *entry = as_written(own);
        if (map_file(c, inflow_name(i).text))
            *whole &= json_put(entry, "at",
                               portable_file(source, c, inflow_name(i).text, node_find(own, "at"),
                                             map_name, whole));
        if (node_find(own, "discharge.file"))
            *whole &= json_put(entry, "discharge",
                               case_json_pairs(inflow->points, inflow->times, inflow->discharges));
        *whole &= json_array_append_new(list, entry) == 0;
    }
    return list;
}

/* The raster is the prepared map's, unless the bed is a formula. */
static bool is_extent(const Key *key)
{
    bool found = false;
    for (int i = 0; i < MAP_EXTENT_KEYS; i++)
        found |= strcmp(key->name, MAP_EXTENT[i]) == 0;
    return found;
}

/* Null if the key is left out. */
static json_t *portable_value(const CaseSource *source, Case *c, const Key *key,
                              const char *map_name, bool *whole)
{
    const Node *node = source_setting(source, key)->value;
    const json_t *entry = json_object_get(c->fields->files, key->name);
    json_t *value = NULL;
    if (entry) {
        value = portable_file(source, c, key->name, node, map_name, whole);
    } else if (node && key->kind == KEY_INFLOW) {
        value = portable_inflow(source, c, node, map_name, whole);
    } else if (key->kind == KEY_TEXT) {
        value = json_text(c->name, strlen(c->name));
    } else if (strcmp(key->name, "format_version") == 0) {
        value = json_integer(c->format_version);
    } else if (!node) {
        return NULL;
    } else if (is_extent(key) && !c->fields->bed.formula) {
        value = json_real(*(const double *)key_slot(key, c));
    } else {
        value = as_written(node);
    }
    *whole &= value != NULL;
    return value;
}

char *portable_yaml(const CaseSource *source, Case *c, const char *map_name)
{
    json_t *root = json_object();
    bool whole = true;
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++) {
        json_t *value = portable_value(source, c, key, map_name, &whole);
        if (value)
            whole &= case_json_put(root, key_section(key).text, key_leaf(key), value);
        for (int i = 0; key->kind == KEY_TEXT && i < source->parameter_count; i++)
            whole &= case_json_put(root, "parameters", source->parameters[i].name,
                                   as_written(source->parameters[i].value));
    }
    char *yaml = whole ? case_json_to_yaml(c, root) : NULL;
    json_decref(root);
    return yaml;
}
