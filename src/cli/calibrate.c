#include "study/calibrate.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/json.h"
#include "base/text.h"
#include "cli/arguments.h"
#include "cli/progress.h"
#include "output/draft.h"
#include "run/run.h"

static bool has_overlap(const Calibration *c)
{
    return c->mapped && !c->mapped->deposit;
}

static const char *misfit_note(const Calibration *c)
{
    if (has_overlap(c))
        return "less than full overlap";
    if (c->mapped && c->mapped->upright)
        return "relative L1 error of the vertical thickness";
    if (!c->observed && !c->mapped)
        return "m from the runout";
    return c->observed && c->observed->kind == OBSERVED_FRONT
               ? "m, root mean square of the front"
               : "relative L1 error of the thickness";
}

static void show_stage(const Calibration *c, const char *stage)
{
    Words best = {""};
    for (int i = 0; i < c->count; i++)
        words_append(&best, " %s=%.6g", c->fits[i].name.text, calibration_best(c, i));
    (void)fprintf(stderr, "talus: %s, %lld runs: misfit %.4g at%s\n", stage, (long long)c->runs,
                  calibration_misfit(c), best.text);
}

static void print_fit(const Calibration *c, const GoodFits *good)
{
    for (int i = 0; i < c->count; i++)
        printf("%-23s %.6g\n", c->fits[i].name.text, calibration_best(c, i));
    if (has_overlap(c))
        printf("%-23s %.4f (intersection over union)\n", "overlap", 1 - calibration_misfit(c));
    printf("%-23s %.4g %s\n%-23s %lld\n", "misfit", calibration_misfit(c), misfit_note(c), "runs",
           (long long)c->runs);
    printf("%-23s %d within %.3g of that misfit, with\n", "good fits", good->count, good->within);
    for (int i = 0; i < c->count; i++)
        printf("  %-21s %.4g to %.4g\n", c->fits[i].name.text,
               calibration_value(c, i, good->low[i]), calibration_value(c, i, good->high[i]));
}

/* These two give null without memory. */
static json_t *values_to_json(const Calibration *c, const double *shares, const double *upper)
{
    json_t *values = json_object();
    for (int i = 0; i < c->count; i++) {
        const double value = calibration_value(c, i, shares[i]);
        if (json_object_set_new(values, c->fits[i].name.text,
                                upper ? json_pack("[ff]", value, calibration_value(c, i, upper[i]))
                                      : json_real(value)) != 0) {
            json_decref(values);
            return NULL;
        }
    }
    return values;
}

static json_t *fits_to_json(const Calibration *c, const GoodFits *good)
{
    json_t *fits = json_array();
    for (int k = 0; k < good->count; k++) {
        const Trial *t = good->trials[k];
        if (json_array_append_new(fits,
                                  json_pack("{so sf}", "values", values_to_json(c, t->shares, NULL),
                                            "misfit", fabs(t->miss))) != 0) {
            json_decref(fits);
            return NULL;
        }
    }
    return fits;
}

/* As the table of a sweep. */
static TalusStatus write_fits(const Calibration *c, const GoodFits *good, Draft *draft,
                              TalusError *error)
{
    FILE *stream = fopen(draft->part, "w");
    for (int k = -1; stream && k < good->count; k++)
        for (int i = 0; i < c->count; i++) {
            NumberText room;
            (void)fprintf(stream, "%s%c",
                          k < 0 ? c->fits[i].name.text
                                : input_quantile(&c->fits[i], good->trials[k]->shares[i], &room),
                          i + 1 < c->count ? ',' : '\n');
        }
    const bool written = stream && !ferror(stream);
    if (!stream || fclose(stream) != 0 || !written)
        return error_failure(error, "cannot write %s: %s; make room, or choose another place",
                             draft->name, strerror(errno));
    return draft_publish(draft, error);
}

