#include "base/number.h"

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { MOST_DIGITS = 100, WORD_DIGITS = 19, EXACT_DIGITS = 15, EXACT_POWER = 22 };

static const double TENS[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                             1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                             1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* The nearest double to the whole number in `digits` times ten to the power `exponent`. */
static double from_digits(char *digits, int count, int exponent)
{
    if (count > EXACT_DIGITS || abs(exponent) > EXACT_POWER) {
        /* Written without a decimal point, which strtod would take from the locale. */
        (void)snprintf(digits + count, 16, "e%d", exponent);
        return strtod(digits, NULL);
    }
    double whole = 0; /* exact, like the power, so that the result is rounded once */
    for (int i = 0; i < count; i++)
        whole = 10 * whole + (digits[i] - '0');
    return exponent < 0 ? whole / TENS[-exponent] : whole * TENS[exponent];
}

static int read_sign(const char **text)
{
    const char c = **text;
    *text += c == '-' || c == '+';
    return c == '-' ? -1 : 1;
}

/* The nearest double to a quotient of words. A remainder sets a bit that is too low to be kept,
 * which makes the one rounding go the right way. */
static double quotient(uint64_t whole, uint64_t divisor)
{
    const int up = __builtin_clzll(whole | 1), down = __builtin_clzll(divisor);
    const unsigned __int128 dividend = (unsigned __int128)(whole << up) << 62;
    const uint64_t bits = (uint64_t)(dividend / (divisor << down));
    const bool inexact = (unsigned __int128)bits * (divisor << down) != dividend;
    return ldexp((double)(bits | inexact), down - up - 62);
}

const char *number_scan(const char *text, double *value)
{
    const int sign = read_sign(&text);
    const char *const first = text, *point = NULL;
    uint64_t whole = 0;
    for (; is_digit(*text); text++)
        whole = 10 * whole + (unsigned)(*text - '0');
    if (*text == '.')
        for (point = ++text; is_digit(*text); text++)
            whole = 10 * whole + (unsigned)(*text - '0');
    const ptrdiff_t count = text - first - (point != NULL);
    if (count == 0 || count > WORD_DIGITS)
        return NULL;
    const double divisor = TENS[point ? text - point : 0];
    *value = sign * (count > EXACT_DIGITS ? quotient(whole, (uint64_t)divisor)
                                          : (double)(int64_t)whole / divisor);
    return text;
}

bool number_parse(const char *text, int shift, double *value)
{
    char digits[MOST_DIGITS + 16];
    int count = 0;
    const int sign = read_sign(&text);
    for (bool fraction = false; count < MOST_DIGITS; text++) {
        if (is_digit(*text)) {
            digits[count++] = *text;
            shift -= fraction;
        } else if (*text == '.' && !fraction) {
            fraction = true;
        } else {
            break;
        }
    }
    if (to_lower(*text) == 'e' || to_lower(*text) == 'd') {
        text++;
        const int direction = read_sign(&text);
        if (!is_digit(*text))
            return false;
        int exponent = 0;
        for (; is_digit(*text); text++)
            exponent = exponent > 9999 ? exponent : 10 * exponent + (*text - '0');
        shift += direction * exponent;
    }
    if (count == 0 || *text)
        return false;
    *value = sign * from_digits(digits, count, shift);
    return true;
}

NumberText number_format(double value)
{
    NumberText number;
    double back = 0;
    for (int digits = EXACT_DIGITS; digits <= 17; digits++) {
        (void)snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        char *comma = strchr(number.text, ',');
        if (comma)
            *comma = '.';
        if (number_parse(number.text, 0, &back) && back == value)
            break;
    }
    char *exponent = strchr(number.text, 'e');
    if (exponent && !strchr(number.text, '.')) { /* YAML 1.1 takes 1e-05 for a string */
        memmove(exponent + 2, exponent, strlen(exponent) + 1);
        exponent[0] = '.';
        exponent[1] = '0';
    }
    return number;
}
