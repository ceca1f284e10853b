/* What the name at the head of a column says: its quantity and its unit. */
#ifndef TALUS_TEXT_HEADING_H
#define TALUS_TEXT_HEADING_H

#include <stdbool.h>

#include "base/words.h"

typedef enum {
    DIMENSION_NONE,
    DIMENSION_LENGTH,
    DIMENSION_TIME,
    DIMENSION_SPEED,
    DIMENSION_ANGLE, /* in degrees */
    DIMENSION_DISCHARGE,
    DIMENSION_DISCHARGE_PER_WIDTH,
    DIMENSIONS,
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

bool heading_is_si(const Unit *unit);
/* Whether it is a length such as feet, which a table seldom mixes with metres. */
bool heading_is_imperial(const Unit *unit);

/* Whether `text` spells a unit of any dimension. */
bool heading_is_unit(const char *text);

typedef enum {
    LIKENESS_NONE,
    LIKENESS_LETTER,  /* such as s, which has other meanings */
    LIKENESS_FOREIGN, /* another program's or language's */
    LIKENESS_SYNONYM,
    LIKENESS_SAME,
} Likeness;

/* How surely the name of a Heading stands for a quantity such as x, t, z or h. */
Likeness heading_likeness(const char *quantity, const char *name);
/* Whether it may stand for any of them. */
bool heading_is_quantity(const char *name);

/* Whether a cell names one of them so surely that its row is a header. */
bool heading_is_known(const char *text);

#endif
