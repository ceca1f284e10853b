/* Which key differs between two resolved cases. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/digest.h"
#include "base/number.h"
#include "case/describe.h"
#include "case/field.h"
#include "case/keys.h"

static bool is_same_text(const char *a, const char *b)
{
    double one = 0, other = 0;
    return strcmp(a, b) == 0 ||
           (number_parse(a, 0, &one) && number_parse(b, 0, &other) && one == other);
}

static bool is_same(const Node *a, const Node *b)
{
    if (!a || !b)
        return a == b;
    bool same = a->count == b->count && is_same_text(a->text, b->text);
    for (int i = 0; same && i < a->count; i++)
        same = is_same(a->items[i], b->items[i]);
    return same;
}

static double number_of(const Node *node)
{
    double number = NAN;
    return node && number_parse(node->text, 0, &number) ? number : NAN;
}

/* A file is known by its digest, wherever it lies. */
static const Node *essence(const Node *node)
{
    return node && node->kind == NODE_MAPPING ? node_find(node, "digest") : node;
}

/* The same digest for a hydrograph that is spelled out as for one in a file. */
static DigestText hydrograph_digest(const Node *table)
{
    uint64_t hash = DIGEST_START;
    for (int axis = 0; table && table->kind == NODE_LIST && axis < 2; axis++)
        for (int k = 0; k < table->count; k++)
            if (table->items[k]->count == 2)
                hash = digest_add(hash, &(double){number_of(table->items[k]->items[axis])}, 1);
    DigestText digest = digest_text(hash);
    if (essence(table) && essence(table) != table)
        (void)snprintf(digest.text, sizeof digest.text, "%s", essence(table)->text);
    return digest;
}

static Words show(const Node *node)
{
    if (!node || node->kind != NODE_LIST)
        return words_format("%s", !node ? "absent"
                                  : node->kind == NODE_MAPPING
                                      ? (node_find(node, "column") ? "a table" : "a file")
                                      : node->text);
    Words text = {"["};
    for (int i = 0; i < node->count; i++) {
        const Node *item = node->items[i];
        words_append(&text, "%s%s", i ? ", " : "", item->text);
        if (item->count == 2)
            words_append(&text, "[%s, %s]", item->items[0]->text, item->items[1]->text);
    }
    words_append(&text, "]");
    return text;
}

typedef struct {
    const Case *c;
    const Node *before, *now;
    const char *ignored;
    TalusError *error;
} Pair;

/* A case stored before a key existed ran as that key's default does, whether the default is now
 * left to itself or written out. */
static bool is_new_default(const Pair *pair, const Key *key, const Node *now)
{
    if (!pair->c->fields->given[key - KEYS])
        return true;
    if (key->follows)
        return is_same(now, node_find(pair->now, key->follows));
    const char *text = key_fallback(key, pair->c->map);
    Document *fallback = NULL;
    const bool same = text &&
                      document_parse(key->name, text, &fallback, &(TalusError){0}) == TALUS_OK &&
                      is_same(now, document_root(fallback));
    document_free(fallback);
    return same;
}

static TalusStatus compare_inflow(const Node *before, const Node *now, TalusError *error)
{
    const int counts[] = {before && before->kind == NODE_LIST ? before->count : 0,
                          now ? now->count : 0};
    if (counts[0] != counts[1])
        return error_input(error, "the number of inflows was %d and is now %d", counts[0],
                           counts[1]);
    for (int i = 0; before && now && i < counts[0]; i++)
        for (int k = 0; k < 4; k++) {
            const Words part = words_at("discharge at u v", k);
            const Node *a = node_find(before->items[i], part.text),
                       *b = node_find(now->items[i], part.text);
            if (k == 0 ? strcmp(hydrograph_digest(a).text, hydrograph_digest(b).text) != 0
                       : !is_same(essence(a), essence(b)))
                return error_input(error, "%s has changed in its %s", inflow_name(i).text,
                                   k == 1 ? "place" : part.text);
        }
    return TALUS_OK;
}

/* Those that the digest leaves out. An `elsewhere` that only one has is in the digest, or unused.
 */
static TalusStatus compare_options(const Pair *pair, const char *key, const Node *before,
                                   const Node *now)
{
    for (int k = 0; before && now && k < 2; k++) {
        const char *option = k ? "elsewhere" : "value";
        const Node *a = node_find(before, option), *b = node_find(now, option);
        if (!is_same(a, b) && (k == 0 || (a && b)))
            return error_input(pair->error, "%s.%s was %s and is now %s", key, option, show(a).text,
                               show(b).text);
    }
    return TALUS_OK;
}

static TalusStatus compare_key(const Pair *pair, const char *key)
{
    const Node *before = node_find(pair->before, key), *now = node_find(pair->now, key);
    if (words_find(pair->ignored, key) >= 0)
        return TALUS_OK;
    if (strcmp(key, "inflow") == 0)
        return compare_inflow(before, now, pair->error);
    if (is_same(essence(before), essence(now)))
        return compare_options(pair, key, before, now);
    if (!before && key_find(key) && is_new_default(pair, key_find(key), now))
        return TALUS_OK;
    if (before && now && before->kind == NODE_MAPPING && now->kind == NODE_MAPPING)
        return error_input(pair->error, "%s has changed: %s holds other values than before%s", key,
                           show(node_find(now, "file")).text,
                           pair->c->map ? ", or is read with other options or on another domain"
                                        : "");
    return error_input(pair->error, "%s was %s and is now %s", key, show(before).text,
                       show(now).text);
}

static TalusStatus compare_parameters(const Pair *pair, const Node *root)
{
    const Node *parameters = node_find(root, "parameters");
    for (int i = 0; parameters && parameters->kind == NODE_MAPPING && i < parameters->count; i++) {
        TRY(compare_key(pair, words_format("parameters.%s", parameters->keys[i]->text).text));
    }
    return TALUS_OK;
}

/* Parameters and fields come first, since other keys change with them. */
static TalusStatus compare(const Pair *pair)
{
    TRY(compare_parameters(pair, pair->before));
    TRY(compare_parameters(pair, pair->now));
    for (int fields = 1; fields >= 0; fields--)
        for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++)
            if ((key->kind == KEY_FIELD || key->kind == KEY_INFLOW) == fields &&
                key != key_find("format_version"))
                TRY(compare_key(pair, key->name));
    return TALUS_OK;
}

TalusStatus case_compare(const Case *c, const char *yaml, const char *ignored, TalusError *error)
{
    char *own = case_to_yaml(c);
    Document *before = NULL, *now = NULL;
    TalusStatus status = own ? document_parse("the case", own, &now, error) : error_memory(error);
    if (status == TALUS_OK)
        status = document_parse("the stored case", yaml, &before, error);
    if (status == TALUS_OK)
        status = compare(&(Pair){c, document_root(before), document_root(now), ignored, error});
    document_free(before);
    document_free(now);
    free(own);
    return status;
}
