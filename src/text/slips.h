/* What people get wrong in YAML: put right where that is safe, and otherwise explained. */
#ifndef TALUS_TEXT_SLIPS_H
#define TALUS_TEXT_SLIPS_H

#include <yaml.h>

#include "text/document.h"

/* Turns tabs that indent into spaces, in place. Returns 0, or the line at which tabs and spaces
 * are mixed so that the depth depends on the width of a tab. */
int slips_untab(char *text);

/* The message for the error that stopped the parser on `text`. Returns its line. */
int slips_explain(const yaml_parser_t *parser, const char *text, TalusError *error);

/* Refuses a collection in brackets in which a comma split a number or a formula. `joined[i]` says
 * that item i, or its key, follows an unquoted scalar and a comma with no space between them. */
TalusStatus slips_check_commas(const Node *collection, const char *path, const bool *joined,
                               TalusError *error);

#endif
