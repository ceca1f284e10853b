/* Fits keys of a case to an observation, within bounds.
 *
 * A Sobol sequence over the bounds finds where to start, and TAO's Nelder–Mead method goes on from
 * there. A survey then runs what else may fit about as well, which traces any ridge and finds other
 * optima. The result is the same on any number of ranks. PETSc must be initialised. */
#ifndef TALUS_STUDY_CALIBRATE_H
#define TALUS_STUDY_CALIBRATE_H

#include "study/observation.h"
#include "study/observation_map.h"
#include "sweep/input.h"

enum { MOST_FITS = 10, MOST_TRIALS = 512 };

/* A run, with each key as a share of the way between its bounds. */
typedef struct {
    double shares[MOST_FITS];
    double miss; /* the misfit, but negative for a runout that falls short; infinite if it failed */
} Trial;

typedef struct Calibration Calibration;
/* Called on every rank after each stage of the search, such as "coarse search", and on a map within
 * them too. */
typedef void CalibrationWatcher(const Calibration *calibration, const char *stage);

struct Calibration {
    /* What to fit. */
    CaseSource *source;
    bool map;
    int count;
    Input fits[MOST_FITS]; /* uniform between the bounds */
    /* To one of these, or if both are null to the runout. The search opens the second. */
    const Observation *observed;
    MapObservation *mapped;
    double runout;
    double within;               /* how much more misfit is about as good; 0 for the usual amount */
    CalibrationWatcher *watcher; /* may be null */
    double cell;                 /* of the first valid case */
    /* The runs so far, best first. Of those that are all but the same, the best is kept. */
    Trial trials[MOST_TRIALS];
    int kept;
    int64_t runs, failed_runs;
    bool widening;       /* the survey ended before the ranges of the good fits had settled */
    char warnings[4096]; /* one a line */
};

/* Local. Adds a key and its bounds, given as KEY=LO:HI, to a calibration that has its source. */
TalusStatus calibration_add(Calibration *calibration, const char *fit, TalusError *error);

/* Collective. */
TalusStatus calibration_run(MPI_Comm comm, Calibration *calibration, TalusError *error);

/* The value of a key at a share, and in the best fit. */
double calibration_value(const Calibration *calibration, int fit, double share);
double calibration_best(const Calibration *calibration, int fit);
double calibration_misfit(const Calibration *calibration);

/* The runs that fit about as well as the best, which comes first. No two lie close together but
 * for those at the ends of the ranges, so that the steps of the search do not weigh on an ensemble
 * made of them. */
typedef struct {
    double within;
    int count;
    const Trial *trials[MOST_TRIALS];
    double low[MOST_FITS], high[MOST_FITS]; /* shares */
} GoodFits;

void calibration_good_fits(const Calibration *calibration, GoodFits *good);

/* ---- For the files of the calibration ---- */

/* The largest difference in a share. */
double calibration_distance(const Calibration *calibration, const double *a, const double *b);

/* How much more misfit is about as good as the best. */
double calibration_within(const Calibration *calibration);

/* Collective. The case with each key at a share of the way between its bounds. */
TalusStatus calibration_case(MPI_Comm comm, const Calibration *calibration, const double *shares,
                             Case **c, TalusError *error);

/* Collective. Runs that case. `computed`, unless null, gets what answers to each observed value. */
TalusStatus calibration_try(MPI_Comm comm, const Calibration *calibration, const double *shares,
                            double *miss, double *computed, TalusError *error);

/* Local. The shares that the survey should run next. The first is NaN if none is worth a run. */
TalusStatus calibration_propose(const Calibration *calibration, double *shares, TalusError *error);

/* Collective. Lists what should keep a user from trusting the best fit. */
TalusStatus calibration_review(MPI_Comm comm, Calibration *calibration, TalusError *error);

#endif
