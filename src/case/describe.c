/* A resolved case as JSON, and from that as YAML. */
#include "case/describe.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/number.h"
#include "base/text.h"
#include "case/2d/map.h"
#include "case/field.h"
#include "case/keys.h"

/* Names that come from the command line need not be UTF-8. */
static json_t *text_to_json(const char *text)
{
    json_t *string = json_string(text);
    char *decoded = NULL;
    if (!string && text_decode(text, strlen(text), &decoded, &(TalusError){0}) == TALUS_OK)
        string = json_string(decoded);
    free(decoded);
    return string ? string : json_string("?");
}

static json_t *field_to_json(const CaseField *field)
{
    double number = 0;
    const Profile *table = field->profile;
    if (table)
        return json_pack("{so so so* so* ss}", "file", text_to_json(table->path), "column",
                         text_to_json(field->text), "x",
                         table->chosen_x[0] ? text_to_json(table->chosen_x) : NULL, "elsewhere",
                         isnan(field->elsewhere) ? NULL : json_real(field->elsewhere), "digest",
                         table->digest);
    return number_parse(field->text, 0, &number) ? json_real(number) : text_to_json(field->text);
}

json_t *case_json_pairs(int64_t count, const double *x, const double *y)
{
    json_t *list = json_array();
    for (int64_t i = 0; i < count; i++)
        if (json_array_append_new(list, json_pack("[ff]", x[i], y[i])) != 0) {
            json_decref(list);
            return NULL;
        }
    return list;
}

/* A list of files is written as one only if it has several. */
static json_t *files_to_json(const json_t *entry)
{
    json_t *copy = json_deep_copy(entry), *paths = json_object_get(entry, "file");
    if (json_array_size(paths) == 1 &&
        json_object_set(copy, "file", json_array_get(paths, 0)) != 0) {
        json_decref(copy);
        return NULL;
    }
    return copy;
}

