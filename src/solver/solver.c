/* Making and freeing a solver. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "solver/checks.h"
#include "solver/state.h"

/* The widest kernels that this CPU runs, or those that TALUS_SIMD names. */
static TalusStatus choose_kernels(const Kernels **chosen, TalusError *error)
{
    const char *wanted = getenv("TALUS_SIMD");
    char usable[64] = "";
    for (int k = 0; (*chosen = kernels_built(k)); k++) {
        if (!kernels_supported(*chosen))
            continue;
        if (!wanted || !wanted[0] || strcasecmp(wanted, (*chosen)->name) == 0)
            return TALUS_OK;
        const size_t used = strlen(usable);
        (void)snprintf(usable + used, sizeof usable - used, "%s%s", used ? " or " : "",
                       (*chosen)->name);
    }
    return error_input(
        error, "TALUS_SIMD: '%s' names no kernels that this processor runs; use %s, or unset it",
        wanted, usable);
}

/* Ranks on unlike processors must still write one and the same summary. */
static TalusStatus name_narrowest_kernels(Solver *s, TalusError *error)
{
    int index = 0;
    while (kernels_built(index) != s->kernels)
        index++;
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &index, 1, MPI_INT, MPI_MAX, s->comm));
    s->simd = kernels_built(index)->name;
    return TALUS_OK;
}

static Scheme scheme_of(const Case *c)
{
    return (Scheme){.gravity = c->model.gravity,
                    .g = c->model.gravity * cos(c->tilt),
                    .dx = c->mesh.dx,
                    .dry = 1e-6 * c->largest_h,
                    .thick = c->output.front_thickness,
                    .speed_thick = c->output.speed_thickness,
                    .material = c->material,
                    .order = c->numerics.order,
                    .quartic = c->numerics.reconstruction == RECONSTRUCTION_QUARTIC,
                    .half_step = c->numerics.order == 2 && c->numerics.stages == 1,
                    .nonhydrostatic = c->model.pressure == PRESSURE_NONHYDROSTATIC,
                    .damped = case_is_damped(c),
                    .terrain = c->model.coordinates == COORDINATES_TERRAIN};
}

static TalusStatus allocate_notes(Solver *s, TalusError *error)
{
    s->notes = calloc((size_t)s->grid.count + 1, sizeof *s->notes);
    s->work = aligned_alloc(alignof(Work), sizeof *s->work);
    const bool shaped = s->grid.count > 0 && (s->scheme.damped || s->scheme.terrain);
    if (shaped)
        s->grounds = aligned_alloc(alignof(Ground), s->grid.count * sizeof(Ground));
    if (!s->notes || !s->work || (shaped && !s->grounds))
        return error_failure(error, "not enough memory for the solver");
    memset(s->work, 0, sizeof *s->work);
    return TALUS_OK;
}

static TalusStatus create_pressure(Solver *s, TalusError *error)
{
    if (!s->scheme.nonhydrostatic || s->grid.count == 0)
        return TALUS_OK;
    if (s->c->numerics.solver == SOLVER_PETSC)
        return ksp_create(&s->grid, &s->pressure, error);
    return cyclic_create(&s->grid, s->kernels, &s->pressure, error);
}

static TalusStatus set_up(Solver *s, TalusError *error)
{
    TRY(error_agree(s->comm, choose_kernels(&s->kernels, error), error));
    TRY(name_narrowest_kernels(s, error));
    s->method = method_of(&s->scheme);
    TRY(phases_create(&s->phases, error));
    TRY(tallier_create(s->comm, &s->tallier, error));
    if (s->grid.cells == 0)
        TRY(grid_create(s->comm, s->c->mesh.cells, &s->grid, error));
    else
        grid_clear(&s->grid);
    TRY(error_agree(s->comm, allocate_notes(s, error), error));
    TRY(error_agree(s->comm, create_pressure(s, error), error));
    return initial_state(s, error);
}

TalusStatus solver_renew(MPI_Comm comm, const Case *c, Solver **solver, TalusError *error)
{
    Solver *s = malloc(sizeof *s);
    if (s)
        *s = (Solver){.comm = comm, .c = c, .scheme = scheme_of(c), .grid.comm = MPI_COMM_NULL};
    Solver *spent = *solver;
    if (s && spent && spent->grid.cells == c->mesh.cells) {
        s->grid = spent->grid;
        spent->grid = (Grid){.comm = MPI_COMM_NULL};
    }
    solver_free(spent);
    TalusStatus status = s ? TALUS_OK : error_failure(error, "not enough memory for the solver");
    status = error_agree(comm, status, error);
    if (s && status == TALUS_OK)
        status = set_up(s, error);
    if (status != TALUS_OK) {
        solver_free(s);
        s = NULL;
    }
    *solver = s;
    return status;
}

TalusStatus solver_create(MPI_Comm comm, const Case *c, Solver **created, TalusError *error)
{
    *created = NULL;
    return solver_renew(comm, c, created, error);
}

void solver_free(Solver *s)
{
    if (!s)
        return;
    if (s->pressure)
        s->pressure->destroy(s->pressure);
    grid_free(&s->grid);
    tallier_free(&s->tallier);
    free(s->grounds);
    free(s->notes);
    free(s->work);
    free(s);
}

const Progress *solver_progress(const Solver *s)
{
    return &s->progress;
}

Phases *solver_phases(Solver *s)
{
    return &s->phases;
}

const char *solver_simd(const Solver *s)
{
    return s->simd;
}
