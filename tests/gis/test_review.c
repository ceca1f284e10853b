/* Warnings of paths and terrains that cannot be what was meant, and silence for those that can. */
#include "gis/cuts.h"

typedef double Surface(double x, double y);

/* From 1500 m at 35° down to a floor at 1080 m, which begins at x = 1200. */
static double valley(double x, double y)
{
    (void)y;
    const double fall = fmax(1 - x / 1200, 0);
    return 1080 + 420 * fall * fall;
}

/* Cells of 20 m, centred on x = 0 ... 2000 and y = -400 ... 400. */
static void write_grid(const char *name, const char *header, Surface *surface)
{
    FILE *file = fopen(name, "w");
    assert_non_null(file);
    (void)fprintf(file, "ncols 101\nnrows 41\nxllcenter 0\nyllcenter -400\ncellsize 20\n%s",
                  header);
    for (int y = 400; y >= -400; y -= 20)
        for (int x = 0; x <= 2000; x += 20)
            (void)fprintf(file, "%.9g%c", surface(x, y), x < 2000 ? ' ' : '\n');
    assert_false(fclose(file));
}

static int valley_files(void **state)
{
    (void)state;
    write_grid("dem.asc", "", valley);
    write_file("path", "0,0\n2000,0\n");
    write_file("release", "98,-100\n398,-100\n398,100\n98,100\n");
    return 0;
}

#define RELEASE .release = "release", .thickness = 1.5, .spacing = 5

static void assert_silent(void)
{
    assert_string_equal(last.warnings.text, "");
}

static void sound_paths_pass_in_silence(void **state)
{
    (void)state;
    const char *paths[] = {
        "0,0\n2000,0\n",
        "110,0\n2000,0\n",                    /* just inside the release's top */
        "0,95\n2000,95\n",                    /* along its side */
        "0,-120\n500,120\n2000,0\n",          /* aslant */
        "0,0\n1400,0\n1400,400\n",            /* round a right angle */
        "0,0\n700,0\n699,0\n701,0\n2000,0\n", /* with a slip of the hand */
    };
    for (size_t i = 0; i < COUNT(paths); i++) {
        write_file("path", paths[i]);
        CUT(RELEASE);
        assert_silent();
    }
}

