/* Inputs from distributions and lists. */
#include "sweep/input.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "case/angles.h"
#include "text/bounds.h"
#include "text/formula.h"
#include "text/pitfalls.h"

static const char *const ARGUMENTS[] = {"[low, high]", "[mean, sd]",
                                        "[mean, sd] of the natural logarithm"};

static json_t *node_to_json(const Node *node)
{
    if (node->kind == NODE_SCALAR)
        return node->null ? json_null() : json_string(node->text);
    json_t *json = node->kind == NODE_LIST ? json_array() : json_object();
    for (int i = 0; i < node->count; i++) {
        json_t *item = node_to_json(node->items[i]);
        if (node->kind == NODE_LIST ? json_array_append_new(json, item)
                                    : json_object_set_new(json, node->keys[i]->text, item)) {
            json_decref(json);
            return NULL;
        }
    }
    return json;
}

char *node_to_yaml(const Node *node)
{
    if (node->kind == NODE_SCALAR)
        return strdup(node->null ? "null" : node->text);
    json_t *json = node_to_json(node);
    char *text = json_dumps(json, 0);
    json_decref(json);
    return text;
}

bool input_is_number(const Input *input)
{
    const KeyKind kind = input->key ? input->key->kind : KEY_NUMBER;
    return kind == KEY_NUMBER || kind == KEY_COEFFICIENT || kind == KEY_INTEGER ||
           kind == KEY_COUNT;
}

static TalusStatus read_list(const Node *list, Input *input, TalusError *error)
{
    if (list->count == 0)
        return error_input(error, "the list is empty; give values, or remove the key");
    input->kind = INPUT_LIST;
    input->items = calloc((size_t)list->count, sizeof *input->items);
    for (int i = 0; input->items && i < list->count; i++) {
        input->items[input->levels] = node_to_yaml(list->items[i]);
        input->levels += input->items[input->levels] != NULL;
    }
    return input->levels == list->count ? TALUS_OK : error_memory(error);
}

bool input_is_feature(const Input *input)
{
    return key_of_option(input->name.text) && file_has_ending(input->name.text, ".feature");
}

TalusStatus input_list_features(Input *input, const json_t *features, TalusError *error)
{
    const int64_t count = (int64_t)json_array_size(features);
    input->items = calloc((size_t)count + 1, sizeof *input->items);
    for (int64_t i = 0; input->items && i < count; i++) {
        const json_t *number = json_object_get(json_array_get(features, (size_t)i), "feature");
        input->items[input->levels] = text_format("%.0f", json_number_value(number));
        input->levels += input->items[input->levels] != NULL;
    }
    return input->levels == count ? TALUS_OK : error_memory(error);
}

TalusStatus input_read_arguments(const CaseSource *source, const char *a, const char *b,
                                 Input *input, TalusError *error)
{
    const Parameters none = {0};
    const bool logarithms = input->kind == INPUT_LOGNORMAL;
    const char *name = input->name.text + strcspn(input->name.text, ".");
    name += *name == '.';
    TRY(formula_number(a, &none, &input->a, error));
    TRY(formula_number(b, &none, &input->b, error));
    if (pitfalls_in_radians(a, &none, NULL))
        TRY(angles_check_radians(source, input->key, name, a, logarithms ? exp(input->a) : input->a,
                                 error));
    /* The spread of a coefficient is that of its angle, near enough. */
    const bool spread =
        input->kind != INPUT_UNIFORM && input->key && input->key->kind == KEY_COEFFICIENT;
    if (!logarithms && !spread && pitfalls_in_radians(b, &none, NULL))
        TRY(angles_check_radians(source, input->key, name, b, input->b, error));
    return TALUS_OK;
}

