/* Any bytes as a table: they are refused, or give a finite profile whose x never falls. */
#include "fuzz.h"

#include <math.h>

#include "case/1d/profile.h"

static void check_profile(const Table *table, ProfileRules rules)
{
    Profile *profile = NULL;
    TalusError error = {""};
    if (!accepted(profile_from_table(table, rules, &profile, &error), &error))
        return;
    const Curve curve = profile_curve(profile);
    for (int64_t i = 1; i < curve.count; i++)
        require(curve.x[i] >= curve.x[i - 1]);
    require(isfinite(curve_mean(curve, curve.x[0], curve.x[curve.count - 1], 0, 0)));
    profile_release(profile);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = as_text(data, size);
    Table *table = NULL;
    TalusError error = {""};
    if (text && accepted(table_parse("fuzz.csv", text, &table, &error), &error)) {
        require(table_rows(table) > 0 && table_columns(table) > 0);
        check_profile(table, (ProfileRules){{"z", DIMENSION_LENGTH, 1}, .ground = true});
        check_profile(table, (ProfileRules){{"u", DIMENSION_SPEED, 3}, .steps = true});
        check_profile(table, (ProfileRules){
                                 {"h", DIMENSION_LENGTH, 2}, .nonnegative = true, .chosen_x = "2"});
    }
    table_free(table);
    free(text);
    return 0;
}
