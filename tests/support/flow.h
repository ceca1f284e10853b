/* A solver on a case written in the test, with its whole fields at hand on every rank. */
#ifndef TALUS_TESTS_FLOW_H
#define TALUS_TESTS_FLOW_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "solver/solver.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define DEGREES (3.14159265358979323846 / 180)
#define G 9.81

/* These print both values, and fail on NaN. */
#define assert_at_most(value, limit) check_at_most((value), (limit), #value, __FILE__, __LINE__)
#define assert_at_least(value, limit) \
    check_at_most(-(value), -(limit), "-(" #value ")", __FILE__, __LINE__)
#define assert_near(value, wanted, tolerance) \
    check_near((value), (wanted), (tolerance), #value, __FILE__, __LINE__)
#define assert_ok(call, error) check_ok((call), (error), __FILE__, __LINE__)
void check_at_most(double value, double limit, const char *text, const char *file, int line);
void check_near(double value, double wanted, double tolerance, const char *text, const char *file,
                int line);
void check_ok(TalusStatus status, const TalusError *error, const char *file, int line);

/* For the `numerics` section, by index. */
typedef enum { ORDER_1, ORDER_2, QUARTIC, ONE_STAGE, SCHEMES } Numerics;
extern const char *const NUMERICS[SCHEMES];

/* For `model.pressure` and what may follow it, by index. The first three leave the coordinates
 * open. */
enum { HYDROSTATIC, UNDAMPED, DAMPED, MODELS, TERRAIN = MODELS, ALL_MODELS = 2 * MODELS };
extern const char *const PRESSURES[ALL_MODELS];

/* Each of NUMERICS with the first `models` of PRESSURES. */
#define FOR_EACH_SCHEME_OF(models, scheme, model)         \
    for (Numerics scheme = 0; scheme < SCHEMES; scheme++) \
        for (int model = 0; model < (models); model++)
#define FOR_EACH_SCHEME(scheme, model) FOR_EACH_SCHEME_OF (MODELS, scheme, model)

/* Group fixtures. */
int start_petsc(void **state);
int stop_petsc(void **state);

/* The first `ranks` ranks of the world, or MPI_COMM_NULL on the others. */
MPI_Comm first_ranks(int ranks);
/* Skips the test unless this file lies under DATA. */
void data_path(const char *name, char *path, size_t size);
/* Uniform from low to high; the same sequence on every machine. */
double uniform(uint64_t *seed, double low, double high);

/* A profile or a map. A map's fields go row after row, and it has no x, bed, w or q. */
typedef struct {
    MPI_Comm comm;
    Case *c;
    Solver *solver;
    const Progress *progress;
    int columns, rows, cells;
    double dx;
    double *x, *bed;
    double *h, *u, *v, *w, *q; /* these, and the figures, as of the last flow_read */
    double *spare;             /* room for one more field */
    Measures measures;
    Peaks peaks;
} Flow;

Flow flow_start(MPI_Comm comm, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* A map with no data in the cells where `hole` says so. */
Flow flow_start_with_holes(MPI_Comm comm, bool (*hole)(double x, double y), const char *text);
/* The centre of a map's cell. */
double cell_x(const Flow *f, int cell);
double cell_y(const Flow *f, int cell);
/* One step. False, with no step, once the run is over. */
bool flow_step(Flow *f);
void flow_read(Flow *f);
/* Runs to the end, and reads. */
void flow_finish(Flow *f);
void flow_gather(const Flow *f, Field field, double *whole);
double flow_fastest(const Flow *f);
void flow_free(Flow *f);

#endif
