/* What a sweep and collect make of a folder that holds earlier work, whole or not. */
#include "sweeps.h"

#define JOURNAL "./shard-0-of-1.journal"

static const SweepOptions RESUME = {.earlier = EARLIER_RESUME};
static const SweepOptions FORCE = {.earlier = EARLIER_REPLACE};

static int64_t begin(const char *sweep)
{
    write_file("case.yaml", SMALL_CASE);
    write_file("sweep.yaml", sweep);
    return run_sweep(MPI_COMM_SELF, FORCE);
}

static void assert_sweep_refused(SweepOptions options, const char *expected)
{
    TalusError error;
    assert_refused(try_sweep(MPI_COMM_SELF, options, NULL, NULL, &(int64_t){0}, &error), &error,
                   expected);
}

static void assert_collect_refused(const char *expected)
{
    TalusError error;
    assert_refused(collect(MPI_COMM_SELF, ".", false, &(Collected){0}, &error), &error, expected);
}

/* Reads the journal, and notes where each record ends. */
static int count_records(int64_t *ends)
{
    Journal journal;
    TalusError error;
    assert_ok(journal_open(&journal, JOURNAL, false, &error), &error);
    int count = 0;
    for (Record record; journal_read(&journal, &record, &error) == TALUS_OK && record.bytes;)
        ends[count++] = journal.end;
    journal_close(&journal);
    return count;
}

static void a_journal_cut_or_damaged_at_any_byte_keeps_what_is_before_it(void **state)
{
    (void)state;
    enum { MEMBERS = 5 };
    begin(SMALL_SWEEP(5) "  domain.x_max: [0.2]\nset: {domain.right: wall}\n");
    char *csv = collect_csv();
    size_t size = 0;
    char *bytes = read_bytes(JOURNAL, &size);
    int64_t ends[MEMBERS + 2] = {0}, seen[MEMBERS + 2];
    assert_int_equal(count_records(ends), 1 + MEMBERS);
    for (int64_t at = 0, whole = 0; at < (int64_t)size; at++) {
        whole += at == ends[whole];
        if (at > 64 && at < ends[0] - 64 && at % 97) /* the inside of the manifest is all alike */
            continue;
        bytes[at] ^= 0x10;
        write_bytes(JOURNAL, bytes, size);
        assert_int_equal(count_records(seen), whole);
        bytes[at] ^= 0x10;
        assert_int_equal(truncate(JOURNAL, at), 0);
        assert_int_equal(count_records(seen), whole);
        const int64_t into = at - (whole ? ends[whole - 1] : 0);
        if (into != 0 && into != 5 && at != 25 && at != ends[whole] - 1)
            continue;
        assert_int_equal(run_sweep(MPI_COMM_SELF, RESUME), MEMBERS - (whole ? whole - 1 : 0));
        assert_collects_to(csv);
    }
    free(bytes);
    free(csv);
}

static void earlier_work_is_not_lost(void **state)
{
    (void)state;
    begin(SMALL_SWEEP(4));
    assert_sweep_refused((SweepOptions){0}, "journal exists; add --resume");
    assert_sweep_refused((SweepOptions){.shard = {1, 2}}, "cut into 1 shard; go on with");

    Sweep first;
    TalusError error;
    const SweepOptions options = {"sweep.yaml", ".", {0, 1}, 1, .earlier = EARLIER_RESUME};
    assert_ok(sweep_open(MPI_COMM_SELF, options, &first, &error), &error);
    assert_sweep_refused(RESUME, "another sweep is writing");
    assert_sweep_refused(FORCE, "another sweep is writing");
    assert_sweep_refused((SweepOptions){.shard = {0, 2}, .earlier = EARLIER_REPLACE},
                         "another sweep is writing");
    sweep_close(&first);

    write_file("members.csv", "mine");
    assert_collect_refused("members.csv exists, and may be of another sweep; ... --force");
    free(collect_csv());
    write_file("members.csv", "edited");
    assert_ok(collect(MPI_COMM_SELF, ".", false, &(Collected){0}, &error), &error);
    assert_int_equal(run_sweep(MPI_COMM_SELF, RESUME), 0);
    char *kept = read_bytes("members.csv", &(size_t){0});
    assert_string_equal(kept, "edited");
    free(kept);

    write_file(JOURNAL, "talus sweep journal 3\n");
    assert_sweep_refused(RESUME, "a format newer than this Talus reads");
    write_file(JOURNAL, "notes");
    assert_collect_refused("is not the journal of a sweep");
}

#define BEDS SMALL_SWEEP(4) "  terrain.bed: [{file: a.csv}, {file: b.csv}]\n"

