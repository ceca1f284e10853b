#include "output/summary.h"

#include <inttypes.h>
#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "output/h5.h"

typedef enum { REAL, COUNT, WORD, SENTENCE, LINES } Kind;

typedef struct {
    const char *name;
    size_t offset, size;
    Kind kind;
    const char *note; /* follows a real number in print */
} Entry;

#define MEMBER(name) #name, offsetof(TalusSummary, name), sizeof(((TalusSummary *)0)->name)

static const Entry entries[] = {
    {MEMBER(status), WORD, ""},        {MEMBER(time), REAL, "s"},
    {MEMBER(steps), COUNT, ""},        {MEMBER(cells), COUNT, ""},
    {MEMBER(ranks), COUNT, ""},        {MEMBER(solver), WORD, ""},
    {MEMBER(simd), WORD, ""},          {MEMBER(front), REAL, "m"},
    {MEMBER(rear), REAL, "m"},         {MEMBER(front_world), REAL, "m"},
    {MEMBER(max_speed), REAL, "m/s"},  {MEMBER(volume_initial), REAL, "m2"},
    {MEMBER(volume), REAL, "m2"},      {MEMBER(volume_out), REAL, "m2"},
    {MEMBER(loop_seconds), REAL, "s"}, {MEMBER(runout), REAL, "m"},
    {MEMBER(message), SENTENCE, ""},   {MEMBER(warnings), LINES, ""},
};
static const Entry *const entries_end = entries + sizeof entries / sizeof *entries;

static const void *value_of(const TalusSummary *summary, const Entry *e)
{
    return (const char *)summary + e->offset;
}

static hid_t number_type(const Entry *e)
{
    return e->kind == REAL ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64;
}

bool summary_store(const TalusSummary *summary, hid_t file)
{
    bool ok = true;
    for (const Entry *e = entries; e < entries_end; e++)
        ok &= e->kind >= WORD ? h5_put_text(file, e->name, value_of(summary, e))
                              : h5_put(file, e->name, number_type(e), value_of(summary, e));
    return ok;
}

static bool load_text(hid_t file, const Entry *e, char *value)
{
    char *text = h5_get_text(file, e->name);
    if (!text)
        return false;
    (void)snprintf(value, e->size, "%s", text);
    free(text);
    return true;
}

bool summary_load(TalusSummary *summary, hid_t file)
{
    bool ok = true;
    for (const Entry *e = entries; ok && e < entries_end; e++) {
        char *value = (char *)summary + e->offset;
        ok = e->kind >= WORD ? load_text(file, e, value)
                             : h5_get(file, e->name, number_type(e), value);
    }
    return ok;
}

static json_t *entry_to_json(const Entry *e, const void *value)
{
    switch (e->kind) {
    case REAL:
        return json_number_or_null(*(const double *)value);
    case COUNT:
        return json_integer(*(const int64_t *)value);
    case LINES:
        return json_lines(value);
    default:
        return json_text(value, strlen(value));
    }
}

json_t *summary_to_json(const TalusSummary *summary)
{
    json_t *object = json_object();
    for (const Entry *e = entries; e < entries_end; e++)
        if (json_object_set_new(object, e->name, entry_to_json(e, value_of(summary, e))) != 0) {
            json_decref(object);
            return NULL;
        }
    return object;
}

void summary_print(const TalusSummary *summary, FILE *stream)
{
    for (const Entry *e = entries; e < entries_end && e->kind <= WORD; e++) {
        const void *value = value_of(summary, e);
        (void)fprintf(stream, "%-16s", e->name);
        if (e->kind == WORD)
            (void)fprintf(stream, "%s\n", (const char *)value);
        else if (e->kind == COUNT)
            (void)fprintf(stream, "%" PRId64 "\n", *(const int64_t *)value);
        else if (isnan(*(const double *)value))
            (void)fputs("none\n", stream);
        else
            (void)fprintf(stream, "%.6g %s\n", *(const double *)value, e->note);
    }
}
