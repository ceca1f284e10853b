/* The stages of case_resolve, and what they share. */
#ifndef TALUS_CASE_RESOLVER_H
#define TALUS_CASE_RESOLVER_H

#include "case/field.h"
#include "case/source.h"

typedef struct {
    MPI_Comm comm;
    CaseSource *source;
    Case *c;
    TalusError *error;
    int rank, ranks;
} Resolver;

/* Collective. Gives every rank the sum, or the largest, of each of the values. */
static inline TalusStatus combine(const Resolver *r, double *values, int count, MPI_Op how)
{
    return error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, how, r->comm),
                          r->error);
}

/* Puts a name before the message, unless the status is TALUS_OK. */
static inline TalusStatus within(const char *name, TalusStatus status, TalusError *error)
{
    if (status != TALUS_OK)
        error_prefix(error, "%s: ", name);
    return status;
}

/* Puts the file, line and name of a key before the message, unless the status is TALUS_OK. */
static inline TalusStatus blame(const Resolver *r, const char *key, TalusStatus status)
{
    if (status != TALUS_OK)
        place_prefix(source_place(r->source, key_owner(key)), key, r->error);
    return status;
}

#define refuse(r, key, ...) blame((r), (key), error_input((r)->error, __VA_ARGS__))

static inline TalusStatus heed_halt(const Resolver *r)
{
    return r->source->halt ? r->source->halt(r->error) : TALUS_OK;
}

static inline bool is_given(const Resolver *r, const char *key)
{
    return case_source_has(r->source, key);
}

static inline const char *mass_key(const Case *c)
{
    return c->fields->h.text ? "initial.h" : "initial.surface";
}

/* Local. Gives each key its value or its default, and checks it by itself. */
TalusStatus resolve_values(const Resolver *r);

/* For a key that is in the hundreds or thousands, so that 1.500 is no one and a half. */
void doubt_thousands(Case *c, const char *key, double least);

/* Parts of resolve_values. */
TalusStatus expect_scalar(const Node *node, TalusError *error);
TalusStatus expect_option(const char *options, const char *name, TalusError *error);
TalusStatus read_switch(const Node *node, bool *value, TalusError *error);
TalusStatus read_plain_number(const Resolver *r, const Node *node, double *value);
/* The option `value` or `elsewhere` of a field. */
TalusStatus read_field_value(const Resolver *r, const Key *key, const Node *node, double *value);
/* `name` is a key's, or an inflow's. */
TalusStatus read_map_file(const Resolver *r, const char *name, const Node *node);

/* Local. Checks a table against the digest in the mapping that names it, and repeats its doubts. */
TalusStatus admit_table(const Resolver *r, const Node *mapping, const Profile *table);

/* Whether a place is in the domain, or within `slack` of it. A profile ignores y. */
TalusStatus check_inside(const Resolver *r, double x, double y, double slack);

/* Local. Checks that the gauges lie in the domain, and finds their model x. */
TalusStatus resolve_gauges(const Resolver *r);

/* Local. Checks and completes the keys of the model, the material and the scheme. */
TalusStatus resolve_model(const Resolver *r);

/* Collective. All else: where the case lies, and its cells. */
TalusStatus resolve_profile(const Resolver *r);
TalusStatus resolve_map(const Resolver *r);

/* The tilt and the plane, from the slope and the frame. */
void resolve_tilt(Case *c);

/* Collective. From each rank's largest_h to that of all, which must be positive. */
TalusStatus resolve_largest(const Resolver *r);

/* Collective. Only as far as the list for case_source_features. */
TalusStatus list_features(const Resolver *r, const char *key, json_t **features);

void map_free(CaseMap *map);

/* Stages of a profile. Those of a map are in 2d/stages.h. */

/* Collective. Reads the tables that fields name. */
TalusStatus resolve_tables(const Resolver *r);

/* Local. The frame, the ends, the slope, the mesh and the gauges. */
TalusStatus resolve_geometry(const Resolver *r);
/* Local. The part of that which bends.c needs. */
TalusStatus resolve_survey(const Resolver *r);

#endif
