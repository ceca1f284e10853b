/* What `talus export --rasters` makes of a map's sweep. */
#include <math.h>

#include "base/error.h"
#include "base/number.h"
#include "cli/handover.h"
#include "cli/progress.h"
#include "output/variables.h"

/* A zone is where a probability exceeds one of these. The first gives the envelope. */
static const double ZONES[] = {0, 0.05, 0.5, 0.95};

/* 0 if the sweep has no such axis. */
static int64_t length_of(const Handover *h, const char *axis)
{
    const Reader *r = &h->from->reader;
    if (!reader_has(r, axis))
        return 0;
    int64_t length = 0;
    const bool ok = reader_length(r, axis, &length, &(TalusError){0}) == TALUS_OK;
    return ok ? length : 1; /* which then fails to be read */
}

static TalusStatus label_of(const Handover *h, const char *axis, int64_t k, double *label,
                            TalusError *error)
{
    return reader_read(&h->from->reader, axis, (Block){0, 1, k, 1}, label, error);
}

static TalusStatus add_probability(Handover *h, const Product *p, const char *layer,
                                   TalusError *error)
{
    TRY(handover_raster(h, p, error));
    for (size_t i = 0; i < sizeof ZONES / sizeof *ZONES; i++)
        TRY(handover_patches(
            h, (Patches){"zones", layer, p->name.text, ZONES[i], INFINITY, "probability", ZONES[i]},
            error));
    return TALUS_OK;
}

static TalusStatus add_probabilities(Handover *h, TalusError *error)
{
    Product p = {{"reach_probability"}, .variable = "reach_probability", .units = "1"};
    words_append(&p.description, "probability, given a release, of a flow over %g m thick",
                 h->from->front_thickness);
    TRY(add_probability(h, &p, "reach", error));
    for (int64_t k = 0; k < length_of(h, "pressure_level"); k++) {
        double level = 0;
        TRY(label_of(h, "pressure_level", k, &level, error));
        p = (Product){.variable = "pressure_probability", .units = "1", .frame = k};
        const Words layer = words_format("pressure_%sPa", number_format(level).text);
        words_append(&p.name, "pressure_probability_%sPa", number_format(level).text);
        words_append(&p.description,
                     "probability, given a release, of an impact pressure over %g Pa", level);
        TRY(add_probability(h, &p, layer.text, error));
    }
    return TALUS_OK;
}

static TalusStatus add_peak(Handover *h, const char *peak, const char *what, TalusError *error)
{
    const Words percentiles = words_format("%s_percentile", peak);
    const char *units = variable_named(peak)->units;
    for (int64_t k = 0; k < length_of(h, "percentile"); k++) {
        double percentile = 0;
        TRY(label_of(h, "percentile", k, &percentile, error));
        Product p = {.variable = percentiles.text, .units = units, .frame = k};
        words_append(&p.name, "%s_p%02g", peak, percentile);
        words_append(&p.description, "percentile %g of the members' largest %s", percentile, what);
        TRY(handover_raster(h, &p, error));
    }
    Product p = {.variable = p.name.text, .units = units};
    words_append(&p.name, "%s_max", peak);
    words_append(&p.description, "largest %s of any member", what);
    return handover_raster(h, &p, error);
}

static TalusStatus add_features(Handover *h, TalusError *error)
{
    TRY(handover_raster(
        h,
        &(Product){{"likeliest_feature"},
                   {"number of the release area that is likeliest to reach the cell"},
                   "likeliest_feature",
                   .units = "1"},
        error));
    for (int64_t k = 0; k < length_of(h, "feature"); k++) {
        double feature = 0;
        TRY(label_of(h, "feature", k, &feature, error));
        Product p = {.variable = "feature_reach_probability", .units = "1", .frame = k};
        words_append(&p.name, "feature_%lld", (long long)k);
        TRY(handover_raster(h, &p, error));
        TRY(handover_patches(
            h, (Patches){"zones", "reach_by_feature", p.name.text, 0, INFINITY, "feature", feature},
            error));
    }
    return TALUS_OK;
}

TalusStatus handover_sweep(Handover *h, TalusError *error)
{
    const Reader *r = &h->from->reader;
    TRY(add_probabilities(h, error));
    TRY(add_peak(h, "peak_h", "thickness", error));
    TRY(add_peak(h, "peak_speed", "speed", error));
    TRY(add_peak(h, "peak_impact_pressure", "impact pressure", error));
    if (reader_has(r, "feature"))
        TRY(add_features(h, error));
    int64_t members = 0, failed = 0;
    if (!h5_get(r->file, "members", H5T_NATIVE_INT64, &members) ||
        !h5_get(r->file, "failed", H5T_NATIVE_INT64, &failed))
        return error_input(error, "%s is damaged: cannot read its members; collect it again",
                           r->path);
    TRY(handover_stamp(h, "TALUS_MEMBERS", json_sprintf("%lld", (long long)(members - failed)),
                       error));
    TRY(handover_stamp(h, "TALUS_SWEEP", handover_text(h, "definition"), error));
    TRY(handover_stamp(h, "TALUS_CAVEAT", handover_text(h, "probability_meaning"), error));
    json_t *warnings = handover_text(h, "warnings");
    if (warnings)
        progress_warn(json_string_value(warnings));
    return handover_stamp(h, "TALUS_WARNINGS", warnings, error);
}
