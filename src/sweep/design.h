/* Where each member of a sweep lies in the unit cube. A point depends on the member's index alone,
 * and takes no memory that grows with the number of members. */
#ifndef TALUS_SWEEP_DESIGN_H
#define TALUS_SWEEP_DESIGN_H

#include <gsl/gsl_qrng.h>
#include <stdint.h>

#include "talus.h"

#define METHOD_NAMES "grid lhs sobol saltelli table"
typedef enum { METHOD_GRID, METHOD_LHS, METHOD_SOBOL, METHOD_SALTELLI, METHOD_TABLE } Method;

enum { SOBOL_DIMENSIONS = 40 }; /* that GSL has */

/* A Saltelli design comes in blocks of inputs + 2 members: two independent points A and B, and then
 * A with each coordinate in turn taken from B. */
enum { BLOCK_A, BLOCK_B, BLOCK_MIXED };

typedef struct {
    Method method;
    int inputs;
    int64_t members;
    uint64_t seed;
    int64_t repeats; /* if not 0, the design of all inputs but the last is made so many times */
    gsl_qrng *sequence;
    int64_t position; /* in the sequence, of `point` */
    double point[SOBOL_DIMENSIONS];
} Design;

/* Prepares a design whose first five members are filled in, and whose others are zero. */
TalusStatus design_start(Design *design, TalusError *error);
void design_clear(Design *design);

/* The inputs that have a coordinate. */
static inline int design_sampled(const Design *design)
{
    return design->inputs - (design->repeats > 0);
}

/* The members of one repeat. */
static inline int64_t design_points(const Design *design)
{
    return design->members / (design->repeats > 0 ? design->repeats : 1);
}

/* One coordinate of a member of a Latin hypercube, Sobol or Saltelli design, strictly between 0 and
 * 1. Members are cheapest in rising order. */
double design_coordinate(Design *design, int64_t member, int input);

/* The nth of a stream of random numbers. Any number names a stream. */
uint64_t design_random(uint64_t stream, uint64_t n);

#endif
