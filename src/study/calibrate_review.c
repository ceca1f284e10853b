/* Whether the best fit can be trusted.
 *
 * The effect of a key is the change in what is computed at each observation, as the key crosses its
 * whole range at the rate that it has near the best fit. The data cannot tell keys apart if their
 * effects, each scaled to one, can be combined so that they all but cancel.
 *
 * A map's figures move in steps of a cell, and have no such rates. The good fits speak for them,
 * and for profiles too: they may lie along a ridge, or all over the range of a key. */
#include <gsl/gsl_eigen.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "run/run.h"
#include "study/calibrate.h"

/* In shares: how near a bound is on it, which on a map is as near as the search resolves, and a
 * step that is wide beside the jitter of a front. */
static const double ON_BOUND = 1e-3, ON_MAP_BOUND = 0.03, STEP = 0.03;
/* What may be left of effects that cancel, and the weight of a key that takes part. */
static const double CANCELLED = 0.1, TAKES_PART = 0.2;
/* How far a key may move, of its range and of its value, while the runout moves by a cell. */
static const double LOOSE = 0.1;
/* Good fits lie along a ridge if they span so much of the range or value of a key, and it is so
 * correlated with another. They leave a key open if they span so much of its range. */
static const double RIDGE = 0.2, CORRELATED = 0.7, OPEN = 0.5;
/* The misfit of a poor fit: of an outline, and of a deposit. */
static const double POOR_OUTLINE = 0.4, POOR_DEPOSIT = 0.5;
enum { MOST_SURVEYED = 2 }; /* keys whose good fits the survey traces to their ends */

__attribute__((format(printf, 2, 3))) static void warn(Calibration *c, const char *format, ...)
{
    char line[sizeof c->warnings];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    text_add_warning(c->warnings, sizeof c->warnings, line);
}

