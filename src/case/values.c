/* From what was written for each key to its value in the case. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/number.h"
#include "case/2d/map.h"
#include "case/angles.h"
#include "case/path.h"
#include "text/bounds.h"
#include "text/pitfalls.h"

TalusStatus expect_scalar(const Node *node, TalusError *error)
{
    if (node->null)
        return error_input(error, "has no value; give one");
    if (node->kind == NODE_SCALAR)
        return TALUS_OK;
    if (node->kind == NODE_MAPPING && node->count == 1 && strchr(node->keys[0]->text, '?'))
        return error_input(error, "YAML takes the : of a formula for its own; put it in quotes");
    return error_input(error, "is a %s; give one value",
                       node->kind == NODE_LIST ? "list" : "mapping");
}

TalusStatus expect_option(const char *options, const char *name, TalusError *error)
{
    if (strcmp(words_at(options, words_find(options, name)).text, name) == 0 && name[0])
        return TALUS_OK;
    return error_input(error, "unknown key %.60s; %s", name, words_suggest(options, name).text);
}

static TalusStatus check_range(const Key *key, double value, TalusError *error)
{
    const Range range = key->range;
    if (key->kind == KEY_COEFFICIENT && value > range.high && value < 90)
        return error_input(error,
                           "%g looks like an angle in degrees, but this is a coefficient; write "
                           "tan(%g*deg)",
                           value, value);
    if (fabs(value) > LIMIT_MAGNITUDE)
        return error_input(error, "%g is past the limit of %g; give it in SI units", value,
                           fmin(range.high, LIMIT_MAGNITUDE));
    if (key->kind == KEY_COUNT && value > range.high)
        return error_input(error, "%.10g is past the limit of %.10g; use fewer", value, range.high);
    if (!range_holds(range, value))
        return error_input(error, "%.10g is out of range; it must be %s%s", value,
                           range_text(range).text,
                           key->kind == KEY_COEFFICIENT ? ", as in tan(25*deg)" : "");
    return TALUS_OK;
}

static TalusStatus read_number(const Resolver *r, const Key *key, const Node *node, double *value)
{
    TRY(expect_scalar(node, r->error));
    Formula **formula = &r->source->settings[key - KEYS].formula;
    TRY(formula_renew(node->text, &r->c->fields->parameters, formula, r->error));
    TRY(formula_value(*formula, value, r->error));
    if (pitfalls_in_radians(node->text, &r->c->fields->parameters, r->c->fields->radians))
        TRY(angles_check_radians(r->source, key, key->name, node->text, *value, r->error));
    if (key->kind == KEY_INTEGER || key->kind == KEY_COUNT) {
        if (fabs(*value - round(*value)) > 1e-12 * fabs(*value))
            return error_input(r->error, "%.10g is not a whole number; round it", *value);
        *value = round(*value);
    }
    return check_range(key, *value, r->error);
}

TalusStatus read_plain_number(const Resolver *r, const Node *node, double *value)
{
    TRY(expect_scalar(node, r->error));
    TRY(formula_number(node->text, &r->c->fields->parameters, value, r->error));
    return check_range(&(Key){.range = {-LIMIT_MAGNITUDE, LIMIT_MAGNITUDE, false, false}}, *value,
                       r->error);
}

TalusStatus read_field_value(const Resolver *r, const Key *key, const Node *node, double *value)
{
    if (key_is_of_path(key))
        return read_number(r, key, node, value);
    TRY(read_plain_number(r, node, value));
    if (key->table.nonnegative && *value < 0)
        return error_input(r->error, "a thickness of %.6g m is negative; give one of 0 or more",
                           *value);
    return TALUS_OK;
}

static TalusStatus read_list(const Resolver *r, const Key *key, const Node *node, Numbers *numbers)
{
    if (words_find("none", node->text) >= 0)
        return TALUS_OK;
    if (node->kind == NODE_SCALAR && strchr(node->text, ',') && !strchr(node->text, '(')) {
        Words list = {""};
        for (const char *p = node->text; *p; p++)
            words_append(&list, "%c%s", *p, *p == ',' && p[1] != ' ' ? " " : "");
        return error_input(r->error,
                           "a list needs brackets; write [%.200s], decimals with a point, and "
                           "thousands without a mark",
                           list.text);
    }
    const int count = node->kind == NODE_LIST ? node->count : 1;
    if (count > key->most)
        return error_input(r->error, "past the limit of %d values; use fewer", key->most);
    *numbers = (Numbers){count, calloc((size_t)count + 1, sizeof(double))};
    if (!numbers->values)
        return error_memory(r->error);
    for (int i = 0; i < count; i++)
        TRY(read_number(r, key, node->kind == NODE_LIST ? node->items[i] : node,
                        &numbers->values[i]));
    return TALUS_OK;
}

/* A list of [x, y], as two new arrays. */
static TalusStatus read_points(const Resolver *r, const Key *key, const Node *node, int *count,
                               double **x, double **y)
{
    if (words_find("none", node->text) >= 0)
        return TALUS_OK;
    if (node->kind == NODE_MAPPING ||
        (node->kind == NODE_SCALAR && !number_parse(node->text, 0, &(double){0})))
        return read_map_file(r, key->name, node);
    bool pairs = node->kind == NODE_LIST;
    for (int i = 0; pairs && i < node->count; i++)
        pairs = node->items[i]->kind == NODE_LIST && node->items[i]->count == 2;
    if (!pairs)
        return error_input(r->error,
                           "on a map it takes points; write [[x, y], [x, y]], or name a file");
    if (node->count > key->most)
        return error_input(r->error, "past the limit of %d points; use fewer", key->most);
    *x = calloc((size_t)node->count + 1, sizeof **x);
    *y = calloc((size_t)node->count + 1, sizeof **y);
    if (!*x || !*y)
        return error_memory(r->error);
    *count = node->count;
    for (int i = 0; i < node->count; i++) {
        TRY(read_number(r, key, node->items[i]->items[0], *x + i));
        TRY(read_number(r, key, node->items[i]->items[1], *y + i));
    }
    return TALUS_OK;
}

