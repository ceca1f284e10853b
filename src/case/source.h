/* What case_resolve needs of a CaseSource. */
#ifndef TALUS_CASE_SOURCE_H
#define TALUS_CASE_SOURCE_H

#include "case/keys.h"
#include "text/document.h"
#include "text/doubts.h"
#include "text/formula.h"

typedef struct Amended Amended;

/* A key or a parameter as the user gave it. */
typedef struct {
    const char *name;
    const Node *value; /* null if it is not given */
    Place place;       /* of the name */
    Document *own;     /* that holds the value, unless the case's file does */
    Formula *formula;  /* as it was last compiled */
    Amended *amended;  /* that holds the value instead, once one of its options is overridden */
} Setting;

typedef struct CachedProfile CachedProfile;
typedef struct MapCache MapCache;

struct CaseSource {
    Document *document;
    Setting *settings; /* one for each of KEYS */
    Setting *parameters;
    int parameter_count;
    CachedProfile *profiles;
    Table *last_table; /* on the rank that read it, until case_resolve returns */
    char *bed_path;    /* the file that this rank last looked at, to see if the case is a map */
    bool bed_is_raster;
    MapCache *map_cache;
    Doubts doubts;  /* of a sweep about the values that it sets, for each case to repeat */
    CaseHalt *halt; /* or null */
};

void map_cache_free(MapCache *cache);

/* Overrides the option of a key that `name` stands for, such as initial.h.value. */
TalusStatus source_amend(CaseSource *source, const Key *key, Place place, const char *name,
                         const char *value, TalusError *error);
void amended_free(Amended *a);

const Setting *source_setting(const CaseSource *source, const Key *key);

/* Where the key is given, or else its section, or else the file. */
Place source_place(const CaseSource *source, const Key *key);

/* Collective. A new reference to the column that a field's {file: ...} names, or to `beside`, if
 * that is one of the MAP_COLUMNS rather than null. Each is read only the first time. */
TalusStatus source_profile(MPI_Comm comm, CaseSource *source, const Key *key, const char *beside,
                           Profile **profile, TalusError *error);
/* The same for any such mapping. Those that are read by the same rules have the same `purpose`. */
TalusStatus source_table(MPI_Comm comm, CaseSource *source, const char *purpose,
                         const Node *mapping, ProfileRules rules, Profile **profile,
                         TalusError *error);

#endif
