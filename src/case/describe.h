/* Other forms of a resolved case than case_to_yaml, and the reference page of the keys. */
#ifndef TALUS_CASE_DESCRIBE_H
#define TALUS_CASE_DESCRIBE_H

#include <jansson.h>

#include "base/json.h"
#include "case/case.h"

/* The same keys and values as case_to_yaml, as a new object. Null without memory. */
json_t *case_to_json(const Case *c);

/* Adds a value, which it takes over, to such an object. The section may be empty. */
bool case_json_put(json_t *root, const char *section, const char *name, json_t *value);
/* A new list of [x, y]. Null without memory. */
json_t *case_json_pairs(int64_t count, const double *x, const double *y);
/* Such an object as YAML, with comments from `c`. Null without memory. Free it. */
char *case_json_to_yaml(const Case *c, json_t *root);

/* Whether `c` is the case that case_to_yaml once wrote as `yaml`, but for the keys in `ignored`,
 * which has spaces between them. Files are compared by their contents, not by their paths. If not,
 * the status is TALUS_BAD_INPUT and the message is such as "time.cfl was 0.5 and is now 0.4". */
TalusStatus case_compare(const Case *c, const char *yaml, const char *ignored, TalusError *error);

/* Collective. The polygons of the file that a key of a map names, as a new list of objects with the
 * members `feature` and `name`, which may be empty. It sets the key's option `feature` to 1. */
TalusStatus case_source_features(MPI_Comm comm, CaseSource *source, const char *key,
                                 json_t **features, TalusError *error);

/* The Markdown of docs/case.md. Null without memory. Free it. */
char *case_reference(void);

#endif