static TalusStatus read_line(const Resolver *r, const Key *key, const Node *node)
{
    CaseMap *map = r->c->map;
    int count = 0;
    TRY(read_points(r, key, node, &count, &map->path_x, &map->path_y));
    map->path_points = count;
    return TALUS_OK;
}

/* Whether this kind of case takes a value that the other does. */
static TalusStatus check_taken(const Resolver *r, const Key *key, int value)
{
    const char *takes = r->c->map ? key->map.takes : key->takes;
    Words word = key->choices ? words_at(key->choices, value) : (Words){""};
    if (!key->choices)
        words_append(&word, "%d", value);
    if (!takes || words_find(takes, word.text) >= 0)
        return TALUS_OK;
    return error_input(r->error, "%s is only for a %s; use %s, or remove the key", word.text,
                       r->c->map ? "profile, and this case is a map"
                                 : "map, and this case is a profile",
                       words_join(takes, "or").text);
}

static TalusStatus read_choice(const char *choices, const Node *node, int *choice,
                               TalusError *error)
{
    TRY(expect_scalar(node, error));
    *choice = words_find(choices, node->text);
    if (*choice < 0)
        return error_input(error, "unknown value \"%.60s\"; %s", node->text,
                           words_suggest(choices, node->text).text);
    return TALUS_OK;
}

TalusStatus read_switch(const Node *node, bool *value, TalusError *error)
{
    int choice = words_find("false true no yes off on 0 1", node->text);
    if (choice < 0)
        TRY(read_choice("false true", node, &choice, error));
    *value = choice % 2 == 1;
    return TALUS_OK;
}

static TalusStatus copy_text(const char *text, char **copy, TalusError *error)
{
    *copy = strdup(text);
    return *copy ? TALUS_OK : error_memory(error);
}

