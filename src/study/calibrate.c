/* What is fitted, and the misfit of one run. */
#include "study/calibrate.h"

#include <math.h>
#include <string.h>

#include "run/run.h"

static const Place FIT = {"--fit", 0};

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

double calibration_best(const Calibration *calibration, int fit)
{
    NumberText room;
    double value = NAN;
    (void)number_parse(input_quantile(&calibration->fits[fit], calibration->shares[fit], &room), 0,
                       &value);
    return value;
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

static TalusStatus run_out(MPI_Comm comm, double observed, const Case *c, double *misfit,
                           double *computed, TalusError *error)
{
    if (observed < c->domain.x_min || observed > c->domain.x_max)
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
    if (peaks.cut_short)
        return error_failure(error, "the flow ran off the open right end; extend the domain");
    *misfit = fabs(peaks.runout - observed);
    if (computed)
        *computed = peaks.runout;
    return TALUS_OK;
}

TalusStatus calibration_try(MPI_Comm comm, const Calibration *calibration, const double *shares,
                            double *misfit, double *computed, TalusError *error)
{
    Case *c = NULL;
    TRY(calibration_case(comm, calibration, shares, &c, error));
    const TalusStatus status =
        calibration->observed
            ? observation_run(comm, calibration->observed, c, misfit, computed, error)
            : run_out(comm, calibration->runout, c, misfit, computed, error);
    case_free(c);
    if (status == TALUS_OK && isnan(*misfit))
        return error_failure(error, "the run has no front; lower output.front_thickness, or extend "
                                    "the domain");
    return status;
}
