/* What the name at the head of a column says: its quantity and its unit. */
#ifndef TALUS_CASE_HEADING_H
#define TALUS_CASE_HEADING_H

#include <stdbool.h>

#include "base/words.h"

typedef enum {
    DIMENSION_NONE,
    DIMENSION_LENGTH,
    DIMENSION_TIME,
    DIMENSION_SPEED,
    DIMENSION_ANGLE, /* in degrees */
} Dimension;

/* A value in the unit, times `factor` and ten to the power `shift`, is in SI units. */
typedef struct {
    Dimension dimension;
    int shift;
    double factor;
    const char *spellings;
} Unit;

/* Both in lower case, and without punctuation: "Bed level (m a.s.l.)" is bedlevel and masl. */
typedef struct {
    Words name, unit;
} Heading;

/* A unit without brackets, as in x_km, is recognised only if it is of this dimension. */
Heading heading_parse(const char *text, Dimension dimension);

/* The unit that `text` spells, SI if it spells nothing, or null. */
const Unit *heading_unit(const char *text, Dimension dimension);

/* Whether `text` spells a unit of any dimension. */
bool heading_is_unit(const char *text);

/* The other names of x, t, z, h, surface, u, w or front, as a list of words. Otherwise empty. */
const char *heading_synonyms(const char *name);

/* Whether `text` is one of those names. */
bool heading_is_known(const char *text);

#endif
