/* The search for the least misfit, in the unit cube of the keys' shares. */
#include <math.h>
#include <petsctao.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "solver/checks.h"
#include "study/calibrate.h"
#include "sweep/design.h"

enum { MOST_COARSE = 256, MOST_PASSES = 3 };
enum { SURVEY_A_KEY = 12, PATIENCE_A_KEY = 4, MOST_SURVEY_A_KEY = 30 }; /* runs */
static const double WIDER = 0.03;                                       /* shares */

/* A map's run is dear, and its misfit moves in steps that no search gets below. */
typedef struct {
    int coarse_a_key, runs_a_key, rounds;
    double tolerance; /* shares closer than this are the same fit */
    double grain;     /* so are misfits closer than this share of calibration_within */
} Effort;
static const Effort ON_PROFILE = {16, 60, 6, 1e-5, 0}, ON_MAP = {8, 16, 1, 2e-3, 0.1};

typedef struct {
    MPI_Comm comm;
    Calibration *c;
    Effort effort;
    const char *stage;
    int64_t shown; /* the runs when the watcher was last called */
    /* Of a round: TAO's variable i moves share i from its origin in units of its step. */
    double origin[MOST_FITS], step[MOST_FITS];
    double worst;     /* of the coarse search, as the scale of misfits */
    int runs, nearby; /* in this round, and how many on end were all but the best fit */
} Search;

static double distance(const Calibration *c, const double *shares)
{
    return calibration_distance(c, shares, c->trials->shares);
}

/* The best that is kept within `reach` of the shares, or else one past the last. */
static int find_trial(const Calibration *c, const double *shares, double reach)
{
    int k = 0;
    while (k < c->kept && calibration_distance(c, shares, c->trials[k].shares) > reach)
        k++;
    return k;
}

static void keep(Calibration *c, const double *shares, double miss)
{
    int k = find_trial(c, shares, ON_MAP.tolerance);
    if (k == MOST_TRIALS)
        k--;
    if (k == c->kept)
        c->kept++;
    else if (fabs(miss) >= fabs(c->trials[k].miss))
        return;
    for (; k > 0 && fabs(miss) < fabs(c->trials[k - 1].miss); k--)
        c->trials[k] = c->trials[k - 1];
    c->trials[k] = (Trial){.miss = miss};
    memcpy(c->trials[k].shares, shares, c->count * sizeof *shares);
}

static void show(Search *s)
{
    if (s->c->watcher && s->c->runs > s->shown)
        s->c->watcher(s->c, s->stage);
    s->shown = s->c->runs;
}

static void consider(Search *s, const double *shares, double miss)
{
    Calibration *c = s->c;
    c->runs++;
    c->failed_runs += isinf(miss) != 0;
    keep(c, shares, miss);
    if (c->map && c->runs >= s->shown + 8 && isfinite(c->trials->miss))
        show(s);
}

/* Collective. Runs the shares that rank 0 has, unless they begin with NaN, which ends a stage. They
 * are chosen on that rank alone, since ranks whose BLAS differ could come to differ. */
static TalusStatus run_together(Search *s, double *shares, double *misfit, TalusError *error)
{
    TRY_MPI(MPI_Bcast(shares, s->c->count, MPI_DOUBLE, 0, s->comm));
    if (isnan(shares[0]))
        return TALUS_OK;
    double miss = 0;
    if (calibration_try(s->comm, s->c, shares, &miss, NULL, error) != TALUS_OK)
        miss = INFINITY;
    consider(s, shares, miss);
    *misfit = fabs(miss);
    return TALUS_OK;
}

static void coarse_point(Design *design, int point, double *shares)
{
    for (int i = 0; i < design->inputs; i++)
        shares[i] = design_coordinate(design, point, i);
}

/* Collective. Takes what all runs share from the first valid case, for which one rank reads the
 * files for all. */
