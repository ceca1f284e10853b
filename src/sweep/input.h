/* An input of a sweep: a key of the case, and the values that it takes. */
#ifndef TALUS_SWEEP_INPUT_H
#define TALUS_SWEEP_INPUT_H

#include <jansson.h>

#include "base/number.h"
#include "case/source.h"
#include "text/table.h"

#define DISTRIBUTION_NAMES "uniform normal lognormal"
typedef enum { INPUT_UNIFORM, INPUT_NORMAL, INPUT_LOGNORMAL, INPUT_LIST, INPUT_COLUMN } InputKind;

typedef struct {
    Words name;
    const Key *key; /* null for a parameter, or an option of a key's file */
    Place place;
    InputKind kind;
    double a, b;    /* of a distribution */
    int64_t levels; /* how many values it has, or 0 if they are not counted */
    char **items;   /* of a list, as YAML */
    const Table *table;
    int column;
    bool each;       /* its list is still to be made, of all the features in its key's file */
    double *numbers; /* of a column, in SI units; NaN where a cell is text */
} Input;

/* What the case gives a key before it is claimed, or NaN if that is no plain number. */
double input_usual_value(const CaseSource *source, const char *name);

/* From an entry under `vary`, whose doubts go to the source. Clear the input even if this fails. */
TalusStatus input_from_entry(CaseSource *source, const Node *name, const Node *value, double usual,
                             Input *input, TalusError *error);
/* The two numbers of a distribution, for an input that has its name, key and kind. */
TalusStatus input_read_arguments(const CaseSource *source, const char *a, const char *b,
                                 Input *input, TalusError *error);
/* From a column of a table, which must outlive it. The name stays empty if the column is not a key
 * of the case. Clear the input even if this fails. */
TalusStatus input_from_column(const Table *table, int column, const CaseSource *source,
                              Input *input, TalusError *error);
void input_clear(Input *input);

/* Checks that a key can be varied beside the others, and takes its rival out of the source, so that
 * no run depends on those before it. */
TalusStatus input_claim(CaseSource *source, const Input *others, int count, const char *name,
                        Place place, TalusError *error);

/* Whether it chooses one polygon of a key's file. */
bool input_is_feature(const Input *input);
/* Lists the features that case_source_features gave. */
TalusStatus input_list_features(Input *input, const json_t *features, TalusError *error);

/* Whether its key is one number. */
bool input_is_number(const Input *input);

/* A value as YAML, which may be kept in `room`: by its level, or by its quantile. */
const char *input_level(const Input *input, int64_t level, NumberText *room);
const char *input_quantile(const Input *input, double quantile, NumberText *room);

/* A node as the YAML that case_source_set takes. Null without memory. Free it. */
char *node_to_yaml(const Node *node);

#endif
