#include "output/earlier.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/number.h"
#include "case/bounds.h"
#include "case/describe.h"
#include "case/document.h"

static TalusStatus damaged(const Earlier *e, const char *fault, TalusError *error)
{
    return error_input(error, "%s is damaged: %s; use --force to start afresh", e->reader.path,
                       fault);
}

static bool find_number(const Document *document, const char *key, double *value)
{
    const Node *node = node_find(document_root(document), key);
    return node && number_parse(node->text, 0, value);
}

static bool read_case(Earlier *e)
{
    Document *document = NULL;
    e->case_yaml = h5_get_text(e->reader.file, "case");
    const bool ok = e->case_yaml &&
                    document_parse("case", e->case_yaml, &document, &(TalusError){0}) == TALUS_OK &&
                    find_number(document, "time.end", &e->end) &&
                    find_number(document, "output.every", &e->every);
    document_free(document);
    return ok;
}

TalusStatus earlier_open(Earlier *e, const char *path, TalusError *error)
{
    TRY(reader_open(&e->reader, path, error));
    e->found = true;
    TRY(bookmark_load(&e->mark, e->reader.file, path, error));
    return read_case(e) ? TALUS_OK : damaged(e, "cannot read its case", error);
}

void earlier_close(Earlier *e)
{
    if (e->found)
        reader_close(&e->reader);
    salvage_close(&e->salvage);
    free(e->case_yaml);
    *e = (Earlier){0};
}

bool earlier_ended(const Earlier *e, const char *status)
{
    return e->found && strcmp(e->reader.summary.status, status) == 0;
}

TalusStatus earlier_match(const Earlier *e, Case *c, bool spacing_given, TalusError *error)
{
    const bool later = c->time.end > e->end;
    if (!spacing_given && (e->mark.spacing_given == 0 || later))
        c->output.every = e->every;
    const TalusStatus status =
        case_compare(c, e->case_yaml, later ? "name time.end" : "name", error);
    if (status == TALUS_BAD_INPUT) {
        const TalusError change = *error;
        return error_input(error,
                           "cannot resume %s with a changed case: %s; undo that, give another "
                           "name, or use --force to start afresh",
                           e->reader.path, change.message);
    }
    if (status == TALUS_OK && c->time.end / c->output.every > LIMIT_FRAMES)
        return error_input(error,
                           "cannot extend %s to time.end = %g s: it has a frame every %g s, and "
                           "the limit is %d frames; start another run",
                           e->reader.path, c->time.end, e->every, LIMIT_FRAMES);
    return status;
}

/* The state is the last frame, with the profiles. */
static TalusStatus read_field(const void *context, Field field, Span span, double *values,
                              TalusError *error)
{
    const Reader *reader = context;
    const Variable *v = result_variables;
    while (!variable_is_field(v) || v->field != field)
        v++;
    const int64_t row = v->rows == AXIS_TIME ? reader->frames - 1 : 0;
    return reader_read(reader, v->name, (Block){row, 1, span.first, span.count}, values, error);
}

/* A time.end that stood in for a frame's time may lie a rounding error short of it. Going on from
 * there would give that frame twice. */
static void land_on_frame(Earlier *e)
{
    Bookmark *mark = &e->mark;
    const double frame = round(e->end / e->every) * e->every;
    if (frame > e->end && frame - e->end <= 1e-9 * e->every)
        mark->snapshot.time = mark->frames.last_time = mark->samples.last_time = frame;
}

TalusStatus earlier_restore(Earlier *e, MPI_Comm comm, Solver *solver, TalusError *error)
{
    if (earlier_ended(e, "end_time"))
        land_on_frame(e);
    double *scratch = malloc(((size_t)solver_span(solver, FIELD_Q).count + 1) * sizeof *scratch);
    double sum = 0;
    TalusStatus status = error_agree(comm, scratch ? TALUS_OK : error_memory(error), error);
    if (status == TALUS_OK)
        status = solver_restore(solver, e->mark.snapshot, read_field, &e->reader, scratch, error);
    if (status == TALUS_OK)
        status = bookmark_state_sum(comm, solver, scratch, &sum, error);
    free(scratch);
    TRY(status);
    return sum == e->mark.state_sum ? TALUS_OK
                                    : damaged(e, "its last state fails its checksum", error);
}

TalusStatus earlier_read(void *context, int variable, Block block, double *values,
                         TalusError *error)
{
    Earlier *e = context;
    if (e->mark.draft == 0)
        return reader_read(&e->reader, result_variables[variable].name, block, values, error);
    return salvage_read(&e->salvage, variable, block, values)
               ? TALUS_OK
               : damaged(e, "the .part file that has its frames is cut short", error);
}
