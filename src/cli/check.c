#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "case/describe.h"
#include "case/field.h"
#include "cli/arguments.h"
#include "cli/progress.h"
#include "run/run.h"

static TalusStatus print_case(Call *call, const Case *c, TalusError *error)
{
    if (call->json)
        return call_reply(call, case_to_json(c), error);
    char *yaml = case_to_yaml(c);
    if (!yaml)
        return error_memory(error);
    printf("%s%s", yaml, c->fields->contents ? c->fields->contents : "");
    free(yaml);
    return TALUS_OK;
}

TalusStatus command_check(Call *call, TalusError *error)
{
    TalusCase *loaded = NULL;
    TRY(call_load_case(call, &loaded, error));
    Case *c = NULL;
    TalusStatus status = case_resolve(MPI_COMM_WORLD, loaded->source, &c, error);
    talus_case_free(loaded);
    TRY(status);
    if (call->speaks) {
        status = print_case(call, c, error);
        progress_warn(c->warnings);
    }
    case_free(c);
    return status;
}
