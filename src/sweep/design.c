#include "sweep/design.h"

#include <math.h>
#include <string.h>

#include "base/error.h"

enum { SOBOL_BITS = 30, JITTER_BITS = 24, SHUFFLE_ROUNDS = 8 };

/* SplitMix64. GSL's generators cannot jump to their nth number. */
uint64_t design_random(uint64_t stream, uint64_t n)
{
    uint64_t z = stream + (n + 1) * 0x9E3779B97F4A7C15;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
    return z ^ (z >> 31);
}

/* The place of `index` in a random order of 0 to count - 1. A Feistel network permutes a power of
 * four, and is applied again until it lands in range. */
static uint64_t shuffled(uint64_t stream, uint64_t index, uint64_t count)
{
    int bits = 2;
    while ((1ULL << 2 * bits) < count)
        bits++;
    const uint64_t mask = (1ULL << bits) - 1;
    do {
        for (int round = 0; round < SHUFFLE_ROUNDS; round++) {
            const uint64_t left = index >> bits, right = index & mask;
            const uint64_t noise = design_random(design_random(stream, round), right);
            index = right << bits | ((left ^ noise) & mask);
        }
    } while (index >= count);
    return index;
}

static double latin(const Design *d, int64_t member, int input)
{
    const uint64_t stream = design_random(d->seed, input);
    const uint64_t stratum = shuffled(design_random(stream, 0), member, design_points(d));
    const uint64_t jitter = design_random(design_random(stream, 1), member) >> (64 - JITTER_BITS);
    return ((double)stratum + ldexp((double)jitter + 0.5, -JITTER_BITS)) / (double)design_points(d);
}

/* The sequence from the origin on, which GSL leaves out and the balance of 2^n points needs. The
 * seed flips the same digits of every point, which keeps that balance. */
static double sobol(Design *d, int64_t position, int dimension)
{
    if (position < d->position) {
        gsl_qrng_init(d->sequence);
        memset(d->point, 0, sizeof d->point);
        d->position = 0;
    }
    for (; d->position < position; d->position++)
        (void)gsl_qrng_get(d->sequence, d->point); /* it fails only after 2^30 points */
    const uint64_t digits = (uint64_t)ldexp(d->point[dimension], SOBOL_BITS);
    const uint64_t flips = design_random(d->seed, dimension) >> (64 - SOBOL_BITS);
    return ldexp((double)(digits ^ flips) + 0.5, -SOBOL_BITS);
}

double design_coordinate(Design *design, int64_t member, int input)
{
    member %= design_points(design);
    if (design->method == METHOD_LHS)
        return latin(design, member, input);
    if (design->method == METHOD_SOBOL)
        return sobol(design, member, input);
    const int block = design_sampled(design) + BLOCK_MIXED, role = (int)(member % block);
    const bool from_b = role == BLOCK_B || role == BLOCK_MIXED + input;
    return sobol(design, member / block, from_b ? design_sampled(design) + input : input);
}

TalusStatus design_start(Design *design, TalusError *error)
{
    if (design->method != METHOD_SOBOL && design->method != METHOD_SALTELLI)
        return TALUS_OK;
    const int points = design->method == METHOD_SALTELLI ? 2 : 1;
    if (points * design_sampled(design) > SOBOL_DIMENSIONS)
        return error_input(error, "past this method's limit of %d keys; vary fewer, or use lhs",
                           SOBOL_DIMENSIONS / points);
    design->sequence = gsl_qrng_alloc(gsl_qrng_sobol, points * design_sampled(design));
    return design->sequence ? TALUS_OK : error_memory(error);
}

void design_clear(Design *design)
{
    gsl_qrng_free(design->sequence);
    design->sequence = NULL;
}
