#include "study/converge.h"

#include <math.h>
#include <stdio.h>

#include "base/error.h"
#include "cli/arguments.h"
#include "cli/progress.h"
#include "output/summary.h"
#include "run/run.h"

static json_t *level_to_json(const Level *level)
{
    json_t *object = summary_to_json(&level->summary);
    json_t *more = json_pack("{sf so so}", "dx", level->dx, "front_change",
                             json_number_or_null(level->front_change), "thickness_change",
                             json_number_or_null(level->thickness_change));
    if (json_object_update_new(object, more) == 0)
        return object;
    json_decref(object);
    return NULL;
}

static TalusStatus reply(Call *call, const Convergence *v, TalusError *error)
{
    // clang-format off
    TRY(call_reply(call, json_pack("{s[] so so so sb so so sb ss}", "levels",
        "order", json_number_or_null(v->order),
        "front", json_number_or_null(v->front),
        "front_error", json_number_or_null(v->front_error),
        "extrapolated", v->extrapolated,
        "thickness_change", json_number_or_null(v->levels[v->count - 1].thickness_change),
        "thickness_order", json_number_or_null(v->thickness_order),
        "converged", v->converged,
        "verdict", v->verdict), error));
    // clang-format on
    for (int k = 0; k < v->count; k++)
        if (json_array_append_new(json_object_get(call->reply, "levels"),
                                  level_to_json(&v->levels[k])) != 0)
            return error_memory(error);
    return TALUS_OK;
}

/* Each row appears as its run ends. Beside JSON the table is only progress. */
static void print_level(void *context, const Convergence *v)
{
    FILE *out = context;
    const Level *level = &v->levels[v->count - 1];
    if (v->count == 1)
        (void)fprintf(out, "%10s %11s %-9s %11s %13s %17s\n", "cells", "dx (m)", "status",
                      "front (m)", "front change", "thickness change");
    (void)fprintf(out, "%10lld %11.5g %-9s %11.6g", (long long)level->summary.cells, level->dx,
                  level->summary.status, level->summary.front);
    if (v->count > 1)
        (void)fprintf(out, " %+12.2f%% %16.2f%%", 100 * level->front_change,
                      100 * level->thickness_change);
    (void)fputc('\n', out);
    (void)fflush(out);
}

static void print_verdict(const Convergence *v)
{
    putchar('\n');
    if (isfinite(v->order) && isfinite(v->thickness_order))
        printf("%-9s%.2f for the front, %.2f for the thickness\n", "order", v->order,
               v->thickness_order);
    if (isfinite(v->front_error))
        printf("%-9s%.6g ± %.2g m, %s\n", "front", v->front, v->front_error,
               v->extrapolated ? "extrapolated" : "on the finest mesh: no steady trend to follow");
    printf("%-9s%s\n", "verdict", v->verdict);
}

TalusStatus command_converge(Call *call, TalusError *error)
{
    double levels = 4;
    TRY(call_number(call, "--levels", &levels, error));
    if (levels < LEAST_LEVELS || levels > MOST_LEVELS || levels != floor(levels))
        return error_input(error, "--levels needs a whole number from %d to %d, not %g",
                           LEAST_LEVELS, MOST_LEVELS, levels);
    TalusCase *c = NULL;
    TRY(call_load_case(call, &c, error));
    Convergence v;
    const TalusStatus status =
        converge(MPI_COMM_WORLD, c->source, (int)levels, call->speaks ? print_level : NULL,
                 call->json ? stderr : stdout, &v, error);
    talus_case_free(c);
    if (status != TALUS_OK || !call->speaks)
        return status;
    if (!call->json)
        print_verdict(&v);
    progress_warn(v.levels[v.count - 1].summary.warnings);
    return call->json ? reply(call, &v, error) : TALUS_OK;
}
