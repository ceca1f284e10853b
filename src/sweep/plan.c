#include "sweep/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "case/describe.h"
#include "text/bounds.h"
#include "text/formula.h"

static const char SWEEP_KEYS[] = "format_version name case set method members seed vary table";
static const double LARGEST_SEED = 1e15; /* a double holds every whole number up to here */

static const Node *entry(const Plan *plan, const char *key)
{
    return node_find(document_root(plan->document), key);
}

static Place place_of(const Plan *plan, const char *key)
{
    const Node *node = entry(plan, key);
    return node ? node->place : (Place){document_root(plan->document)->place.file, 0};
}

#define refuse(plan, key, error, ...) error_at((error), place_of((plan), (key)), (key), __VA_ARGS__)

/* Leaves *value alone if the key is absent. */
static TalusStatus read_whole(const Plan *plan, const char *key, double low, double high,
                              double *value, TalusError *error)
{
    const Node *node = entry(plan, key);
    if (!node)
        return TALUS_OK;
    if (!node->text[0])
        return refuse(plan, key, error, "is not one number; give a whole number");
    TRY(place_blame(formula_number(node->text, &(Parameters){0}, value, error), node->place, key,
                    error));
    if (*value > high)
        return refuse(plan, key, error, "%.10g is past the limit of %.10g; use less", *value, high);
    if (*value < low || *value != floor(*value))
        return refuse(plan, key, error, "%.10g is out of range; give a whole number from %g up",
                      *value, low);
    /* As in 1.000, which is a thousand to many. */
    if (strchr(node->text, '.') && strcmp(strchr(node->text, '.'), ".000") == 0)
        return refuse(plan, key, error, "%.40s is ambiguous; write digits alone", node->text);
    return TALUS_OK;
}

static TalusStatus check_keys(const Plan *plan, TalusError *error)
{
    const Node *root = document_root(plan->document), *version = entry(plan, "format_version");
    const Place file = {root->place.file, 0};
    if (root->kind != NODE_MAPPING || (!entry(plan, "case") && entry(plan, "domain")))
        return error_at(error, file, NULL, "not a sweep file, which has case, method and vary; %s",
                        "`talus sweep --help` shows one");
    double number = SWEEP_FORMAT_VERSION;
    if (version && number_parse(version->text, 0, &number) && number > SWEEP_FORMAT_VERSION)
        return refuse(plan, "format_version", error,
                      "%g is newer than this Talus, which reads version %d; upgrade Talus", number,
                      SWEEP_FORMAT_VERSION);
    for (int i = 0; i < root->count; i++) {
        const char *key = root->keys[i]->text;
        if (!key[0] || strcmp(words_at(SWEEP_KEYS, words_find(SWEEP_KEYS, key)).text, key) != 0)
            return error_at(error, root->keys[i]->place, key, "unknown key; %s",
                            words_suggest(SWEEP_KEYS, key).text);
        const bool section = words_find("set vary", key) >= 0;
        if (section ? root->items[i]->kind != NODE_MAPPING
                    : root->items[i]->null || !root->items[i]->text[0])
            return error_at(error, root->keys[i]->place, key, "%s",
                            section ? "holds no keys; write each as key: value, indented below it"
                                    : "needs one value; give it, or remove the key");
    }
    return read_whole(plan, "format_version", 1, SWEEP_FORMAT_VERSION, &number, error);
}

static TalusStatus read_method(Plan *plan, TalusError *error)
{
    const Node *node = entry(plan, "method");
    if (!entry(plan, "case"))
        return refuse(plan, "case", error, "missing; name the case file that the members share");
    if (!node)
        return refuse(plan, "method", error, "missing; use %s",
                      words_join(METHOD_NAMES, "or").text);
    const int method = words_find(METHOD_NAMES, node->text);
    if (method < 0)
        return refuse(plan, "method", error, "unknown value \"%.60s\"; %s", node->text,
                      words_suggest(METHOD_NAMES, node->text).text);
    plan->design.method = (Method)method;
    const char *needed = method == METHOD_TABLE ? "table" : "vary";
    if (method != METHOD_TABLE && entry(plan, "table"))
        return refuse(plan, "table", error,
                      "the method %s ignores it; remove it, or use method: table, which runs each "
                      "row with every value under vary",
                      node->text);
    if (!entry(plan, needed))
        return refuse(plan, needed, error, "missing, and the method %s needs it; add it",
                      node->text);
    return TALUS_OK;
}