static TalusStatus read_field(const Resolver *r, const Key *key, const Node *node, CaseField *field)
{
    TalusError *error = r->error;
    field->elsewhere = NAN;
    if (node->kind == NODE_SCALAR) {
        if (file_has_ending(node->text, ".csv .tsv .txt .dat"))
            return error_input(error, "a table is not a formula; write {file: %.200s}", node->text);
        if (file_has_ending(node->text,
                            ".tif .tiff .asc .xyz .map .shp .gpkg .geojson .json .kml .kmz"))
            return error_input(error, "a file is not a formula; write {file: %.200s}", node->text);
        TRY(copy_text(node->text, &field->text, error));
        Formula **formula = &r->source->settings[key - KEYS].formula;
        TRY(formula_renew(node->text, &r->c->fields->parameters, formula, error));
        field->formula = formula_share(*formula);
        return TALUS_OK;
    }
    if (r->c->map) {
        TRY(read_map_file(r, key->name, node));
        return copy_text("", &field->text, error);
    }
    for (int i = 0; node->kind == NODE_MAPPING && i < node->count; i++) {
        const char *name = node->keys[i]->text;
        if (strchr(name, '?'))
            return expect_scalar(node, error);
        TRY(expect_option(key_is_of_path(key) ? "file column x elsewhere digest"
                                              : "file column x digest",
                          name, error));
        const TalusStatus status = strcmp(name, "elsewhere") == 0
                                       ? read_field_value(r, key, node->items[i], &field->elsewhere)
                                       : expect_scalar(node->items[i], error);
        if (status != TALUS_OK) {
            error_prefix(error, "%s ", name);
            return status;
        }
    }
    if (!node_find(node, "file"))
        return error_input(error, "names no file; write a formula, or {file: PATH, column: NAME}");
    const Node *column = node_find(node, "column");
    return copy_text(column ? column->text : key->table.column.name, &field->text, error);
}

/* Whether a number that may be a field is one. */
static bool varies(const Resolver *r, const Key *key, const Node *node)
{
    Formula **formula = &r->source->settings[key - KEYS].formula;
    if (node->kind != NODE_SCALAR)
        return node->kind == NODE_MAPPING;
    if (node->null)
        return false;
    /* A fault is for read_field to report, which knows a file's name from a formula. */
    return formula_renew(node->text, &r->c->fields->parameters, formula, r->error) != TALUS_OK ||
           !formula_is_constant(*formula);
}

static TalusStatus read_value(const Resolver *r, const Key *key, const Node *node)
{
    void *slot = key_slot(key, r->c);
    const char *takes = r->c->map ? key->map.takes : key->takes;
    double number = 0;
    switch (key->kind) {
    case KEY_TEXT:
        TRY(expect_scalar(node, r->error));
        return copy_text(node->text, slot, r->error);
    case KEY_CHOICE:
        if (words_find(key->choices, node->text) < 0 && takes) /* to suggest only those */
            return read_choice(takes, node, slot, r->error);
        TRY(read_choice(key->choices, node, slot, r->error));
        return check_taken(r, key, *(int *)slot);
    case KEY_SWITCH:
        return read_switch(node, slot, r->error);
    case KEY_INTEGER:
        TRY(read_number(r, key, node, &number));
        *(int *)slot = (int)number;
        return check_taken(r, key, (int)number);
    case KEY_COUNT:
        TRY(read_number(r, key, node, &number));
        *(int64_t *)slot = (int64_t)number;
        return TALUS_OK;
    case KEY_LIST:
        if (r->c->map && key->map.points)
            return read_points(r, key, node, &r->c->output.gauges.count,
                               &r->c->output.gauges.values, &r->c->output.gauges_y);
        return read_list(r, key, node, slot);
    case KEY_LINE:
        return read_line(r, key, node);
    case KEY_FIELD:
        return read_field(r, key, node, slot);
    default:
        if (key->field && varies(r, key, node))
            return read_field(r, key, node, key_field(key, r->c));
        return read_number(r, key, node, slot);
    }
}

static TalusStatus read_fallback(const Resolver *r, const Key *key)
{
    if (key->kind != KEY_LIST)
        return read_value(r, key,
                          &(Node){.kind = NODE_SCALAR, .text = key_fallback(key, r->c->map)});
    Document **parsed = &r->source->settings[key - KEYS].own;
    if (!*parsed)
        TRY(document_parse(key->name, key->fallback, parsed, r->error));
    return read_value(r, key, document_root(*parsed));
}

static TalusStatus refuse_other_kind(const Resolver *r, const Key *key)
{
    if (!r->c->map)
        return error_input(r->error,
                           "only a map takes it, and this case is a profile; remove it, or give "
                           "domain.y_min and y_max, or a raster as the bed");
    if (is_given(r, "domain.y_min") || is_given(r, "domain.y_max"))
        return error_input(r->error, "only a profile takes it, and this case is a map; %s",
                           key->rival ? "give domain.dx instead" : "remove it");
    return error_input(r->error,
                       "only a profile takes it, and the bed is a terrain grid, which makes this "
                       "case a map; remove it, or cut a profile with `talus profile`");
}

