/* Numbers to and from text, exactly and whatever the locale. */
#ifndef TALUS_BASE_NUMBER_H
#define TALUS_BASE_NUMBER_H

#include <stdbool.h>

/* Whether all of `text` is a decimal number, such as -1.5, .5e3 or Fortran's 1.5D-3. Its value is
 * multiplied by ten to the power `shift` before it is rounded, and is infinite if it overflows. */
bool number_parse(const char *text, int shift, double *value);
/* The same value, quickly, of a decimal with no exponent and at most 19 digits at the start of the
 * text. Returns its end, or null if there is none. */
const char *number_scan(const char *text, double *value);

typedef struct {
    char text[32];
} NumberText;

/* A short form of a finite number that reads back to the same bits, in YAML 1.1 too. */
NumberText number_format(double value);

#endif