/* Collective. */
static TalusStatus read_files(MPI_Comm comm, Plan *plan, TalusError *error)
{
    const Node *table = entry(plan, "table"), *base = entry(plan, "case");
    char *case_path = file_beside(base->place.file, base->text);
    char *table_path = file_beside(base->place.file, table ? table->text : "");
    TalusStatus status =
        error_agree(comm, case_path && table_path ? TALUS_OK : error_memory(error), error);
    if (status == TALUS_OK)
        status = place_blame(case_source_load(comm, case_path, &plan->source, error), base->place,
                             "case", error);
    if (status == TALUS_OK && table)
        status = place_blame(table_load(comm, table_path, &plan->table, error), table->place,
                             "table", error);
    free(case_path);
    free(table_path);
    return status;
}

static TalusStatus apply_set(Plan *plan, TalusError *error)
{
    const Node *set = entry(plan, "set");
    for (int i = 0; set && i < set->count; i++) {
        const Node *key = set->keys[i];
        char *value = node_to_yaml(set->items[i]);
        const TalusStatus status =
            value ? case_source_set_from(plan->source, key->place.file, key->place.line, key->text,
                                         value, error)
                  : error_memory(error);
        free(value);
        TRY(status);
    }
    return TALUS_OK;
}

static TalusStatus claim_key(Plan *plan, const char *name, Place place, TalusError *error)
{
    if (plan->design.inputs == LIMIT_VARIED_KEYS)
        return error_at(error, place, name, "past the limit of %d varied keys; vary fewer",
                        LIMIT_VARIED_KEYS);
    return input_claim(plan->source, plan->inputs, plan->design.inputs, name, place, error);
}

static TalusStatus read_vary(Plan *plan, TalusError *error)
{
    const Node *vary = entry(plan, "vary");
    for (int i = 0; i < vary->count; i++) {
        const double usual = input_usual_value(plan->source, vary->keys[i]->text);
        TRY(claim_key(plan, vary->keys[i]->text, vary->keys[i]->place, error));
        TRY(input_from_entry(plan->source, vary->keys[i], vary->items[i], usual,
                             &plan->inputs[plan->design.inputs++], error));
    }
    return vary->count ? TALUS_OK : refuse(plan, "vary", error, "is empty; name a key to vary");
}

static TalusStatus read_columns(Plan *plan, TalusError *error)
{
    Words ignored = {""};
    for (int column = 0; column < table_columns(plan->table); column++) {
        Input *input = &plan->inputs[plan->design.inputs];
        TRY(input_from_column(plan->table, column, plan->source, input, error));
        const char *header = table_header(plan->table, column);
        if (input->name.text[0]) {
            TRY(claim_key(plan, input->name.text, input->place, error));
            plan->columns = ++plan->design.inputs;
        } else if (header[0]) {
            words_append(&ignored, "%s%.40s", ignored.text[0] ? ", " : "", header);
        }
    }
    if (plan->design.inputs == 0)
        return error_at(error, table_place(plan->table, -1), NULL,
                        "no column is a key of the case, among %s; name one, such as terrain.slope",
                        ignored.text);
    if (ignored.text[0])
        words_append(&plan->warning, "these columns of the table are not keys, and are ignored: %s",
                     ignored.text);
    return TALUS_OK;
}

/* Collective. The other inputs are at their central values, and one that is to list each feature at
 * the first. */
