#include "kernels/1d/kernels.h"
#include "support/flow.h"

/* All moves at 1 m/s for twice the stable step, so each cell is asked for twice what it holds. */
static void an_overdrawn_cell_gives_all_that_it_has_with_its_momentum(void **state)
{
    (void)state;
    const Scheme s = {.g = G, .dx = 1, .dt = 2, .order = 1};
    for (int k = 0; kernels_built(k); k++) {
        if (!kernels_supported(kernels_built(k)))
            continue;
        static Tile t = {.cells = TILE_MIN};
        static Work work;
        for (int i = 0; i < ROW; i++) {
            t.h[i] = 2 + sin(i);
            t.u[i] = 1;
            work.mass[i] = work.from_left[i] = work.into_right[i] = 2 + sin(i - 1);
        }
        kernels_built(k)->transport(&s, &(Stage){.weight = 1, .first = true, .last = true}, &t,
                                    &work);
        for (int i = FIRST; i < FIRST + t.cells; i++) {
            assert_near(work.cells.h[i], 2 + sin(i - 1), 1e-14);
            assert_near(work.cells.hu[i], work.cells.h[i], 1e-14);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_overdrawn_cell_gives_all_that_it_has_with_its_momentum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
