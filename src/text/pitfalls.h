/* The words of a formula, and the mistakes in them to which muParser would give a value. */
#ifndef TALUS_TEXT_PITFALLS_H
#define TALUS_TEXT_PITFALLS_H

#include <muParserDLL.h>
#include <stddef.h>

#include "text/formula.h"

/* Of the name or the number that `text` starts with, or 0. */
size_t pitfalls_name_length(const char *text);
size_t pitfalls_number_length(const char *text);

/* Refuses 0<x<1, which would compare a truth with 1, and the words and and or. */
TalusStatus pitfalls_check_logic(const char *text, TalusError *error);

/* Refuses such as tan(25.5). `parser` knows the names in `text`, and may be left with a part of it
 * as its expression. */
TalusStatus pitfalls_check_angles(muParserHandle_t parser, const char *text, TalusError *error);

/* Whether a formula makes an angle in radians, as 16*deg and atan(0.3) do, and does not divide it
 * by deg or pi. `in_radians` says the same of each parameter. */
bool pitfalls_in_radians(const char *text, const Parameters *parameters, const bool *in_radians);

/* Whether all of a formula is one angle made from degrees, as 22*deg is. */
bool pitfalls_is_conversion(const char *text);
/* Whether a formula takes a name for degrees, as tan(name*deg) and (name + 2)*pi/180 do. */
bool pitfalls_converts(const char *text, const char *name);
/* Whether a formula is that name, or a sum with it, and so has its unit. */
bool pitfalls_adds(const char *text, const char *name);

#endif
