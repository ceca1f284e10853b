#include "case/angles.h"

#include <math.h>
#include <string.h>

#include "text/pitfalls.h"

static bool is_in_degrees(const Key *key)
{
    return key->unit && strcmp(key->unit, "degrees") == 0;
}

/* The name of a key or another parameter that takes this one for degrees, or null. */
static const char *find_taker(const CaseSource *source, const char *parameter)
{
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++) {
        const Node *value = source_setting(source, key)->value;
        if (value && (pitfalls_converts(value->text, parameter) ||
                      (is_in_degrees(key) && pitfalls_adds(value->text, parameter))))
            return key->name;
    }
    for (int i = 0; i < source->parameter_count; i++)
        if (pitfalls_converts(source->parameters[i].value->text, parameter))
            return source->parameters[i].name;
    return NULL;
}

TalusStatus angles_check_radians(const CaseSource *source, const Key *key, const char *name,
                                 const char *text, double value, TalusError *error)
{
    const double right_angle = acos(0), degrees = value * 90 / right_angle;
    if (value == 0 || fabs(value) >= right_angle)
        return TALUS_OK;
    if (key && key->kind == KEY_COEFFICIENT && pitfalls_is_conversion(text))
        return error_input(error, "%.60s is an angle, but this is a coefficient; write tan(%.60s)",
                           text, text);
    if (key && is_in_degrees(key))
        return error_input(
            error, "%.60s is in radians, but this key is in degrees; write %.10g, or divide by deg",
            text, degrees);
    const char *taker = key ? NULL : find_taker(source, name);
    if (taker)
        return error_input(error,
                           "%.60s is in radians, but %.60s takes %.60s in degrees; write %.10g",
                           text, taker, name, degrees);
    return TALUS_OK;
}
