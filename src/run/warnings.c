#include "run/warnings.h"

#include <stdio.h>

#include "base/error.h"

/* Writes its line and returns true if it applies. */
typedef bool Warning(const Outcome *o, TalusError *line);

static bool mass_left(const Outcome *o, TalusError *line)
{
    const double share = o->measures->volume_out / o->measures->volume_initial;
    error_format(line,
                 "%.3g%% of the volume left by an open end, so the runout is only a lower bound; "
                 "extend the domain",
                 100 * share);
    return share > 1e-9;
}

static bool still_moving(const Outcome *o, TalusError *line)
{
    error_format(line,
                 "the flow was still moving at time.end = %g s, so the front may not be final; "
                 "raise time.end",
                 o->c->time.end);
    return o->progress->status == FLOW_END_TIME && o->c->time.stop_at_rest &&
           o->c->material.friction != FRICTION_none && o->measures->kinetic_energy > 0;
}

static Warning *const warnings[] = {mass_left, still_moving};

void warnings_list(const Outcome *outcome, char *text, size_t size)
{
    size_t length = 0;
    text[0] = '\0';
    for (size_t i = 0; i < sizeof warnings / sizeof *warnings && length < size; i++) {
        TalusError line;
        if (warnings[i](outcome, &line))
            length += (size_t)snprintf(text + length, size - length, "%s%s", length ? "\n" : "",
                                       line.message);
    }
}
