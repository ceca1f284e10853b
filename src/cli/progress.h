/* Progress on standard error: a bar on a terminal, and ever rarer plain lines in a log. */
#ifndef TALUS_CLI_PROGRESS_H
#define TALUS_CLI_PROGRESS_H

#include "talus.h"

typedef struct {
    int width;          /* of the terminal, or 0 in a log */
    bool followed;      /* by a program that draws each line, and so sets TALUS_PROGRESS */
    double began, next; /* when the work began, and how long after it the next report is due */
} Meter;

Meter meter_start(void);
/* A TalusWatcher whose context is a Meter. It never stops the run. */
TalusWatcher meter_watch;
/* The same for `done` of `total` things, such as "members". */
void meter_count(Meter *meter, int64_t done, int64_t total, const char *things);
/* Wipes the bar. */
void meter_stop(const Meter *meter);

/* Prints each line as a warning. */
void progress_warn(const char *lines);

#endif
