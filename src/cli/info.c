#include "cli/info.h"

#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "cli/arguments.h"
#include "output/reader.h"
#include "output/summary.h"

void info_warn(const TalusSummary *summary)
{
    for (const char *line = summary->warnings; *line;) {
        const int length = (int)strcspn(line, "\n");
        (void)fprintf(stderr, "talus: warning: %.*s\n", length, line);
        line += length + (line[length] == '\n');
    }
}

TalusStatus info_print(Call *call, const TalusSummary *summary, TalusError *error)
{
    if (!call->json) {
        summary_print(summary, stdout);
        (void)fflush(stdout); /* main checks the stream; this only keeps the warnings last */
    }
    info_warn(summary);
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
