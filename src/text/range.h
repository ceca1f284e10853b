/* The values that a number may take. */
#ifndef TALUS_TEXT_RANGE_H
#define TALUS_TEXT_RANGE_H

#include <stdbool.h>

#include "base/words.h"
#include "text/bounds.h"

typedef struct {
    double low, high;
    bool above, below; /* the ends themselves are left out */
} Range;

/* False for NaN. */
static inline bool range_holds(Range range, double value)
{
    return (range.above ? value > range.low : value >= range.low) &&
           (range.below ? value < range.high : value <= range.high);
}

/* Such as "above 0 and at most 1". Empty if any number will do. */
static inline Words range_text(Range range)
{
    Words text = {""};
    if (range.low == range.high && range.low != 0)
        words_append(&text, "%.10g", range.low);
    if (range.low == range.high || range.low == -LIMIT_MAGNITUDE)
        return text;
    words_append(&text, "%s %.10g", range.above ? "above" : "at least", range.low);
    if (range.high != LIMIT_MAGNITUDE)
        words_append(&text, " and %s %.10g", range.below ? "below" : "at most", range.high);
    return text;
}

#endif