static TalusStatus prepare(Search *s, Design *design, TalusError *error)
{
    Calibration *c = s->c;
    Case *first = NULL;
    TalusStatus status = TALUS_OK;
    for (int point = 0; !first && point < design->members; point++) {
        double shares[MOST_FITS];
        coarse_point(design, point, shares);
        const TalusStatus made =
            calibration_case(s->comm, c, shares, &first, point ? &(TalusError){0} : error);
        status = point ? status : made;
    }
    if (!first)
        return status;
    c->cell = first->mesh.dx;
    Doubts doubts = {0};
    status = c->mapped ? observation_map_open(s->comm, c->mapped, first, &doubts, error) : TALUS_OK;
    text_add_warning(c->warnings, sizeof c->warnings, doubts.text);
    case_free(first);
    return status;
}

/* Collective. A map stays spread over all ranks, so that its files are read once and it needs no
 * more memory than a run. If all runs fail, so does this, with the first's error. */
static TalusStatus scan_together(Search *s, Design *design, TalusError *error)
{
    TalusStatus at_first = TALUS_OK;
    for (int point = 0; point < design->members; point++) {
        double shares[MOST_FITS], miss = 0;
        coarse_point(design, point, shares);
        const TalusStatus status =
            calibration_try(s->comm, s->c, shares, &miss, NULL, point ? &(TalusError){0} : error);
        at_first = point ? at_first : status;
        consider(s, shares, status == TALUS_OK ? miss : INFINITY);
    }
    return isinf(s->c->trials->miss) ? at_first : TALUS_OK;
}

/* The same for a profile, with each rank on runs of its own. */
static TalusStatus scan_apart(Search *s, Design *design, TalusError *error)
{
    int rank = 0, ranks = 1;
    TRY_MPI(MPI_Comm_rank(s->comm, &rank));
    TRY_MPI(MPI_Comm_size(s->comm, &ranks));
    const int points = (int)design->members;
    double shares[MOST_FITS], misses[MOST_COARSE] = {0};
    MPI_Comm alone = MPI_COMM_NULL;
    MemoryShare memory;
    TRY_MPI(MPI_Comm_split(s->comm, rank, 0, &alone));
    TRY(memory_share(s->comm, alone, points, &memory, error));
    TalusStatus at_first = TALUS_OK;
    for (int point = rank; point < points; point += ranks) {
        coarse_point(design, point, shares);
        const TalusStatus status = calibration_try(alone, s->c, shares, &misses[point], NULL,
                                                   point == 0 ? error : &(TalusError){0});
        misses[point] = status == TALUS_OK ? misses[point] : INFINITY;
        at_first = point == 0 ? status : at_first;
    }
    TRY_MPI(MPI_Comm_free(&alone));
    TRY(error_agree(s->comm, memory_crowding(&memory, "a run of the coarse search", "use", error),
                    error));
    /* Each is zero on all ranks but one, so the sum is exact. */
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, misses, points, MPI_DOUBLE, MPI_SUM, s->comm));
    for (int point = 0; point < points; point++) {
        coarse_point(design, point, shares);
        consider(s, shares, misses[point]);
    }
    return isinf(s->c->trials->miss) ? error_agree(s->comm, at_first, error) : TALUS_OK;
}

/* The method knows no bounds, so a point outside is run on them and made worse by its distance. */
static PetscErrorCode objective(Tao tao, Vec point, PetscReal *value, void *context)
{
    (void)tao;
    Search *s = context;
    double shares[MOST_FITS] = {0}, outside = 0;
    const PetscScalar *y = NULL;
    PetscCall(VecGetArrayRead(point, &y));
    for (int i = 0; i < s->c->count; i++) {
        const double share = s->origin[i] + s->step[i] * y[i];
        shares[i] = fmin(fmax(share, 0), 1);
        outside += fabs(share - shares[i]);
    }
    PetscCall(VecRestoreArrayRead(point, &y));
    s->nearby = distance(s->c, shares) < s->effort.tolerance ? s->nearby + 1 : 0;
    s->runs++;
    const int known = find_trial(s->c, shares, s->c->map ? s->effort.tolerance / 2 : 0);
    double misfit = known < s->c->kept ? fabs(s->c->trials[known].miss) : 0;
    if (known == s->c->kept && run_together(s, shares, &misfit, &(TalusError){0}) != TALUS_OK)
        return PETSC_ERR_MPI;
    *value = isinf(misfit) ? 1e6 * (1 + s->worst) : misfit + outside * s->worst;
    return 0;
}