static TalusStatus reply(Call *call, const Calibration *c, Draft *table, TalusError *error)
{
    GoodFits good;
    calibration_good_fits(c, &good);
    if (!call->json)
        print_fit(c, &good);
    progress_warn(c->warnings);
    if (table->held)
        TRY(write_fits(c, &good, table, error));
    const double misfit = calibration_misfit(c);
    // clang-format off
    return call_reply(call, json_pack("{so sf so sI sf so so so}",
                                      "best", values_to_json(c, c->trials->shares, NULL),
                                      "misfit", misfit,
                                      "overlap", json_number_or_null(has_overlap(c) ? 1 - misfit : NAN),
                                      "runs", (json_int_t)c->runs,
                                      "within", good.within,
                                      "ranges", values_to_json(c, good.low, good.high),
                                      "good_fits", fits_to_json(c, &good),
                                      "warnings", json_lines(c->warnings)), error);
    // clang-format on
}

static TalusStatus read_options(const Call *call, Calibration *c, Draft *table, TalusError *error)
{
    for (int i = 0; call_option(call, "--fit", i); i++)
        TRY(calibration_add(c, call_option(call, "--fit", i), error));
    TRY(call_number(call, "--runout", &c->runout, error));
    TRY(call_number(call, "--within", &c->within, error));
    if (call_option(call, "--within", 0) && !(c->within >= 1e-12 && c->within <= 1e12))
        return error_input(error, "--within is how much more misfit is about as good; give a "
                                  "positive amount, such as 0.05 of overlap or 20 m of runout");
    c->watcher = call->speaks && !call_option(call, "--quiet", 0) ? show_stage : NULL;
    const char *output = call_option(call, "--output", 0);
    if (!output || !call->speaks)
        return TALUS_OK;
    TRY(draft_name(table, output, call_option(call, "--force", 0), error));
    return draft_hold(table, error);
}

typedef struct {
    Observation curve;
    MapObservation map;
} Observed;

static TalusStatus choose_observation(const Call *call, Calibration *c, Observed *o,
                                      TalusError *error)
{
    const char *front = call_option(call, "--front", 0),
               *deposit = call_option(call, "--deposit", 0);
    const char *outline = call_option(call, "--outline", 0);
    TRY(case_source_is_map(MPI_COMM_WORLD, c->source, &c->map, error));
    if (c->map && front)
        return error_input(error, "the case is a map, which has no one front to follow; give "
                                  "--outline, --deposit or --runout");
    if (!c->map && outline)
        return error_input(error, "the case is a profile, and an outline belongs on a map; give "
                                  "--runout, --front or --deposit");
    if (c->map && (outline || deposit)) {
        o->map = (MapObservation){outline ? outline : deposit, .deposit = !outline};
        c->mapped = &o->map;
    } else if (front || deposit) {
        TRY(observation_load(MPI_COMM_WORLD, front ? front : deposit,
                             front ? OBSERVED_FRONT : OBSERVED_DEPOSIT, &o->curve, error));
        c->observed = &o->curve;
        text_add_warning(c->warnings, sizeof c->warnings, o->curve.doubts.text);
    }
    return TALUS_OK;
}

static TalusStatus calibrate(Call *call, Calibration *c, Observed *observed, Draft *table,
                             TalusError *error)
{
    TRY(error_agree(MPI_COMM_WORLD, read_options(call, c, table, error), error));
    TRY(choose_observation(call, c, observed, error));
    TRY(calibration_run(MPI_COMM_WORLD, c, error));
    return error_agree(MPI_COMM_WORLD, call->speaks ? reply(call, c, table, error) : TALUS_OK,
                       error);
}

TalusStatus command_calibrate(Call *call, TalusError *error)
{
    if (!call_option(call, "--fit", 0))
        return error_input(error, "`talus calibrate` needs a key to fit; add --fit KEY=LO:HI");
    const int given =
        (call_option(call, "--runout", 0) != NULL) + (call_option(call, "--front", 0) != NULL) +
        (call_option(call, "--deposit", 0) != NULL) + (call_option(call, "--outline", 0) != NULL);
    if (given != 1)
        return error_input(error, "`talus calibrate` needs one observation; give --runout X, "
                                  "--front CSV, --deposit FILE or --outline FILE");
    TalusCase *loaded = NULL;
    TRY(call_load_case(call, &loaded, error));
    Observed observed = {0};
    Draft table = {0};
    const TalusStatus status =
        calibrate(call, &(Calibration){.source = loaded->source}, &observed, &table, error);
    draft_discard(&table);
    observation_release(&observed.curve);
    observation_map_close(&observed.map);
    talus_case_free(loaded);
    return status;
}
