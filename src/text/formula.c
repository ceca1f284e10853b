#include "text/formula.h"

#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/number.h"
#include "base/text.h"
#include "base/words.h"
#include "text/bounds.h"
#include "text/pitfalls.h"

enum { LONGEST_NAME = 60 };

struct Formula {
    muParserHandle_t parser; /* null for a constant */
    double x, y, constant;
    bool with_y;
    int references;
    char *text;
    void *memo;
    int parameter_count;
    double used[]; /* the value of each parameter, or NaN if the formula does not use it */
};

/* In the same letter case, since H and h may both be parameters. */
static bool is_among(const char *list, const char *name)
{
    return strcmp(words_at(list, words_find(list, name)).text, name) == 0;
}

TalusStatus formula_check_name(const char *name, TalusError *error)
{
    const size_t length = pitfalls_name_length(name);
    if (length == 0 || length > LONGEST_NAME || name[length])
        return error_input(error, "not a name; use up to %d letters, digits and _, a letter first",
                           LONGEST_NAME);
    if (is_among("x pi deg " FORMULA_FUNCTIONS, name) || is_among(FORMULA_CONJUNCTIONS, name))
        return error_input(error, "%s already has a meaning in formulas; choose another name",
                           name);
    return TALUS_OK;
}

static TalusStatus unknown_name(const char *name, const Parameters *parameters, TalusError *error)
{
    Words nearest = {""};
    for (int i = 0; i < parameters->count && !nearest.text[0]; i++)
        nearest = words_nearest(parameters->names[i], name);
    if (!nearest.text[0])
        nearest = words_nearest(strcmp(name, "X") ? "pi deg " FORMULA_FUNCTIONS : "", name);
    if (words_find("nan inf infinity", name) >= 0)
        return error_input(error, "%s is not finite; give a number", name);
    if (nearest.text[0] || strcmp(name, "X") == 0)
        return error_input(error, "unknown name %s; did you mean %s?", name,
                           nearest.text[0] ? nearest.text : "x");
    return error_input(error, "unknown name %s; define it under parameters, before it is used",
                       name);
}

/* Gives the parser the name at `text`, and notes whether it is a coordinate. */
static TalusStatus define_name(Formula *formula, const char *text, const Parameters *parameters,
                               bool *uses_x, TalusError *error)
{
    char name[LONGEST_NAME + 2];
    (void)snprintf(name, sizeof name, "%.*s", (int)pitfalls_name_length(text), text);
    const double pi = acos(-1);
    int i = 0;
    while (i < parameters->count && strcmp(parameters->names[i], name) != 0)
        i++;
    if (i < parameters->count) {
        mupDefineConst(formula->parser, name, parameters->values[i]);
        formula->used[i] = parameters->values[i];
    } else if (strcmp(name, "pi") == 0 || strcmp(name, "deg") == 0) {
        mupDefineConst(formula->parser, name, name[0] == 'd' ? pi / 180 : pi);
    } else if (strcmp(name, "x") == 0) {
        mupDefineVar(formula->parser, name, &formula->x);
        *uses_x = true;
    } else if (strcmp(name, "y") == 0 && parameters->with_y) {
        mupDefineVar(formula->parser, name, &formula->y);
        *uses_x = true;
    } else if (!is_among(FORMULA_FUNCTIONS, name)) {
        return unknown_name(name, parameters, error);
    }
    return TALUS_OK;
}

/* Refuses the signs that muParser would take in a sense that the user did not mean. */
static TalusStatus check_sign(const char *text, const char *sign, int depth, TalusError *error)
{
    if (*sign == ',' && depth == 0)
        return error_input(error,
                           "\"%.60s\" has a comma; write decimals with a point, as in 0.005, and "
                           "thousands without a mark",
                           text);
    if (*sign == '=' && sign[1] != '=' && (sign == text || !strchr("<>=!", sign[-1])))
        return error_input(error, "a formula cannot assign with =; compare with ==, <= or >=");
    if (*sign == '*' && sign[1] == '*')
        return error_input(error, "** is not an operator; write ^ for a power");
    if (strchr("+-*/^()<>=!&|?:, \t\n", *sign))
        return TALUS_OK;
    const char *end = sign;
    const int32_t code = text_next(&end);
    return error_input(error, "a formula cannot contain %.*s; %s", (int)(end - sign), sign,
                       code == 0xB0 ? "write a slope as 16, and an angle in a formula as 16*deg"
                                    : "use numbers, names, + - * / ^ ( ) and plain quotes");
}

static TalusStatus scan(Formula *formula, const char *text, const Parameters *parameters,
                        bool *uses_x, TalusError *error)
{
    int depth = 0;
    for (const char *p = text; *p;) {
        if (pitfalls_number_length(p)) {
            p += pitfalls_number_length(p);
            if (pitfalls_name_length(p + strspn(p, " ")))
                return error_input(error,
                                   "\"%.60s\" has a name straight after a number; give numbers in "
                                   "SI units without the unit, and multiply with *",
                                   text);
        } else if (pitfalls_name_length(p)) {
            TRY(define_name(formula, p, parameters, uses_x, error));
            p += pitfalls_name_length(p);
        } else {
            depth += (*p == '(') - (*p == ')');
            TRY(check_sign(text, p++, depth, error));
        }
    }
    return depth == 0 ? TALUS_OK
                      : error_input(error, "the brackets of \"%.60s\" do not match; add a %c", text,
                                    depth > 0 ? ')' : '(');
}

