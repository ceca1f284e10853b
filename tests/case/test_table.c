/* Tables as people save them, and the numbers in them. */
#include "cases.h"

#include "base/number.h"
#include "case/1d/profile.h"

static const ProfileRules BED = {{"z", DIMENSION_LENGTH, 1}, .ground = true};

static TalusStatus try_bed(const void *bytes, size_t size, Profile **profile, TalusError *error)
{
    write_bytes("t.csv", bytes, size);
    Table *table = NULL;
    const TalusStatus status = profile_load(MPI_COMM_SELF, "t.csv", BED, 0, &table, profile, error);
    table_free(table);
    return status;
}

static void assert_is_the_clean_bed(const char *bytes, size_t size)
{
    static const double clean[] = {0, 12.5, 1250, 2279.01, 1800.125, -3.5};
    Profile *profile = NULL;
    TalusError error = {"other values"};
    bool same = try_bed(bytes, size, &profile, &error) == TALUS_OK && profile->count == 3;
    for (int i = 0; same && i < 6; i++)
        same = profile->values[i] == clean[i];
    if (!same)
        stop("%s, from:\n%s", error.message, bytes);
    profile_release(profile);
}

#define ROWS "0,2279.01\n12.5,1800.125\n1250,-3.5\n"

static void every_form_gives_the_same_bits(void **state)
{
    (void)state;
    static const char *const forms[] = {
        "x,z\n" ROWS,
        ROWS,
        "\xEF\xBB\xBFx,z\r\n0,2279.01\r\n12.5,1800.125\r\n1250,-3.5\r\n\x1A",
        "x,z\r0,2279.01\r12.5,1800.125\r1250,−3.5",
        "Distanz (m),H\xF6he (m)\n" ROWS,
        "x;z\n0;2279,01\n12,5;1800,125\n1250;-3,5\n",
        "0;2279,01\n12,5;1800,125\n1250;-3,5\n",
        "sep=;\nx;z\n0;2.279,01\n12,5;1.800,125\n1.250;-3,5\n",
        "x;z\n0;2\u00A0279,01\n12,5;1 800,125\n1 250;-3,5\n",
        "x\tz\n0\t2279,01\n12,5\t1800,125\n1250\t-3,5\n",
        "x\tz\n0\t2,279.01\n12.5\t1,800.125\n1,250\t-3.5\n",
        "  Distance (m)  Elevation [m a.s.l.]\n  0  2279.01 \n 12.5  1800.125 # a bend\n1250   "
        "-3.5\n",
        "0,0 2279,01\n12,5 1800,125\n1250,0 -3,5\n",
        "x, z\n0,\t2279.01\n12.5,\t1800.125\n1250,\t-3.5\n",
        "\"x\",\"z\"\n\"0\",\"2279,01\"\n\"12,5\",\"1800,125\"\n\"1250\",\"-3,5\"\n",
        "Survey of 2024; north side, upper part\nPoints,3\n\n# checked\nX,Z\n" ROWS,
        "Profile 1\n" ROWS,
        "Upper path,\n,\nx,z\n0,2279.01\n,\n\n12.5,1800.125\n1250,-3.5\n,\n# end\n",
        "# x is measured along z\n" ROWS,
        "# z x\n2279.01 0\n1800.125 12.5\n-3.5 1250\n",
        ",note,Z,X,\n0,\"a, \"\"b\"\"\nc\",2279.01,0,\n1,,1800.125,12.5,\n2,d,-3.5,1250,\n",
        "x,y,distance,elevation\n7,9,0,2279.01\n6,8,12.5,1800.125\n5,7,1250,-3.5\n",
        "x,y\n" ROWS,
        "```csv\nx,z\n-,-\n" ROWS "```\n",
        "x,z\n1250,-3.5\n12.5,1800.125\n0,2279.01\n",
        "x,z\n0.0D+00,2.27901d3\n+.125E2,1800.125\n1250.,-35e-1\n",
        "x_km,Elevation in cm\n0,227901\n0.0125,180012.5\n1.25,-350\n",
        "x,z\nmm,(m)\n0,2279.01\n12500,1800.125\n1250000,-3.5\n",
        "# x [km], z [m]\n0,2279.01\n0.0125,1800.125\n1.25,-3.5\n",
    };
    for (size_t i = 0; i < COUNT(forms); i++)
        assert_is_the_clean_bed(forms[i], strlen(forms[i]));
}

