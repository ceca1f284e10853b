/* Each rank is in a folder of its own, and only that of rank 0 has the files. */
#include "cases.h"

#include "text/table.h"

static void write_on_rank_0(const char *path, const char *text)
{
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank == 0)
        write_file(path, text);
}

static void one_rank_reads_for_all(void **state)
{
    (void)state;
    write_on_rank_0("p.csv", "x,z,h\n0,9,0\n2,7,0\n3,6,4\n");
    write_on_rank_0("p.yaml", "domain: {cells: 3}\nterrain: {bed: {file: p.csv}}\ntime: {end: 1}\n"
                              "initial: {h: {file: p.csv}}\nmodel: {coordinates: cartesian}\n");
    CaseSource *source = NULL;
    Case *shared = NULL, *own = NULL;
    TalusError error;
    assert_ok(case_source_load(MPI_COMM_WORLD, "p.yaml", &source, &error), &error);
    assert_ok(case_resolve(MPI_COMM_WORLD, source, &shared, &error), &error);
    assert_ok(case_resolve(MPI_COMM_SELF, source, &own, &error), &error);
    case_source_free(source);
    assert_near(shared->largest_h, 2, 0);
    char *texts[] = {case_to_yaml(shared), case_to_yaml(own)};
    assert_string_equal(texts[0], texts[1]);
    assert_near(sample(shared)->bed[2], 6.5, 0);
    case_free(own);
    free(texts[0]);
    free(texts[1]);

    Table *table = NULL;
    assert_ok(table_load(MPI_COMM_WORLD, "p.csv", &table, &error), &error);
    assert_string_equal(table_cell(table, 2, 2), "4");
    table_free(table);
}

static void all_ranks_get_the_first_error(void **state)
{
    (void)state;
    Case *c = NULL;
    CaseSource *source = NULL;
    TalusError error;
    assert_refused(try_case(MPI_COMM_WORLD, COLLAPSE, "initial.u=sqrt(2 - x)", &c, &error), &error,
                   "initial.u: not finite near x = 2.0025");
    write_on_rank_0("bad.csv", "x,h\n0,1\n1,-2\n");
    assert_refused(try_case(MPI_COMM_WORLD, COLLAPSE, "initial.h={file: bad.csv}", &c, &error),
                   &error, "initial.h: bad.csv:3: h: the thickness -2 is negative");
    assert_refused(case_source_load(MPI_COMM_WORLD, "absent.yaml", &source, &error), &error,
                   "absent.yaml: cannot be opened");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_rank_reads_for_all),
        cmocka_unit_test(all_ranks_get_the_first_error),
    };
    return run_in_folder(tests);
}
