/* A calibration whose ranks each make runs of their own. */
#include "case/cases.h"

#include "base/small_node.h"
#include "study/calibrate.h"

/* The node holds two runs of about 20 MB. */
static void runs_of_the_coarse_search_share_the_memory_of_their_node(void **state)
{
    (void)state;
    node_bytes = 55000000;
    static Calibration c = {.runout = 1};
    TalusError error;
    assert_ok(case_source_parse("case.yaml", COLLAPSE, &c.source, &error), &error);
    assert_ok(case_source_set(c.source, "domain.cells", "100000", &error), &error);
    assert_ok(case_source_set(c.source, "time.end", "1e-6", &error), &error);
    assert_ok(calibration_add(&c, "parameters.delta=15:35", &error), &error);
    assert_int_equal(calibration_run(MPI_COMM_WORLD, &c, &error), TALUS_FAILED);
    assert_non_null(strstr(error.message, "too much for 7 processes on a node; use fewer ranks"));
    case_source_free(c.source);
    node_bytes = 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(runs_of_the_coarse_search_share_the_memory_of_their_node),
    };
    return run_in_folder_with_petsc(tests);
}
