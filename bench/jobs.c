#include "jobs.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "output/archive.h"
#include "solver/1d/line.h"
#include "solver/checks.h"

void dptsv_(const int *n, const int *columns, double *diagonal, double *off, double *rhs,
            const int *stride, int *info);

enum { WORK = 3000000 }; /* cells times steps in one timing: a few hundredths of a second */
enum { FRAMES = 8, FRAME_FIELDS = 4 };
static const char SCRATCH[] = "bench-scratch.h5";

static int repeats(int64_t cells)
{
    return cells < WORK / 4 ? (int)(WORK / cells) : 4;
}

/* Alone, this is processor time, which other programs disturb less. */
static double clock_of(MPI_Comm comm)
{
    int ranks = 0;
    struct timespec now;
    if (MPI_Comm_size(comm, &ranks) != MPI_SUCCESS || ranks > 1 ||
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now) != 0)
        return MPI_Wtime();
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static TalusStatus with_case(MPI_Comm comm, const char *text, Timing *timing, double *seconds,
                             TalusError *error)
{
    CaseSource *source = NULL;
    Case *c = NULL;
    Solver *s = NULL;
    TalusStatus status = case_source_parse("bench", text, &source, error);
    if (status == TALUS_OK)
        status = case_resolve(comm, source, &c, error);
    if (status == TALUS_OK)
        status = solver_create(comm, c, &s, error);
    if (status == TALUS_OK)
        status = timing(s, seconds, error);
    solver_free(s);
    case_free(c);
    case_source_free(source);
    return status;
}

/* time.end is about one step for each cell, so frames and series fall as they would in a full run.
 */
TalusStatus with_solver(MPI_Comm comm, const Sheet *sheet, Timing *timing, double *seconds,
                        TalusError *error)
{
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "parameters: {length: %d*0.005, part: %g}\n"
                   "model: {pressure: %s, damping: %d, coordinates: %s}\n"
                   "domain: {x_min: 0, x_max: length, cells: %d, left: open}\n"
                   "terrain: {slope: %d, bed: %g*sin(x)}\n"
                   "initial:\n"
                   "  h: 'x < part*length ? 0.05 + 0.005*sin(9*x) : %g'\n"
                   "  u: 'x < part*length ? %g : 0'\n"
                   "time: {end: length/5}\n"
                   "numerics: {order: %d, reconstruction: %s, solver: %s%s}\n",
                   sheet->cells, sheet->extent == ALL_MOVING ? 1 : 0.1,
                   sheet->hydrostatic ? "hydrostatic" : "nonhydrostatic", sheet->damped,
                   sheet->terrain ? "terrain" : "local", sheet->cells, sheet->slow ? 26 : 24,
                   sheet->wavy ? 0.001 : 0, sheet->extent == MOSTLY_RESTING ? 0.05 : 0,
                   sheet->slow ? 0.4 : 2, sheet->order, sheet->quartic ? "quartic" : "linear",
                   sheet->solver ? sheet->solver : "cyclic", sheet->one_stage ? ", stages: 1" : "");
    return with_case(comm, text, timing, seconds, error);
}

static TalusStatus advance(Solver *s, int count, TalusError *error)
{
    for (int n = 0; n < count; n++) {
        Measures measures;
        TRY(solver_step(s, INFINITY, 0, error));
        if (s->progress.sample_due)
            TRY(solver_measure(s, &measures, error));
    }
    return TALUS_OK;
}

static TalusStatus steps(Solver *s, double *seconds, TalusError *error)
{
    const int count = repeats(s->c->mesh.cells);
    TRY(advance(s, 2, error));
    const double start = clock_of(s->comm);
    TRY(advance(s, count, error));
    *seconds = (clock_of(s->comm) - start) / count / (double)s->c->mesh.cells;
    return TALUS_OK;
}

TalusStatus time_map(MPI_Comm comm, const Sheet *sheet, double *seconds, TalusError *error)
{
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "parameters: {side: 5*sqrt(%d)}\n"
                   "model: {pressure: %s}\n"
                   "domain: {x_min: 0, x_max: side, y_min: 0, y_max: side, dx: 5}\n"
                   "terrain: {slope: 30, bed: 2*sin(x/30)*sin(y/40)}\n"
                   "material: {friction: voellmy, mu_s: 0.2, xi: 2000, density: 300}\n"
                   "initial: {h: 2, u: 20}\n"
                   "time: {end: 100}\n"
                   "numerics: {precision: %s}\n",
                   sheet->cells, sheet->hydrostatic ? "hydrostatic" : "nonhydrostatic",
                   sheet->mixed ? "mixed" : "double");
    return with_case(comm, text, steps, seconds, error);
}

