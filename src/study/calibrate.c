/* What is fitted, and the misfit of one run. */
#include "study/calibrate.h"

#include <math.h>
#include <string.h>

#include "run/run.h"

static const Place FIT = {"--fit", 0};
/* A fit is about as good as the best within this share of its misfit, or within a cell or this
 * much of a ratio if that is more. */
static const double ABOUT = 0.1, LEAST_RATIO = 0.02;
/* The least distance between good fits, over their extent. */
static const double APART = 0.04;

static TalusStatus read_bounds(const CaseSource *source, const char *low, const char *high,
                               Input *input, TalusError *error)
{
    if (!input_is_number(input) && input->key->kind != KEY_FIELD)
        return error_input(error, "is not a number, so it cannot be fitted; try each with --set");
    TRY(input_read_arguments(source, low, high, input, error));
    if (!(input->a < input->b && isfinite(input->b - input->a)))
        return error_input(error, "%g is not below %g; write LO:HI", input->a, input->b);
    return TALUS_OK;
}

TalusStatus calibration_add(Calibration *calibration, const char *fit, TalusError *error)
{
    const char *equals = strchr(fit, '='), *colon = equals ? strchr(equals, ':') : NULL;
    if (!colon || equals == fit || colon == equals + 1 || !colon[1] || strchr(colon + 1, ':'))
        return error_input(error, "--fit needs KEY=LO:HI, such as parameters.delta=15:35, not '%s'",
                           fit);
    if (calibration->count == MOST_FITS)
        return error_input(error, "--fit: past the limit of %d keys; fit fewer", MOST_FITS);
    Input *input = &calibration->fits[calibration->count];
    *input = (Input){.kind = INPUT_UNIFORM, .place = FIT};
    Words low = {""};
    words_append(&input->name, "%.*s", (int)(equals - fit), fit);
    words_append(&low, "%.*s", (int)(colon - equals - 1), equals + 1);
    input->key = key_find(input->name.text);
    TRY(input_claim(calibration->source, calibration->fits, calibration->count++, input->name.text,
                    FIT, error));
    return place_blame(read_bounds(calibration->source, low.text, colon + 1, input, error), FIT,
                       input->name.text, error);
}

double calibration_value(const Calibration *calibration, int fit, double share)
{
    NumberText room;
    double value = NAN;
    (void)number_parse(input_quantile(&calibration->fits[fit], share, &room), 0, &value);
    return value;
}

double calibration_best(const Calibration *calibration, int fit)
{
    return calibration_value(calibration, fit, calibration->trials->shares[fit]);
}

double calibration_misfit(const Calibration *calibration)
{
    return fabs(calibration->trials->miss);
}

double calibration_distance(const Calibration *calibration, const double *a, const double *b)
{
    double largest = 0;
    for (int i = 0; i < calibration->count; i++)
        largest = fmax(largest, fabs(a[i] - b[i]));
    return largest;
}

double calibration_within(const Calibration *calibration)
{
    const Calibration *c = calibration;
    const bool ratio = c->mapped || (c->observed && c->observed->kind == OBSERVED_DEPOSIT);
    return c->within > 0 ? c->within
                         : fmax(ratio ? LEAST_RATIO : c->cell, ABOUT * calibration_misfit(c));
}

/* Whether it lies at an end of a range that none of the good fits so far reaches. */
static bool extends(const Calibration *c, const GoodFits *good, const Trial *t)
{
    for (int i = 0; i < c->count; i++) {
        bool alone = t->shares[i] == good->low[i] || t->shares[i] == good->high[i];
        for (int k = 0; k < good->count; k++)
            alone &= good->trials[k]->shares[i] != t->shares[i];
        if (alone)
            return true;
    }
    return false;
}

void calibration_good_fits(const Calibration *calibration, GoodFits *good)
{
    const Calibration *c = calibration;
    *good = (GoodFits){.within = calibration_within(c)};
    memcpy(good->low, c->trials->shares, sizeof good->low);
    memcpy(good->high, c->trials->shares, sizeof good->high);
    const Trial *end = c->trials;
    for (; end < c->trials + c->kept && fabs(end->miss) <= calibration_misfit(c) + good->within;
         end++)
        for (int i = 0; i < c->count; i++) {
            good->low[i] = fmin(good->low[i], end->shares[i]);
            good->high[i] = fmax(good->high[i], end->shares[i]);
        }
    const double spacing = APART * calibration_distance(c, good->low, good->high);
    for (const Trial *t = c->trials; t < end; t++) {
        bool apart = true;
        for (int k = 0; k < good->count; k++)
            apart &= calibration_distance(c, t->shares, good->trials[k]->shares) >= spacing;
        if (apart || extends(c, good, t))
            good->trials[good->count++] = t;
    }
}

TalusStatus calibration_case(MPI_Comm comm, const Calibration *calibration, const double *shares,
                             Case **c, TalusError *error)
{
    TalusStatus status = TALUS_OK;
    for (int i = 0; i < calibration->count && status == TALUS_OK; i++) {
        const Input *input = &calibration->fits[i];
        NumberText room;
        status = case_source_set_from(calibration->source, FIT.file, FIT.line, input->name.text,
                                      input_quantile(input, shares[i], &room), error);
    }
    TRY(error_agree(comm, status, error));
    return case_resolve(comm, calibration->source, c, error);
}

static TalusStatus run_out(MPI_Comm comm, double observed, const Case *c, double *miss,
                           double *computed, TalusError *error)
{
    if (c->map && !(observed > 0))
        return error_input(error,
                           "--runout %g is no distance; on a map give it along output.path, or "
                           "from the top of the release",
                           observed);
    if (!c->map && (observed < c->domain.x_min || observed > c->domain.x_max))
        return error_input(
            error,
            "--runout %g is outside the domain of %g to %g m; give the furthest x in "
            "the terrain's frame, or extend the domain",
            observed, c->domain.x_min, c->domain.x_max);
    TalusRun *run = NULL;
    TRY(run_create(comm, c, &run, error));
    const TalusStatus status = talus_run_advance(run, INFINITY, error);
    const Peaks peaks = *run_peaks(run);
    talus_run_free(run);
    TRY(status);
    /* Its misfit is unknown, and that of the end would be a plateau on which the search stalls. */
    if (peaks.cut_short || peaks.passed_path)
        return error_failure(error, "the flow ran off %s",
                             !peaks.cut_short ? "the end of output.path; extend that line"
                             : c->map ? "an open edge or ground with no data; extend the terrain"
                                      : "the open right end; extend the domain");
    *miss = peaks.runout - observed;
    if (computed)
        *computed = peaks.runout;
    return TALUS_OK;
}

TalusStatus calibration_try(MPI_Comm comm, const Calibration *calibration, const double *shares,
                            double *miss, double *computed, TalusError *error)
{
    Case *c = NULL;
    TRY(calibration_case(comm, calibration, shares, &c, error));
    const TalusStatus status =
        calibration->mapped ? observation_map_run(calibration->mapped, c, miss, error)
        : calibration->observed
            ? observation_run(comm, calibration->observed, c, miss, computed, error)
            : run_out(comm, calibration->runout, c, miss, computed, error);
    case_free(c);
    if (status == TALUS_OK && isnan(*miss))
        return error_failure(error, "the run has no front; lower output.front_thickness, or extend "
                                    "the domain");
    return status;
}
