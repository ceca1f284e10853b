#include "study/compare.h"

#include <math.h>
#include <stdio.h>

#include "base/error.h"
#include "base/json.h"
#include "cli/arguments.h"
#include "cli/progress.h"
#include "output/summary.h"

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

static void print_pair(const char *name, double value, double reference, const char *unit)
{
    printf(isnan(value) ? "%-17snone" : "%-17s%.6g %s", name, value, unit);
    if (!isnan(reference))
        printf(", against %.6g %s", reference, unit);
    putchar('\n');
}

static void print_comparison(const Comparison *c)
{
    printf("%-17s%s\n", "frame",
           c->horizontal ? "world: x is horizontal and h vertical"
                         : "model: the run's own x and h");
    print_pair("time", c->time, c->time_reference, "s");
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
        return call_reply(call, comparison_to_json(&c), error);
    print_comparison(&c);
    return TALUS_OK;
}
