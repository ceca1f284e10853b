#include "case/1d/curve.h"

#include <math.h>

int64_t curve_segment(Curve curve, double at)
{
    const double *x = curve.x;
    int64_t low = 0, high = curve.count - 1;
    if (at > x[0] && at < x[high]) { /* most tables are evenly spaced */
        const int64_t guess = (int64_t)((at - x[0]) / (x[high] - x[0]) * (double)(high - 1));
        low = x[guess] <= at ? guess : low;
        high = guess + 2 < high && x[guess + 2] > at ? guess + 2 : high;
    }
    while (high - low > 1) {
        const int64_t middle = low + (high - low) / 2;
        if (x[middle] <= at)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static double on_segment(Curve curve, int64_t i, double at)
{
    const double *x = curve.x + i, *y = curve.y + i;
    if (at >= x[1] || at <= x[0])
        return at >= x[1] ? y[1] : y[0];
    return y[0] + (y[1] - y[0]) * ((at - x[0]) / (x[1] - x[0]));
}

double curve_at(Curve curve, double at)
{
    return on_segment(curve, curve_segment(curve, at), at);
}

double curve_mean(Curve curve, double a, double b, double before, double after)
{
    const double first = curve.x[0], last = curve.x[curve.count - 1];
    if (b <= first || a >= last)
        return b <= first ? before : after;
    int64_t i = curve_segment(curve, a);
    const double base = on_segment(curve, i, a); /* so that a constant stays exact */
    double area = a < first ? (first - a) * (before - base) : 0;
    area += b > last ? (b - last) * (after - base) : 0;
    for (; i + 1 < curve.count && curve.x[i] < b; i++) {
        const double from = fmax(a, curve.x[i]), to = fmin(b, curve.x[i + 1]);
        area += (to - from) * (on_segment(curve, i, (from + to) / 2) - base);
    }
    return base + area / (b - a);
}

void curve_slopes(const double *y, int64_t count, double dx, double *slopes)
{
    for (int64_t i = 0; i < count; i++) {
        const int64_t left = i > 0 ? i - 1 : i, right = i + 1 < count ? i + 1 : i;
        slopes[i] = right > left ? (y[right] - y[left]) / ((double)(right - left) * dx) : 0;
    }
}