static void unlikely_paths_are_named(void **state)
{
    (void)state;
    const char *cases[][2] = {
        {"325,0\n2000,0\n", "goes on for 225 m behind it, so 75% of the mass is left out"},
        {"2000,0\n0,0\n", "runs uphill: it ends 420 m above"},
        {"0,20\n800,380\n2000,380\n", "only grazes the release"},
        {"0,0\n150,0\n300,300\n2000,300\n", "only grazes the release"},
        {"0,0\n600,0\n", "ends on steep ground, at 20° over its last 60 m"},
        {"0,0\n900,0\n700,0\n2000,0\n", "doubles back near x = 8"},
        {"0,0\n1800,0\n1900,100\n1800,200\n1300,200\n", "doubles back"},
        {"200,-400\n260,400\n2000,400\n", "86° off the fall line"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        write_file("path", cases[i][0]);
        CUT(RELEASE);
        assert_warned(cases[i][1]);
    }
    write_file("path", "1300,0\n2000,0\n");
    CUT(PLAIN);
    assert_warned("level at z = 1080 m");
}

static double two_sides(double x, double y)
{
    return valley(x, y) + fmax(x - 1400, 0);
}

static void a_path_from_the_opposite_slope_climbs_the_release(void **state)
{
    (void)state;
    write_grid("dem.asc", "", two_sides);
    write_file("path", "2000,0\n0,0\n");
    CUT(RELEASE);
    assert_warned("it climbs there");
}

static void unlikely_releases_are_named(void **state)
{
    const char *cases[][2] = {
        {"98,-99\n2100,-99\n2100,99\n98,99\n", "ends inside the release"},
        {"-1,-99\n2100,-99\n2100,99\n-1,99\n", "covers the whole path"},
        {"98,-99\n108,-99\n108,99\n98,99\n", "covers only 2 of"},
        {"98,-99\n398,99\n398,-50\n98,99\n", "crosses itself"},
        {FEATURES(FEATURE("", POLYGON(STRIP(98, 198))) "," FEATURE("", POLYGON(STRIP(598, 698)))),
         "separate releases between x = 100 m and 695 m"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        valley_files(state);
        write_file("release", cases[i][0]);
        CUT(RELEASE);
        assert_warned(cases[i][1]);
    }
}

static double code;

static double filled(double x, double y)
{
    return x < 1500 ? valley(x, y) : code;
}

static double filled_beside(double x, double y)
{
    return y < 20 ? valley(x, y) : code;
}

static double pitted(double x, double y)
{
    return x == 700 && y == 0 ? code : valley(x, y);
}

static void every_fill_is_refused_or_doubted(void **state)
{
    (void)state;
    const double certain[] = {-9999,         -9999.9, -32768,        -9999999,
                              -3.4028235e38, 3.4e38,  1.17549435e-38};
    for (size_t i = 0; i < COUNT(certain); i++) {
        code = certain[i];
        write_grid("dem.asc", "", filled);
        REFUSED("meets no-data in dem.asc at x = 1500 m", PLAIN);
    }
    const char *doubtful[] = {"0", "-1", "-999", "255", "9999", "32767", "65535", "-7777"};
    Surface *const surfaces[] = {filled, filled_beside, pitted};
    write_file("path", "0,5\n2000,5\n");
    for (size_t i = 0; i < COUNT(doubtful); i++)
        for (size_t k = 0; k < COUNT(surfaces); k++) {
            code = strtod(doubtful[i], NULL);
            write_grid("dem.asc", "nodata_value -9999\n", surfaces[k]);
            const Words advice = words_format("give --no-data %s if so", doubtful[i]);
            CUT(.spacing = 250, .smooth = 1000); /* neither of which hides it */
            assert_non_null(strstr(last.warnings.text, advice.text));
            REFUSED("meets no-data", .no_data = doubtful[i]);
        }
    REFUSED("--no-data needs a number", .no_data = "zero");
}

static double fjord(double x, double y)
{
    (void)y;
    return fmax(1.2 * (1000 - x), 0);
}

static double sea_cliff(double x, double y)
{
    return x < 1500 ? valley(x, y) - 1040 : 0;
}

static void the_sea_stays_usable(void **state)
{
    (void)state;
    write_grid("dem.asc", "", fjord);
    CUT(RELEASE);
    assert_silent();
    write_grid("dem.asc", "nodata_value 0\n", fjord);
    REFUSED("--no-data none", PLAIN);
    assert_near(CUT(.no_data = "none")[100].z, 0, 0);
    write_grid("dem.asc", "", sea_cliff);
    CUT(PLAIN);
    assert_warned("cells of 0 make a cliff of 40 m");
    CUT(.no_data = "none");
    assert_silent();
}

static double slab(double x, double y)
{
    return x >= 100 && x <= 400 && fabs(y) <= 100 ? 30 : code;
}

static void a_raster_release_is_reviewed_too(void **state)
{
    (void)state;
    code = 0;
    write_grid("release", "", slab);
    CUT(.release = "release");
    assert_silent();
    code = 255;
    write_grid("release", "", slab);
    CUT(.release = "release");
    assert_non_null(strstr(last.warnings.text, "release: cells of 255"));
    const Station *s = CUT(.release = "release", .no_data = "255");
    assert_silent();
    assert_true(s[4].h == 0 && s[5].h == 30);
    write_file("path", "260,0\n2000,0\n");
    CUT(.release = "release", .no_data = "255");
    assert_warned("50% of the mass is left out");
}

static double centimetres(double x, double y)
{
    return 100 * valley(x, y);
}

static void heights_in_another_unit_are_doubted(void **state)
{
    (void)state;
    write_grid("dem.asc", "", centimetres);
    CUT(PLAIN);
    assert_non_null(strstr(last.warnings.text, "falls at 87° from end to end"));
    CUT(.height_unit = "cm");
    assert_silent();
}

#define REVIEW(name) cmocka_unit_test_setup(name, valley_files)

int main(void)
{
    const struct CMUnitTest tests[] = {
        REVIEW(sound_paths_pass_in_silence),
        REVIEW(unlikely_paths_are_named),
        REVIEW(a_path_from_the_opposite_slope_climbs_the_release),
        REVIEW(unlikely_releases_are_named),
        REVIEW(every_fill_is_refused_or_doubted),
        REVIEW(the_sea_stays_usable),
        REVIEW(a_raster_release_is_reviewed_too),
        REVIEW(heights_in_another_unit_are_doubted),
    };
    source_start();
    return run_in_folder(tests);
}
