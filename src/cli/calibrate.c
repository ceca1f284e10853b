#include "study/calibrate.h"

#include "base/json.h"
#include "base/text.h"
#include "cli/arguments.h"
#include "cli/progress.h"
#include "run/run.h"

static const char *misfit_note(const Calibration *c)
{
    if (!c->observed)
        return "m from the runout";
    return c->observed->kind == OBSERVED_FRONT ? "m, root mean square of the front"
                                               : "relative L1 error of the thickness";
}

static void show_stage(const Calibration *c, const char *stage)
{
    Words best = {""};
    for (int i = 0; i < c->count; i++)
        words_append(&best, " %s=%.6g", c->fits[i].name.text, calibration_best(c, i));
    (void)fprintf(stderr, "talus: %s, %lld runs: misfit %.4g at%s\n", stage, (long long)c->runs,
                  c->misfit, best.text);
}

static TalusStatus reply(Call *call, const Calibration *c, TalusError *error)
{
    json_t *best = json_object();
    bool ok = true;
    for (int i = 0; i < c->count; i++) {
        const double value = calibration_best(c, i);
        ok &= json_object_set_new(best, c->fits[i].name.text, json_real(value)) == 0;
        if (!call->json)
            printf("%-23s %.6g\n", c->fits[i].name.text, value);
    }
    if (!call->json)
        printf("%-23s %.4g %s\n%-23s %lld\n", "misfit", c->misfit, misfit_note(c), "runs",
               (long long)c->runs);
    (void)fflush(stdout); /* main checks the stream; this only keeps the warnings last */
    progress_warn(c->warnings);
    TRY(call_reply(call,
                   json_pack("{so sf sI so}", "best", best, "misfit", c->misfit, "runs",
                             (json_int_t)c->runs, "warnings", json_lines(c->warnings)),
                   error));
    return ok ? TALUS_OK : error_memory(error);
}

static TalusStatus calibrate(Call *call, Calibration *c, Observation *observed, TalusError *error)
{
    TalusStatus status = TALUS_OK;
    for (int i = 0; status == TALUS_OK && call_option(call, "--fit", i); i++)
        status = calibration_add(c, call_option(call, "--fit", i), error);
    TRY(error_agree(MPI_COMM_WORLD, status, error));
    TRY(call_number(call, "--runout", &c->runout, error));
    const char *front = call_option(call, "--front", 0);
    const char *table = front ? front : call_option(call, "--deposit", 0);
    if (table) {
        TRY(observation_load(MPI_COMM_WORLD, table, front ? OBSERVED_FRONT : OBSERVED_DEPOSIT,
                             observed, error));
        c->observed = observed;
        text_add_line(c->warnings, sizeof c->warnings, observed->doubts.text);
    }
    c->watcher = call->speaks && !call_option(call, "--quiet", 0) ? show_stage : NULL;
    TRY(calibration_run(MPI_COMM_WORLD, c, error));
    return call->speaks ? reply(call, c, error) : TALUS_OK;
}

TalusStatus command_calibrate(Call *call, TalusError *error)
{
    if (!call_option(call, "--fit", 0))
        return error_input(error, "`talus calibrate` needs a key to fit; add --fit KEY=LO:HI");
    const int given = (call_option(call, "--runout", 0) != NULL) +
                      (call_option(call, "--front", 0) != NULL) +
                      (call_option(call, "--deposit", 0) != NULL);
    if (given != 1)
        return error_input(error, "`talus calibrate` needs one observation; give --runout X, "
                                  "--front CSV or --deposit CSV");
    TalusCase *loaded = NULL;
    TRY(call_load_case(call, &loaded, error));
    Observation observed = {0};
    const TalusStatus status =
        calibrate(call, &(Calibration){.source = loaded->source}, &observed, error);
    observation_release(&observed);
    talus_case_free(loaded);
    return status;
}
