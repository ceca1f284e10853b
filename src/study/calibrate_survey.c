/* Where else the case may fit about as well as at the best fit.
 *
 * A Gaussian process through the runs so far, with a Matérn 5/2 kernel, gives the chance of that at
 * any shares. The next run is where that chance is high and no good fit is yet known nearby. The
 * process only proposes: every fit that is reported has been run. */
#include <gsl/gsl_blas.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_linalg.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "study/calibrate.h"
#include "sweep/design.h"

enum { MOST_POINTS = 128, CANDIDATES_A_KEY = 400, SWEEPS = 3 };

/* The roughness of the misfit, over calibration_within. */
static const double NOISE = 0.2;
/* No run is made for less than this chance, or gain, which is that squared times the distance. */
static const double LEAST_CHANCE = 0.1, LEAST_GAIN = 0.003;
/* The worth of widening a range, over that of filling it. */
static const double BEYOND = 8;

typedef struct {
    const Calibration *c;
    GoodFits good;
    int points;   /* the best trials that did not fail */
    double limit; /* of a good fit's misfit */
    /* A length for each key, and then the amplitude. */
    double scales[MOST_FITS + 1], mean;
    /* The Cholesky factor of the covariance, and the misses less their mean with it divided out. */
    double factor[MOST_POINTS * MOST_POINTS], weights[MOST_POINTS];
} Process;

static double covariance(const Process *p, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < p->c->count; i++)
        sum += pow((a[i] - b[i]) / p->scales[i], 2);
    const double r = sqrt(5 * sum);
    return pow(p->scales[p->c->count], 2) * (1 + r + r * r / 3) * exp(-r);
}

static void divide(const Process *p, double *values)
{
    gsl_matrix_const_view factor = gsl_matrix_const_view_array(p->factor, p->points, p->points);
    gsl_vector_view vector = gsl_vector_view_array(values, p->points);
    (void)gsl_blas_dtrsv(CblasLower, CblasNoTrans, CblasNonUnit, &factor.matrix, &vector.vector);
}

/* Gives the negative logarithm of the likelihood. The diagonal keeps the matrix definite. */
static double condition(Process *p)
{
    const Trial *t = p->c->trials;
    const int n = p->points;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++)
            p->factor[i * n + j] = covariance(p, t[i].shares, t[j].shares);
        /* A far miss is rougher, and matters less. */
        p->factor[i * n + i] += 1e-9 * p->factor[i * n + i] + pow(NOISE * p->good.within, 2) +
                                pow(0.05 * (fabs(t[i].miss) - fabs(t->miss)), 2);
        p->weights[i] = t[i].miss - p->mean;
    }
    gsl_matrix_view factor = gsl_matrix_view_array(p->factor, n, n);
    (void)gsl_linalg_cholesky_decomp1(&factor.matrix);
    divide(p, p->weights);
    double cost = 0;
    for (int i = 0; i < n; i++)
        cost += p->weights[i] * p->weights[i] / 2 + log(p->factor[i * n + i]);
    return cost;
}

/* The likeliest scales, by halving and doubling each in turn. */
static void learn(Process *p)
{
    const int n = p->c->count;
    double variance = 0;
    for (int i = 0; i < p->points; i++)
        p->mean += p->c->trials[i].miss / p->points;
    for (int i = 0; i < p->points; i++)
        variance += pow(p->c->trials[i].miss - p->mean, 2) / p->points;
    for (int i = 0; i < n; i++)
        p->scales[i] = 0.5;
    p->scales[n] = sqrt(variance) + p->good.within;
    double least = condition(p);
    for (int move = 0; move < SWEEPS * 2 * (n + 1); move++) {
        double *scale = &p->scales[move / 2 % (n + 1)];
        const double before = *scale;
        *scale *= move % 2 ? 2 : 0.5;
        const double cost = condition(p);
        *scale = cost < least ? *scale : before;
        least = fmin(least, cost);
    }
    (void)condition(p);
}

