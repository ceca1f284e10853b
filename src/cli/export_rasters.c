#include "cli/export_rasters.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "base/json.h"
#include "base/text.h"
#include "cli/arguments.h"
#include "cli/companion.h"
#include "cli/handover.h"
#include "cli/info.h"
#include "cli/progress.h"
#include "output/variables.h"
#include "study/compare.h"

static const struct {
    const char *file, *variable, *description;
} RASTERS[] = {
    {"peak_h", "peak_h", "largest thickness"},
    {"peak_speed", "peak_speed", "largest speed along the ground"},
    {"peak_impact_pressure", "peak_impact_pressure",
     "density times the square of the largest speed"},
    {"arrival_time", "arrival_time", "time at which the flow arrives"},
    {"deposit", "h", "thickness in the last frame"},
    {"entrained", "entrained", "thickness taken up from the erodible layer"},
};

static TalusStatus add_fields(Handover *h, int64_t frame, TalusError *error)
{
    for (size_t i = 0; i < sizeof RASTERS / sizeof *RASTERS; i++) {
        if (strcmp(RASTERS[i].variable, "entrained") == 0 &&
            !reader_has(&h->from->reader, "entrained"))
            continue;
        const Variable *v = variable_named(RASTERS[i].variable);
        const Product p = {words_format("%s", RASTERS[i].file),
                           words_format("%s", RASTERS[i].description), v->name, v->units,
                           .frame = v->rows == AXIS_TIME ? frame : 0};
        TRY(handover_raster(h, &p, error));
    }
    const double threshold = h->from->front_thickness;
    return handover_patches(
        h, (Patches){"outline", "outline", "peak_h", threshold, INFINITY, "threshold", threshold},
        error);
}

static TalusStatus add_agreement(Handover *h, const char *path, TalusError *error)
{
    const Stored *r = h->from;
    Comparison c;
    TRY(compare_files(r->reader.path, path, INFINITY, &c, error));
    progress_warn(c.doubts.text);
    Outline observed;
    TalusStatus status =
        outline_open(&observed, path, r->lattice, r->front_thickness, &(Doubts){0}, error);
    if (status == TALUS_OK)
        status = handover_raster(h,
                                 &(Product){{"agreement"},
                                            {"1 hit, 2 miss, 3 false alarm, 0 neither"},
                                            "peak_h",
                                            "1",
                                            .observed = &observed},
                                 error);
    outline_close(&observed);
    TRY(status);
    static const char *const LAYERS[] = {[AGREEMENT_HIT] = "hit", "miss", "false_alarm"};
    for (int k = AGREEMENT_HIT; k <= AGREEMENT_FALSE_ALARM; k++)
        TRY(handover_patches(
            h, (Patches){"agreement", LAYERS[k], "agreement", k - 1, k, "class", k}, error));
    TRY(handover_stamp(h, "TALUS_OBSERVATION", json_text(path, strlen(path)), error));
    return handover_stamp(h, "TALUS_OVERLAP", json_sprintf("%.4f", c.footprint.overlap), error);
}

static TalusStatus hand_over_result(Handover *h, const char *outline, TalusError *error)
{
    const Reader *r = &h->from->reader;
    int64_t frame = 0;
    double time = 0;
    TRY(reader_find_frame(r, INFINITY, &frame, &time, error));
    TRY(add_fields(h, frame, error));
    if (outline)
        TRY(add_agreement(h, outline, error));
    TRY(handover_stamp(h, "TALUS_STATUS", json_string(r->summary.status), error));
    TRY(handover_stamp(h, "TALUS_TIME", json_sprintf("%.9g s", time), error));
    info_warn_if_unfinished(r);
    progress_warn(r->summary.warnings);
    if (strcmp(r->summary.status, "end_time") == 0 && !strstr(r->summary.warnings, "time.end"))
        (void)fprintf(
            stderr,
            "talus: warning: the flow had not come to rest at t = %g s, so the deposit and "
            "the outline may not be final; raise time.end\n",
            time);
    return TALUS_OK;
}

static TalusStatus hand_over(const Stored *from, bool sweep, const char *outline, TalusError *error)
{
    if (from->reader.rows == 0)
        return error_input(error, "%s is a profile%s", from->reader.path,
                           sweep ? "'s sweep, which has no rasters; `talus report` shows it"
                                 : ", which has no rasters; --peaks prints its peaks, with any map "
                                   "coordinates");
    if (sweep && outline)
        return error_input(error,
                           "--outline is compared with one run, and %s is a sweep; leave it out",
                           from->reader.path);
    Handover h;
    TalusStatus status = handover_open(&h, from, error);
    if (status == TALUS_OK)
        status = sweep ? handover_sweep(&h, error) : hand_over_result(&h, outline, error);
    if (status == TALUS_OK)
        status = handover_finish(&h, error);
    handover_close(&h);
    return status;
}

/* Free *file even after a failure. */
static TalusStatus open_either(Stored *from, const char *path, char **file, bool *sweep,
                               TalusError *error)
{
    struct stat about;
    const bool folder = stat(path, &about) == 0 && S_ISDIR(about.st_mode);
    if (!(*file = text_format(folder ? "%s/sweep.h5" : "%s", path)))
        return error_memory(error);
    if (folder && stat(*file, &about) != 0)
        return error_input(
            error,
            "%s has no sweep.h5; finish its sweep with --resume, or merge its shards "
            "with `talus collect`",
            path);
    const hid_t probe = h5_open_file(*file);
    *sweep = folder || H5Aexists(probe, "definition") > 0;
    (void)H5Fclose(probe);
    return (*sweep ? stored_open_sweep : stored_open)(from, *file, error);
}

TalusStatus export_rasters(const Call *call, const char *path, TalusError *error)
{
    Stored from = {0};
    char *file = NULL;
    bool sweep = false;
    TalusStatus status = open_either(&from, path, &file, &sweep, error);
    if (status == TALUS_OK) {
        status = hand_over(&from, sweep, call_option(call, "--outline", 0), error);
        stored_close(&from);
    }
    free(file);
    TRY(status);
    return companion_program(
        call, "profile",
        "--rasters needs GDAL 3.3 or later: export where Talus has it, or open "
        "the result itself in a GIS",
        error);
}
