/* With values f₁, f₂, f₃, the observed order is p = log₂ |f₂ − f₁|/|f₃ − f₂| and Richardson's limit
 * is f₃ + (f₃ − f₂)/(2ᵖ − 1). */
#include "study/estimate.h"

#include <math.h>

/* Below this order the limit lies too far beyond the last value to be trusted. */
static const double LEAST_ORDER = 0.5;
/* The error is the first of these times the step to the limit, or else the second times the spread
 * of the three values. */
static const double STEP_SAFETY = 1.25, SPREAD_SAFETY = 3;

Estimate estimate_limit(const double values[3], int scheme_order, double grain)
{
    const double early = values[1] - values[0], late = values[2] - values[1];
    const double order = log2(fabs(early / late));
    if (early * late > 0 && order >= LEAST_ORDER && fabs(late) > grain) {
        /* An order above the scheme's is chance, and would promise too much. */
        const double step = late / (exp2(fmin(order, scheme_order)) - 1);
        return (Estimate){values[2] + step, STEP_SAFETY * fabs(step) + grain, order, true};
    }
    const double spread = early * late < 0 ? fmax(fabs(early), fabs(late)) : fabs(early + late);
    return (Estimate){values[2], SPREAD_SAFETY * spread + grain, order, false};
}
