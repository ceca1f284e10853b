#include "base/duration.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"

enum { DAY, HOUR, MINUTE, SECOND, UNIT_COUNT };
static const char LETTERS[] = "dhms";
static const double SECONDS_IN[UNIT_COUNT] = {86400, 3600, 60, 1};

/* Reads a number made of `characters`, and moves past it. */
static bool take_number(const char **text, const char *characters, double *value)
{
    NumberText number;
    const size_t length = strspn(*text, characters);
    (void)snprintf(number.text, sizeof number.text, "%.*s", (int)length, *text);
    *text += length;
    return length < sizeof number.text && number_parse(number.text, 0, value);
}

static bool parse_units(const char *text, double *seconds)
{
    for (const char *letter = LETTERS; *text; letter++, text++) {
        double value = 0;
        if (!take_number(&text, "0123456789.", &value) || !*text)
            return false;
        letter = strchr(letter, *text);
        if (!letter)
            return false;
        *seconds += value * SECONDS_IN[letter - LETTERS];
    }
    return true;
}

static bool parse_slurm(const char *text, double *seconds)
{
    const bool has_hours = strchr(text, ':') != strrchr(text, ':');
    for (int unit = strchr(text, '-') ? DAY : MINUTE - has_hours; unit < UNIT_COUNT; unit++) {
        double value = 0;
        if (!take_number(&text, "0123456789", &value))
            return false;
        *seconds += value * SECONDS_IN[unit];
        if (*text != (unit == DAY ? '-' : ':'))
            return !*text;
        text++;
    }
    return false;
}

bool duration_parse(const char *text, double *seconds)
{
    *seconds = 0;
    return strpbrk(text, LETTERS) ? parse_units(text, seconds) : parse_slurm(text, seconds);
}
