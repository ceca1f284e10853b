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
    json_t *list = json_array();
    for (int i = 0; i < node->count; i++)
        if (json_array_append_new(list, as_written(node->items[i])) != 0) {
            json_decref(list);
            return NULL;
        }
    return list;
}

static void warn_if_fixed(Case *c, const char *key, const Node *node)
{
    if (node && !is_number(node))
        case_warn(c,
                  "%s: %.60s is fixed in the prepared map, and follows no parameter there; to vary "
                  "a release, use initial.scale",
                  key, node->text);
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
        warn_if_fixed(c, key->name, node_find(node, "value"));
        warn_if_fixed(c, key->name, node_find(node, "elsewhere"));
        value = json_pack("{so sO}", "file", json_text(map_name, strlen(map_name)), "digest",
                          json_object_get(entry, "digest"));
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