static TalusStatus find_features(MPI_Comm comm, Plan *plan, Input *input, json_t **features,
                                 TalusError *error)
{
    TRY(error_agree(comm, plan_choose(plan, MEMBER_CENTRAL, error), error));
    TRY(case_source_features(comm, plan->source, key_of_option(input->name.text)->name, features,
                             error));
    return error_agree(comm, input->each ? input_list_features(input, *features, error) : TALUS_OK,
                       error);
}

/* The release areas are no uncertain input: each gets every member of the design. */
static TalusStatus take_release_areas(Plan *plan, int index, TalusError *error)
{
    const Input input = plan->inputs[index];
    const int last = plan->design.inputs - 1;
    for (int64_t level = 0; level < input.levels; level++) {
        NumberText room;
        const char *text = input_level(&input, level, &room);
        const size_t count = json_array_size(plan->features);
        double number = 0;
        if (!number_parse(text, 0, &number) || number < 1 || number > (double)count ||
            number != floor(number))
            return error_at(error, input.place, input.name.text,
                            "%.40s is not the number of a feature; count from 1 to %zu", text,
                            count);
    }
    plan->feature = index;
    if (plan->table || plan->design.method == METHOD_GRID)
        return TALUS_OK;
    if (last == 0)
        return refuse(plan, "method", error, "has only the features to vary; use grid");
    memmove(plan->inputs + index, plan->inputs + index + 1, (size_t)(last - index) * sizeof input);
    plan->inputs[plan->feature = last] = input;
    plan->design.repeats = input.levels;
    return TALUS_OK;
}

/* Collective. */
static TalusStatus read_features(MPI_Comm comm, Plan *plan, TalusError *error)
{
    int release = -1;
    for (int i = 0; i < plan->design.inputs; i++) {
        Input *input = &plan->inputs[i];
        if (!input_is_feature(input))
            continue;
        json_t *features = NULL;
        const TalusStatus status = find_features(comm, plan, input, &features, error);
        if (words_find("initial.h.feature initial.surface.feature", input->name.text) >= 0 &&
            release < 0) {
            release = i;
            plan->features = json_incref(features);
        }
        json_decref(features);
        TRY(status);
    }
    return release < 0 ? TALUS_OK : take_release_areas(plan, release, error);
}

/* The members that a grid or a table makes. */
static TalusStatus count_members(const Plan *plan, double *members, TalusError *error)
{
    double count = plan->table ? (double)table_rows(plan->table) : 1;
    for (int i = plan->columns; i < plan->design.inputs; i++) {
        const Input *input = &plan->inputs[i];
        if (input->levels == 0)
            return error_at(error, input->place, input->name.text,
                            "a %s needs a number of values; add count: 5, or list them",
                            plan->table ? "table's vary" : "grid");
        count *= (double)input->levels;
    }
    const char *key = entry(plan, "vary") ? "vary" : "table";
    if (count > LIMIT_MEMBERS)
        return refuse(plan, key, error, "makes %.10g members, past the limit of %d; use fewer",
                      count, LIMIT_MEMBERS);
    if (*members > 0 && *members != count)
        return refuse(plan, "members", error, "%.10g, but %s makes %.10g; remove this key",
                      *members, key, count);
    *members = count;
    return TALUS_OK;
}

static TalusStatus read_inputs(Plan *plan, TalusError *error)
{
    plan->inputs = calloc(LIMIT_VARIED_KEYS + 1, sizeof *plan->inputs);
    if (!plan->inputs)
        return error_memory(error);
    TRY(apply_set(plan, error));
    if (plan->table)
        TRY(read_columns(plan, error));
    return entry(plan, "vary") ? read_vary(plan, error) : TALUS_OK;
}