/* muParser's own message and token are copied into a fixed buffer that a long formula overflows. */
static TalusStatus explain(muParserHandle_t parser, const char *text, TalusError *error)
{
    enum { ENDS_EARLY = 2, TOO_MANY = 14, TOO_FEW = 15, EMPTY = 25, NO_ELSE = 33 };
    const int code = mupGetErrorCode(parser), at = mupGetErrorPos(parser);
    if (code == TOO_MANY || code == TOO_FEW)
        return error_input(error, "a function in \"%.60s\" has too %s", text,
                           code == TOO_FEW ? "few arguments; add what is missing"
                                           : "many arguments; write decimals with a point");
    if (code == NO_ELSE)
        return error_input(error, "the ? in \"%.60s\" has no :; write test ? value : other", text);
    if (code == ENDS_EARLY || code == EMPTY || at < 0 || (size_t)at >= strlen(text))
        return error_input(error, "the formula \"%.60s\" is incomplete; finish it", text);
    return error_input(error,
                       "the formula \"%.60s\" cannot be read near character %d; look there for a "
                       "missing or extra operator",
                       text, at + 1);
}

static double both(double a, double b)
{
    return a != 0 && b != 0;
}

static double either(double a, double b)
{
    return a != 0 || b != 0;
}

/* muParser casts constant operands of && and || to int, which makes 0.5 false. It lets neither be
 * redefined, so they become operators of the same length and precedence. */
static void set_expression(muParserHandle_t parser, const char *text)
{
    enum { PRECEDENCE_OR = 1, PRECEDENCE_AND = 2 };
    char own[LIMIT_FORMULA_LENGTH + 1];
    (void)snprintf(own, sizeof own, "%s", text);
    for (char *p = own; (p = strpbrk(p, "&|")); p++)
        if (p[1] == p[0])
            p[0] = p[1] = *p == '&' ? '$' : '~';
    if (strcmp(own, text) != 0) {
        mupDefineOprt(parser, "$$", both, PRECEDENCE_AND, muOPRT_ASCT_LEFT, true);
        mupDefineOprt(parser, "~~", either, PRECEDENCE_OR, muOPRT_ASCT_LEFT, true);
    }
    mupSetExpr(parser, own);
}

static TalusStatus compile(Formula *formula, const char *text, const Parameters *parameters,
                           TalusError *error)
{
    if (number_parse(text, 0, &formula->constant))
        return TALUS_OK;
    if (strlen(text) > LIMIT_FORMULA_LENGTH)
        return error_input(error, "the formula is past the limit of %d characters; use a table",
                           LIMIT_FORMULA_LENGTH);
    formula->parser = mupCreate(muBASETYPE_FLOAT);
    if (!formula->parser)
        return error_memory(error);
    bool uses_x = false;
    TRY(pitfalls_check_logic(text, error));
    TRY(scan(formula, text, parameters, &uses_x, error));
    set_expression(formula->parser, text);
    formula->constant = mupEval(formula->parser);
    if (mupError(formula->parser))
        return explain(formula->parser, text, error);
    TRY(pitfalls_check_angles(formula->parser, text, error));
    if (uses_x) {
        set_expression(formula->parser, text);
    } else {
        mupRelease(formula->parser);
        formula->parser = NULL;
    }
    return TALUS_OK;
}

TalusStatus formula_compile(const char *text, const Parameters *parameters, Formula **compiled,
                            TalusError *error)
{
    Formula *formula = calloc(1, sizeof *formula + parameters->count * sizeof(double));
    if (!formula)
        return error_memory(error);
    formula->references = 1;
    formula->with_y = parameters->with_y;
    formula->text = strdup(text);
    while (formula->parameter_count < parameters->count)
        formula->used[formula->parameter_count++] = NAN;
    const TalusStatus status =
        formula->text ? compile(formula, text, parameters, error) : error_memory(error);
    if (status == TALUS_OK)
        *compiled = formula;
    else
        formula_free(formula);
    return status;
}

TalusStatus formula_renew(const char *text, const Parameters *parameters, Formula **formula,
                          TalusError *error)
{
    const Formula *last = *formula;
    bool same = last && last->with_y == parameters->with_y &&
                last->parameter_count == parameters->count && strcmp(last->text, text) == 0;
    for (int i = 0; same && i < parameters->count; i++)
        same = isnan(last->used[i]) || (last->used[i] == parameters->values[i] &&
                                        !signbit(last->used[i]) == !signbit(parameters->values[i]));
    if (same)
        return TALUS_OK;
    formula_free(*formula);
    *formula = NULL;
    return formula_compile(text, parameters, formula, error);
}

TalusStatus formula_value(const Formula *formula, double *value, TalusError *error)
{
    *value = formula->constant;
    if (!formula_is_constant(formula))
        return error_input(error, "only a field may depend on x%s; give one number",
                           formula->with_y ? " or y" : "");
    if (!isfinite(*value))
        return error_input(error, "%.60s is not finite; give a number", formula->text);
    return TALUS_OK;
}

TalusStatus formula_number(const char *text, const Parameters *parameters, double *value,
                           TalusError *error)
{
    Formula *formula = NULL;
    TRY(formula_compile(text, parameters, &formula, error));
    const TalusStatus status = formula_value(formula, value, error);
    formula_free(formula);
    return status;
}

Formula *formula_share(Formula *formula)
{
    formula->references++;
    return formula;
}

void **formula_memo(Formula *formula)
{
    return &formula->memo;
}

bool formula_is_constant(const Formula *formula)
{
    return !formula->parser;
}

double formula_at(Formula *formula, double x)
{
    formula->x = x;
    return formula->parser ? mupEval(formula->parser) : formula->constant;
}

double formula_at_point(Formula *formula, double x, double y)
{
    formula->y = y;
    return formula_at(formula, x);
}

void formula_free(Formula *formula)
{
    if (!formula || --formula->references > 0)
        return;
    if (formula->parser)
        mupRelease(formula->parser);
    free(formula->text);
    free(formula->memo);
    free(formula);
}
