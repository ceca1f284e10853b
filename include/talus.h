/* Talus: a solver for dry granular flows.
 *
 *     talus_initialize(&argc, &argv, &error);
 *     talus_case_load(MPI_COMM_WORLD, "collapse.yaml", &c, &error);
 *     talus_case_set(c, "terrain.slope", "22", &error);
 *     talus_run_create(MPI_COMM_WORLD, c, "out.h5", 0, &run, &error);
 *     talus_run_advance(run, INFINITY, &error);
 *     talus_run_finish(run, &error);
 *     printf("%g m\n", talus_run_summary(run)->front);
 *     talus_run_free(run);
 *     talus_case_free(c);
 *     talus_finalize(&error);
 *
 * A function marked collective is called by every rank of its communicator, and returns the same
 * status and message on all of them. No function exits or prints. Units are SI.
 *
 * Talus works on its own duplicate of a communicator, and leaves the caller's error handler as it
 * is. A failed MPI call there gives TALUS_FAILED in place of aborting, or first goes to the handler
 * if the caller wrote one. It may fail on some ranks alone and leave the others waiting, so a
 * program should then print the message and call MPI_Abort. MPI itself still aborts if it cannot
 * start or loses a process, and calls on no communicator of Talus's, such as those that make a
 * datatype, go to the handler of MPI_COMM_WORLD or MPI_COMM_SELF. */
#ifndef TALUS_H
#define TALUS_H

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TALUS_VERSION "0.2.0"

/* What a call came to. The values are also the exit statuses of the talus program. */
typedef enum {
    TALUS_OK = 0,
    TALUS_FAILED = 1,
    TALUS_BAD_INPUT = 2,
    TALUS_INTERRUPTED = 75, /* the program stopped early, and --resume will continue it */
} TalusStatus;

/* One line for the user, filled in whenever a call does not return TALUS_OK. */
typedef struct {
    char message[1024];
} TalusError;

/* Collective on MPI_COMM_WORLD. Starts PETSc, without its signal handlers or stack traces, and MPI
 * if it has not been started, in which case errors on MPI_COMM_WORLD return, as PETSc has it. The
 * arguments are PETSc's, and may be null. A program that starts PETSc itself calls neither of
 * these. PETSc handles the files that its options name on rank 0, so these two can fail there
 * alone, which calls for MPI_Abort. */
TalusStatus talus_initialize(int *argc, char ***argv, TalusError *error);
TalusStatus talus_finalize(TalusError *error);

/* ---- Cases ---- */

typedef struct TalusCase TalusCase;

/* Collective. Reads a case file. Its values are checked when a run is created. */
TalusStatus talus_case_load(MPI_Comm comm, const char *path, TalusCase **loaded, TalusError *error);
/* Overrides a key, such as "time.end", with a value in YAML. Every rank must do the same. */
TalusStatus talus_case_set(TalusCase *c, const char *key, const char *value, TalusError *error);
void talus_case_free(TalusCase *c);

/* ---- Runs ---- */

typedef struct TalusRun TalusRun;

/* The flags of talus_run_create. Without one, an earlier result or checkpoint is refused. */
enum {
    TALUS_REPLACE = 1, /* start afresh in its place */
    TALUS_RESUME = 2,  /* continue it, if there is one; only a later time.end may differ */
};

/* Collective. Sets up a run, which writes the result file `path`, or none if that is null. The case
 * may be changed or freed afterwards; the communicator must outlive the run. If a resumed run is
 * already complete, its summary says so, and advancing and finishing it do nothing. */
TalusStatus talus_run_create(MPI_Comm comm, TalusCase *c, const char *path, unsigned flags,
                             TalusRun **created, TalusError *error);

/* Collective. Advances to exactly `time`, unless the flow comes to rest, the case's time.end comes
 * or the watcher asks to stop first. Landing on a time other than a frame's shortens one step.
 * After a failure the run can still be read and finished. */
TalusStatus talus_run_advance(TalusRun *run, double time, TalusError *error);