static TalusStatus read_key(const Resolver *r, const Key *key)
{
    const Node *node = source_setting(r->source, key)->value;
    const FrictionLaw law = r->c->material.friction; /* which comes before the keys of any law */
    const bool map = r->c->map;
    if (!key_is_for(key, map) && node)
        return refuse_other_kind(r, key);
    if (!key_is_for(key, map))
        return TALUS_OK;
    if (!key_applies(key, law)) {
        if (!node)
            return TALUS_OK;
        const char *keys = LAWS[law].keys;
        return error_input(r->error,
                           "the friction law %s ignores it, and reads %s; remove it (with --set, "
                           "give it null), or change material.friction",
                           LAWS[law].name, keys[0] ? words_join(keys, "and").text : "no key");
    }
    if (node)
        return read_value(r, key, node);
    if (key_fallback(key, map))
        return read_fallback(r, key);
    if (key->derived || (map && key->map.derived) || key->follows ||
        (key->rival && is_given(r, key->rival)))
        return TALUS_OK;
    if (key->field && key->rival && r->c->inflow.count > 0) /* no release */
        return key->table.nonnegative
                   ? read_value(r, key, &(Node){.kind = NODE_SCALAR, .text = "0"})
                   : TALUS_OK;
    if (key->rival)
        return error_input(r->error, "missing; give it or %s", key->rival);
    if (key_belongs_to(key, law))
        return error_input(r->error, "missing, and the friction law %s needs it; add it",
                           LAWS[law].name);
    return error_input(r->error, "missing; add it%s%s", key->unit ? ", in " : "",
                       key->unit ? key->unit : "");
}

static TalusStatus read_parameters(const Resolver *r)
{
    Parameters *parameters = &r->c->fields->parameters;
    parameters->with_y = r->c->map;
    const size_t room = (size_t)r->source->parameter_count + 1;
    parameters->names = calloc(room, sizeof *parameters->names);
    parameters->values = calloc(room, sizeof *parameters->values);
    bool *radians = r->c->fields->radians = calloc(room, sizeof *radians);
    if (!parameters->names || !parameters->values || !radians)
        return error_memory(r->error);
    for (int i = 0; i < r->source->parameter_count; i++) {
        const Setting *setting = &r->source->parameters[i];
        TalusStatus status = expect_scalar(setting->value, r->error);
        if (parameters->with_y && strcmp(setting->name, "y") == 0)
            status = error_input(r->error, "y is a coordinate on a map; choose another name");
        if (status == TALUS_OK)
            status =
                formula_number(setting->value->text, parameters, &parameters->values[i], r->error);
        radians[i] = pitfalls_in_radians(setting->value->text, parameters, radians);
        if (status == TALUS_OK && radians[i])
            status = angles_check_radians(r->source, NULL, setting->name, setting->value->text,
                                          parameters->values[i], r->error);
        if (status != TALUS_OK) {
            const Words key = words_format("parameters.%s", setting->name);
            return place_blame(status, setting->place, key.text, r->error);
        }
        TRY(copy_text(setting->name, &parameters->names[i], r->error));
        parameters->count++;
    }
    return TALUS_OK;
}

void doubt_thousands(Case *c, const char *key, double least)
{
    if (least > 0 && least < 10)
        case_warn(c,
                  "%s is only %g %s, as if %g were meant; give it in SI units, with no mark for "
                  "thousands",
                  key, least, key_find(key)->unit, 1000 * least);
}

TalusStatus resolve_values(const Resolver *r)
{
    TRY(read_parameters(r));
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++) {
        const Node *node = source_setting(r->source, key)->value;
        TRY(key->kind == KEY_INFLOW && node ? read_inflow(r, key, node)
                                            : blame(r, key->name, read_key(r, key)));
    }
    doubt_thousands(r->c, "material.xi", r->c->material.xi);
    doubt_thousands(r->c, "material.density", r->c->material.density);
    return TALUS_OK;
}
