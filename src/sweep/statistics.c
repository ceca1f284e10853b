#include "sweep/statistics.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdbool.h>

#include "sweep/design.h"

const double PERCENTILES[PERCENTILE_COUNT] = {1, 5, 10, 25, 50, 75, 90, 95, 99};

enum { RESAMPLES = 500 };

static double quantile(const double *sorted, size_t count, double share)
{
    return count ? gsl_stats_quantile_from_sorted_data(sorted, 1, count, share) : NAN;
}

void statistics_percentiles(const double *figure, int64_t members, double *work,
                            double percentiles[PERCENTILE_COUNT])
{
    size_t count = 0;
    for (int64_t m = 0; m < members; m++)
        if (!isnan(figure[m]))
            work[count++] = figure[m];
    gsl_sort(work, 1, count);
    for (int k = 0; k < PERCENTILE_COUNT; k++)
        percentiles[k] = quantile(work, count, PERCENTILES[k] / 100);
}

/* Raising the bounded figures would move every member in the order but those that are exact and
 * no larger than the least of them. */
int statistics_first_bound(const double *figure, const double *bounded, int64_t members)
{
    double least = INFINITY;
    for (int64_t m = 0; m < members; m++)
        least = bounded[m] == 1 ? fmin(least, figure[m]) : least;
    int64_t count = 0, exact = 0;
    for (int64_t m = 0; m < members; m++) {
        count += !isnan(figure[m]);
        exact += bounded[m] != 1 && figure[m] <= least;
    }
    if (exact == count)
        return PERCENTILE_COUNT;
    int k = 0;
    while (k < PERCENTILE_COUNT && exact > 0 &&
           (int)PERCENTILES[k] * (count - 1) <= 100 * (exact - 1))
        k++;
    return k;
}

double statistics_rank_correlation(const double *figure, const double *input, int stride,
                                   int64_t members, double *work)
{
    double *x = work, *y = work + members;
    size_t count = 0;
    for (int64_t m = 0; m < members; m++)
        if (!isnan(figure[m])) {
            x[count] = input[m * stride];
            y[count++] = figure[m];
        }
    return count > 1 ? gsl_stats_spearman(x, 1, y, 1, count, work + 2 * members) : NAN;
}

/* A block's figures at A, at B, and at A with the one input taken from B. */
typedef struct {
    double a, b, mixed;
} Triple;

/* With f measured from its mean, and V its variance over A and B:
 *
 *     first = mean of f(B) (f(mixed) − f(A)) / V      total = mean of (f(mixed) − f(A))² / 2V
 *
 * These are Saltelli's and Jansen's estimators.
 * Resample 0 is the blocks as they are, and any other draws them with replacement. */
static void estimate(const Triple *blocks, uint64_t count, int resample, double *first,
                     double *total)
{
    const uint64_t stream = design_random(0, resample);
    double sum = 0, squares = 0, changes = 0, products = 0, changes_squared = 0;
    for (uint64_t i = 0; i < count; i++) {
        const Triple f = blocks[resample ? (design_random(stream, i) >> 32) * count >> 32 : i];
        const double change = f.mixed - f.a;
        sum += f.a + f.b;
        squares += f.a * f.a + f.b * f.b;
        changes += change;
        products += f.b * change;
        changes_squared += change * change;
    }
    const double n = (double)count, mean = sum / (2 * n);
    const double variance = squares / (2 * n) - mean * mean;
    *first = variance > 0 ? (products - mean * changes) / n / variance : NAN;
    *total = variance > 0 ? changes_squared / (2 * n) / variance : NAN;
}

/* The estimate, and percentiles of those of the resamples that have one. */
static void summarise(double *estimates, double index[SOBOL_PARTS])
{
    index[SOBOL_ESTIMATE] = estimates[0];
    size_t count = 0;
    for (int r = 1; r <= RESAMPLES; r++)
        if (!isnan(estimates[r]))
            estimates[count++] = estimates[r];
    gsl_sort(estimates, 1, count);
    index[SOBOL_LOW] = quantile(estimates, count, 0.025);
    index[SOBOL_HIGH] = quantile(estimates, count, 0.975);
}

SobolIndices statistics_sobol(const double *figure, int64_t members, int inputs, int input,
                              double *work)
{
    Triple *blocks = (Triple *)work;
    uint64_t count = 0;
    double origin = 0; /* one of the figures, so that their squares lose no digits */
    for (const double *f = figure; f < figure + members; f += BLOCK_MIXED + inputs) {
        bool whole = true;
        for (int k = 0; k < BLOCK_MIXED + inputs; k++)
            whole &= !isnan(f[k]);
        origin = count == 0 ? f[BLOCK_A] : origin;
        if (whole)
            blocks[count++] =
                (Triple){f[BLOCK_A] - origin, f[BLOCK_B] - origin, f[BLOCK_MIXED + input] - origin};
    }
    double first[RESAMPLES + 1], total[RESAMPLES + 1];
    for (int r = 0; r <= RESAMPLES; r++)
        estimate(blocks, count > 1 ? count : 0, r, &first[r], &total[r]);
    SobolIndices indices;
    summarise(first, indices.first);
    summarise(total, indices.total);
    return indices;
}
