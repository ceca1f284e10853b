/* The cases of run/, which embed-examples.sh compiles into the program. */
#ifndef TALUS_CLI_EXAMPLE_H
#define TALUS_CLI_EXAMPLE_H

typedef struct {
    const char *name, *text;
} Example;

/* Up to the first without a name. */
extern const Example examples[];

#endif
