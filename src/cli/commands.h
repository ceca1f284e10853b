/* The commands of the talus program. One table drives parsing, help and dispatch. */
#ifndef TALUS_CLI_COMMANDS_H
#define TALUS_CLI_COMMANDS_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

#include "talus.h"

typedef struct {
    const char *name;   /* such as "--output" */
    const char *letter; /* such as "-o", or null */
    const char *value;  /* what its value is called, or null if it takes none */
    const char *help;
    bool repeats;
} Option;

typedef enum { NEEDS_NOTHING, NEEDS_MPI, NEEDS_PETSC } Needs;

typedef struct Call Call;
typedef TalusStatus CommandFunction(Call *call, TalusError *error);

enum { MAX_OPTIONS = 16 };

typedef struct {
    const char *name;
    const char *operands; /* as the usage line shows them */
    int least_operands, most_operands;
    const char *summary, *details, *example;
    Option options[MAX_OPTIONS]; /* up to the first without a name */
    Needs needs;
    CommandFunction *function;
} Command;

/* Up to the first without a name. */
extern const Command commands[];

/* One word of the command line: an option with its value, or an operand. */
typedef struct {
    const Option *option; /* null for an operand */
    const char *value;
} Argument;

/* One use of the program. */
struct Call {
    const Command *command;
    Argument *arguments;
    int argument_count;
    char **petsc_argv; /* the program's name, then all that follows -- */
    int petsc_argc;
    bool json, help, version;
    bool speaks;   /* this is the one process that prints */
    bool stranded; /* other ranks may be waiting for this one, and will never be answered */
    json_t *reply; /* what --json prints */
    FILE *out;     /* the real standard output, which --json sets aside */
};

CommandFunction command_run, command_check, command_example, command_info, command_export;
CommandFunction command_compare, command_converge;
CommandFunction command_sweep, command_collect, command_calibrate;
CommandFunction command_profile, command_prepare;
CommandFunction command_report;

#endif
