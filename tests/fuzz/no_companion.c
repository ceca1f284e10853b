/* In place of base/companion.c, so that no input can start a program. */
#include <stdlib.h>

#include "base/companion.h"

bool companion_locate(const char *kind, const char *name, char path[PATH_MAX])
{
    (void)kind, (void)name;
    path[0] = '\0';
    abort();
}

TalusStatus companion_scratch(const char *text, int *file, TalusError *error)
{
    (void)text, (void)error;
    *file = -1;
    abort();
}

TalusStatus companion_ask(const char *program, const char *option, const char *input, int *output,
                          TalusError *error)
{
    (void)program, (void)option, (void)input, (void)error;
    *output = -1;
    abort();
}
