#include "output/summary.h"

#include <inttypes.h>
#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/words.h"
#include "output/h5.h"

/* LEVELS has a real number for each of output.pressure_levels. */
typedef enum { REAL, COUNT, FLAG, LEVELS, WORD, SENTENCE, LINES } Kind;

typedef struct {
    const char *name;
    size_t offset, size;
    Kind kind;
    int since;        /* the first format version that has it */
    const char *unit; /* follows a real number in print */
} Entry;

#define MEMBER(name) #name, offsetof(TalusSummary, name), sizeof(((TalusSummary *)0)->name)

// clang-format off
static const Entry entries[] = {
    {MEMBER(status), WORD, 1, ""},
    {MEMBER(time), REAL, 1, "s"},
    {MEMBER(steps), COUNT, 1, ""},
    {MEMBER(cells), COUNT, 1, ""},
    {MEMBER(ranks), COUNT, 1, ""},
    {MEMBER(solver), WORD, 1, ""},
    {MEMBER(simd), WORD, 1, ""},
    {MEMBER(front), REAL, 1, "m"},
    {MEMBER(rear), REAL, 1, "m"},
    {MEMBER(front_world), REAL, 1, "m"},
    {MEMBER(max_speed), REAL, 1, "m/s"},
    {MEMBER(volume_initial), REAL, 1, "m2"},
    {MEMBER(volume), REAL, 1, "m2"},
    {MEMBER(volume_out), REAL, 1, "m2"},
    {MEMBER(loop_seconds), REAL, 1, "s"},
    {MEMBER(runout), REAL, 1, "m"},
    {MEMBER(ran_off), FLAG, 2, ""},
    {MEMBER(max_thickness), REAL, 2, "m"},
    {MEMBER(max_impact_pressure), REAL, 2, "Pa"},
    {MEMBER(pressure_levels), LEVELS, 2, "Pa"},
    {MEMBER(pressure_reach), LEVELS, 2, "m"},
    {MEMBER(area), REAL, 2, "m2"},
    {MEMBER(volume_entrained), REAL, 2, "m2"},
    {MEMBER(volume_in), REAL, 2, "m2"},
    {MEMBER(message), SENTENCE, 1, ""},
    {MEMBER(warnings), LINES, 1, ""},
};
// clang-format on
static const Entry *const entries_end = entries + sizeof entries / sizeof *entries;

static const void *value_of(const TalusSummary *summary, const Entry *e)
{
    return (const char *)summary + e->offset;
}

static bool store_entry(const TalusSummary *summary, const Entry *e, hid_t file)
{
    const void *value = value_of(summary, e);
    switch (e->kind) {
    case REAL:
        return h5_put(file, e->name, H5T_NATIVE_DOUBLE, value);
    case COUNT:
        return h5_put(file, e->name, H5T_NATIVE_INT64, value);
    case FLAG:
        return h5_put(file, e->name, H5T_NATIVE_INT64, &(int64_t){*(const bool *)value});
    case LEVELS:
        return h5_put_list(file, e->name, H5T_NATIVE_DOUBLE, summary->levels, value);
    default:
        return h5_put_text(file, e->name, value);
    }
}

bool summary_store(const TalusSummary *summary, hid_t file)
{
    bool ok = true;
    for (const Entry *e = entries; e < entries_end; e++)
        ok &= store_entry(summary, e, file);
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

static bool load_entry(TalusSummary *summary, const Entry *e, hid_t file)
{
    void *value = (char *)summary + e->offset;
    int64_t flag = 0;
    switch (e->kind) {
    case REAL:
        return h5_get(file, e->name, H5T_NATIVE_DOUBLE, value);
    case COUNT:
        return h5_get(file, e->name, H5T_NATIVE_INT64, value);
    case FLAG:
        if (!h5_get(file, e->name, H5T_NATIVE_INT64, &flag))
            return false;
        *(bool *)value = flag != 0;
        return true;
    case LEVELS:
        summary->levels = h5_list_length(file, e->name);
        return summary->levels <= TALUS_MOST_LEVELS &&
               h5_get_list(file, e->name, H5T_NATIVE_DOUBLE, summary->levels, value);
    default:
        return load_text(file, e, value);
    }
}

/* These are 0 in most runs, and are then not printed, and need not be stored. */
static bool is_of_path(const Entry *e)
{
    return words_find("volume_entrained volume_in", e->name) >= 0;
}

bool summary_load(TalusSummary *summary, int version, hid_t file)
{
    *summary = (TalusSummary){.area = NAN};
    for (const Entry *e = entries; e < entries_end; e++)
        if (e->since <= version && !load_entry(summary, e, file) && !is_of_path(e))
            return false;
    return true;
}

static json_t *entry_to_json(const TalusSummary *summary, const Entry *e)
{
    const void *value = value_of(summary, e);
    switch (e->kind) {
    case REAL:
        return json_number_or_null(*(const double *)value);
    case COUNT:
        return json_integer(*(const int64_t *)value);
    case FLAG:
        return json_boolean(*(const bool *)value);
    case LEVELS:
        return json_numbers(value, summary->levels);
    case LINES:
        return json_lines(value);
    default:
        return json_text(value, strlen(value));
    }
}

json_t *summary_to_json(const TalusSummary *summary, int version)
{
    json_t *object = json_object();
    for (const Entry *e = entries; e < entries_end; e++)
        if (json_object_set_new(object, e->name,
                                e->since <= version ? entry_to_json(summary, e) : json_null())) {
            json_decref(object);
            return NULL;
        }
    return object;
}

static void print_reals(const double *values, int64_t count, const char *unit, FILE *stream)
{
    for (int64_t k = 0; k < count; k++) {
        (void)fputs(k > 0 ? ", " : "", stream);
        if (isnan(values[k]))
            (void)fputs("none", stream);
        else
            (void)fprintf(stream, "%.6g %s", values[k], unit);
    }
    (void)fputs(count > 0 ? "\n" : "none\n", stream);
}

static bool is_map(const TalusSummary *summary)
{
    return !isnan(summary->area);
}

static bool applies(const TalusSummary *summary, const Entry *e)
{
    if (is_of_path(e))
        return *(const double *)value_of(summary, e) != 0;
    return words_find(is_map(summary) ? "front rear front_world" : "area", e->name) < 0;
}

void summary_print(const TalusSummary *summary, int version, FILE *stream)
{
    for (const Entry *e = entries; e < entries_end && e->kind <= WORD; e++) {
        if (e->since > version || !applies(summary, e))
            continue;
        const void *value = value_of(summary, e);
        (void)fprintf(stream, "%-19s ", e->name);
        if (e->kind == WORD)
            (void)fprintf(stream, "%s\n", (const char *)value);
        else if (e->kind == COUNT)
            (void)fprintf(stream, "%" PRId64 "\n", *(const int64_t *)value);
        else if (e->kind == FLAG)
            (void)fputs(*(const bool *)value ? "yes\n" : "no\n", stream);
        else
            print_reals(value, e->kind == LEVELS ? summary->levels : 1,
                        is_map(summary) && strncmp(e->name, "volume", strlen("volume")) == 0
                            ? "m3"
                            : e->unit,
                        stream);
    }
}
