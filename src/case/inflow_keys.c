/* From what was written under `inflow` to each source's hydrograph and velocity. */
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "case/path.h"

/* A lone source needs no list. */
static const Node *source_node(const Resolver *r, int index)
{
    const Node *all = source_setting(r->source, key_find("inflow"))->value;
    return all->kind == NODE_LIST ? all->items[index] : all;
}

TalusStatus inflow_blame(const Resolver *r, int index, TalusStatus status)
{
    return place_blame(status, source_node(r, index)->place, inflow_name(index).text, r->error);
}

/* Appends a number, or lists of them to any depth. */
static TalusStatus push_numbers(const Resolver *r, const Node *node, json_t *list)
{
    if (node->kind != NODE_LIST) {
        double number = 0;
        TRY(read_plain_number(r, node, &number));
        return json_push(list, json_real(number), r->error);
    }
    json_t *own = json_array();
    TRY(json_push(list, own, r->error));
    for (int i = 0; i < node->count; i++)
        TRY(push_numbers(r, node->items[i], own));
    return TALUS_OK;
}

static TalusStatus put_numbers(const Resolver *r, const Node *node, json_t *entry, const char *name)
{
    json_t *holder = json_array();
    TalusStatus status = push_numbers(r, node, holder);
    if (status == TALUS_OK)
        status = json_store(entry, name, json_incref(json_array_get(holder, 0)), r->error);
    json_decref(holder);
    return status;
}

static bool is_pair(const Node *node)
{
    return node->kind == NODE_LIST && node->count == 2 && node->items[0]->kind == NODE_SCALAR &&
           node->items[1]->kind == NODE_SCALAR;
}

static bool are_pairs(const Node *node)
{
    bool pairs = node->kind == NODE_LIST && node->count > 0;
    for (int i = 0; pairs && i < node->count; i++)
        pairs = is_pair(node->items[i]);
    return pairs;
}

static TalusStatus read_place(const Resolver *r, int index, const Node *node, json_t *entry)
{
    if (r->c->map && node->kind == NODE_MAPPING)
        return read_map_file(r, inflow_name(index).text, node);
    if (!is_pair(node) && !(r->c->map ? are_pairs(node) : node->kind == NODE_SCALAR))
        return error_input(r->error, "is no place on a %s",
                           r->c->map ? "map; write [x, y], a line [[x, y], [x, y]], or {file: PATH}"
                                     : "profile; write x, or [x0, x1]");
    return put_numbers(r, node, entry, "at");
}

static TalusStatus make_room(Inflow *inflow, int64_t points, TalusError *error)
{
    if (points > LIMIT_HYDROGRAPH)
        return error_input(error, "past the limit of %d rows; use fewer", LIMIT_HYDROGRAPH);
    inflow->points = points;
    inflow->times = calloc((size_t)points, sizeof(double));
    inflow->discharges = calloc((size_t)points, sizeof(double));
    return inflow->times && inflow->discharges ? TALUS_OK : error_memory(error);
}

static TalusStatus read_discharge(const Resolver *r, const Node *node, json_t *entry,
                                  Inflow *inflow)
{
    if (node_find(node, "file")) {
        for (int i = 0; i < node->count; i++) {
            TRY(expect_option("file column t digest", node->keys[i]->text, r->error));
            TRY(within(node->keys[i]->text, expect_scalar(node->items[i], r->error), r->error));
        }
        return TALUS_OK;
    }
    if (!are_pairs(node) || node->count < 2)
        return error_input(r->error, "is no table against time; write [[t, Q], [t, Q]] with two "
                                     "rows or more, or {file: PATH}");
    TRY(put_numbers(r, node, entry, "discharge"));
    TRY(make_room(inflow, node->count, r->error));
    for (int k = 0; k < node->count; k++) {
        const json_t *row = json_array_get(json_object_get(entry, "discharge"), (size_t)k);
        const Words name = words_format("row %d", k + 1);
        inflow->times[k] = json_number_value(json_array_get(row, 0));
        inflow->discharges[k] = json_number_value(json_array_get(row, 1));
        TRY(within(name.text, profile_check_moment(inflow->times, inflow->discharges, k, r->error),
                   r->error));
    }
    return TALUS_OK;
}