static void wide_encodings_give_the_same_bits(void **state)
{
    (void)state;
    static const char text[] = "x,z\n" ROWS;
    for (int form = 0; form < 6; form++) {
        const bool big = form % 2, marked = form >= 2;
        const size_t width = form < 4 ? 2 : 4;
        char bytes[4 * sizeof text] = "";
        size_t size = 0;
        for (int i = marked ? -1 : 0; i < (int)sizeof text - 1; i++)
            for (size_t k = 0; k < width; k++)
                bytes[size++] = (char)((i < 0 ? 0xFEFF : text[i]) >> 8 * (big ? width - 1 - k : k));
        assert_is_the_clean_bed(bytes, size);
    }
}

static void feet_are_converted_and_real_values_near_codes_are_kept(void **state)
{
    (void)state;
    static const char text[] = "x (ft),z\n9998,-998\n9999,-999\n";
    Profile *profile = NULL;
    TalusError error;
    assert_ok(try_bed(text, strlen(text), &profile, &error), &error);
    assert_near(profile->values[1], 9999 * 0.3048, 0);
    assert_near(profile->values[3], -999, 0);
    profile_release(profile);
}

static void what_is_wrong_or_ambiguous_is_refused_at_its_row(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"", "t.csv: has no rows of data"},
        {"x,z\n", "t.csv: has no rows of data"},
        {"ncols 2\nnrows 2\n9 9\n8 8\n", "t.csv: a terrain grid ... talus profile"},
        {"x,z\n0,1\n", "t.csv:2: x: has one value only"},
        {"1\n2\n3\n", "has one column only"},
        {"x,z\n0,\n1,2\n2,3\n", "t.csv:2: z: the value is missing"},
        {"0,\n1,2\n2,3\n", "t.csv:1: column 2: the value is missing"},
        {"NA,1\n1,2\n2,3\n", "t.csv:1: column 1: \"NA\" is not"},
        {"x,z\nNA,NA\n1,2\n2,3\n", "t.csv:2: x: \"NA\" is not"},
        {"x,z\n,\n,1\n1,2\n2,3\n", "t.csv:3: x: the value is missing"},
        {"x,z\n0,1\n1\n2,3\n", "t.csv:3: z: the value is missing"},
        {"x,z\n0,1\n#N/A,2\n2,3\n", "t.csv:3: x: \"#N/A\" is not a finite number"},
        {"x,z\n0,1\n1,nan\n", "t.csv:3: z: \"nan\" is not a finite number"},
        {"x,z\n0,1\n1,1e999\n", "t.csv:3: ... not a finite number"},
        {"x,z\n0,1\n1,2\nx,z\n2,3\n3,4\n4,5\n", "t.csv:4: x: \"x\" is not"},
        {"x,z\n0,1\n1,-9999\n2,-9999\n3,1\n", "t.csv:3: z: -9999 is a no-data code"},
        {"x,z (cm)\n0,1\n1,-32768.0\n", "t.csv:3: ... no-data"},
        {"x,z\n0,-3.4028235e38\n1,1\n", "t.csv:2: ... no-data"},
        {"x,z\n0,1\n2,1\n1,1\n3,1\n", "t.csv:4: x: doubles back from 2 to 1"},
        {"x,z\n0,1\n1,1\n1,2\n", "t.csv:4: x: 1 is repeated"},
        {"x,z\n0,5,1,5\n1,5,2,5\n", "t.csv:2: the row has 4 values ... decimal commas"},
        {"x n z\n0 1 2\n1 3\n2 1 2\n", "t.csv:3: the row has 2 values"},
        {"x\tz\n0\t1,234\n5\t1,100\n", "t.csv:2: z: the mark in 1,234 could be"},
        {"x;z\n0;2.279\n0,5;2.100\n", "t.csv:2: z: the mark in 2.279 could be"},
        {"x,z (furlongs)\n0,1\n1,2\n", "t.csv:1: z (furlongs): unknown unit furlongs"},
        {"x,z\nm,cubits\n0,1\n1,2\n", "unknown unit cubits"},
        {"x (deg),z\n0,1\n1,2\n", "unknown unit deg"},
        {"x,a,b2\n0,1,1\n1,2,2\n", "t.csv:1: no column is named z, among x, a, b2"},
        {"x,bed,altitude\n0,1,1\n1,2,2\n", "both bed and altitude could be"},
        {"x,z\n0,1\n1,\"2\n3,4\n", "t.csv:3: a quote is never closed"},
    };
    Profile *profile = NULL;
    TalusError error;
    for (size_t i = 0; i < COUNT(rows); i++)
        assert_refused(try_bed(rows[i][0], strlen(rows[i][0]), &profile, &error), &error,
                       rows[i][1]);
    char wide[1001];
    memset(wide, ',', sizeof wide);
    wide[0] = '1';
    assert_refused(try_bed(wide, sizeof wide, &profile, &error), &error, "limit of 1000 columns");
    assert_refused(try_bed("PK\3\4\24\0\0\0", 8, &profile, &error), &error,
                   "t.csv: not a text file");
}

