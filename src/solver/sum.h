/* A sum of doubles that gives the same bits in whatever order, and on whatever ranks, it is taken.
 *
 * Each term is cut into 32-bit digits at fixed powers of two. Digits add as integers with no carry
 * between them, and the four highest are kept: at least 85 bits of the largest term. */
#ifndef TALUS_SOLVER_SUM_H
#define TALUS_SOLVER_SUM_H

#include <stdint.h>

enum { SUM_DIGITS = 4 };

/* All zero is an empty sum. It holds up to 2³¹ terms. */
typedef struct {
    int64_t top; /* the place of digits[0] */
    int64_t digits[SUM_DIGITS];
} Sum;

void sum_add(Sum *sum, double term);
void sum_merge(Sum *sum, const Sum *other);
double sum_value(const Sum *sum);

#endif