static double mean_product(const double *a, const double *b, int64_t count)
{
    double sum = 0;
    for (int64_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum / (double)count;
}

typedef struct {
    MPI_Comm comm;
    Calibration *c;
    int64_t points;
    double *best, *other, *effects; /* `points` of each, and of the last for each key */
    double sizes[MOST_FITS];        /* the root mean square of each effect, or 0 if it has none */
    double cell;                    /* of the best fit's mesh */
    GoodFits good;
    bool together[MOST_FITS]; /* it trades off against others */
} Review;

/* Collective. A side on which the run fails is replaced by the best fit itself. */
static void measure_effect(Review *r, int fit)
{
    double *effect = r->effects + fit * r->points, width = 0;
    for (int side = -1; side <= 1; side += 2) {
        double shares[MOST_FITS], misfit = 0;
        memcpy(shares, r->c->trials->shares, sizeof shares);
        shares[fit] = fmin(fmax(shares[fit] + side * STEP, 0), 1);
        r->c->runs++;
        if (calibration_try(r->comm, r->c, shares, &misfit, r->other, &(TalusError){0}) != TALUS_OK)
            continue;
        width += fabs(shares[fit] - r->c->trials->shares[fit]);
        for (int64_t i = 0; i < r->points; i++)
            effect[i] += side * (r->other[i] - r->best[i]);
    }
    for (int64_t i = 0; width > 0 && i < r->points; i++)
        effect[i] /= width;
    r->sizes[fit] = sqrt(mean_product(effect, effect, r->points));
}

static bool on_bound(const Calibration *c, int fit)
{
    return fmin(c->trials->shares[fit], 1 - c->trials->shares[fit]) <
           (c->map ? ON_MAP_BOUND : ON_BOUND);
}

static void review_key(Review *r, int fit, double residual)
{
    Calibration *c = r->c;
    const char *name = c->fits[fit].name.text;
    const double range = c->fits[fit].b - c->fits[fit].a;
    const double play = range * r->cell / r->sizes[fit];
    const bool missed = !c->mapped && calibration_misfit(c) > r->cell;
    const bool open =
        c->map && !missed && !r->together[fit] && r->good.high[fit] - r->good.low[fit] > OPEN;
    if (open)
        warn(c,
             "the data cannot tell one %s from another: values from %.4g to %.4g fit about as "
             "well; give it a known value with --set, or sweep that range",
             name, calibration_value(c, fit, r->good.low[fit]),
             calibration_value(c, fit, r->good.high[fit]));
    else if (on_bound(c, fit) && (c->map || r->sizes[fit] > 0))
        warn(c, "the best %s lies on its %s bound, %g, so a better fit may lie beyond; widen --fit",
             name, c->trials->shares[fit] < 0.5 ? "lower" : "upper",
             c->trials->shares[fit] < 0.5 ? c->fits[fit].a : c->fits[fit].b);
    else if (c->map)
        return;
    else if (r->sizes[fit] <= residual)
        warn(c,
             "the data cannot tell one %s from another: over its range the result moves by %.2g m, "
             "and misses them by %.2g m; give it a known value with --set",
             name, r->sizes[fit], residual);
    else if (!c->observed && play > LOOSE * fmax(range, fabs(calibration_best(c, fit))))
        warn(c,
             "the runout hardly depends on %s here, as when a dam or a counter-slope stops the "
             "flow: a change of %.2g moves it by one cell of %.3g m; fit an event that ran out "
             "freely, or use a front history or a deposit",
             name, play, r->cell);
}

/* Inside its bounds one key can meet any runout, unless the runout jumps or turns back. */
static void review_miss(Review *r)
{
    Calibration *c = r->c;
    const bool outline = c->mapped && !c->mapped->deposit;
    const bool deposit =
        c->mapped ? !outline : c->observed && c->observed->kind == OBSERVED_DEPOSIT;
    const double misfit = calibration_misfit(c);
    if ((outline && misfit > POOR_OUTLINE) || (deposit && misfit > POOR_DEPOSIT))
        warn(c,
             "the fit is poor: its %s is %.2f, so these keys and this model do not explain the "
             "event; check the release and the observation, and do not predict from these values",
             outline ? "overlap" : "relative error", outline ? 1 - misfit : misfit);
    bool missed = !c->observed && !c->mapped && misfit > r->cell;
    for (int fit = 0; fit < c->count; fit++)
        missed &= !on_bound(c, fit);
    if (missed)
        warn(
            c,
            "the best fit runs to %.6g m, and no fit to %.6g m was found: the runout may jump past "
            "it, as at a dam or a brink; sweep the range to see, and do not take this for a fit",
            c->runout + c->trials->miss, c->runout);
}

static bool spans_ridge(const Review *r, int fit)
{
    const Input *input = &r->c->fits[fit];
    const double range = input->b - input->a;
    return (r->good.high[fit] - r->good.low[fit]) * range >
           RIDGE * fmin(range, fabs(calibration_best(r->c, fit)));
}

static void find_ridges(Review *r)
{
    const GoodFits *good = &r->good;
    const size_t count = (size_t)good->count;
    double shares[MOST_FITS][MOST_TRIALS];
    for (int i = 0; count > 3 && i < r->c->count; i++) {
        for (size_t k = 0; k < count; k++)
            shares[i][k] = good->trials[k]->shares[i];
        for (int j = 0; j < i; j++)
            if ((spans_ridge(r, i) || spans_ridge(r, j)) &&
                fabs(gsl_stats_correlation(shares[i], 1, shares[j], 1, count)) > CORRELATED)
                r->together[i] = r->together[j] = true;
    }
}

static TalusStatus find_cancelling(Review *r, TalusError *error)
{
    const int n = r->c->count;
    double products[MOST_FITS * MOST_FITS], values[MOST_FITS], vectors[MOST_FITS * MOST_FITS];
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            products[i * n + j] = r->sizes[i] > 0 && r->sizes[j] > 0
                                      ? mean_product(r->effects + i * r->points,
                                                     r->effects + j * r->points, r->points) /
                                            (r->sizes[i] * r->sizes[j])
                                      : i == j;
    gsl_eigen_symmv_workspace *work = gsl_eigen_symmv_alloc(n);
    if (!work)
        return error_memory(error);
    gsl_matrix_view matrix = gsl_matrix_view_array(products, n, n);
    gsl_matrix_view columns = gsl_matrix_view_array(vectors, n, n);
    gsl_vector_view eigenvalues = gsl_vector_view_array(values, n);
    (void)gsl_eigen_symmv(&matrix.matrix, &eigenvalues.vector, &columns.matrix, work);
    gsl_eigen_symmv_free(work);
    for (int i = 0; i < n; i++) {
        double weight = 0;
        for (int k = 0; k < n; k++)
            weight += values[k] < CANCELLED * CANCELLED ? pow(vectors[i * n + k], 2) : 0;
        r->together[i] |= weight > TAKES_PART * TAKES_PART;
    }
    return TALUS_OK;
}

static void review_together(Review *r)
{
    Calibration *c = r->c;
    Words names = {""};
    for (int i = 0; i < c->count; i++)
        if (r->together[i])
            words_add(&names, c->fits[i].name.text);
    if (names.text[0])
        warn(c,
             "the data cannot tell %s apart: they trade off, so other values fit as well; sweep "
             "the good fits that -o writes, fit fewer keys, or use %s",
             words_join(names.text, "and").text,
             c->observed || c->mapped ? "other data"
             : c->map                 ? "an outline"
                                      : "a front history or a deposit");
}

/* Collective. `residual` is the root mean square of what the best fit misses the points by. */
static TalusStatus measure_effects(Review *r, double *residual, TalusError *error)
{
    Calibration *c = r->c;
    Case *best = NULL;
    TRY(calibration_case(r->comm, c, c->trials->shares, &best, error));
    r->cell = best->mesh.dx;
    case_free(best);
    double misfit = 0;
    c->runs++;
    TRY(calibration_try(r->comm, c, c->trials->shares, &misfit, r->best, error));
    for (int64_t i = 0; i < r->points; i++)
        r->other[i] = r->best[i] - (c->observed ? c->observed->curve.y[i] : c->runout);
    *residual = sqrt(mean_product(r->other, r->other, r->points));
    for (int fit = 0; fit < c->count; fit++)
        measure_effect(r, fit);
    return error_agree(r->comm, find_cancelling(r, error), error);
}

static TalusStatus review_keys(Review *r, TalusError *error)
{
    double residual = 0;
    if (!r->c->map)
        TRY(measure_effects(r, &residual, error));
    calibration_good_fits(r->c, &r->good);
    find_ridges(r);
    for (int fit = 0; fit < r->c->count; fit++)
        review_key(r, fit, residual);
    review_miss(r);
    review_together(r);
    return TALUS_OK;
}

/* The warnings of the best run itself. */
static TalusStatus review_run(MPI_Comm comm, Calibration *calibration, TalusError *error)
{
    Case *c = NULL;
    TRY(calibration_case(comm, calibration, calibration->trials->shares, &c, error));
    TalusSummary summary;
    calibration->runs++;
    /* It may fail after the last observed time. */
    const char *lines = run_case(comm, c, &summary, error) ? summary.message : summary.warnings;
    case_free(c);
    warn(calibration, "%s", lines);
    return TALUS_OK;
}

TalusStatus calibration_review(MPI_Comm comm, Calibration *calibration, TalusError *error)
{
    Calibration *c = calibration;
    if (c->failed_runs > 0)
        warn(c,
             "%lld of %lld runs failed or were not valid cases, or ran off the end; narrow the "
             "bounds",
             (long long)c->failed_runs, (long long)c->runs);
    if (c->widening)
        warn(c,
             "the ranges of the good fits were still widening when the survey ended, so they are "
             "too narrow; fit fewer keys");
    else if (c->count > MOST_SURVEYED)
        warn(c,
             "with %d keys the survey may miss good fits, so their ranges may be too narrow; fit "
             "fewer keys, or sweep wider ranges than these",
             c->count);
    const int64_t points = c->observed ? c->observed->curve.count : 1;
    double *values = calloc((size_t)points, (2 + (size_t)c->count) * sizeof *values);
    TalusStatus status = error_agree(comm, values ? TALUS_OK : error_memory(error), error);
    if (status == TALUS_OK && values)
        status = review_keys(&(Review){comm, c, points, values, values + points,
                                       .effects = values + 2 * points, .cell = c->cell},
                             error);
    free(values);
    TRY(status);
    return review_run(comm, c, error);
}
