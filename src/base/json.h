/* Values that JSON cannot hold as they are. */
#ifndef TALUS_BASE_JSON_H
#define TALUS_BASE_JSON_H

#include <jansson.h>

/* A number, or null for one that is not finite. */
json_t *json_number_or_null(double value);
/* A string, with ? for every byte beyond ASCII if the text is not UTF-8. */
json_t *json_text(const char *text, size_t length);
/* An array with a string for each line. Null if memory runs out. */
json_t *json_lines(const char *text);

#endif
