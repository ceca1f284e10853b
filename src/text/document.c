#include "text/document.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "base/file.h"
#include "base/text.h"
#include "base/words.h"
#include "text/bounds.h"
#include "text/slips.h"

typedef struct OwnedNode {
    Node node;
    struct OwnedNode *next;
    char *anchor;
    bool *joined; /* see slips_check_commas */
    int weight;   /* the values in it, with aliases expanded; 0 until it is complete */
    char text[];
} OwnedNode;

struct Document {
    OwnedNode *nodes;
    const Node *root;
    char label[];
};

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event;
    size_t plain_end; /* of the last event, if that was an unquoted scalar; else 0 */
    const char *text;
    Words path; /* of the present node, such as time.end */
    Document *document;
    int line; /* of everything, or -1 to count lines */
    int values, anchor_count;
    const OwnedNode *anchors[LIMIT_YAML_NAMES];
    TalusError *error;
} Loader;

void place_prefix(Place place, const char *key, TalusError *error)
{
    if (key)
        error_prefix(error, "%.100s: ", key);
    if (strcmp(place.file, PLACE_SET) == 0)
        error_prefix(error, "%s ", place.file);
    else if (place.line > 0)
        error_prefix(error, "%s:%d: ", place.file, place.line);
    else
        error_prefix(error, "%s: ", place.file);
    /* What the message quotes may span lines, or be cut in the middle of a character. */
    for (const char *next = error->message; *next;) {
        char *at = error->message + (next - error->message);
        if (text_next(&next) < ' ')
            *at = *at == '\n' || *at == '\t' ? ' ' : '?';
    }
}

static Place on_line(const Loader *l, int line)
{
    return (Place){l->document->label, l->line < 0 ? line : l->line};
}

static Place here(const Loader *l)
{
    return on_line(l, (int)l->event.start_mark.line + 1);
}

static TalusStatus past_limit(const Loader *l, int limit, const char *what)
{
    return error_at(l->error, here(l), NULL, "past the limit of %d %s; use fewer", limit, what);
}

static TalusStatus advance(Loader *l)
{
    const bool plain =
        l->event.type == YAML_SCALAR_EVENT && l->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    l->plain_end = plain ? l->event.end_mark.index : 0;
    yaml_event_delete(&l->event);
    if (yaml_parser_parse(&l->parser, &l->event))
        return TALUS_OK;
    if (l->parser.error == YAML_MEMORY_ERROR)
        return error_memory(l->error);
    const int line = slips_explain(&l->parser, l->text, l->error);
    place_prefix(on_line(l, line), NULL, l->error);
    return TALUS_BAD_INPUT;
}

static TalusStatus add_node(Loader *l, NodeKind kind, const char *text, const yaml_char_t *anchor,
                            OwnedNode **added)
{
    const size_t size = strlen(text) + 1;
    OwnedNode *owned = calloc(1, sizeof *owned + size);
    if (!owned)
        return error_memory(l->error);
    memcpy(owned->text, text, size);
    owned->node = (Node){.kind = kind, .place = here(l), .text = owned->text};
    owned->next = l->document->nodes;
    *added = l->document->nodes = owned;
    if (!anchor)
        return TALUS_OK;
    if (l->anchor_count == LIMIT_YAML_NAMES)
        return past_limit(l, LIMIT_YAML_NAMES, "anchors");
    l->anchors[l->anchor_count++] = owned;
    owned->anchor = strdup((const char *)anchor);
    return owned->anchor ? TALUS_OK : error_memory(l->error);
}

static TalusStatus add_scalar(Loader *l, const char *text, bool plain, const yaml_char_t *anchor,
                              const Node **node)
{
    OwnedNode *owned = NULL;
    TRY(add_node(l, NODE_SCALAR, text, anchor, &owned));
    owned->node.null = plain && (!text[0] || words_find("~ null", text) >= 0);
    owned->weight = 1;
    *node = &owned->node;
    return TALUS_OK;
}