/* A run with a file makes a checkpoint after each `seconds` of wall time, at first
 * TALUS_CHECKPOINT_SECONDS, and at each multiple of `steps` unless that is 0. Every rank must give
 * the same. Checkpoints change no result. */
enum { TALUS_CHECKPOINT_SECONDS = 600 };
void talus_run_checkpoint_every(TalusRun *run, double seconds, int64_t steps);

/* Collective. Ends the run, and completes its result file, which takes its name only now. If the
 * flow has not ended, the status is `interrupted` and TALUS_RESUME continues from that file. */
TalusStatus talus_run_finish(TalusRun *run, TalusError *error);

/* Collective. A run that was not finished leaves only its last checkpoint, if it made one. */
void talus_run_free(TalusRun *run);

/* Called after each step with the time reached, the case's time.end and the steps so far. If it
 * returns true on any rank, talus_run_advance returns on all of them after one more step. */
typedef bool TalusWatcher(void *context, double time, double end, int64_t steps);
void talus_run_watch(TalusRun *run, TalusWatcher *watcher, void *context);

enum { TALUS_MOST_LEVELS = 16 }; /* in output.pressure_levels */

/* Later versions add members only at the end. */
typedef struct {
    char status[16]; /* running, at_rest, end_time, interrupted or failed */
    double time;
    int64_t steps, cells, ranks;
    char solver[16], simd[16];
    double front, rear, front_world;           /* NaN if h nowhere reaches output.front_thickness */
    double max_speed;                          /* along the ground */
    double volume_initial, volume, volume_out; /* per unit width */
    double loop_seconds;                       /* without the writing of files */
    char message[1024];                        /* why the run failed, if it did */
    char warnings[2048];                       /* one a line */
    /* The furthest reach: the last place, in the terrain's frame, where h ever exceeded
     * output.front_thickness. NaN if there is none. */
    double runout;
    bool ran_off; /* h did so at an open end; at the right one the runout is only a lower bound */
    double max_thickness, max_impact_pressure;
    int64_t levels; /* how many impact pressures follow, each with its furthest reach or NaN */
    double pressure_levels[TALUS_MOST_LEVELS], pressure_reach[TALUS_MOST_LEVELS];
    /* NaN on a profile. On a map it is the area of the footprint, where h ever exceeded
     * output.front_thickness. There the fronts are NaN, volumes are in m³, and a reach is the
     * largest distance along output.path, or without one from the top of the release. */
    double area;
    /* Taken up from terrain.erodible, and brought by the inflows. With volume_initial, they add up
     * to volume and volume_out. A delayed release counts in volume_initial and volume throughout.
     */
    double volume_entrained, volume_in;
} TalusSummary;

/* The run as it stands, the same on every rank. It belongs to the run, which keeps it current. */
const TalusSummary *talus_run_summary(const TalusRun *run);

/* A rank's part of a field: entries first to first + count - 1, out of total. */
typedef struct {
    int64_t first, count, total;
} TalusSpan;

/* Gives this rank's part of a variable of a profile's result file that lies along x or x_face, such
 * as "h". Copies its present values too, unless `values` is null. */
TalusStatus talus_run_read(const TalusRun *run, const char *name, TalusSpan *span, double *values,
                           TalusError *error);

/* A rectangle of a field, from column x and row y on. Rows run from south to north. A profile has
 * one row. */
typedef struct {
    int64_t x, y, columns, rows;
} TalusBox;

/* The whole of a variable that lies along x, or on a map along y or over both. */
TalusStatus talus_run_extent(const TalusRun *run, const char *name, TalusBox *whole,
                             TalusError *error);

/* Collective. Gives every rank the present values in a box of such a variable, row after row. Every
 * rank must ask for the same box. */
TalusStatus talus_run_read_box(const TalusRun *run, const char *name, TalusBox box, double *values,
                               TalusError *error);

#ifdef __cplusplus
}
#endif

#endif