static void text_cells_and_headers_are_kept(void **state)
{
    (void)state;
    Table *table = NULL;
    TalusError error;
    assert_ok(table_parse("s.csv", "Runs\nmaterial.friction;material.mu_s\nnone;\ncoulomb;0,4\n",
                          &table, &error),
              &error);
    assert_int_equal(table_rows(table), 2);
    assert_int_equal(table_columns(table), 2);
    assert_string_equal(table_header(table, 1), "material.mu_s");
    assert_string_equal(table_cell(table, 0, 0), "none");
    assert_int_equal(table_place(table, 1).line, 4);
    double value = 0;
    assert_ok(table_number(table, 1, 1, 0, &value, &error), &error);
    assert_near(value, 0.4, 0);
    table_free(table);

    assert_ok(table_parse("s.csv", "model.pressure\nhydrostatic\nnonhydrostatic\n", &table, &error),
              &error);
    assert_int_equal(table_rows(table), 2);
    assert_string_equal(table_header(table, 0), "model.pressure");
    table_free(table);

    double times[2];
    assert_ok(table_parse("f.csv", "x_front,Time (min)\n1,0.5\n2,2\n", &table, &error), &error);
    assert_ok(column_read(table, (ColumnName){"t", DIMENSION_TIME, 0}, times, &error), &error);
    assert_near(times[0], 30, 0);
    assert_ok(column_read(table, (ColumnName){"front", DIMENSION_LENGTH, 1}, times, &error),
              &error);
    assert_near(times[1], 2, 0);
    table_free(table);
}

static void numbers_agree_with_the_c_library_and_read_back(void **state)
{
    (void)state;
    uint64_t bits = 1;
    for (int i = 0; i < 20000; i++) {
        bits = bits * 6364136223846793005U + 1442695040888963407U;
        const double value = ldexp((double)(int64_t)bits, i % 2 ? i % 90 - 110 : i % 2000 - 1100);
        char text[40];
        double read = 0;
        (void)snprintf(text, sizeof text, "%.*g", 1 + i % 19, value);
        assert_true(number_parse(text, 0, &read));
        assert_near(read, strtod(text, NULL), 0);
        const char *end = number_scan(text, &read);
        if (strlen(text) <= 19 && !strchr(text, 'e'))
            assert_true(end && !*end);
        if (end && !*end)
            assert_near(read, strtod(text, NULL), 0);
        assert_near(strtod(number_format(value).text, NULL), value, 0);
    }
    /* On either side of halfway between two doubles, and just there. */
    static const char *const close[] = {"9007199254740993",     "9007199254740993.001",
                                        "9007199254740995",     "9007199254740994.999",
                                        "0.000000000000000000", ".9999999999999999999",
                                        "9999999999999999999"};
    for (size_t i = 0; i < COUNT(close); i++) {
        double read = NAN;
        assert_non_null(number_scan(close[i], &read));
        assert_near(read, strtod(close[i], NULL), 0);
    }
    static const char *const others[] = {"",      "-",    ".",  "1e",  "e1",
                                         "1.2.3", "0x10", "1 ", "1-2", "inf"};
    for (size_t i = 0; i < COUNT(others); i++)
        assert_false(number_parse(others[i], 0, &(double){0}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_same_bits),
        cmocka_unit_test(wide_encodings_give_the_same_bits),
        cmocka_unit_test(feet_are_converted_and_real_values_near_codes_are_kept),
        cmocka_unit_test(what_is_wrong_or_ambiguous_is_refused_at_its_row),
        cmocka_unit_test(text_cells_and_headers_are_kept),
        cmocka_unit_test(numbers_agree_with_the_c_library_and_read_back),
    };
    return run_in_folder(tests);
}
