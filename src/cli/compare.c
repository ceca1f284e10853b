#include "study/compare.h"

#include <math.h>
#include <stdio.h>

#include "base/error.h"
#include "base/json.h"
#include "cli/arguments.h"
#include "cli/progress.h"

static json_t *comparison_to_json(const Comparison *c)
{
    // clang-format off
    return json_pack("{ss ss so so so so so so so so so}",
                     "against", c->against,
                     "frame", c->horizontal ? "world" : "model",
                     "time", json_number_or_null(c->time),
                     "time_reference", json_number_or_null(c->time_reference),
                     "front", json_number_or_null(c->front),
                     "front_reference", json_number_or_null(c->front_reference),
                     "front_error", json_number_or_null(c->front_error),
                     "front_relative_error", json_number_or_null(c->front_relative_error),
                     "front_rms", json_number_or_null(c->front_rms),
                     "thickness_error", json_number_or_null(c->thickness_error),
                     "warnings", json_lines(c->doubts.text));
    // clang-format on
}

static json_t *footprint_to_json(const FootprintMisfit *f)
{
    // clang-format off
    return json_pack("{so sf sf sf sf sf so so so}",
                     "overlap", json_number_or_null(f->overlap),
                     "area", f->area,
                     "area_reference", f->area_reference,
                     "area_hit", f->hit,
                     "area_miss", f->miss,
                     "area_false_alarm", f->false_alarm,
                     "runout", json_number_or_null(f->runout),
                     "runout_reference", json_number_or_null(f->runout_reference),
                     "runout_error", json_number_or_null(f->runout - f->runout_reference));
    // clang-format on
}

static TalusStatus reply(Call *call, const Comparison *c, TalusError *error)
{
    TRY(call_reply(call, comparison_to_json(c), error));
    return !c->map || json_object_update_new(call->reply, footprint_to_json(&c->footprint)) == 0
               ? TALUS_OK
               : error_memory(error);
}

static void print_pair(const char *name, double value, double reference, const char *unit)
{
    printf(isnan(value) ? "%-17snone" : "%-17s%.6g %s", name, value, unit);
    if (!isnan(reference))
        printf(", against %.6g %s", reference, unit);
    putchar('\n');
}

static void print_footprint(const FootprintMisfit *f)
{
    printf(isnan(f->overlap) ? "%-17snone\n" : "%-17s%.4f (intersection over union)\n", "overlap",
           f->overlap);
    print_pair("area", f->area, f->area_reference, "m2");
    print_pair("area_hit", f->hit, NAN, "m2");
    print_pair("area_miss", f->miss, NAN, "m2");
    print_pair("area_false_alarm", f->false_alarm, NAN, "m2");
    print_pair("runout", f->runout, f->runout_reference, "m");
}

static void print_comparison(const Comparison *c)
{
    printf("%-17s%s\n", "frame",
           c->horizontal ? (c->map ? "world: x and y are horizontal"
                                   : "world: x is horizontal and h vertical")
                         : "model: the run's own x and h");
    print_pair("time", c->time, c->time_reference, "s");
    if (c->map)
        print_footprint(&c->footprint);
    else
        print_pair("front", c->front, c->front_reference, "m");
    if (isfinite(c->front_relative_error))
        printf("%-17s%+.4g m (%+.2f%%)\n", "front_error", c->front_error,
               100 * c->front_relative_error);
    if (!isnan(c->front_rms))
        printf("%-17s%.4g m\n", "front_rms", c->front_rms);
    if (!isnan(c->thickness_error))
        printf("%-17s%.2f%% (relative L1)\n", "thickness_error", 100 * c->thickness_error);
}

TalusStatus command_compare(Call *call, TalusError *error)
{
    double time = INFINITY;
    Comparison c;
    TRY(call_number(call, "--time", &time, error));
    TRY(compare_files(call_operand(call, 0), call_operand(call, 1), time, &c, error));
    progress_warn(c.doubts.text);
    if (call->json)
        return reply(call, &c, error);
    print_comparison(&c);
    return TALUS_OK;
}
