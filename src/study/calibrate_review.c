/* Whether the best fit can be trusted.
 *
 * The effect of a key is the change in what is computed at each observation, as the key crosses its
 * whole range at the rate that it has near the best fit. The data cannot tell keys apart if their
 * effects, each scaled to one, can be combined so that they all but cancel. */
#include <gsl/gsl_eigen.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "run/run.h"
#include "study/calibrate.h"

/* In shares: how near a bound is on it, and a step that is wide beside the jitter of a front. */
static const double ON_BOUND = 1e-3, STEP = 0.03;
/* What may be left of effects that cancel, and the weight of a key that takes part. */
static const double CANCELLED = 0.1, TAKES_PART = 0.2;
/* How far a key may move, of its range and of its value, while the runout moves by a cell. */
static const double LOOSE = 0.1;

__attribute__((format(printf, 2, 3))) static void warn(Calibration *c, const char *format, ...)
{
    size_t used = strlen(c->warnings);
    if (used > 0 && used < sizeof c->warnings - 1)
        c->warnings[used++] = '\n';
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(c->warnings + used, sizeof c->warnings - used, format, arguments);
    va_end(arguments);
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
} Review;

/* Collective. A side on which the run fails is replaced by the best fit itself. */
static void measure_effect(Review *r, int fit)
{
    double *effect = r->effects + fit * r->points, width = 0;
    for (int side = -1; side <= 1; side += 2) {
        double shares[MOST_FITS], misfit = 0;
        memcpy(shares, r->c->shares, sizeof shares);
        shares[fit] = fmin(fmax(shares[fit] + side * STEP, 0), 1);
        r->c->runs++;
        if (calibration_try(r->comm, r->c, shares, &misfit, r->other, &(TalusError){0}) != TALUS_OK)
            continue;
        width += fabs(shares[fit] - r->c->shares[fit]);
        for (int64_t i = 0; i < r->points; i++)
            effect[i] += side * (r->other[i] - r->best[i]);
    }
    for (int64_t i = 0; width > 0 && i < r->points; i++)
        effect[i] /= width;
    r->sizes[fit] = sqrt(mean_product(effect, effect, r->points));
}

static bool on_bound(const Calibration *c, int fit)
{
    return fmin(c->shares[fit], 1 - c->shares[fit]) < ON_BOUND;
}

static void review_key(Review *r, int fit, double residual)
{
    Calibration *c = r->c;
    const char *name = c->fits[fit].name.text;
    const double range = c->fits[fit].b - c->fits[fit].a;
    const double play = range * r->cell / r->sizes[fit];
    if (on_bound(c, fit) && r->sizes[fit] > 0)
        warn(c, "the best %s lies on its %s bound, %g, so a better fit may lie beyond; widen --fit",
             name, c->shares[fit] < 0.5 ? "lower" : "upper",
             c->shares[fit] < 0.5 ? c->fits[fit].a : c->fits[fit].b);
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
    bool missed = !c->observed && c->misfit > r->cell;
    for (int fit = 0; fit < c->count; fit++)
        missed &= !on_bound(c, fit);
    if (missed)
        warn(
            c,
            "the best fit runs to %.6g m, and no fit to %.6g m was found: the runout may jump past "
            "it, as at a dam or a brink; sweep the range to see, and do not take this for a fit",
            r->best[0], c->runout);
}

static TalusStatus review_together(Review *r, TalusError *error)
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
    Words names = {""};
    for (int i = 0; i < n; i++) {
        double weight = 0;
        for (int k = 0; k < n; k++)
            weight += values[k] < CANCELLED * CANCELLED ? pow(vectors[i * n + k], 2) : 0;
        if (weight > TAKES_PART * TAKES_PART)
            words_add(&names, r->c->fits[i].name.text);
    }
    if (names.text[0])
        warn(
            r->c,
            "the data cannot tell %s apart, so other values fit as well; fit fewer keys, or use %s",
            words_join(names.text, "and").text,
            r->c->observed ? "other data" : "a front history or a deposit");
    return TALUS_OK;
}

static TalusStatus review_keys(Review *r, TalusError *error)
{
    Calibration *c = r->c;
    Case *best = NULL;
    TRY(calibration_case(r->comm, c, c->shares, &best, error));
    r->cell = best->mesh.dx;
    case_free(best);
    double misfit = 0;
    c->runs++;
    TRY(calibration_try(r->comm, c, c->shares, &misfit, r->best, error));
    for (int64_t i = 0; i < r->points; i++)
        r->other[i] = r->best[i] - (c->observed ? c->observed->curve.y[i] : c->runout);
    const double residual = sqrt(mean_product(r->other, r->other, r->points));
    for (int fit = 0; fit < c->count; fit++) {
        measure_effect(r, fit);
        review_key(r, fit, residual);
    }
    review_miss(r);
    return error_agree(r->comm, review_together(r, error), error);
}

/* The warnings of the best run itself. */
static TalusStatus review_run(MPI_Comm comm, Calibration *calibration, TalusError *error)
{
    Case *c = NULL;
    TRY(calibration_case(comm, calibration, calibration->shares, &c, error));
    TalusSummary summary;
    calibration->runs++;
    /* It may fail after the last observed time. */
    const char *lines = run_case(comm, c, &summary, error) ? summary.message : summary.warnings;
    case_free(c);
    if (*lines)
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
    const int64_t points = c->observed ? c->observed->curve.count : 1;
    double *values = calloc((size_t)points, (2 + (size_t)c->count) * sizeof *values);
    TalusStatus status = error_agree(comm, values ? TALUS_OK : error_memory(error), error);
    if (status == TALUS_OK && values)
        status = review_keys(
            &(Review){comm, c, points, values, values + points, .effects = values + 2 * points},
            error);
    free(values);
    TRY(status);
    return review_run(comm, c, error);
}