TalusStatus time_steps(MPI_Comm comm, const Sheet *sheet, double *seconds, TalusError *error)
{
    return with_solver(comm, sheet, steps, seconds, error);
}

/* Every tile is handed a copy of one tile's elements. In a step they come fresh from the assembling
 * kernel, so the copying is extra, and is counted against the solver. */
static TalusStatus cyclic(Solver *solver, double *seconds, TalusError *error)
{
    Line *s = line_of(solver);
    static Elements elements;
    TRY(advance(solver, 2, error));
    s->kernels->assemble(&s->base.scheme, &s->grid.tiles[s->grid.count - 1], s->work);
    elements = s->work->elements;
    const int count = repeats(s->grid.cells);
    const unsigned mode = kernels_enter();
    const double start = MPI_Wtime();
    for (int n = 0; n < count; n++) {
        for (int k = 0; k < s->grid.count; k++) {
            s->work->elements = elements;
            s->pressure->take(s->pressure, k, s->work);
        }
        TRY(s->pressure->solve(s->pressure, error));
        for (int k = 0; k < s->grid.count; k++)
            s->pressure->give(s->pressure, k, s->work);
    }
    *seconds = (MPI_Wtime() - start) / count / (double)s->grid.cells;
    kernels_leave(mode);
    return TALUS_OK;
}

TalusStatus time_cyclic(MPI_Comm comm, const Sheet *sheet, double *seconds, TalusError *error)
{
    return with_solver(comm, sheet, cyclic, seconds, error);
}

TalusStatus time_lapack(MPI_Comm comm, const Sheet *sheet, double *seconds, TalusError *error)
{
    const int n = sheet->cells, one = 1, count = repeats(n);
    double *diagonal = malloc(3 * sizeof(double) * n);
    if (!diagonal)
        return error_memory(error);
    double *off = diagonal + n, *rhs = off + n;
    int info = 0;
    *seconds = 0;
    for (int repeat = 0; repeat < count && info == 0; repeat++) {
        for (int i = 0; i < n; i++) { /* the solve overwrites all three */
            diagonal[i] = 202 + i % 7;
            off[i] = -99;
            rhs[i] = 1 + i % 5;
        }
        const double start = clock_of(comm);
        dptsv_(&n, &one, diagonal, off, rhs, &n, &info);
        *seconds += (clock_of(comm) - start) / count / n;
    }
    free(diagonal);
    return info == 0 ? TALUS_OK : error_failure(error, "dptsv failed at row %d", info);
}

static TalusStatus frames(Solver *solver, double *seconds, TalusError *error)
{
    Line *s = line_of(solver);
    Writer *w = NULL;
    Archive *archive = NULL;
    Earlier none = {0};
    TalusStatus status = archive_open(s->base.comm, SCRATCH, TALUS_REPLACE, &archive, &none, error);
    if (status == TALUS_OK)
        status = archive_begin(archive, s->base.c, &s->base, &none, &w, error);
    const double start = MPI_Wtime();
    for (int n = 0; n < FRAMES && status == TALUS_OK; n++)
        status = writer_add_frame(w, error);
    *seconds =
        (MPI_Wtime() - start) / (FRAMES * FRAME_FIELDS * sizeof(double)) / (double)s->grid.cells;
    archive_free(archive);
    return status;
}

TalusStatus time_frames(MPI_Comm comm, const Sheet *sheet, double *seconds, TalusError *error)
{
    return with_solver(comm, sheet, frames, seconds, error);
}

static TalusStatus write_plainly(const Sheet *sheet, double *seconds, TalusError *error)
{
    const size_t bytes = sizeof(double) * sheet->cells;
    char *field = malloc(bytes);
    const int file = open(SCRATCH, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    bool ok = field && file >= 0;
    if (field)
        memset(field, 1, bytes);
    const double start = MPI_Wtime();
    for (int n = 0; n < FRAMES * FRAME_FIELDS && ok; n++)
        ok = write(file, field, bytes) == (ssize_t)bytes;
    *seconds = (MPI_Wtime() - start) / (FRAMES * FRAME_FIELDS) / (double)bytes;
    free(field);
    ok = close(file) == 0 && unlink(SCRATCH) == 0 && ok;
    return ok ? TALUS_OK : error_failure(error, "cannot write %s", SCRATCH);
}

/* The first pass warms the page cache, as this job does for the frames that follow it. A virtual
 * machine can take several times longer over pages that it has not used lately. */
TalusStatus time_write(MPI_Comm comm, const Sheet *sheet, double *seconds, TalusError *error)
{
    (void)comm;
    TRY(write_plainly(sheet, seconds, error));
    return write_plainly(sheet, seconds, error);
}
