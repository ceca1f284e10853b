#include "cli/info.h"

#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "cli/arguments.h"
#include "cli/progress.h"
#include "output/summary.h"
#include "output/variables.h"

static TalusStatus print_summary(Call *call, const TalusSummary *summary, int version,
                                 TalusError *error)
{
    if (!call->json)
        summary_print(summary, version, stdout);
    progress_warn(summary->warnings);
    return call->json ? call_reply(call, summary_to_json(summary, version), error) : TALUS_OK;
}

TalusStatus info_print(Call *call, const TalusSummary *summary, TalusError *error)
{
    return print_summary(call, summary, RESULT_FORMAT_VERSION, error);
}

void info_warn_of_age(const Reader *reader)
{
    if (reader->version < 2)
        (void)fprintf(
            stderr,
            "talus: warning: %s has format version 1, whose runout is the final front and "
            "whose speeds are components along x; run the case again for the furthest "
            "reach, speeds along the ground and impact pressures\n",
            reader->path);
}

void info_warn_if_unfinished(const Reader *reader)
{
    const TalusSummary *summary = &reader->summary;
    const bool interrupted = strcmp(summary->status, "interrupted") == 0;
    if (interrupted || strcmp(summary->status, "failed") == 0)
        (void)fprintf(stderr,
                      "talus: warning: %s %s at t = %g s, so its runout and peaks are only those "
                      "so far%s\n",
                      reader->path, interrupted ? "was interrupted" : "failed", summary->time,
                      interrupted ? "; finish it with `talus run --resume`" : "");
}

TalusStatus command_info(Call *call, TalusError *error)
{
    Reader reader;
    TRY(reader_open(&reader, call_operand(call, 0), error));
    reader_close(&reader);
    TRY(print_summary(call, &reader.summary, reader.version, error));
    info_warn_of_age(&reader);
    info_warn_if_unfinished(&reader);
    if (!call->json && *reader.summary.message)
        printf("%-20s%s\n", "message", reader.summary.message);
    return TALUS_OK;
}
