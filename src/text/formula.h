/* Numbers and formulas as users write them, on muParser. Messages give a cause and a remedy. */
#ifndef TALUS_TEXT_FORMULA_H
#define TALUS_TEXT_FORMULA_H

#include <stdbool.h>

#include "talus.h"

#define FORMULA_FUNCTIONS                                                                      \
    "sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh exp ln log log2 log10 " \
    "sqrt abs sign rint min max sum avg"
#define FORMULA_CONJUNCTIONS "and And AND or Or OR" /* which are not operators here */

/* The names that a formula may use besides pi, deg and x. */
typedef struct {
    int count;
    char **names;
    double *values;
    bool with_y; /* y is a coordinate too, as on a map */
} Parameters;

/* Whether a parameter may have this name. */
TalusStatus formula_check_name(const char *name, TalusError *error);

/* The finite value of a number, or of a formula without x. Plain numbers cost no parser. */
TalusStatus formula_number(const char *text, const Parameters *parameters, double *value,
                           TalusError *error);

typedef struct Formula Formula;

/* A function of x. It keeps the values that the parameters have now. */
TalusStatus formula_compile(const char *text, const Parameters *parameters, Formula **compiled,
                            TalusError *error);
/* The same in place of *formula, which may be null. It stays if its text and the parameters that it
 * uses are as they were, as most are from one member of a sweep to the next. */
TalusStatus formula_renew(const char *text, const Parameters *parameters, Formula **formula,
                          TalusError *error);
/* Another reference, to be freed as the first is. */
Formula *formula_share(Formula *formula);
/* A place for an allocation that holds values of the formula, and is freed with it. */
void **formula_memo(Formula *formula);

/* As formula_number gives it. */
TalusStatus formula_value(const Formula *formula, double *value, TalusError *error);
bool formula_is_constant(const Formula *formula);
/* Not for two threads at once. */
double formula_at(Formula *formula, double x);
double formula_at_point(Formula *formula, double x, double y);
void formula_free(Formula *formula);

#endif