static PetscErrorCode test_convergence(Tao tao, void *context)
{
    const Search *s = context;
    PetscReal spread = 0; /* of the misfit over the simplex */
    PetscCall(TaoGetSolutionStatus(tao, NULL, NULL, &spread, NULL, NULL, NULL));
    const bool over = spread <= fmax(1e-7 * s->worst, s->effort.grain * calibration_within(s->c)) ||
                      s->nearby > s->c->count + 1 || s->runs >= s->effort.runs_a_key * s->c->count;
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
        s->origin[i] = s->c->trials->shares[i];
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

/* Collective. A simplex can stall short of the minimum, so it is started again until it gains no
 * more. */
static TalusStatus descend(Search *s, double size, TalusError *error)
{
    const Calibration *c = s->c;
    s->stage = "refinement";
    for (int round = 0; round < s->effort.rounds; round++) {
        const double before = calibration_misfit(c);
        TRY(refine(s, size, error));
        const double after = calibration_misfit(c);
        if (after <= 1e-6 * s->worst || (round > 0 && after > 0.999 * before))
            break;
        size = fmin(fmax(distance(c, s->origin), size / 4), size);
    }
    show(s);
    return TALUS_OK;
}

/* The sum of the good fits' ranges. */
static double extent(const Calibration *c)
{
    GoodFits good;
    calibration_good_fits(c, &good);
    double sum = 0;
    for (int i = 0; i < c->count; i++)
        sum += good.high[i] - good.low[i];
    return sum;
}

/* Collective. It goes on past its runs while the ranges still widen, within a limit. */
static TalusStatus survey(Search *s, int runs, TalusError *error)
{
    Calibration *c = s->c;
    int rank = 0;
    TRY_MPI(MPI_Comm_rank(s->comm, &rank));
    s->stage = "survey";
    double shares[MOST_FITS] = {0}, misfit = 0, known = extent(c);
    for (int run = 0; run < runs && run < MOST_SURVEY_A_KEY * c->count && !isnan(shares[0]);
         run++) {
        TRY(error_agree(s->comm, rank == 0 ? calibration_propose(c, shares, error) : TALUS_OK,
                        error));
        TRY(run_together(s, shares, &misfit, error));
        const double now = extent(c);
        if (now > known + WIDER && runs < run + PATIENCE_A_KEY * c->count)
            runs = run + PATIENCE_A_KEY * c->count;
        known = now > known + WIDER ? now : fmin(known, now);
    }
    c->widening = runs > MOST_SURVEY_A_KEY * c->count && !isnan(shares[0]);
    show(s);
    return TALUS_OK;
}

TalusStatus calibration_run(MPI_Comm comm, Calibration *calibration, TalusError *error)
{
    Calibration *c = calibration;
    Search s = {comm, c, c->map ? ON_MAP : ON_PROFILE, .stage = "coarse search"};
    Design design = {METHOD_SOBOL, c->count, 16, .seed = 1};
    while (design.members < (int64_t)s.effort.coarse_a_key * c->count)
        design.members *= 2;
    TalusStatus status = error_agree(comm, design_start(&design, error), error);
    if (status == TALUS_OK)
        status = prepare(&s, &design, error);
    if (status == TALUS_OK)
        status = (c->map ? scan_together : scan_apart)(&s, &design, error);
    design_clear(&design);
    TRY(status);
    show(&s);
    for (int k = 0; k < c->kept && isfinite(c->trials[k].miss); k++)
        s.worst = fabs(c->trials[k].miss);

    /* A better fit that the survey finds is refined in its turn. */
    const double size = 0.5 * pow((double)design.members, -1.0 / c->count);
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        TRY(descend(&s, size / (pass + 1), error));
        const double before = calibration_misfit(c);
        TRY(survey(&s, SURVEY_A_KEY * c->count / (pass + 1), error));
        if (before - calibration_misfit(c) <= calibration_within(c) / 4)
            break;
    }
    return calibration_review(comm, c, error);
}
