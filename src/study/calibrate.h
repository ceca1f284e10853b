/* Fits keys of a case to an observation, within bounds.
 *
 * A Sobol sequence over the bounds, shared among the ranks, finds where to start. TAO's Nelder–Mead
 * method goes on from there, with all ranks on each run. The result is the same on any number of
 * ranks. PETSc must be initialised. */
#ifndef TALUS_STUDY_CALIBRATE_H
#define TALUS_STUDY_CALIBRATE_H

#include "study/observation.h"
#include "sweep/input.h"

enum { MOST_FITS = 10 };

typedef struct Calibration Calibration;
/* Called on every rank after each stage of the search, such as "coarse search". */
typedef void CalibrationWatcher(const Calibration *calibration, const char *stage);

struct Calibration {
    /* What to fit. */
    CaseSource *source;
    int count;
    Input fits[MOST_FITS];       /* uniform between the bounds */
    const Observation *observed; /* or null, for the runout */
    double runout;
    CalibrationWatcher *watcher; /* may be null */
    /* The best so far, with each key as a share of the way between its bounds. */
    double shares[MOST_FITS], misfit;
    int64_t runs, failed_runs;
    char warnings[4096]; /* one a line */
};

/* Local. Adds a key and its bounds, given as KEY=LO:HI, to a calibration that has its source. */
TalusStatus calibration_add(Calibration *calibration, const char *fit, TalusError *error);

/* Collective. */
TalusStatus calibration_run(MPI_Comm comm, Calibration *calibration, TalusError *error);

/* The best value of a key. */
double calibration_best(const Calibration *calibration, int fit);

/* ---- For the files of the calibration ---- */

/* Collective. The case with each key at a share of the way between its bounds. */
TalusStatus calibration_case(MPI_Comm comm, const Calibration *calibration, const double *shares,
                             Case **c, TalusError *error);

/* Collective. Runs that case. `computed`, unless null, gets what answers to each observed value. */
TalusStatus calibration_try(MPI_Comm comm, const Calibration *calibration, const double *shares,
                            double *misfit, double *computed, TalusError *error);

/* Collective. Lists what should keep a user from trusting the best fit. */
TalusStatus calibration_review(MPI_Comm comm, Calibration *calibration, TalusError *error);

#endif