/* Many programs take a lognormal's own mean and deviation. `usual` is the case's value, or NaN. */
static void doubt_logarithms(const char *mean, double usual, const Input *input, Doubts *doubts)
{
    const bool coefficient = input->key && input->key->kind == KEY_COEFFICIENT;
    const bool vouched = !coefficient && fabs(input->a - log(usual)) < fabs(log(input->a / usual));
    if (input->a > 0 && !vouched && !strstr(mean, "ln") && !strstr(mean, "log"))
        doubts_add(doubts, input->place,
                   "%.60s: lognormal takes the mean and sd of the logarithm, so the median is "
                   "exp(%g) = %.3g, not %g; write [ln(MEDIAN), sd/mean]",
                   input->name.text, input->a, exp(input->a), input->a);
    else if (input->b > 1)
        doubts_add(doubts, input->place,
                   "%.60s: lognormal takes the sd of the logarithm, so %g spreads it by a factor "
                   "of %.3g either way; write sd/mean in its place",
                   input->name.text, input->b, exp(input->b));
}

static TalusStatus read_arguments(CaseSource *source, const Node *pair, double usual, Input *input,
                                  TalusError *error)
{
    if (pair->kind != NODE_LIST || pair->count != 2 || !pair->items[0]->text[0] ||
        !pair->items[1]->text[0])
        return error_input(error, "%s takes two numbers, with decimal points; write %s",
                           words_at(DISTRIBUTION_NAMES, (int)input->kind).text,
                           ARGUMENTS[input->kind]);
    TRY(input_read_arguments(source, pair->items[0]->text, pair->items[1]->text, input, error));
    if (input->kind == INPUT_UNIFORM && input->a >= input->b)
        return error_input(error, "%g is not below %g; write [low, high]", input->a, input->b);
    if (input->kind != INPUT_UNIFORM && input->b <= 0)
        return error_input(error, "the standard deviation %g is not positive; write %s", input->b,
                           ARGUMENTS[input->kind]);
    if (input->kind == INPUT_LOGNORMAL && (input->a > log(LIMIT_MAGNITUDE) || input->b > 10))
        return error_input(error, "exp(%g ± %g) is too large; write %s, as in [ln(%g), 0.3]",
                           input->a, input->b, ARGUMENTS[input->kind], input->a);
    if (fmax(fabs(input->a), fabs(input->b)) > LIMIT_MAGNITUDE)
        return error_input(error, "past the limit of %g; give it in SI units", LIMIT_MAGNITUDE);
    if (input->kind == INPUT_LOGNORMAL)
        doubt_logarithms(pair->items[0]->text, usual, input, &source->doubts);
    return TALUS_OK;
}

static TalusStatus read_count(const Node *node, Input *input, TalusError *error)
{
    double count = 0;
    if (!number_parse(node->text, 0, &count) || count != floor(count) || count < 2 ||
        count > LIMIT_MEMBERS)
        return error_input(error, "count is \"%.40s\"; give a whole number from 2 to %d",
                           node->text, LIMIT_MEMBERS);
    input->levels = (int64_t)count;
    return TALUS_OK;
}

static TalusStatus read_distribution(CaseSource *source, const Node *mapping, double usual,
                                     Input *input, TalusError *error)
{
    int given = 0;
    for (int i = 0; i < mapping->count; i++) {
        const char *name = mapping->keys[i]->text;
        const int kind = words_find(DISTRIBUTION_NAMES, name);
        if (kind >= 0) {
            input->kind = (InputKind)kind;
            given++;
            TRY(read_arguments(source, mapping->items[i], usual, input, error));
        } else if (words_find("count", name) == 0) {
            TRY(read_count(mapping->items[i], input, error));
        } else {
            return error_input(error, "unknown distribution %.60s; %s (a list is just [1, 2, 3])",
                               name, words_suggest(DISTRIBUTION_NAMES, name).text);
        }
    }
    if (given != 1)
        return error_input(error, "needs one distribution or a list; write {uniform: [low, high]} "
                                  "or [1, 2, 3]. A fixed value goes under set");
    if (!input_is_number(input) && input->key->kind != KEY_FIELD && input->key->kind != KEY_LIST)
        return error_input(error, "is not a number, so it has no distribution; list its values");
    return TALUS_OK;
}

