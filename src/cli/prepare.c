#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/json.h"
#include "case/2d/portable.h"
#include "case/field.h"
#include "cli/arguments.h"
#include "cli/progress.h"
#include "output/draft.h"
#include "run/run.h"

typedef struct {
    Draft map, yaml;
} Drafts;

static bool is_same_file(const char *one, const char *other)
{
    struct stat a, b;
    return stat(one, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

static TalusStatus hold_one(const Call *call, const char *ending, Draft *draft, TalusError *error)
{
    const char *given = call_option(call, "--output", 0);
    const bool ended = file_has_ending(given, ".map .yaml");
    const int length = (int)(ended ? (size_t)(strrchr(given, '.') - given) : strlen(given));
    if (length == 0 || given[length - 1] == '/')
        return error_input(error, "--output needs a name for the two files, such as %.*ssite",
                           length, given);
    char name[PATH_MAX + 1];
    (void)snprintf(name, sizeof name, "%.*s%s", length, given, ending);
    if (is_same_file(name, call_operand(call, 0)))
        return error_input(error, "%s is the case itself; give --output another name", name);
    TRY(draft_name(draft, name, call_option(call, "--force", 0), error));
    return draft_hold(draft, error);
}

static TalusStatus hold(const Call *call, Drafts *drafts, TalusError *error)
{
    TRY(hold_one(call, ".yaml", &drafts->yaml, error));
    return hold_one(call, ".map", &drafts->map, error);
}

static TalusStatus write_yaml(const CaseSource *source, Case *c, Drafts *drafts, TalusError *error)
{
    const char *slash = strrchr(drafts->map.name, '/');
    char *yaml = portable_yaml(source, c, slash ? slash + 1 : drafts->map.name);
    if (!yaml)
        return error_memory(error);
    errno = ENOSPC; /* which a short write means, and does not say */
    const bool written = write(drafts->yaml.part_fd, yaml, strlen(yaml)) == (ssize_t)strlen(yaml);
    const int cause = errno;
    free(yaml);
    return written ? TALUS_OK
                   : error_failure(error, "cannot write %s: %s; make room", drafts->yaml.name,
                                   strerror(cause));
}

static TalusStatus publish(Call *call, const CaseSource *source, Case *c, Drafts *drafts,
                           TalusError *error)
{
    if (!c->fields->files)
        return error_input(error,
                           "%s %s, so there is nothing to prepare; it runs without GDAL as it is",
                           call_operand(call, 0), c->map ? "names no file" : "is a profile");
    const char *map = drafts->map.name, *yaml = drafts->yaml.name;
    TRY(prepared_copy(portable_map(source), drafts->map.part_fd, map, error));
    TRY(write_yaml(source, c, drafts, error));
    TRY(draft_publish(&drafts->map, error));
    TRY(draft_publish(&drafts->yaml, error));
    if (!call->json)
        printf("%s and %s: %lld by %lld cells of %g m\n", yaml, map, (long long)c->map->columns,
               (long long)c->map->rows, c->mesh.dx);
    progress_warn(c->warnings);
    return call_reply(call,
                      json_pack("{so so sI sI sf so}", "case", json_text(yaml, strlen(yaml)), "map",
                                json_text(map, strlen(map)), "columns", (json_int_t)c->map->columns,
                                "rows", (json_int_t)c->map->rows, "dx", c->mesh.dx, "warnings",
                                json_lines(c->warnings)),
                      error);
}

static TalusStatus prepare(Call *call, CaseSource *source, Drafts *drafts, TalusError *error)
{
    TRY(error_agree(MPI_COMM_WORLD, call->speaks ? hold(call, drafts, error) : TALUS_OK, error));
    Case *c = NULL;
    TRY(case_resolve(MPI_COMM_WORLD, source, &c, error));
    const TalusStatus status = call->speaks ? publish(call, source, c, drafts, error) : TALUS_OK;
    case_free(c);
    return error_agree(MPI_COMM_WORLD, status, error);
}

TalusStatus command_prepare(Call *call, TalusError *error)
{
    if (!call_option(call, "--output", 0))
        return error_input(error, "`talus prepare` needs a name for its files; add -o NAME");
    TalusCase *loaded = NULL;
    TRY(call_load_case(call, &loaded, error));
    Drafts drafts = {0};
    const TalusStatus status = prepare(call, loaded->source, &drafts, error);
    draft_discard(&drafts.map);
    draft_discard(&drafts.yaml);
    talus_case_free(loaded);
    return status;
}
