/* Each rank is in a folder of its own, and only that of rank 0 has the files. */
#include "maps.h"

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

static void each_rank_holds_its_band_of_a_map(void **state)
{
    (void)state;
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    /* One with bands of several pieces, and one that leaves ranks without a row. */
    static const int shapes[][2] = {{900, 150}, {8, 3}};
    for (size_t k = 0; k < COUNT(shapes); k++) {
        const int columns = shapes[k][0];
        if (rank == 0)
            write_prepared(columns, shapes[k][1], "polygons");
        Case *c = NULL;
        TalusError error;
        assert_ok(try_case(MPI_COMM_WORLD, PREPARED, "output.path=p.map", &c, &error), &error);
        const CaseMap *map = c->map;
        const int64_t held = map->held.first * columns, own = map->own.first * columns;
        for (int64_t i = held; i < map->held.end * columns; i++)
            assert_true(i % columns ? map->bed[i - held] == (double)i : isnan(map->bed[i - held]));
        for (int64_t i = own; i < map->own.end * columns; i++)
            assert_true(map->h[i - own] == (i % columns > 0 && i % columns < 4));
        assert_true(c->largest_h == 1 && map->path_y[1] == 203 && strstr(c->warnings, "25%"));
        case_free(c);
        assert_refused(try_case(MPI_COMM_WORLD, PREPARED, "output.gauges=[[101, 205]]", &c, &error),
                       &error, "has no data");
    }
}

static void a_formula_gives_the_same_bits_on_any_ranks(void **state)
{
    (void)state;
    static const char sets[] = "domain.dx=0.03; terrain.bed=sin(x*y); terrain.slope=9; "
                               "terrain.earthworks=abs(x + y - 1) < 0.005; material.mu_s=0.3 + "
                               "x*y/9; initial.delay=x^2 + y^2 < 0.3; "
                               "inflow={at: [[0, -1], [0.1, 1]], discharge: [[0, 1], [1, 1]]}";
    Case *whole = make_case(CYLINDER, sets), *part = NULL;
    TalusError error;
    assert_ok(try_case(MPI_COMM_WORLD, CYLINDER, sets, &part, &error), &error);
    const CaseMap *map = part->map;
    const size_t row = (size_t)map->columns * sizeof(double);
    assert_memory_equal(map->bed, whole->map->bed + map->held.first * map->columns,
                        (size_t)(map->held.end - map->held.first) * row);
    assert_memory_equal(map->h, whole->map->h + map->own.first * map->columns,
                        (size_t)(map->own.end - map->own.first) * row);
    for (Cover cover = 0; cover < COVERS; cover++)
        if (whole->covered[cover])
            assert_memory_equal(map->cover[cover],
                                whole->map->cover[cover] + map->held.first * map->columns,
                                (size_t)(map->held.end - map->held.first) * row);
    assert_non_null(strstr(part->warnings, "too narrow"));
    assert_string_equal(part->warnings, whole->warnings);
    case_free(whole);
    case_free(part);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_rank_reads_for_all),
        cmocka_unit_test(all_ranks_get_the_first_error),
        cmocka_unit_test(each_rank_holds_its_band_of_a_map),
        cmocka_unit_test(a_formula_gives_the_same_bits_on_any_ranks),
    };
    return run_in_folder(tests);
}
