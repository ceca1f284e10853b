#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/error.h"

static void success_everywhere_is_success(void **state)
{
    (void)state;
    TalusError error;
    assert_int_equal(error_agree(MPI_COMM_WORLD, TALUS_OK, &error), TALUS_OK);
}

static void the_lowest_failing_rank_speaks_for_all(void **state)
{
    (void)state;
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    TalusError error;
    TalusStatus status = TALUS_OK;
    if (rank == 3)
        status = error_input(&error, "from rank %d", rank);
    if (rank == 5)
        status = error_failure(&error, "from rank %d", rank);
    assert_int_equal(error_agree(MPI_COMM_WORLD, status, &error), TALUS_BAD_INPUT);
    assert_string_equal(error.message, "from rank 3");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(success_everywhere_is_success),
        cmocka_unit_test(the_lowest_failing_rank_speaks_for_all),
    };
    MPI_Init(&argc, &argv);
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failures;
}