static TalusStatus read_source(const Resolver *r, int index, json_t *entry)
{
    const Node *node = source_node(r, index);
    const Node *at = node_find(node, "at"), *discharge = node_find(node, "discharge");
    Inflow *inflow = &r->c->inflow.sources[index];
    for (int i = 0; node->kind == NODE_MAPPING && i < node->count; i++)
        TRY(expect_option(r->c->map ? "at discharge u v" : "at discharge u", node->keys[i]->text,
                          r->error));
    if (!at || !discharge)
        return error_input(r->error, "has no %s; write {at: PLACE, discharge: [[t, Q], [t, Q]]}",
                           at ? "discharge" : "place");
    TRY(within("at", read_place(r, index, at, entry), r->error));
    TRY(within("discharge", read_discharge(r, discharge, entry, inflow), r->error));
    for (int axis = 0; axis < (r->c->map ? 2 : 1); axis++) {
        const char *name = axis ? "v" : "u";
        if (node_find(node, name))
            TRY(within(name, read_plain_number(r, node_find(node, name), &inflow->velocity[axis]),
                       r->error));
        TRY(json_store(entry, name, json_real(inflow->velocity[axis]), r->error));
    }
    return TALUS_OK;
}

TalusStatus read_inflow(const Resolver *r, const Key *key, const Node *node)
{
    Case *c = r->c;
    const int count = node->kind == NODE_LIST ? node->count : 1;
    if (count > key->most)
        return refuse(r, key->name, "past the limit of %d sources; use fewer", key->most);
    if (!(c->inflow.sources = calloc((size_t)count + 1, sizeof(Inflow))))
        return error_memory(r->error);
    c->inflow.count = count;
    c->fields->inflow = json_array();
    for (int i = 0; i < count; i++) {
        json_t *entry = json_pack("{sn sn}", "at", "discharge");
        TRY(json_push(c->fields->inflow, entry, r->error));
        TRY(inflow_blame(r, i, read_source(r, i, entry)));
    }
    return TALUS_OK;
}

static TalusStatus take_hydrograph(const Resolver *r, int index, const Node *node,
                                   const Profile *table)
{
    Inflow *inflow = &r->c->inflow.sources[index];
    TRY(admit_table(r, node, table));
    TRY(make_room(inflow, table->count, r->error));
    memcpy(inflow->times, profile_curve(table).x, (size_t)table->count * sizeof(double));
    memcpy(inflow->discharges, profile_curve(table).y, (size_t)table->count * sizeof(double));
    json_t *json = json_object();
    TRY(json_store(json_array_get(r->c->fields->inflow, (size_t)index), "discharge", json,
                   r->error));
    for (int i = 0; i < node->count; i++) {
        const char *name = node->keys[i]->text;
        const char *text = strcmp(name, "file") == 0 ? table->path : node->items[i]->text;
        TRY(json_store(json, name, json_text(text, strlen(text)), r->error));
    }
    return json_store(json, "digest", json_string(table->digest), r->error);
}

TalusStatus resolve_hydrographs(const Resolver *r)
{
    const ProfileRules rules = {
        {"discharge", r->c->map ? DIMENSION_DISCHARGE : DIMENSION_DISCHARGE_PER_WIDTH, NAMED},
        .timed = true};
    for (int i = 0; i < r->c->inflow.count; i++) {
        const Node *node = node_find(source_node(r, i), "discharge");
        if (node->kind != NODE_MAPPING)
            continue;
        Profile *table = NULL;
        TalusStatus status = source_table(r->comm, r->source, r->c->map ? "m³/s" : "m²/s", node,
                                          rules, &table, r->error);
        if (status == TALUS_OK)
            status = error_agree(r->comm, take_hydrograph(r, i, node, table), r->error);
        profile_release(table);
        TRY(inflow_blame(r, i, status));
    }
    return TALUS_OK;
}
