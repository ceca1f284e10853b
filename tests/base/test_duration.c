#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/duration.h"

static void reads_units_and_slurm_forms(void **state)
{
    (void)state;
    const struct {
        const char *text;
        double seconds;
    } cases[] = {{"90s", 90},        {"0.25s", 0.25},    {"50m", 3000},     {"1.5h", 5400},
                 {"1d12h", 129600},  {"1h30m15s", 5415}, {"50", 3000},      {"50:30", 3030},
                 {"01:50:30", 6630}, {"2-3", 183600},    {"2-3:4", 183840}, {"2-03:04:05", 183845}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        double seconds = -1;
        if (!duration_parse(cases[k].text, &seconds) || seconds != cases[k].seconds)
            fail_msg("'%s' gave %g s", cases[k].text, seconds);
    }
}

static void refuses_all_else(void **state)
{
    (void)state;
    const char *texts[] = {"",        "s",    "1.5",   "-5m",   "5 m",  "5min",
                           "5ms",     "1m1h", "1s1s",  "1h30",  "1:",   ":1",
                           "1:2:3:4", "1-",   "1-2-3", "1:2-3", "1e3s", "1..2s"};
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++)
        if (duration_parse(texts[k], &(double){0}))
            fail_msg("'%s' was taken", texts[k]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(reads_units_and_slurm_forms),
                                       cmocka_unit_test(refuses_all_else)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
