/* A sweep file: a case, and what each member changes in it. */
#ifndef TALUS_SWEEP_PLAN_H
#define TALUS_SWEEP_PLAN_H

#include "sweep/design.h"
#include "sweep/input.h"

enum { SWEEP_FORMAT_VERSION = 1 };

typedef struct {
    Document *document;
    Table *table;       /* of the table method */
    CaseSource *source; /* with the values of the member last chosen */
    const char *name;   /* null if the file gives none */
    Design design;
    Input *inputs;    /* design.inputs of them */
    int columns;      /* how many of the first are the table's */
    int feature;      /* the one that chooses a release area, or -1 */
    json_t *features; /* of its file, as from case_source_features */
    Words warning;    /* empty, or one line */
} Plan;

/* Stands for the member with each key at its median, but a table's as in its first row. */
enum { MEMBER_CENTRAL = -1 };

/* Collective: one rank reads each file. Clear the plan even if this fails. */
TalusStatus plan_load(MPI_Comm comm, const char *path, Plan *plan, TalusError *error);
void plan_clear(Plan *plan);

/* A member's value of an input as YAML, which may be kept in `room`. */
const char *plan_value(Plan *plan, int64_t member, int input, NumberText *room);

/* Local. Gives the source a member's values. */
TalusStatus plan_choose(Plan *plan, int64_t member, TalusError *error);

/* Collective. The case of one member of a sweep file, to run by itself. */
TalusStatus plan_load_member(MPI_Comm comm, const char *path, int64_t member, CaseSource **source,
                             TalusError *error);

#endif