static void a_changed_sweep_is_refused_with_what_differs(void **state)
{
    (void)state;
    write_file("a.csv", "x,z\n-1,0\n2,0\n");
    write_file("b.csv", "x,z\n-1,0\n2,-1\n");
    begin(BEDS);
    write_file("sweep.yaml", "# a comment\n" BEDS);
    write_file("a.csv", "Distance (cm);Elevation\n-100;0\n200;0\n");
    assert_int_equal(run_sweep(MPI_COMM_SELF, RESUME), 0);

    write_file("sweep.yaml", BEDS "seed: 2\n");
    assert_sweep_refused(RESUME, "is of another sweep: seed was 1 and is now 2");
    write_file("sweep.yaml", BEDS "set: {material.mu_s: tan(30*deg)}\n");
    assert_sweep_refused(RESUME, "material.mu_s was tan(delta*deg) and is now tan(30*deg)");
    write_file("sweep.yaml", BEDS);
    write_file("a.csv", "x,z\n-1,0\n2,0.1\n");
    assert_sweep_refused(RESUME, "terrain.bed was 2 values with checksum");
}

static void collect_names_what_is_missing_or_foreign(void **state)
{
    (void)state;
    begin(SMALL_SWEEP(10));
    char *csv = collect_csv();
    run_sweep(MPI_COMM_SELF, (SweepOptions){.shard = {0, 4}, .earlier = EARLIER_REPLACE});
    run_sweep(MPI_COMM_SELF, (SweepOptions){.shard = {3, 4}});
    size_t size = 0;
    free(read_bytes("shard-3-of-4.journal", &size));
    assert_int_equal(truncate("shard-3-of-4.journal", (off_t)size - 1), 0);
    assert_collect_refused("lacks 6 of 10 members (1-2, 5-7, 9); missing shards 1-2 of 4; "
                           "unfinished shard 3 of 4; run each with");

    write_file("sweep.yaml", SMALL_SWEEP(11));
    assert_sweep_refused((SweepOptions){.shard = {1, 4}}, "members was 10 and is now 11");
    run_sweep(MPI_COMM_SELF, (SweepOptions){.shard = {1, 4}, .earlier = EARLIER_REPLACE});
    assert_collect_refused("shard-1-of-4.journal is of another sweep ... members was 10");

    write_file("sweep.yaml", SMALL_SWEEP(10));
    run_sweep(MPI_COMM_SELF, (SweepOptions){.shard = {1, 4}, .earlier = EARLIER_REPLACE});
    for (int k = 0; k < 4; k++)
        run_sweep(
            MPI_COMM_SELF,
            (SweepOptions){.path = "./sweep.yaml", .shard = {k, 4}, .earlier = EARLIER_RESUME});
    assert_non_null(strstr(csv, ",failed,,,,,,\"case.yaml:3: material.mu_s: "));
    assert_collects_to(csv);
    free(csv);
}

static void text_stays_text_in_a_spreadsheet(void **state)
{
    (void)state;
    begin("case: case.yaml\nmethod: grid\n"
          "vary: {name: ['=1+1', '@a', '+a', -b, 1/2, 'a, \"b\"', -1.5]}\n");
    static const char *const cells[] = {"\n0,\"'=1+1\",", "\n1,\"'@a\",",  "\n2,\"'+a\",",
                                        "\n3,\"'-b\",",   "\n4,\"'1/2\",", "\n5,\"a, \"\"b\"\"\",",
                                        "\n6,-1.5,"};
    char *csv = collect_csv();
    for (size_t i = 0; i < COUNT(cells); i++)
        assert_non_null(strstr(csv, cells[i]));
    free(csv);
}

static void a_sweep_with_no_valid_member_is_bad_input(void **state)
{
    (void)state;
    assert_int_equal(begin("case: case.yaml\nmethod: grid\nvary: {time.cfl: [0.5, 7, 8]}\n"), 3);
    write_file("sweep.yaml", "case: case.yaml\nmethod: grid\nvary: {time.cfl: [7, 8]}\n");
    assert_sweep_refused(FORCE, "sweep.yaml:3: time.cfl: 8 is out of range");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_journal_cut_or_damaged_at_any_byte_keeps_what_is_before_it),
        cmocka_unit_test(earlier_work_is_not_lost),
        cmocka_unit_test(a_changed_sweep_is_refused_with_what_differs),
        cmocka_unit_test(collect_names_what_is_missing_or_foreign),
        cmocka_unit_test(text_stays_text_in_a_spreadsheet),
        cmocka_unit_test(a_sweep_with_no_valid_member_is_bad_input),
    };
    return run_in_folder_with_petsc(tests);
}
