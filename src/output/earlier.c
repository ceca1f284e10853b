#include "output/earlier.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/number.h"
#include "base/words.h"
#include "case/describe.h"
#include "output/layout.h"
#include "output/state.h"
#include "text/bounds.h"
#include "text/document.h"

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
    TRY(bookmark_load(&e->mark, &e->version, e->reader.file, path, error));
    return read_case(e) ? TALUS_OK : damaged(e, "cannot read its case", error);
}

void earlier_close(Earlier *e)
{
    if (e->found)
        reader_close(&e->reader);
    ledger_close(&e->ledger);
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

typedef struct {
    const Earlier *e;
    const Case *c;
    StateFields state;
    uint32_t sum;
} Restoring;

static TalusStatus read_state(void *context, int index, Box box, double *values, TalusError *error)
{
    Restoring *r = context;
    const Reader *reader = &r->e->reader;
    const bool first_version = r->e->version == 1;
    const Words name =
        words_format("%s%s", first_version ? "" : STATE_GROUP "/", r->state.fields[index].name);
    const Block block = first_version ? version1_state_block(reader, index, box)
                                      : (Block){0, 1, box.x, box.columns};
    TRY(r->c->map ? reader_read_box(reader, name.text, 0, box, values, error)
                  : reader_read(reader, name.text, block, values, error));
    r->sum += state_sum(r->c->map, index, box, values);
    if (first_version)
        version1_convert_state(index, r->c->material.density, box.columns, values);
    return TALUS_OK;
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

TalusStatus earlier_restore(Earlier *e, MPI_Comm comm, const Case *c, Solver *solver,
                            TalusError *error)
{
    if (earlier_ended(e, "end_time"))
        land_on_frame(e);
    Restoring r = {e, c, solver_state_fields(solver), 0};
    TRY(solver_restore(solver, e->mark.snapshot, read_state, &r, error));
    TRY(error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, &r.sum, 1, MPI_UINT32_T, MPI_SUM, comm), error));
    return r.sum == e->mark.state_sum ? TALUS_OK
                                      : damaged(e, "its last state fails its checksum", error);
}

bool earlier_can_grow(const Earlier *e, const Case *c)
{
    bool can =
        e->version == RESUME_VERSION && (e->mark.draft != 0 || state_is_in_place(e->reader.file));
    for (const Variable *v = result_variables; v < result_variables + RESULT_VARIABLE_COUNT; v++)
        can = can && (e->mark.draft != 0 || layout_has(c, v) == reader_has(&e->reader, v->name));
    return can;
}

bool earlier_load_rollback(const Earlier *e, Rollback *rollback)
{
    hsize_t size = 0;
    bool ok = H5Fget_filesize(e->reader.file, &size) >= 0;
    const hid_t group = H5Gopen2(e->reader.file, STATE_GROUP, H5P_DEFAULT);
    rollback->size = (int64_t)size;
    ok = ok && rollback_load(rollback, e->mark.draft != 0, group);
    return H5Gclose(group) >= 0 && ok;
}

TalusStatus earlier_read(Earlier *e, const char *name, Block block, double *values,
                         TalusError *error)
{
    if (e->ledger.draft ? !ledger_has(name) : !reader_has(&e->reader, name)) {
        for (int64_t k = 0; k < block.rows * block.columns; k++)
            values[k] = NAN;
        return TALUS_OK;
    }
    if (!e->ledger.draft)
        return reader_read(&e->reader, name, block, values, error);
    return ledger_read(&e->ledger, name, block, values)
               ? TALUS_OK
               : damaged(e, "the .part file that has its frames is cut short", error);
}
