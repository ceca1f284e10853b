/* The search for the least misfit, in the unit cube of the keys' shares. */
#include <math.h>
#include <petsctao.h>
#include <string.h>

#include "base/memory.h"
#include "solver/checks.h"
#include "study/calibrate.h"
#include "sweep/design.h"

enum { COARSE_A_KEY = 16, MOST_COARSE = 256, RUNS_A_KEY = 60, MOST_ROUNDS = 6 };

/* Shares closer than this are the same fit. */
static const double TOLERANCE = 1e-5;

typedef struct {
    MPI_Comm comm;
    Calibration *c;
    /* Of a round: TAO's variable i moves share i from its origin in units of its step. */
    double origin[MOST_FITS], step[MOST_FITS];
    double worst;     /* of the coarse search, as the scale of misfits */
    int runs, nearby; /* in this round, and how many on end were all but the best fit */
} Search;

static double distance(const Calibration *c, const double *shares)
{
    double largest = 0;
    for (int i = 0; i < c->count; i++)
        largest = fmax(largest, fabs(shares[i] - c->shares[i]));
    return largest;
}

/* A run that failed has an infinite misfit. */
static void consider(Calibration *c, const double *shares, double misfit)
{
    c->runs++;
    c->failed_runs += isinf(misfit) != 0;
    if (misfit < c->misfit) {
        c->misfit = misfit;
        memcpy(c->shares, shares, c->count * sizeof *shares);
    }
}

static void coarse_point(Design *design, int point, double *shares)
{
    for (int i = 0; i < design->inputs; i++)
        shares[i] = design_coordinate(design, point, i);
}

static TalusStatus search_coarsely(Search *s, Design *design, TalusError *error)
{
    Calibration *c = s->c;
    int rank = 0, ranks = 1;
    TRY_MPI(MPI_Comm_rank(s->comm, &rank));
    TRY_MPI(MPI_Comm_size(s->comm, &ranks));
    const int points = (int)design->members;
    double shares[MOST_FITS], misfits[MOST_COARSE] = {0};

    /* So that one rank reads the case's tables for all. */
    Case *first = NULL;
    coarse_point(design, 0, shares);
    (void)calibration_case(s->comm, c, shares, &first, error);
    case_free(first);

    MPI_Comm alone = MPI_COMM_NULL;
    MemoryShare memory;
    TRY_MPI(MPI_Comm_split(s->comm, rank, 0, &alone));
    TRY(memory_share(s->comm, alone, points, &memory, error));
    TalusStatus at_first = TALUS_OK;
    for (int point = rank; point < points; point += ranks) {
        coarse_point(design, point, shares);
        const TalusStatus status = calibration_try(alone, c, shares, &misfits[point], NULL,
                                                   point == 0 ? error : &(TalusError){0});
        misfits[point] = status == TALUS_OK ? misfits[point] : INFINITY;
        at_first = point == 0 ? status : at_first;
    }
    TRY_MPI(MPI_Comm_free(&alone));
    TRY(error_agree(s->comm, memory_crowding(&memory, "a run of the coarse search", "use", error),
                    error));
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, misfits, points, MPI_DOUBLE, MPI_MAX, s->comm));
    for (int point = 0; point < points; point++) {
        coarse_point(design, point, shares);
        consider(c, shares, misfits[point]);
        s->worst = isinf(misfits[point]) ? s->worst : fmax(s->worst, misfits[point]);
    }
    return isinf(c->misfit) ? error_agree(s->comm, at_first, error) : TALUS_OK;
}

/* Collective. Runs the shares that rank 0 has, unless they begin with NaN, which ends a round. TAO
 * runs on that rank alone, since ranks whose BLAS differ could come to differ. */
static TalusStatus run_together(Search *s, double *shares, double *misfit, TalusError *error)
{
    TRY_MPI(MPI_Bcast(shares, s->c->count, MPI_DOUBLE, 0, s->comm));
    if (isnan(shares[0]))
        return TALUS_OK;
    if (calibration_try(s->comm, s->c, shares, misfit, NULL, error) != TALUS_OK)
        *misfit = INFINITY;
    consider(s->c, shares, *misfit);
    return TALUS_OK;
}