static json_t *inflow_to_json(const Case *c)
{
    json_t *list = json_deep_copy(c->fields->inflow);
    for (int i = 0; i < c->inflow.count; i++) {
        const json_t *files = json_object_get(c->fields->files, inflow_name(i).text);
        if (files && !json_put(json_array_get(list, (size_t)i), "at", files_to_json(files))) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

static json_t *value_to_json(const Case *c, const Key *key)
{
    const void *slot = key_slot(key, c);
    const json_t *files = json_object_get(c->fields->files, key->name);
    if (files)
        return files_to_json(files);
    if (key->field && key_field(key, c)->text)
        return field_to_json(key_field(key, c));
    switch (key->kind) {
    case KEY_TEXT:
        return text_to_json(*(char *const *)slot);
    case KEY_CHOICE:
        return json_string(words_at(key->choices, *(const int *)slot).text);
    case KEY_SWITCH:
        return json_boolean(*(const bool *)slot);
    case KEY_INTEGER:
        return json_integer(*(const int *)slot);
    case KEY_COUNT:
        return json_integer(*(const int64_t *)slot);
    case KEY_LIST:
        if (c->map && key->map.points)
            return case_json_pairs(c->output.gauges.count, c->output.gauges.values,
                                   c->output.gauges_y);
        return json_numbers(((const Numbers *)slot)->values, ((const Numbers *)slot)->count);
    case KEY_LINE:
        return case_json_pairs(c->map->path_points, c->map->path_x, c->map->path_y);
    case KEY_INFLOW:
        return inflow_to_json(c);
    default:
        return json_real(*(const double *)slot);
    }
}

static bool is_shown(const Case *c, const Key *key)
{
    const void *slot = key_slot(key, c);
    if (!key_is_for(key, c->map))
        return false;
    if (key->kind == KEY_LINE)
        return c->map->path_points > 0;
    if (key->kind == KEY_FIELD)
        return ((const CaseField *)slot)->text != NULL;
    if (key->kind == KEY_INFLOW)
        return c->inflow.count > 0;
    const bool jump = c->material.entrainment == ENTRAINMENT_TANGENTIAL_JUMP;
    if (slot == &c->material.entrainment || slot == &c->material.erosion_energy ||
        slot == &c->material.bed_strength)
        return c->fields->cover[COVER_ERODIBLE].text &&
               slot != (jump ? &c->material.erosion_energy : &c->material.bed_strength);
    if (slot == &c->material.wall_mu || slot == &c->material.width)
        return c->material.width > 0;
    const bool dampable = !c->map || c->model.pressure == PRESSURE_NONHYDROSTATIC;
    if (slot == &c->model.damping)
        return dampable;
    if (slot == &c->material.damping_linear || slot == &c->material.damping_quadratic)
        return dampable && c->model.damping;
    const bool terrain = c->model.coordinates == COORDINATES_TERRAIN;
    if (slot == &c->terrain.survey_spacing)
        return terrain;
    if (slot == &c->numerics.stages) /* else it would stand in the way of another order */
        return c->numerics.order == 2 && c->numerics.reconstruction == RECONSTRUCTION_LINEAR &&
               (terrain || c->numerics.stages == 1);
    return (c->map || slot != &c->mesh.dx) && key_applies(key, c->material.friction);
}

bool case_json_put(json_t *root, const char *section, const char *name, json_t *value)
{
    if (section[0] && !json_object_get(root, section))
        (void)json_object_set_new(root, section, json_object());
    return json_put(section[0] ? json_object_get(root, section) : root, name, value);
}

json_t *case_to_json(const Case *c)
{
    json_t *root = json_object();
    const Parameters *parameters = &c->fields->parameters;
    bool whole = true;
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++) {
        if (is_shown(c, key))
            whole &=
                case_json_put(root, key_section(key).text, key_leaf(key), value_to_json(c, key));
        for (int i = 0; key_slot(key, c) == &c->name && i < parameters->count; i++)
            whole &= case_json_put(root, "parameters", parameters->names[i],
                                   json_real(parameters->values[i]));
    }
    if (whole)
        return root;
    json_decref(root);
    return NULL;
}

/* Whether every version of YAML reads this as the string that it is, without quotes. */
static bool is_plain(const char *text)
{
    for (const char *p = text; *p; p++)
        if (!is_letter(*p) && (p == text || !(is_digit(*p) || *p == '_')))
            return false;
    return text[0] && words_find("null true false yes no on off y n", text) < 0;
}

static void write_string(FILE *out, const char *text)
{
    if (is_plain(text)) {
        (void)fputs(text, out);
        return;
    }
    (void)fputc('"', out);
    while (*text) {
        const char *start = text;
        const int32_t code = text_next(&text);
        /* Controls, and the spaces and signs that YAML or text_decode would change. */
        if (code < ' ' || (code >= 0x7F && code <= 0xA0) || (code >= 0x2000 && code <= 0x2212) ||
            (code >= 0xFEFF && code <= 0xFFFF))
            (void)fprintf(out, "\\u%04X", (unsigned)code);
        else
            (void)fprintf(out, "%s%.*s", code == '"' || code == '\\' ? "\\" : "",
                          (int)(text - start), start);
    }
    (void)fputc('"', out);
}

static void write_leaf(FILE *out, json_t *value)
{
    if (json_is_string(value)) {
        write_string(out, json_string_value(value));
    } else if (json_is_boolean(value)) {
        (void)fputs(json_is_true(value) ? "true" : "false", out);
    } else if (json_is_array(value)) {
        (void)fputc('[', out);
        for (size_t i = 0; i < json_array_size(value); i++) {
            (void)fputs(i ? ", " : "", out);
            write_leaf(out, json_array_get(value, i));
        }
        (void)fputc(']', out);
    } else {
        (void)fputs(number_format(json_number_value(value)).text, out);
    }
}

/* The first line begins with a dash if it is an `item` of a list. */
static void write_mapping(FILE *out, const Case *c, json_t *mapping, int indent, bool item)
{
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(mapping, name, value)
    {
        (void)fprintf(out, "%*s", indent, item ? "- " : "");
        item = false;
        write_string(out, name);
        const bool items = json_is_object(json_array_get(value, 0));
        (void)fputs(items || json_is_object(value) ? ":\n" : ": ", out);
        for (size_t i = 0; items && i < json_array_size(value); i++)
            write_mapping(out, c, json_array_get(value, i), indent + 4, true);
        if (json_is_object(value))
            write_mapping(out, c, value, indent + 2, false);
        if (items || json_is_object(value))
            continue;
        write_leaf(out, value);
        if (json_is_integer(value) && strcmp(name, "cells") == 0)
            (void)fprintf(out, "  # dx is %.6g m", c->mesh.dx);
        if (c->map && json_object_get(mapping, "north") && strcmp(name, "dx") == 0)
            (void)fprintf(out, "  # %lld by %lld cells", (long long)c->map->columns,
                          (long long)c->map->rows);
        (void)fputc('\n', out);
    }
}

char *case_json_to_yaml(const Case *c, json_t *root)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = root ? open_memstream(&text, &size) : NULL;
    if (out)
        write_mapping(out, c, root, 0, false);
    return out ? text_close(out, &text) : NULL;
}

char *case_to_yaml(const Case *c)
{
    json_t *root = case_to_json(c);
    char *text = case_json_to_yaml(c, root);
    json_decref(root);
    return text;
}
