#include "cli/progress.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/launch.h"

enum { BAR_CELLS = 20, TEXT_COLUMNS = 57 };
static const double BAR_SECONDS = 0.1, FIRST_LINE_SECONDS = 5, LONGEST_SILENCE_SECONDS = 300;
static const double FOLLOWED_SECONDS = 0.5;

Meter meter_start(void)
{
    const int width = launch_terminal_width();
    const bool followed = getenv("TALUS_PROGRESS");
    return (Meter){width, followed, MPI_Wtime(), width || followed ? 0 : FIRST_LINE_SECONDS};
}

/* An upper estimate, since the grains may stop before time.end. */
static void describe_time_left(double elapsed, double fraction, char *text, size_t size)
{
    const double left = ceil(elapsed * (1 - fraction) / fraction);
    if (elapsed < BAR_SECONDS || !(left < 1e9))
        (void)snprintf(text, size, "estimating time left");
    else if (left < 120)
        (void)snprintf(text, size, "up to %.0f s left", left);
    else if (left < 7200)
        (void)snprintf(text, size, "up to %.0f min left", left / 60);
    else
        (void)snprintf(text, size, "up to %.1f h left", left / 3600);
}

static void draw_bar(int width, double fraction, const char *text)
{
    char line[256];
    const int filled = (int)(fraction * BAR_CELLS);
    if (width > BAR_CELLS + TEXT_COLUMNS)
        (void)snprintf(line, sizeof line, "[%.*s%*s] %s", filled, "####################",
                       BAR_CELLS - filled, "", text);
    else
        (void)snprintf(line, sizeof line, "%s", text);
    /* A line that wrapped could not be drawn over. */
    (void)fprintf(stderr, "\r%.*s\033[K", width - 1, line);
}

static bool is_due(const Meter *meter)
{
    return MPI_Wtime() - meter->began >= meter->next;
}

/* `aside` is for a log alone. */
static void show(Meter *meter, double fraction, const char *where, const char *aside)
{
    const double elapsed = MPI_Wtime() - meter->began;
    char left[48], text[160];
    describe_time_left(elapsed, fraction, left, sizeof left);
    (void)snprintf(text, sizeof text, "%3.0f%%  %s, %s", floor(100 * fraction), where, left);
    if (meter->width)
        draw_bar(meter->width, fraction, text);
    else
        (void)fprintf(stderr, "talus: %s%s\n", text, meter->followed ? "" : aside);
    const double silence = meter->followed ? FOLLOWED_SECONDS : LONGEST_SILENCE_SECONDS;
    meter->next = elapsed + (meter->width ? BAR_SECONDS : fmin(elapsed, silence));
}

bool meter_watch(void *context, double time, double end, int64_t steps)
{
    if (!is_due(context))
        return false;
    char where[64], aside[32];
    (void)snprintf(where, sizeof where, "t = %.4g of %g s", time, end);
    (void)snprintf(aside, sizeof aside, " (step %" PRId64 ")", steps);
    show(context, fmin(time / end, 1), where, aside);
    return false;
}

void meter_count(Meter *meter, int64_t done, int64_t total, const char *things)
{
    if (total == 0 || !is_due(meter))
        return;
    char where[80];
    (void)snprintf(where, sizeof where, "%" PRId64 " of %" PRId64 " %s", done, total, things);
    show(meter, (double)done / (double)total, where, "");
}

void meter_stop(const Meter *meter)
{
    if (meter->width)
        (void)fputs("\r\033[K", stderr);
}

void progress_warn(const char *lines)
{
    (void)fflush(stdout); /* main checks the stream; this only keeps the warnings last */
    while (*lines) {
        const int length = (int)strcspn(lines, "\n");
        (void)fprintf(stderr, "talus: warning: %.*s\n", length, lines);
        lines += length + (lines[length] == '\n');
    }
}
