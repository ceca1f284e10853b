#include "text/pitfalls.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/text.h"

static const char SPACES[] = " \t\n";

size_t pitfalls_name_length(const char *text)
{
    size_t length = 0;
    while (is_letter(text[length]) || text[length] == '_' || (length && is_digit(text[length])))
        length++;
    return length;
}

size_t pitfalls_number_length(const char *text)
{
    size_t length = strspn(text, "0123456789.");
    if (length && to_lower(text[length]) == 'e') {
        const size_t digits = length + 1 + (text[length + 1] == '-' || text[length + 1] == '+');
        if (is_digit(text[digits]))
            length = digits + strspn(text + digits, "0123456789");
    }
    return length;
}

static size_t comparison_length(const char *p)
{
    return *p && strchr("<>=!", *p) && p[1] == '=' ? 2 : *p == '<' || *p == '>';
}

/* Past the name, number or sign at p, and the spaces after it. */
static const char *next(const char *p)
{
    const size_t length =
        pitfalls_name_length(p) + pitfalls_number_length(p) + comparison_length(p);
    p += length ? length : *p != '\0';
    return p + strspn(p, SPACES);
}

/* The same, but past the whole of a bracket. */
static const char *next_outside(const char *p)
{
    int depth = 0;
    do {
        depth += (*p == '(') - (*p == ')');
        p = next(p);
    } while (*p && depth > 0);
    return p;
}

static bool is_word(const char *p, const char *word)
{
    return pitfalls_name_length(p) == strlen(word) && strncmp(p, word, strlen(word)) == 0;
}

static bool is_any(const char *p, const char *list)
{
    const size_t length = pitfalls_name_length(p);
    for (const char *word = list; length && *word; word = next(word))
        if (pitfalls_name_length(word) == length && strncmp(word, p, length) == 0)
            return true;
    return false;
}

static bool is_chained(const char *comparison)
{
    for (const char *p = next(comparison); *p && !strchr("&|?:,)", *p); p = next_outside(p))
        if (comparison_length(p))
            return true;
    return false;
}

TalusStatus pitfalls_check_logic(const char *text, TalusError *error)
{
    for (const char *p = text; *p; p = next(p))
        if (is_any(p, FORMULA_CONJUNCTIONS))
            return error_input(error, "%.*s is not an operator; write %s",
                               (int)pitfalls_name_length(p), p, to_lower(*p) == 'a' ? "&&" : "||");
    for (const char *p = text; *p; p = next(p))
        if (comparison_length(p) && is_chained(p))
            return error_input(error,
                               "\"%.60s\" chains comparisons; join them with &&, and write "
                               "0<x && x<0.2 for 0<x<0.2",
                               text);
    return TALUS_OK;
}

/* The most radians that the argument of a function is likely to be. A slope or an angle of friction
 * is acute, whereas a phase such as k*length may be any size. */
static double largest_angle(const char *function, const char *argument)
{
    const double pi = acos(-1);
    for (const char *p = argument; *p; p = next(p))
        if (is_any(p, "x pi deg"))
            return INFINITY;
    if (is_word(function, "tan"))
        return pi / 2;
    return *next(argument + strspn(argument, "( -")) == ')' ? 2 * pi : INFINITY;
}

static TalusStatus check_angle(muParserHandle_t parser, const char *function, const char *argument,
                               TalusError *error)
{
    const double largest = largest_angle(function, argument);
    if (isinf(largest))
        return TALUS_OK;
    mupSetExpr(parser, argument);
    const double angle = mupEval(parser);
    if (!(fabs(angle) > largest))
        return TALUS_OK;
    const bool sum = strpbrk(argument + 2, "+-?");
    const int inside = (int)(strrchr(argument, ')') - argument) - 1;
    return error_input(error,
                       "%.3s takes radians, but %g looks like an angle in degrees; write "
                       "%.3s(%s%.*s%s*deg)",
                       function, angle, function, sum ? "(" : "", inside, argument + 1,
                       sum ? ")" : "");
}

TalusStatus pitfalls_check_angles(muParserHandle_t parser, const char *text, TalusError *error)
{
    for (const char *p = text; *p; p = next(p)) {
        const char *bracket = next(p);
        if (!is_any(p, "sin cos tan") || *bracket != '(')
            continue;
        char *argument = strndup(bracket, (size_t)(next_outside(bracket) - bracket));
        const TalusStatus status =
            argument ? check_angle(parser, p, argument, error) : error_memory(error);
        free(argument);
        TRY(status);
    }
    return TALUS_OK;
}

bool pitfalls_in_radians(const char *text, const Parameters *parameters, const bool *in_radians)
{
    bool radians = false;
    for (const char *p = text; *p; p = is_any(p, "sin cos tan") ? next_outside(next(p)) : next(p)) {
        if (*p == '/' && is_any(p + 1 + strspn(p + 1, "( "), "deg pi"))
            return false;
        radians |= is_any(p, "deg pi asin acos atan atan2");
        for (int i = 0; i < parameters->count; i++)
            radians |= in_radians[i] && is_word(p, parameters->names[i]);
    }
    return radians;
}

static bool has_word(const char *start, const char *end, const char *word)
{
    for (const char *p = start; p < end; p = next(p))
        if (is_word(p, word))
            return true;
    return false;
}

/* Whether the text goes on with *deg or *pi/180. */
static bool is_times_degree(const char *p)
{
    const char *factor = next(p);
    return *p == '*' && (is_word(factor, "deg") || (is_word(factor, "pi") && *next(factor) == '/' &&
                                                    strncmp(next(next(factor)), "180", 3) == 0));
}

bool pitfalls_is_conversion(const char *text)
{
    const char *rest = next_outside(text + strspn(text, SPACES));
    return is_times_degree(rest) && !strpbrk(rest + 1, "+-*?");
}

bool pitfalls_converts(const char *text, const char *name)
{
    const char *before = " ", *earlier = " ";
    for (const char *p = text; *p; earlier = before, before = p, p = next(p)) {
        const char *end = next_outside(p);
        const bool converted = is_times_degree(end) || (*before == '*' && is_word(earlier, "deg"));
        /* Neither a function's argument nor a divisor. */
        const bool factor = !pitfalls_name_length(before) && *before != '/';
        if (converted && factor && has_word(p, end, name) &&
            strcspn(p + 1, "(/*") + 1 >= (size_t)(end - p))
            return true;
    }
    return false;
}

bool pitfalls_adds(const char *text, const char *name)
{
    return !strpbrk(text, "*/^(?") && has_word(text, text + strlen(text), name);
}
