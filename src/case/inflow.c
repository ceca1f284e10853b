#include "case/inflow.h"

#include <math.h>

/* On the stretch from point k to the next, held within it. */
static double discharge_at(const Inflow *inflow, int64_t k, double time)
{
    const double *t = inflow->times + k, *q = inflow->discharges + k;
    return time >= t[1] ? q[1] : q[0] + (q[1] - q[0]) * fmax(time - t[0], 0) / (t[1] - t[0]);
}

double inflow_volume(const Inflow *inflow, double time)
{
    double volume = 0;
    for (int64_t k = 0; k + 1 < inflow->points && inflow->times[k] < time; k++)
        volume += (fmin(time, inflow->times[k + 1]) - inflow->times[k]) *
                  (inflow->discharges[k] + discharge_at(inflow, k, time)) / 2;
    return volume;
}

double inflow_peak(const Inflow *inflow, double from, double until)
{
    double peak = 0;
    for (int64_t k = 0; k + 1 < inflow->points && inflow->times[k] < until; k++)
        if (inflow->times[k + 1] > from)
            peak = fmax(peak, fmax(discharge_at(inflow, k, from), discharge_at(inflow, k, until)));
    return peak;
}

double inflow_end(const Inflow *inflow)
{
    int64_t last = inflow->points - 1;
    while (last > 0 && inflow->discharges[last] == 0 && inflow->discharges[last - 1] == 0)
        last--;
    return last > 0 ? inflow->times[last] : 0;
}
