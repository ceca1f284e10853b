/* Talus: a solver for dry granular flows. */
#ifndef TALUS_H
#define TALUS_H

#define TALUS_VERSION "0.1.0"

/* What a call came to. The values are also the exit statuses of the talus program. */
typedef enum {
    TALUS_OK = 0,
    TALUS_FAILED = 1,
    TALUS_BAD_INPUT = 2,
} TalusStatus;

/* One line for the user, filled in whenever a call does not return TALUS_OK. */
typedef struct {
    char message[1024];
} TalusError;

#endif
