#include "case/field.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/words.h"
#include "text/bounds.h"

double field_point(double a, double b, int k)
{
    const double gauss = 0.28867513459481287; /* 1/√12 */
    const int quarter = k / 2;
    return a + (b - a) * ((quarter + (k % 2 ? 0.5 + gauss : 0.5 - gauss)) / 4);
}

double field_rule(const double values[FIELD_POINTS])
{
    const double *v = values;
    return (((v[0] + v[1]) + (v[2] + v[3])) + ((v[4] + v[5]) + (v[6] + v[7]))) / FIELD_POINTS;
}

double field_at(const CaseField *field, double x)
{
    if (field->formula)
        return formula_at(field->formula, x);
    const Curve curve = profile_curve(field->profile);
    if (x < curve.x[0] || x > curve.x[curve.count - 1])
        return x < curve.x[0] ? field->before : field->after;
    return curve_at(curve, x);
}

void field_at_points(const CaseField *field, double a, double b, double values[FIELD_POINTS])
{
    for (int k = 0; k < FIELD_POINTS; k++)
        values[k] = field_at(field, field_point(a, b, k));
}

double field_mean(const CaseField *field, double a, double b)
{
    if (field_is_constant(field) || a >= b)
        return field_at(field, a);
    if (field->profile)
        return curve_mean(profile_curve(field->profile), a, b, field->before, field->after);
    double values[FIELD_POINTS];
    field_at_points(field, a, b, values);
    return field_rule(values);
}

double field_ground_at(const CaseFields *f, double x)
{
    return f->earthworks.text ? field_at(&f->bed, x) + field_at(&f->earthworks, x)
                              : field_at(&f->bed, x);
}

bool field_is_constant(const CaseField *field)
{
    return field->formula && formula_is_constant(field->formula);
}

void field_clear(CaseField *field)
{
    free(field->text);
    formula_free(field->formula);
    profile_release(field->profile);
}

Words field_place(double x, double y)
{
    return isnan(y) ? words_format("x = %.6g", x) : words_format("x = %.10g, y = %.10g", x, y);
}

TalusStatus field_check_point(double value, bool thickness, double x, double y, TalusError *error)
{
    if (value >= (thickness ? -FIELD_ROUND_OFF : -LIMIT_MAGNITUDE) && value <= LIMIT_MAGNITUDE)
        return TALUS_OK;
    const Words place = field_place(x, y);
    if (!isfinite(value))
        return error_input(error,
                           "not finite near %s; look for a division by zero, or the root or "
                           "logarithm of a negative number",
                           place.text);
    if (thickness && value < -FIELD_ROUND_OFF)
        return error_input(
            error, "the thickness is negative, %.3g near %s; write max(0, ...) around the formula",
            value, place.text);
    return error_input(error, "%.3g near %s is past the limit of %g; check the formula", value,
                       place.text, LIMIT_MAGNITUDE);
}

TalusStatus field_check(double value, bool thickness, double x, TalusError *error)
{
    return field_check_point(value, thickness, x, NAN, error);
}