static double chance(const Process *p, const double *shares)
{
    double k[MOST_POINTS], mean = p->mean, variance = covariance(p, shares, shares);
    for (int i = 0; i < p->points; i++)
        k[i] = covariance(p, shares, p->c->trials[i].shares);
    divide(p, k);
    for (int i = 0; i < p->points; i++) {
        mean += k[i] * p->weights[i];
        variance -= k[i] * k[i];
    }
    const double spread = sqrt(fmax(variance, 0) + pow(NOISE * p->good.within, 2));
    const bool two_sided = !p->c->observed && !p->c->mapped;
    return gsl_cdf_ugaussian_P((p->limit - mean) / spread) -
           (two_sided ? gsl_cdf_ugaussian_P((-p->limit - mean) / spread) : 0);
}

/* What a good fit there would add: its distance from the others, and above all how far it lies
 * beyond their ranges. 0 if the nearest run failed, or is at much the same place. */
static double room_at(const Process *p, const double *shares)
{
    double room = 1, nearest = INFINITY, miss = 0;
    for (const Trial *t = p->c->trials; t < p->c->trials + p->c->kept; t++) {
        const double distance = calibration_distance(p->c, shares, t->shares);
        room = fabs(t->miss) <= p->limit ? fmin(room, distance) : room;
        miss = distance < nearest ? t->miss : miss;
        nearest = fmin(nearest, distance);
    }
    for (int i = 0; i < p->c->count; i++)
        room += BEYOND * fmax(fmax(p->good.low[i] - shares[i], shares[i] - p->good.high[i]), 0);
    return isinf(miss) || nearest < LEAST_GAIN ? 0 : room;
}

static double uniform(uint64_t stream, uint64_t n)
{
    return ldexp((double)(design_random(stream, n) >> 11), -53);
}

/* Anywhere, at one of three distances from a good fit, or on the line from another through it,
 * which follows a narrow ridge. */
static void draw(const Process *p, int candidate, double *shares)
{
    const uint64_t stream = design_random((uint64_t)p->c->runs, (uint64_t)candidate);
    const double *from = p->good.trials[(int)(uniform(stream, MOST_FITS) * p->good.count)]->shares;
    const double *other = p->good.trials[candidate / 6 % p->good.count]->shares;
    const int kind = candidate % 6;
    const double along = kind > 3 ? 2 * uniform(stream, MOST_FITS + 1) : 0;
    for (int i = 0; i < p->c->count; i++) {
        const double u = uniform(stream, (uint64_t)i);
        const double near = from[i] + along * (from[i] - other[i]) +
                            (2 * u - 1) * pow(0.3, kind > 3 ? kind - 1 : kind);
        shares[i] = kind ? fmin(fmax(near, 0), 1) : u;
    }
}

TalusStatus calibration_propose(const Calibration *calibration, double *shares, TalusError *error)
{
    const Calibration *c = calibration;
    Process *p = calloc(1, sizeof *p);
    if (!p)
        return error_memory(error);
    p->c = c;
    calibration_good_fits(c, &p->good);
    p->limit = calibration_misfit(c) + p->good.within;
    while (p->points < c->kept && p->points < MOST_POINTS && isfinite(c->trials[p->points].miss))
        p->points++;
    learn(p);
    shares[0] = NAN;
    double most = LEAST_GAIN, drawn[MOST_FITS];
    for (int candidate = 0; candidate < CANDIDATES_A_KEY * c->count; candidate++) {
        draw(p, candidate, drawn);
        const double room = room_at(p, drawn), likely = room > most ? chance(p, drawn) : 0;
        if (likely > LEAST_CHANCE && likely * likely * room > most) {
            most = likely * likely * room;
            memcpy(shares, drawn, c->count * sizeof *shares);
        }
    }
    free(p);
    return TALUS_OK;
}
