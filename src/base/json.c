#include "base/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *json_number_or_null(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_text(const char *text, size_t length)
{
    json_t *string = json_stringn(text, length);
    char *ascii = string ? NULL : strndup(text, length);
    if (ascii) {
        for (char *c = ascii; *c; c++)
            if ((unsigned char)*c > 127)
                *c = '?';
        string = json_string(ascii);
    }
    free(ascii);
    return string;
}

json_t *json_lines(const char *text)
{
    json_t *lines = json_array();
    while (*text) {
        const size_t length = strcspn(text, "\n");
        if (json_array_append_new(lines, json_text(text, length)) != 0) {
            json_decref(lines);
            return NULL;
        }
        text += length + (text[length] == '\n');
    }
    return lines;
}
