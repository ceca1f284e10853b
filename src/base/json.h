/* Values that JSON cannot hold as they are, and members read and written in one step. */
#ifndef TALUS_BASE_JSON_H
#define TALUS_BASE_JSON_H

#include <jansson.h>
#include <stdbool.h>

#include "talus.h"

/* A number, or null for one that is not finite. */
json_t *json_number_or_null(double value);
/* An array of those. Null if memory runs out. */
json_t *json_numbers(const double *values, int64_t count);
/* A string, with ? for every byte beyond ASCII if the text is not UTF-8. */
json_t *json_text(const char *text, size_t length);
/* An array with a string for each line. Null if memory runs out. */
json_t *json_lines(const char *text);

/* An object's member, or else "" or `otherwise`. */
const char *json_text_in(const json_t *object, const char *name);
double json_number_in(const json_t *object, const char *name, double otherwise);

/* These take over the value, and fail if it is null or memory runs out. */
bool json_put(json_t *object, const char *name, json_t *value);
TalusStatus json_store(json_t *object, const char *name, json_t *value, TalusError *error);
TalusStatus json_push(json_t *list, json_t *value, TalusError *error);

#endif