static TalusStatus read_alias(Loader *l, const Node **node)
{
    const char *name = (const char *)l->event.data.alias.anchor;
    for (int i = l->anchor_count - 1; i >= 0; i--)
        if (l->anchors[i]->weight > 0 && strcmp(l->anchors[i]->anchor, name) == 0) {
            l->values += l->anchors[i]->weight - 1;
            *node = &l->anchors[i]->node;
            return TALUS_OK;
        }
    return error_at(l->error, here(l), NULL, "*%.60s names no earlier value; mark one with &%.60s",
                    name, name);
}

/* Makes room for one more item. Arrays double when their length is a power of two. */
static bool grow(OwnedNode *owned)
{
    Node *node = &owned->node;
    if (node->count & (node->count - 1))
        return true;
    const size_t room = node->count ? 2 * (size_t)node->count : 1;
    const Node **items = realloc(node->items, room * sizeof(const Node *));
    node->items = items ? items : node->items;
    const Node **keys = realloc(node->keys, room * sizeof(const Node *));
    node->keys = keys ? keys : node->keys;
    bool *joined = realloc(owned->joined, room * sizeof *joined);
    owned->joined = joined ? joined : owned->joined;
    return items && keys && joined;
}

static TalusStatus check_key(const Loader *l, const Node *mapping, const Node *key)
{
    if (key->kind != NODE_SCALAR)
        return error_at(l->error, key->place, NULL, "a key must be a name; remove the brackets");
    if (mapping->count == LIMIT_YAML_NAMES)
        return past_limit(l, LIMIT_YAML_NAMES, "keys in a mapping");
    for (int i = 0; i < mapping->count; i++)
        if (strcmp(mapping->keys[i]->text, key->text) == 0 && !is_digit(key->text[0]))
            return error_at(l->error, key->place, l->path.text,
                            "repeated, after line %d; keep one of the two",
                            mapping->keys[i]->place.line);
    return TALUS_OK;
}

static TalusStatus read_node(Loader *l, int depth, const Node **node);

static TalusStatus read_collection(Loader *l, int depth, const Node **read)
{
    const bool mapping = l->event.type == YAML_MAPPING_START_EVENT;
    const bool flow = mapping ? l->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE
                              : l->event.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
    const int values_before = l->values;
    const size_t path_length = strlen(l->path.text);
    OwnedNode *owned = NULL;
    TRY(add_node(l, mapping ? NODE_MAPPING : NODE_LIST, "",
                 mapping ? l->event.data.mapping_start.anchor : l->event.data.sequence_start.anchor,
                 &owned));
    Node *node = &owned->node;
    TRY(advance(l));
    while (l->event.type != YAML_MAPPING_END_EVENT && l->event.type != YAML_SEQUENCE_END_EVENT) {
        if (!grow(owned))
            return error_memory(l->error);
        owned->joined[node->count] = l->plain_end && l->event.start_mark.index == l->plain_end + 1;
        if (mapping) {
            TRY(read_node(l, depth + 1, &node->keys[node->count]));
            words_append(&l->path, "%s%s", depth ? "." : "", node->keys[node->count]->text);
            TRY(check_key(l, node, node->keys[node->count]));
        }
        TRY(read_node(l, depth + 1, &node->items[node->count]));
        l->path.text[path_length] = '\0';
        node->count++;
    }
    owned->weight = 1 + l->values - values_before;
    *read = node;
    return flow ? slips_check_commas(node, l->path.text, owned->joined, l->error) : TALUS_OK;
}

/* Reads the node that begins at the present event, and moves past it. */
static TalusStatus read_node(Loader *l, int depth, const Node **node)
{
    if (depth > LIMIT_YAML_DEPTH)
        return past_limit(l, LIMIT_YAML_DEPTH, "levels of nesting");
    if (l->event.type == YAML_ALIAS_EVENT) {
        TRY(read_alias(l, node));
    } else if (l->event.type == YAML_SCALAR_EVENT) {
        const char *text = (const char *)l->event.data.scalar.value;
        if (strlen(text) != l->event.data.scalar.length)
            return error_at(l->error, here(l), NULL, "a value contains \\0; write / in a path");
        TRY(add_scalar(l, text, l->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE,
                       l->event.data.scalar.anchor, node));
    } else {
        TRY(read_collection(l, depth, node));
    }
    if (++l->values > LIMIT_YAML_VALUES)
        return past_limit(l, LIMIT_YAML_VALUES, "values, with aliases expanded");
    return advance(l);
}

