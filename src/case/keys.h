/* The table of case keys, which drives parsing, defaults, ranges, --set, the resolved case and the
 * reference page. */
#ifndef TALUS_CASE_KEYS_H
#define TALUS_CASE_KEYS_H

#include <stdbool.h>
#include <stddef.h>

#include "case/1d/profile.h"
#include "case/case.h"
#include "case/field.h"
#include "text/range.h"

enum { CASE_FORMAT_VERSION = 2 };

/* With the type that holds the value. */
typedef enum {
    KEY_TEXT,        /* char * */
    KEY_CHOICE,      /* an enumeration */
    KEY_SWITCH,      /* bool */
    KEY_NUMBER,      /* double */
    KEY_COEFFICIENT, /* double: the tangent of an angle, which users confuse with it */
    KEY_INTEGER,     /* int */
    KEY_COUNT,       /* int64_t */
    KEY_LIST,        /* Numbers */
    KEY_FIELD,       /* CaseField, in CaseFields */
    KEY_LINE,        /* the path of a CaseMap */
    KEY_INFLOW,      /* Case.inflow */
} KeyKind;

typedef enum { FOR_BOTH, FOR_PROFILES, FOR_MAPS } KeyUse;

typedef struct {
    const char *name;
    KeyKind kind;
    int most;      /* numbers in a list */
    size_t offset; /* in Case, or for a field in CaseFields */
    size_t field;  /* in CaseFields, if it is a field or a number that may be one; else 0 */
    const char *unit;
    const char *fallback; /* the default, as a user would write it */
    const char *follows;  /* or else the key whose number it takes */
    const char *derived;  /* or else what stands in for it, in words. With none, it is required */
    Range range;
    const char *choices; /* words, in the order of the enumeration */
    const char *rival;   /* the key that may be given instead */
    ProfileRules table;  /* of a field that comes from a file */
    KeyUse use;
    const char *takes; /* the only values that a profile may have, if not all */
    struct {
        const char *fallback, *derived; /* either replaces the default above */
        const char *takes;
        bool points; /* the list is of [x, y] */
    } map;
    const char *meaning;
} Key;

extern const Key KEYS[];
extern const int KEY_TOTAL;

/* Null if there is none of that name. */
const Key *key_find(const char *name);

/* The key that a name such as initial.h.value or "inflow 2" begins with, or null. */
const Key *key_owner(const char *name);

/* The key that may name a file, if `name` is one of its options, or null. */
const Key *key_of_option(const char *name);

/* What the place of a source is called among the files of a map. */
Words inflow_name(int index);

/* Whether it is a field of the path, whose every value must be in its range. */
static inline bool key_is_of_path(const Key *key)
{
    return key->field && key->range.high > key->range.low;
}

static inline bool key_is_for(const Key *key, bool map)
{
    return key->use != (map ? FOR_PROFILES : FOR_MAPS);
}

/* The default as a user would write it, for that kind of case, or null. */
static inline const char *key_fallback(const Key *key, bool map)
{
    return map && (key->map.fallback || key->map.derived) ? key->map.fallback : key->fallback;
}

/* The parts of the name before and after its dot. The first is empty if it has none. */
Words key_section(const Key *key);
const char *key_leaf(const Key *key);

/* Whether any key is in a section of that name. */
bool key_is_section(const char *name);

/* Where the key's value is kept in a case. */
void *key_slot(const Key *key, const Case *c);

/* Where its formula or table is kept, or null if it can have none. */
CaseField *key_field(const Key *key, const Case *c);

/* For a name that is not a key: "did you mean time.end?", or the keys that its section has. */
Words key_suggest(const char *name);

typedef struct {
    const char *name, *keys, *formula;
} Law;

extern const Law LAWS[FRICTION_LAW_COUNT];

/* Whether the law reads this key. */
bool key_belongs_to(const Key *key, FrictionLaw law);

/* False for a key that another law reads and this one does not. */
bool key_applies(const Key *key, FrictionLaw law);

#endif