/* The method knows no bounds, so a point outside is run on them and made worse by its distance. */
static PetscErrorCode objective(Tao tao, Vec point, PetscReal *value, void *context)
{
    (void)tao;
    Search *s = context;
    double shares[MOST_FITS] = {0}, outside = 0, misfit = s->c->misfit;
    const PetscScalar *y = NULL;
    PetscCall(VecGetArrayRead(point, &y));
    for (int i = 0; i < s->c->count; i++) {
        const double share = s->origin[i] + s->step[i] * y[i];
        shares[i] = fmin(fmax(share, 0), 1);
        outside += fabs(share - shares[i]);
    }
    PetscCall(VecRestoreArrayRead(point, &y));
    const double away = distance(s->c, shares);
    s->nearby = away < TOLERANCE ? s->nearby + 1 : 0;
    s->runs++;
    if (away > 0 && run_together(s, shares, &misfit, &(TalusError){0}) != TALUS_OK)
        return PETSC_ERR_MPI;
    *value = isinf(misfit) ? 1e6 * (1 + s->worst) : misfit + outside * s->worst;
    return 0;
}

static PetscErrorCode test_convergence(Tao tao, void *context)
{
    const Search *s = context;
    PetscReal spread = 0; /* of the misfit over the simplex */
    PetscCall(TaoGetSolutionStatus(tao, NULL, NULL, &spread, NULL, NULL, NULL));
    const bool over = spread <= 1e-7 * s->worst || s->nearby > s->c->count + 1 ||
                      s->runs >= RUNS_A_KEY * s->c->count;
    return TaoSetConvergedReason(tao, over ? TAO_CONVERGED_USER : TAO_CONTINUE_ITERATING);
}

static TalusStatus solve(Search *s, Tao *tao, Vec *point, TalusError *error)
{
    TRY_PETSC(VecCreateSeq(PETSC_COMM_SELF, s->c->count, point));
    TRY_PETSC(VecZeroEntries(*point));
    TRY_PETSC(TaoCreate(PETSC_COMM_SELF, tao));
    TRY_PETSC(TaoSetType(*tao, TAONM));
    TRY_PETSC(TaoSetSolution(*tao, *point));
    TRY_PETSC(TaoSetObjective(*tao, objective, s));
    TRY_PETSC(TaoSetConvergenceTest(*tao, test_convergence, s));
    TRY_PETSC(TaoSetFromOptions(*tao));
    TRY_PETSC(TaoSolve(*tao));
    return TALUS_OK;
}

/* Collective. One run of the method, from a simplex of this size at the best fit so far. */
static TalusStatus refine(Search *s, double size, TalusError *error)
{
    for (int i = 0; i < s->c->count; i++) {
        s->origin[i] = s->c->shares[i];
        s->step[i] = s->origin[i] > 0.5 ? -size : size;
    }
    s->runs = s->nearby = 0;
    int rank = 0;
    TRY_MPI(MPI_Comm_rank(s->comm, &rank));
    TalusStatus status = TALUS_OK;
    if (rank == 0) {
        Tao tao = NULL;
        Vec point = NULL;
        status = solve(s, &tao, &point, error);
        (void)TaoDestroy(&tao);
        (void)VecDestroy(&point);
    }
    double shares[MOST_FITS] = {NAN}, misfit = 0;
    do
        TRY(run_together(s, shares, &misfit, error));
    while (!isnan(shares[0]));
    return error_agree(s->comm, status, error);
}

TalusStatus calibration_run(MPI_Comm comm, Calibration *calibration, TalusError *error)
{
    Calibration *c = calibration;
    bool map = false;
    TRY(case_source_is_map(comm, c->source, &map, error));
    if (map)
        return error_input(error,
                           "the case is a map, and `talus calibrate` takes only profiles; "
                           "cut one with `talus profile`, or try values with `talus run --set`");
    Search s = {.comm = comm, .c = c};
    c->misfit = INFINITY;
    Design design = {METHOD_SOBOL, c->count, COARSE_A_KEY, .seed = 1};
    while (design.members < COARSE_A_KEY * c->count)
        design.members *= 2;
    TalusStatus status = error_agree(comm, design_start(&design, error), error);
    if (status == TALUS_OK)
        status = search_coarsely(&s, &design, error);
    design_clear(&design);
    TRY(status);

    /* A simplex can stall short of the minimum, so it is started again until it gains no more. */
    double size = 0.5 * pow((double)design.members, -1.0 / c->count);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        if (c->watcher)
            c->watcher(c, round ? "refinement" : "coarse search");
        const double before = c->misfit;
        TRY(refine(&s, size, error));
        if (c->misfit <= 1e-6 * s.worst || (round > 0 && c->misfit > 0.999 * before))
            break;
        size = fmin(fmax(distance(c, s.origin), size / 4), size);
    }
    return calibration_review(comm, c, error);
}
