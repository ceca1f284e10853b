#include "study/converge.h"

#include <math.h>
#include <stdio.h>

#include "base/error.h"
#include "base/json.h"
#include "base/words.h"
#include "cli/arguments.h"
#include "cli/progress.h"
#include "output/summary.h"
#include "output/variables.h"
#include "run/run.h"

/* Sets the member NAME, or NAME_ENDING. Takes over the value. */
static bool put(json_t *object, const char *name, const char *ending, json_t *value)
{
    return json_put(object, words_format("%s%s%s", name, *name && *ending ? "_" : "", ending).text,
                    value);
}

static bool add_level(json_t *list, const Level *level)
{
    json_t *object = summary_to_json(&level->summary, RESULT_FORMAT_VERSION);
    bool ok = put(object, "dx", "", json_real(level->dx));
    for (Judged f = 0; f < JUDGED_COUNT; f++)
        ok &= put(object, JUDGED[f].name, "change", json_number_or_null(level->changes[f]));
    ok &= put(object, "thickness", "change", json_number_or_null(level->thickness_change));
    return json_array_append_new(list, object) == 0 && ok;
}

static bool add_verdict(json_t *reply, const char *prefix, const Judgement *j)
{
    bool ok = put(reply, prefix, "order", json_number_or_null(j->estimate.order));
    ok &= put(reply, prefix, "extrapolated", json_boolean(j->estimate.extrapolated));
    ok &= put(reply, prefix, "converged", json_boolean(j->converged));
    return put(reply, prefix, "verdict", json_string(j->verdict)) && ok;
}

static bool add_judgement(json_t *reply, const Convergence *v, Judged figure)
{
    const Judgement *j = &v->figures[figure];
    const char *name = JUDGED[figure].name;
    bool ok = put(reply, name, "", json_number_or_null(j->estimate.value));
    ok &= put(reply, name, "error", json_number_or_null(j->estimate.error));
    ok &= put(reply, name, "enough_dx", json_number_or_null(j->enough_dx));
    /* What is said without naming a figure is said of the front, or of a map's runout. */
    if (figure == (v->map ? JUDGED_RUNOUT : JUDGED_FRONT))
        ok &= add_verdict(reply, "", j);
    if (figure != JUDGED_FRONT && converge_has(v, figure))
        ok &= add_verdict(reply, name, j);
    return ok;
}

static TalusStatus reply(Call *call, const Convergence *v, TalusError *error)
{
    TRY(call_reply(call,
                   json_pack("{s[] so so}", "levels", "thickness_change",
                             json_number_or_null(v->levels[v->count - 1].thickness_change),
                             "thickness_order", json_number_or_null(v->thickness_order)),
                   error));
    bool ok = true;
    for (int k = 0; k < v->count; k++)
        ok &= add_level(json_object_get(call->reply, "levels"), &v->levels[k]);
    for (Judged f = 0; f < JUDGED_COUNT; f++)
        ok &= add_judgement(call->reply, v, f);
    return ok ? TALUS_OK : error_memory(error);
}

/* Each row appears as its run ends. Beside JSON the table is only progress. */
static void print_level(void *context, const Convergence *v)
{
    FILE *out = context;
    const Level *level = &v->levels[v->count - 1];
    if (v->count == 1)
        (void)fprintf(out, "%8s %9s %-8s %10s %10s %11s %13s %11s %14s\n", "cells", "dx (m)",
                      "status", v->map ? "area (m2)" : "front (m)", "runout (m)", "speed (m/s)",
                      "thickness (m)", "impact (Pa)", "final h change");
    const TalusSummary *s = &level->summary;
    (void)fprintf(out, "%8lld %9.5g %-8s %10.6g %10.6g %11.4g %13.4g %11.6g", (long long)s->cells,
                  level->dx, s->status, v->map ? s->area : s->front, s->runout, s->max_speed,
                  s->max_thickness, s->max_impact_pressure);
    if (v->count > 1)
        (void)fprintf(out, " %13.2f%%", 100 * level->thickness_change);
    (void)fputc('\n', out);
    (void)fflush(out);
}

static void print_own_mesh(const Convergence *v, Judged f)
{
    const Judgement *j = &v->figures[f];
    const Level *own = &v->levels[0];
    if (!j->converged)
        return;
    printf("%-21sthe case's own mesh is %s: it gives %.6g %s (%+.1f%%)", "",
           j->enough_dx == own->dx ? "fine enough" : "too coarse", level_figure(own, f),
           JUDGED[f].unit, 100 * j->own_offset);
    if (j->enough_dx < own->dx)
        printf("; set domain.dx to %.5g", j->enough_dx);
    putchar('\n');
}

static void print_verdicts(const Convergence *v)
{
    for (Judged f = 0; f < JUDGED_COUNT; f++) {
        if (!converge_has(v, f))
            continue;
        const Estimate *e = &v->figures[f].estimate;
        printf("\n%-21s", JUDGED[f].name);
        if (isfinite(e->error))
            printf("%.6g ± %.2g %s, ", e->value, e->error, JUDGED[f].unit);
        if (e->extrapolated)
            printf("extrapolated at order %.2f", e->order);
        else
            printf(isfinite(e->error) ? "on the finest mesh: no steady trend to follow" : "none");
        printf("\n%-21s%s\n", "", v->figures[f].verdict);
        print_own_mesh(v, f);
    }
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
        print_verdicts(&v);
    progress_warn(v.levels[v.count - 1].summary.warnings);
    return call->json ? reply(call, &v, error) : TALUS_OK;
}
