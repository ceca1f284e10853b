#include "base/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

json_t *json_number_or_null(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_numbers(const double *values, int64_t count)
{
    json_t *list = json_array();
    for (int64_t k = 0; k < count; k++)
        if (json_array_append_new(list, json_number_or_null(values[k])) != 0) {
            json_decref(list);
            return NULL;
        }
    return list;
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

const char *json_text_in(const json_t *object, const char *name)
{
    const char *text = json_string_value(json_object_get(object, name));
    return text ? text : "";
}

double json_number_in(const json_t *object, const char *name, double otherwise)
{
    const json_t *number = json_object_get(object, name);
    return json_is_number(number) ? json_number_value(number) : otherwise;
}

bool json_put(json_t *object, const char *name, json_t *value)
{
    return json_object_set_new(object, name, value) == 0;
}

TalusStatus json_store(json_t *object, const char *name, json_t *value, TalusError *error)
{
    return json_put(object, name, value) ? TALUS_OK : error_memory(error);
}

TalusStatus json_push(json_t *list, json_t *value, TalusError *error)
{
    return json_array_append_new(list, value) == 0 ? TALUS_OK : error_memory(error);
}
