#include "solver/sum.h"

#include <math.h>
#include <string.h>

enum { DIGIT_BITS = 32, FRACTION_BITS = 52, EXPONENT_MASK = 0x7ff, EXPONENT_BIAS = 1075 };

void sum_merge(Sum *sum, const Sum *other)
{
    const Sum *high = sum->top >= other->top ? sum : other, *low = high == sum ? other : sum;
    const int64_t gap = high->top - low->top;
    Sum merged = *high;
    for (int64_t k = gap; k < SUM_DIGITS; k++)
        merged.digits[k] += low->digits[k - gap];
    *sum = merged;
}

void sum_add(Sum *sum, double term)
{
    uint64_t bits = 0;
    memcpy(&bits, &term, sizeof bits);
    const unsigned exponent = (bits >> FRACTION_BITS) & EXPONENT_MASK;
    if (exponent == 0) /* zero or denormal */
        return;
    const uint64_t one = UINT64_C(1) << FRACTION_BITS, mantissa = one | (bits & (one - 1));
    const unsigned shift = exponent % DIGIT_BITS;
    const uint64_t upper = mantissa >> (DIGIT_BITS - shift);
    const int64_t sign = signbit(term) ? -1 : 1;
    const Sum digits = {exponent / DIGIT_BITS + 2,
                        {sign * (int64_t)(upper >> DIGIT_BITS), sign * (uint32_t)upper,
                         sign * (uint32_t)(mantissa << shift)}};
    sum_merge(sum, &digits);
}

double sum_value(const Sum *sum)
{
    double value = 0;
    for (int k = SUM_DIGITS - 1; k >= 0; k--)
        value = value * 0x1p-32 + (double)sum->digits[k];
    return ldexp(value, (int)sum->top * DIGIT_BITS - EXPONENT_BIAS);
}