static TalusStatus read_stream(Loader *l)
{
    TRY(advance(l));
    TRY(advance(l));
    TRY(add_scalar(l, "", true, NULL, &l->document->root));
    while (l->event.type == YAML_DOCUMENT_START_EVENT) {
        const Place start = here(l);
        const Node *root = NULL;
        TRY(advance(l));
        TRY(read_node(l, 0, &root));
        TRY(advance(l));
        if (!root->null && !l->document->root->null)
            return error_at(l->error, start, NULL, "a second YAML document; remove the --- line");
        l->document->root = root->null ? l->document->root : root;
    }
    return TALUS_OK;
}

static TalusStatus read_text(Loader *l, const char *text)
{
    char *plain = NULL;
    TRY(place_blame(text_decode(text, strlen(text), &plain, l->error), on_line(l, 0), NULL,
                    l->error));
    const int mixed = slips_untab(plain);
    TalusStatus status = TALUS_OK;
    if (mixed) {
        status = error_at(l->error, on_line(l, mixed), NULL,
                          "the file is indented with both tabs and spaces; use spaces alone");
    } else if (yaml_parser_initialize(&l->parser)) {
        l->text = plain;
        yaml_parser_set_input_string(&l->parser, (const unsigned char *)plain, strlen(plain));
        status = read_stream(l);
        yaml_event_delete(&l->event);
        yaml_parser_delete(&l->parser);
    } else {
        status = error_memory(l->error);
    }
    free(plain);
    return status;
}

static TalusStatus parse(Place place, const char *text, bool scalar, Document **parsed,
                         TalusError *error)
{
    const size_t size = strlen(place.file) + 1;
    Document *document = calloc(1, sizeof *document + size);
    if (!document)
        return error_memory(error);
    memcpy(document->label, place.file, size);
    Loader l = {.document = document, .line = place.line, .error = error};
    const TalusStatus status =
        scalar ? add_scalar(&l, text, true, NULL, &document->root) : read_text(&l, text);
    if (status == TALUS_OK)
        *parsed = document;
    else
        document_free(document);
    return status;
}

TalusStatus document_parse(const char *label, const char *text, Document **document,
                           TalusError *error)
{
    return parse((Place){label, -1}, text, false, document, error);
}

TalusStatus document_parse_value(Place place, const char *key, const char *text,
                                 Document **document, TalusError *error)
{
    text += strspn(text, " ");
    const bool scalar = !text[0] || !strchr("[{\"'", text[0]);
    const TalusStatus status = parse(place, text, scalar, document, error);
    /* The key goes after the place, which the message begins with. */
    if (status == TALUS_BAD_INPUT) {
        TalusError bare = {""};
        place_prefix(place, NULL, &bare);
        const TalusError whole = *error;
        return error_at(error, place, key, "%s", whole.message + strlen(bare.message));
    }
    return status;
}

TalusStatus document_load(MPI_Comm comm, const char *path, Document **document, TalusError *error)
{
    char *text = NULL;
    TRY(file_share_text(comm, path, LIMIT_YAML_BYTES, &text, error));
    Document *parsed = NULL;
    const TalusStatus status = error_agree(comm, document_parse(path, text, &parsed, error), error);
    free(text);
    if (status == TALUS_OK)
        *document = parsed;
    else
        document_free(parsed);
    return status;
}

void document_free(Document *document)
{
    if (!document)
        return;
    for (OwnedNode *owned = document->nodes, *next = NULL; owned; owned = next) {
        next = owned->next;
        free(owned->node.items);
        free(owned->node.keys);
        free(owned->joined);
        free(owned->anchor);
        free(owned);
    }
    free(document);
}

const Node *document_root(const Document *document)
{
    return document->root;
}

const Node *node_find(const Node *mapping, const char *path)
{
    for (int i = 0; mapping->kind == NODE_MAPPING && i < mapping->count; i++) {
        const char *key = mapping->keys[i]->text;
        const size_t length = strlen(key);
        if (strcmp(key, path) == 0)
            return mapping->items[i];
        if (strncmp(key, path, length) == 0 && path[length] == '.') {
            mapping = mapping->items[i];
            path += length + 1;
            i = -1;
        }
    }
    return NULL;
}
