/* A YAML file as a tree whose nodes know their lines, within the limits of bounds.h. */
#ifndef TALUS_TEXT_DOCUMENT_H
#define TALUS_TEXT_DOCUMENT_H

#include <mpi.h>
#include <stdbool.h>

#include "base/error.h"

/* Where something was written. Line 0 is the file as a whole. */
typedef struct {
    const char *file;
    int line;
} Place;

/* Stands for the file of a value given on the command line. */
#define PLACE_SET "--set"

/* Puts "file:line: key: " before the message, unless the status is TALUS_OK. `key` may be null. */
void place_prefix(Place place, const char *key, TalusError *error);

static inline TalusStatus place_blame(TalusStatus status, Place place, const char *key,
                                      TalusError *error)
{
    if (status != TALUS_OK)
        place_prefix(place, key, error);
    return status;
}

/* Bad input at a place: "file:line: key: cause; remedy". */
#define error_at(error, place, key, ...) \
    (error_format((error), __VA_ARGS__), place_prefix((place), (key), (error)), TALUS_BAD_INPUT)

typedef enum { NODE_SCALAR, NODE_LIST, NODE_MAPPING } NodeKind;

typedef struct Node Node;
struct Node {
    NodeKind kind;
    Place place;
    const char *text; /* of a scalar; empty otherwise */
    bool null;        /* a scalar that is empty, ~ or null, without quotes */
    int count;
    const Node **items; /* of a list, or the values of a mapping */
    const Node **keys;  /* of a mapping: scalars, with no name repeated */
};

typedef struct Document Document;

/* Collective: one rank reads the file. */
TalusStatus document_load(MPI_Comm comm, const char *path, Document **document, TalusError *error);
/* From UTF-8 in memory. `label` stands for the file. */
TalusStatus document_parse(const char *label, const char *text, Document **document,
                           TalusError *error);
/* From one value, all of which is said to be the `key` at `place`. Unless it begins with a bracket
 * or a quote it is a scalar, whatever it contains. */
TalusStatus document_parse_value(Place place, const char *key, const char *text,
                                 Document **document, TalusError *error);
void document_free(Document *document);

/* A null scalar if the document is empty. */
const Node *document_root(const Document *document);

/* The node that a path such as "time.end" leads to from a mapping, or null. */
const Node *node_find(const Node *mapping, const char *path);

#endif
