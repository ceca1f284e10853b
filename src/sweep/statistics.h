/* Statistics of one figure over the members of a sweep. Members whose figure is NaN are left out,
 * and a statistic that does not exist is NaN. `work` has room for four values a member. */
#ifndef TALUS_SWEEP_STATISTICS_H
#define TALUS_SWEEP_STATISTICS_H

#include <stdint.h>

enum { PERCENTILE_COUNT = 9, WORK_A_MEMBER = 4 };
extern const double PERCENTILES[PERCENTILE_COUNT];

/* Interpolated between the members on either side. */
void statistics_percentiles(const double *figure, int64_t members, double *work,
                            double percentiles[PERCENTILE_COUNT]);

/* The least of PERCENTILES, as an index, that is only a lower bound if the figures of the members
 * with `bounded` 1 are; PERCENTILE_COUNT if none is. All above it are lower bounds too. */
int statistics_first_bound(const double *figure, const double *bounded, int64_t members);

/* Spearman's, with an input whose values lie `stride` apart. */
double statistics_rank_correlation(const double *figure, const double *input, int stride,
                                   int64_t members, double *work);

/* An index, and the ends of its 95% confidence interval. */
enum { SOBOL_ESTIMATE, SOBOL_LOW, SOBOL_HIGH, SOBOL_PARTS };
typedef struct {
    double first[SOBOL_PARTS], total[SOBOL_PARTS];
} SobolIndices;

/* Of one of the `inputs` of a Saltelli design. A block counts only if all its members do. */
SobolIndices statistics_sobol(const double *figure, int64_t members, int inputs, int input,
                              double *work);

#endif
