#include "cli/info.h"

#include <stdio.h>

#include "base/error.h"
#include "cli/arguments.h"
#include "cli/progress.h"
#include "output/reader.h"
#include "output/summary.h"

TalusStatus info_print(Call *call, const TalusSummary *summary, TalusError *error)
{
    if (!call->json) {
        summary_print(summary, stdout);
        (void)fflush(stdout); /* main checks the stream; this only keeps the warnings last */
    }
    progress_warn(summary->warnings);
    return call->json ? call_reply(call, summary_to_json(summary), error) : TALUS_OK;
}

TalusStatus command_info(Call *call, TalusError *error)
{
    Reader reader;
    TRY(reader_open(&reader, call_operand(call, 0), error));
    reader_close(&reader);
    TRY(info_print(call, &reader.summary, error));
    if (!call->json && *reader.summary.message)
        printf("%-16s%s\n", "message", reader.summary.message);
    return TALUS_OK;
}
