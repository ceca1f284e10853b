/* A program that starts MPI itself, so that errors abort, and then sees calls fail inside Talus. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <string.h>

#include "talus.h"

static bool spoiled;
static int handled, duplicates;

/* Fails as MPI does, by way of the handler. A bad argument would crash an MPI that checks none. */
int MPI_Allreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm)
{
    if (!spoiled)
        return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
    MPI_Comm_call_errhandler(comm, MPI_ERR_OTHER);
    return MPI_ERR_OTHER;
}

int MPI_Comm_dup(MPI_Comm comm, MPI_Comm *newcomm)
{
    duplicates++;
    return PMPI_Comm_dup(comm, newcomm);
}

static void assert_aborts(MPI_Comm comm)
{
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
    MPI_Comm_get_errhandler(comm, &handler);
    assert_true(handler == MPI_ERRORS_ARE_FATAL);
    MPI_Errhandler_free(&handler);
}

#define assert_fails_if_spoiled(call)                           \
    do {                                                        \
        spoiled = true;                                         \
        assert_int_equal((call), TALUS_FAILED);                 \
        spoiled = false;                                        \
        assert_non_null(strstr(error.message, "MPI failed: ")); \
        assert_null(strchr(error.message, '\n'));               \
    } while (0)

static void fail_in_each_function(MPI_Comm comm)
{
    TalusError error;
    TalusCase *c = NULL;
    TalusRun *run = NULL;
    assert_fails_if_spoiled(talus_case_load(comm, "run/collapse.yaml", &c, &error));
    assert_int_equal(talus_case_load(comm, "run/collapse.yaml", &c, &error), TALUS_OK);
    assert_int_equal(talus_case_set(c, "domain.cells", "64", &error), TALUS_OK);
    assert_int_equal(talus_case_set(c, "time.end", "0.01", &error), TALUS_OK);
    assert_fails_if_spoiled(talus_run_create(comm, c, NULL, 0, &run, &error));
    assert_int_equal(talus_run_create(comm, c, NULL, 0, &run, &error), TALUS_OK);
    assert_fails_if_spoiled(talus_run_advance(run, INFINITY, &error));
    talus_run_free(run);
    talus_case_free(c);
}

static void failed_calls_return_and_the_callers_handler_stays(void **state)
{
    (void)state;
    MPI_Comm comms[] = {MPI_COMM_WORLD, MPI_COMM_SELF, MPI_COMM_NULL};
    MPI_Comm_dup(MPI_COMM_WORLD, &comms[2]);
    for (int k = 0; k < 3; k++) {
        fail_in_each_function(comms[k]);
        assert_aborts(comms[k]);
    }
    MPI_Comm_free(&comms[2]);
}

// NOLINTNEXTLINE(readability-non-const-parameter): MPI chooses the type
static void count_failure(MPI_Comm *comm, int *code, ...)
{
    (void)comm, (void)code;
    handled++;
}

static void a_handler_that_the_caller_wrote_is_called(void **state)
{
    (void)state;
    MPI_Comm comm = MPI_COMM_NULL;
    MPI_Comm_dup(MPI_COMM_SELF, &comm);
    fail_in_each_function(comm);
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
    MPI_Comm_create_errhandler(count_failure, &handler);
    MPI_Comm_set_errhandler(comm, handler);
    MPI_Errhandler_free(&handler);
    fail_in_each_function(comm);
    assert_true(handled >= 3);
    MPI_Comm_free(&comm);
}

static void a_communicator_is_duplicated_once(void **state)
{
    (void)state;
    MPI_Comm comm = MPI_COMM_NULL;
    MPI_Comm_dup(MPI_COMM_SELF, &comm);
    duplicates = 0;
    for (int k = 0; k < 3; k++) {
        TalusCase *c = NULL;
        assert_int_equal(talus_case_load(comm, "run/collapse.yaml", &c, &(TalusError){0}),
                         TALUS_OK);
        talus_case_free(c);
    }
    assert_int_equal(duplicates, 1);
    MPI_Comm_free(&comm);
}

static void the_null_communicator_is_refused(void **state)
{
    (void)state;
    TalusError error;
    TalusCase *c = NULL;
    assert_int_equal(talus_case_load(MPI_COMM_NULL, "run/collapse.yaml", &c, &error),
                     TALUS_BAD_INPUT);
    assert_non_null(strstr(error.message, "is MPI_COMM_NULL"));
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(failed_calls_return_and_the_callers_handler_stays),
        cmocka_unit_test(a_handler_that_the_caller_wrote_is_called),
        cmocka_unit_test(a_communicator_is_duplicated_once),
        cmocka_unit_test(the_null_communicator_is_refused),
    };
    TalusError error;
    MPI_Init(&argc, &argv);
    if (talus_initialize(NULL, NULL, &error) != TALUS_OK)
        return 1;
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    const TalusStatus ended = talus_finalize(&error);
    MPI_Finalize();
    return ended == TALUS_OK ? failures : 1;
}
