/* The two pressure solvers, on one system with a known solution and within whole runs. */
#include <stdlib.h>
#include <string.h>

#include "physics/projection.h"
#include "solver/1d/pressure.h"
#include "support/flow.h"

static double known(int64_t face)
{
    return sin(0.7 * (double)face) + 2;
}

static void fill_elements(const Grid *grid, int k, Elements *e)
{
    for (int i = 0; i < grid->tile_cells; i++) {
        const int64_t cell = grid_first_cell(grid, k) + i;
        uint64_t seed = (uint64_t)cell * 2654435761U;
        const double aspect = uniform(&seed, 0.5, 5), slope = uniform(&seed, -1, 1);
        const Element one = cell_element(levers(plane_frame(), aspect, aspect, slope), false, false,
                                         1 / aspect, 0, 0);
        e->diag_l[FIRST + i] = one.diag_l;
        e->diag_r[FIRST + i] = one.diag_r;
        e->off[FIRST + i] = one.off;
        e->rhs_l[FIRST + i] = one.diag_l * known(cell) + one.off * known(cell + 1);
        e->rhs_r[FIRST + i] = one.off * known(cell) + one.diag_r * known(cell + 1);
    }
}

static void check_solver(const Grid *grid, Pressure *p)
{
    static Work work;
    TalusError error;
    for (int k = 0; k < grid->count; k++) {
        fill_elements(grid, k, &work.elements);
        p->take(p, k, &work);
    }
    assert_ok(p->solve(p, &error), &error);
    for (int k = 0; k < grid->count; k++) {
        p->give(p, k, &work);
        for (int i = 0; i <= grid->tile_cells; i++)
            assert_near(work.impulse[FIRST + i], known(grid_first_cell(grid, k) + i), 1e-13);
    }
    p->destroy(p);
}

static void both_solve_one_system_to_round_off(void **state)
{
    (void)state;
    const int meshes[] = {1, 17, 100, 641, 10007};
    int widest = 0;
    while (!kernels_supported(kernels_built(widest)))
        widest++;
    for (int ranks = 1; ranks <= 7; ranks += 2) {
        MPI_Comm comm = first_ranks(ranks);
        if (comm == MPI_COMM_NULL)
            continue;
        for (int m = 0; m < COUNT(meshes); m++) {
            Grid grid;
            TalusError error;
            Pressure *p = NULL;
            assert_ok(grid_create(comm, meshes[m], &grid, &error), &error);
            if (grid.count > 0) {
                assert_ok(cyclic_create(&grid, kernels_built(widest), &p, &error), &error);
                check_solver(&grid, p);
                assert_ok(ksp_create(&grid, &p, &error), &error);
                check_solver(&grid, p);
            }
            grid_free(&grid);
        }
        MPI_Comm_free(&comm);
    }
}

/* Its 48 cells make three tiles, so four of the seven ranks only look on. */
static Flow start(const char *solver, const char *options)
{
    PetscOptionsClear(NULL);
    PetscOptionsInsertString(NULL, options);
    return flow_start(MPI_COMM_WORLD,
                      "domain: {x_min: -0.2, x_max: 0.28, cells: 48, right: wall}\n"
                      "terrain: {slope: 16}\n"
                      "initial: {h: 0.01 + 0.07*(1 - tanh(x/0.05))}\n"
                      "time: {end: 0.1}\n"
                      "numerics: {solver: %s}\n"
                      "output: {every: 0.1}\n",
                      solver);
}

static void runs_agree_whatever_the_ksp(void **state)
{
    (void)state;
    const char *options[] = {"", "-ksp_type cg -pc_type bjacobi"};
    Flow cyclic = start("cyclic", "");
    flow_finish(&cyclic);
    for (int k = 0; k < COUNT(options); k++) {
        Flow f = start("petsc", options[k]);
        flow_finish(&f);
        assert_int_equal(f.progress->steps, cyclic.progress->steps);
        for (int i = 0; i < f.cells; i++) {
            assert_near(f.h[i], cyclic.h[i], 1e-12);
            assert_near(f.q[i], cyclic.q[i], 1e-10);
        }
        flow_free(&f);
    }
    flow_free(&cyclic);
}

static void a_solve_that_does_not_converge_fails_on_every_rank(void **state)
{
    (void)state;
    const char *options[] = {"-ksp_type cg -pc_type none -ksp_max_it 2", "-pc_type jacobi"};
    const char *causes[] = {"DIVERGED_ITS", "-ksp_type preonly left"};
    for (int k = 0; k < COUNT(options); k++) {
        Flow f = start("petsc", options[k]);
        TalusError error;
        assert_int_equal(solver_step(f.solver, INFINITY, 0, &error), TALUS_FAILED);
        assert_non_null(strstr(error.message, causes[k]));
        assert_non_null(strstr(error.message, "at t = "));
        assert_int_equal(f.progress->status, FLOW_FAILED);
        flow_free(&f);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_solve_one_system_to_round_off),
        cmocka_unit_test(runs_agree_whatever_the_ksp),
        cmocka_unit_test(a_solve_that_does_not_converge_fails_on_every_rank),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
