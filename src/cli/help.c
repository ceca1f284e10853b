#include "cli/help.h"

#include <stdio.h>

#include "cli/arguments.h"

static void print_overview(void)
{
    printf(HELP_PURPOSE "\n\n"
                        "Usage: talus COMMAND [OPTIONS]\n\nCommands:\n");
    for (const Command *c = commands; c->name; c++)
        printf("  %-11s%s\n", c->name, c->summary);
    printf("\n`talus COMMAND --help` describes one, and `talus --version` prints the version.\n"
           "Exit status: " HELP_STATUSES "\n\n"
           "Example:\n"
           "  talus example collapse > collapse.yaml\n"
           "  talus run collapse.yaml\n");
}

static void print_command(const Command *c)
{
    printf("talus %s: %s\n\nUsage: talus %s %s [OPTIONS]%s\n\n%s\n\nOptions:\n", c->name,
           c->summary, c->name, c->operands, c->needs == NEEDS_PETSC ? " [-- PETSC OPTIONS]" : "",
           c->details);
    for (const Option *o = c->options; o->name; o++) {
        char form[64];
        (void)snprintf(form, sizeof form, "%2s%s %s %s", o->letter ? o->letter : "",
                       o->letter ? "," : " ", o->name, o->value ? o->value : "");
        printf("  %-21s %s\n", form, o->help);
    }
    printf("\nExample:\n  %s\n", c->example);
}

void help_print(const Call *call)
{
    if (call->command)
        print_command(call->command);
    else
        print_overview();
}

TalusStatus version_print(Call *call, TalusError *error)
{
    if (call->json)
        return call_reply(call, json_pack("{ss}", "version", TALUS_VERSION), error);
    printf("talus %s\n", TALUS_VERSION);
    return TALUS_OK;
}
