/* From what was written for a key of a map that names files, to its entry in CaseFields.files. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/json.h"
#include "case/resolver.h"

static const char *options_of(const Key *key)
{
    if (key->kind == KEY_LINE)
        return "file layer line reverse crs digest";
    if (key->kind == KEY_LIST || key->kind == KEY_INFLOW)
        return "file layer crs digest";
    if (key->table.ground)
        return "file band crs unit no_data digest";
    return key->unit && strcmp(key->unit, "m") == 0
               ? "file value column elsewhere feature layer band crs unit no_data digest"
               : "file value column elsewhere feature layer band crs no_data digest";
}

static TalusStatus add_path(json_t *paths, const Node *name, TalusError *error)
{
    if (name->kind != NODE_SCALAR || name->null || !name->text[0])
        return error_input(error, "file is not a path; give one, or a list of tiles");
    char *path = file_beside(name->place.file, name->text);
    const TalusStatus status = json_push(paths, json_string_nocheck(path), error);
    free(path);
    return status;
}

static TalusStatus read_paths(const Key *key, const Node *file, json_t *entry, TalusError *error)
{
    json_t *paths = json_array();
    TRY(json_store(entry, "file", paths, error));
    if (file->kind != NODE_LIST || file->count == 0)
        return add_path(paths, file, error);
    if (!key->field)
        return error_input(error, "takes one file, not a list; choose one");
    for (int i = 0; i < file->count; i++)
        TRY(add_path(paths, file->items[i], error));
    return TALUS_OK;
}

static TalusStatus read_option(const Resolver *r, const Key *key, const char *name,
                               const Node *node, json_t **value)
{
    TRY(expect_scalar(node, r->error));
    if (words_find("value elsewhere", name) >= 0) {
        double number = 0;
        TRY(read_field_value(r, key, node, &number));
        *value = json_real(number);
    } else if (strcmp(name, "feature") == 0) {
        double number = 0;
        TRY(read_plain_number(r, node, &number));
        if (number < 1 || number != floor(number))
            return error_input(r->error, "%g is no feature's number; count from 1", number);
        *value = json_integer((json_int_t)number);
    } else if (strcmp(name, "reverse") == 0) {
        bool reverse = false;
        TRY(read_switch(node, &reverse, r->error));
        *value = json_boolean(reverse);
    } else if (strcmp(name, "crs") == 0 && file_has_ending(node->text, ".prj")) {
        char *path = file_beside(node->place.file, node->text);
        *value = path ? json_string_nocheck(path) : NULL;
        free(path);
    } else {
        *value = json_text(node->text, strlen(node->text));
    }
    return TALUS_OK;
}

static TalusStatus read_options(const Resolver *r, const Key *key, const Node *node, json_t *entry)
{
    const char *options = options_of(key);
    for (int i = 0; i < node->count; i++) {
        const char *name = node->keys[i]->text;
        json_t *value = NULL;
        if (strcmp(name, "file") == 0)
            continue;
        TRY(expect_option(options, name, r->error));
        TRY(within(name, read_option(r, key, name, node->items[i], &value), r->error));
        TRY(json_store(entry, name, value, r->error));
    }
    if (node_find(node, "value") && node_find(node, "column"))
        return error_input(r->error, "has both value and column; keep one of the two");
    return TALUS_OK;
}

TalusStatus read_map_file(const Resolver *r, const char *name, const Node *node)
{
    const Key *key = key_owner(name);
    const Node *file = node->kind == NODE_SCALAR ? node : node_find(node, "file");
    if (!file && node->count == 1 && node->keys && strchr(node->keys[0]->text, '?'))
        return expect_scalar(node, r->error);
    if (!file)
        return error_input(
            r->error, "names no file; write %s",
            key->field
                ? "a formula, {file: RASTER}, {file: [TILE, TILE]} or {file: POLYGONS, value: V}"
                : "[[x, y], [x, y]] or {file: PATH}");
    CaseFields *f = r->c->fields;
    if (!f->files)
        f->files = json_object();
    json_t *entry = json_object();
    TRY(json_store(f->files, name, entry, r->error));
    TRY(read_paths(key, file, entry, r->error));
    return read_options(r, key, node, entry);
}