double input_usual_value(const CaseSource *source, const char *name)
{
    const Key *key = key_find(name);
    const Node *given = key ? source_setting(source, key)->value : NULL;
    const char *dot = strchr(name, '.');
    for (int i = 0; !key && dot && i < source->parameter_count; i++)
        if (strcmp(source->parameters[i].name, dot + 1) == 0)
            given = source->parameters[i].value;
    const char *text = given ? given->text : key ? key->fallback : NULL;
    double value = NAN;
    return text && formula_number(text, &(Parameters){0}, &value, &(TalusError){0}) == TALUS_OK
               ? value
               : NAN;
}

TalusStatus input_from_entry(CaseSource *source, const Node *name, const Node *value, double usual,
                             Input *input, TalusError *error)
{
    *input = (Input){.key = key_find(name->text), .place = name->place};
    words_append(&input->name, "%s", name->text);
    input->each = value->kind == NODE_SCALAR && words_find("each", value->text) == 0;
    input->kind = INPUT_LIST;
    if (input->each != input_is_feature(input) && value->kind != NODE_LIST)
        return error_at(error, name->place, name->text, "%s",
                        input->each
                            ? "each is for the polygons of a file; write initial.h.feature: "
                              "each, or list the values"
                            : "takes no distribution; write each, or a list such as [1, 4]");
    if (input->each)
        return TALUS_OK;
    return place_blame(value->kind == NODE_LIST
                           ? read_list(value, input, error)
                           : read_distribution(source, value, usual, input, error),
                       name->place, name->text, error);
}

TalusStatus input_claim(CaseSource *source, const Input *others, int count, const char *name,
                        Place place, TalusError *error)
{
    const Key *key = key_find(name);
    for (const Input *other = others; other < others + count; other++)
        if (strcmp(other->name.text, name) == 0 ||
            (key && key == key_of_option(other->name.text)) ||
            (other->key && other->key == key_of_option(name)) ||
            (key && key->rival && strcmp(other->name.text, key->rival) == 0))
            return error_at(error, place, name, "%s is varied already; keep one of the two",
                            other->name.text);
    return case_source_set_from(source, place.file, place.line, name, "0", error);
}

void input_clear(Input *input)
{
    for (int64_t i = 0; input->items && i < input->levels; i++)
        free(input->items[i]);
    free(input->items);
    free(input->numbers);
    *input = (Input){0};
}

static const char *at_quantile(const Input *input, double quantile, NumberText *room)
{
    double value = 0;
    if (input->kind == INPUT_UNIFORM)
        value = gsl_cdf_flat_Pinv(quantile, input->a, input->b);
    else if (input->kind == INPUT_NORMAL)
        value = input->a + gsl_cdf_gaussian_Pinv(quantile, input->b);
    else
        value = gsl_cdf_lognormal_Pinv(quantile, input->a, input->b);
    if (input->key && (input->key->kind == KEY_INTEGER || input->key->kind == KEY_COUNT))
        value = round(value);
    /* Fifteen digits hide the round-off of a grid's steps. */
    (void)snprintf(room->text, sizeof room->text, "%.15g", value);
    return room->text;
}

const char *input_level(const Input *input, int64_t level, NumberText *room)
{
    if (input->kind == INPUT_LIST)
        return input->items[level];
    if (input->kind == INPUT_UNIFORM)
        return at_quantile(input, (double)level / (double)(input->levels - 1), room);
    if (input->kind != INPUT_COLUMN)
        return at_quantile(input, ((double)level + 0.5) / (double)input->levels, room);
    if (isnan(input->numbers[level]))
        return table_cell(input->table, level, input->column);
    *room = number_format(input->numbers[level]);
    return room->text;
}

const char *input_quantile(const Input *input, double quantile, NumberText *room)
{
    return input->levels > 0 ? input_level(input, (int64_t)(quantile * (double)input->levels), room)
                             : at_quantile(input, quantile, room);
}