static TalusStatus read_design(Plan *plan, TalusError *error)
{
    Design *design = &plan->design;
    double members = 0, seed = 1;
    TRY(read_whole(plan, "members", 1, LIMIT_MEMBERS, &members, error));
    TRY(read_whole(plan, "seed", 0, LARGEST_SEED, &seed, error));
    if (design->method == METHOD_GRID || design->method == METHOD_TABLE)
        TRY(count_members(plan, &members, error));
    if (members == 0)
        return refuse(plan, "members", error, "missing; say how many runs to make");
    const int block = design->method == METHOD_SALTELLI ? design_sampled(design) + BLOCK_MIXED : 1;
    design->members = ((int64_t)members + block - 1) / block * block;
    design->seed = (uint64_t)seed;
    if ((double)design->members != members)
        words_append(&plan->warning, "members is raised to %lld, to fill blocks of %d",
                     (long long)design->members, block);
    design->members *= design->repeats > 0 ? design->repeats : 1;
    if (design->repeats > 0 && design->members > LIMIT_MEMBERS)
        return refuse(plan, "members", error, "makes %lld in all, past the limit of %d; use fewer",
                      (long long)design->members, LIMIT_MEMBERS);
    plan->name = entry(plan, "name") ? entry(plan, "name")->text : NULL;
    return place_blame(design_start(design, error), place_of(plan, "method"), "method", error);
}

TalusStatus plan_load(MPI_Comm comm, const char *path, Plan *plan, TalusError *error)
{
    *plan = (Plan){.feature = -1};
    TRY(document_load(comm, path, &plan->document, error));
    TRY(error_agree(comm, check_keys(plan, error), error));
    TRY(read_method(plan, error));
    TRY(read_files(comm, plan, error));
    TRY(error_agree(comm, read_inputs(plan, error), error));
    TRY(read_features(comm, plan, error));
    return error_agree(comm, read_design(plan, error), error);
}

void plan_clear(Plan *plan)
{
    for (int i = 0; plan->inputs && i <= LIMIT_VARIED_KEYS; i++)
        input_clear(&plan->inputs[i]);
    free(plan->inputs);
    json_decref(plan->features);
    design_clear(&plan->design);
    case_source_free(plan->source);
    table_free(plan->table);
    document_free(plan->document);
    *plan = (Plan){0};
}

/* Of an input of a grid or a table. The last turns fastest, and a table's columns turn as one. */
static int64_t level_of(const Plan *plan, int64_t member, int input)
{
    if (member == MEMBER_CENTRAL)
        return 0;
    for (int later = plan->design.inputs - 1; later > input && later >= plan->columns; later--)
        member /= plan->inputs[later].levels;
    return member % plan->inputs[input].levels;
}

const char *plan_value(Plan *plan, int64_t member, int input, NumberText *room)
{
    const Input *own = &plan->inputs[input];
    if (own->each && own->levels == 0)
        return "1";
    if (member == MEMBER_CENTRAL && input >= plan->columns)
        return input_quantile(own, 0.5, room);
    if (plan->table || plan->design.method == METHOD_GRID)
        return input_level(own, level_of(plan, member, input), room);
    if (input == design_sampled(&plan->design))
        return input_level(own, member / design_points(&plan->design), room);
    return input_quantile(own, design_coordinate(&plan->design, member, input), room);
}

TalusStatus plan_choose(Plan *plan, int64_t member, TalusError *error)
{
    for (int i = 0; i < plan->design.inputs; i++) {
        NumberText room;
        const Place place = i < plan->columns ? table_place(plan->table, level_of(plan, member, i))
                                              : plan->inputs[i].place;
        TRY(case_source_set_from(plan->source, place.file, place.line, plan->inputs[i].name.text,
                                 plan_value(plan, member, i, &room), error));
    }
    return TALUS_OK;
}

TalusStatus plan_load_member(MPI_Comm comm, const char *path, int64_t member, CaseSource **source,
                             TalusError *error)
{
    Plan plan;
    TalusStatus status = plan_load(comm, path, &plan, error);
    if (status == TALUS_OK && member >= plan.design.members)
        status = error_input(error, "%s has no member %lld; count from 0 to %lld", path,
                             (long long)member, (long long)plan.design.members - 1);
    if (status == TALUS_OK)
        status = error_agree(comm, plan_choose(&plan, member, error), error);
    if (status == TALUS_OK) {
        *source = plan.source;
        plan.source = NULL;
    }
    plan_clear(&plan);
    return status;
}
