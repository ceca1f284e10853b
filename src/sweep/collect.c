#include "sweep/collect.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "output/draft.h"
#include "sweep/store.h"

/* In the order of COLLECTED_FILES. sweep.h5 is first, since it says whose the other is. */
typedef TalusStatus Storer(const Ensemble *ensemble, FILE *out, TalusError *error);
static Storer *const STORERS[] = {store_h5, store_csv};
enum { RESULTS = sizeof STORERS / sizeof *STORERS };

static FileName result_path(const char *folder, int result)
{
    return shards_file(folder, words_at(COLLECTED_FILES, result).text);
}

TalusStatus collect_check_results(const char *folder, json_t *definition, TalusError *error)
{
    const FileName path = result_path(folder, 0);
    const Stored stored = definition ? store_inspect(path.text, definition) : (Stored){0};
    if (stored.version > STORE_VERSION)
        return error_input(error,
                           "%s has format version %d, and Talus " TALUS_VERSION
                           " reads up to %d; use a newer Talus",
                           path.text, stored.version, STORE_VERSION);
    if (stored.same)
        return TALUS_OK;
    /* A members.csv alone is known to be nobody's, so it is kept too. */
    for (int k = 0; k < RESULTS; k++)
        if (access(result_path(folder, k).text, F_OK) == 0)
            return error_input(error, "%s exists%s; give another folder, or --force to replace it",
                               result_path(folder, k).text,
                               definition ? ", and may be of another sweep" : "");
    return TALUS_OK;
}

static TalusStatus fill(const Draft *draft, Storer *storer, const Ensemble *ensemble,
                        TalusError *error)
{
    FILE *out = fopen(draft->part, "wb");
    const TalusStatus made = out ? storer(ensemble, out, error) : TALUS_OK;
    bool written = out && fflush(out) == 0 && !ferror(out) && fsync(fileno(out)) == 0;
    const int cause = errno;
    written &= out && fclose(out) == 0;
    if (!written)
        return error_failure(error, "cannot write %s: %s; make room, and run `talus collect`",
                             draft->name, strerror(cause));
    return made;
}

static TalusStatus write_results(const Ensemble *ensemble, const char *folder, bool replace,
                                 TalusError *error)
{
    if (!replace) {
        TRY(collect_check_results(folder, ensemble->manifest.definition, error));
        const Stored stored =
            store_inspect(result_path(folder, 0).text, ensemble->manifest.definition);
        /* sweep.h5 goes last, since it says whose the other is. */
        for (int k = RESULTS - 1; k >= 0 && stored.same && stored.version < STORE_VERSION; k--)
            TRY(shards_set_aside(result_path(folder, k).text, stored.version, error));
        replace = stored.converted != ensemble->converted;
    }
    for (int k = 0; k < RESULTS; k++) {
        const FileName path = result_path(folder, k);
        if (!replace && access(path.text, F_OK) == 0)
            continue;
        Draft draft;
        TRY(draft_name(&draft, path.text, true, error));
        TRY(draft_hold(&draft, error));
        TalusStatus status = fill(&draft, STORERS[k], ensemble, error);
        /* An earlier members.csv must never stand beside the new sweep.h5. */
        if (status == TALUS_OK && k == 0)
            (void)unlink(result_path(folder, 1).text);
        if (status == TALUS_OK)
            status = draft_publish(&draft, error);
        draft_discard(&draft);
        TRY(status);
    }
    return TALUS_OK;
}

static TalusStatus summarise(const Ensemble *e, Collected *collected, TalusError *error)
{
    const int64_t members = e->manifest.members;
    *collected = (Collected){members,
                             e->failed,
                             e->without_front,
                             e->ran_off,
                             e->still_moving,
                             .meaning = e->manifest.crs ? ensemble_meaning(e) : NULL,
                             .first_bound = e->first_bound[FIGURE_RUNOUT]};
    ensemble_percentiles(e, NULL, FIGURE_RUNOUT, collected->runout);
    ensemble_percentiles(e, NULL, FIGURE_AREA, collected->area);
    for (int64_t m = 0; m < members; m++)
        collected->loop_seconds += fmax(e->figures[FIGURE_LOOP_SECONDS][m], 0);
    (void)snprintf(collected->warnings, sizeof collected->warnings, "%s", e->warnings);
    if (e->failed == members)
        return error_failure(error, "every member failed, the first with: %.900s",
                             ensemble_string(e, 0, e->manifest.inputs));
    return TALUS_OK;
}

static TalusStatus collect_here(const char *folder, bool replace, Collected *collected,
                                TalusError *error)
{
    TRY(shards_check_folder(folder, error));
    Ensemble ensemble;
    TalusStatus status = ensemble_load(folder, &ensemble, error);
    if (status == TALUS_OK)
        status = write_results(&ensemble, folder, replace, error);
    if (status == TALUS_OK)
        status = summarise(&ensemble, collected, error);
    ensemble_clear(&ensemble);
    return status;
}

TalusStatus collect(MPI_Comm comm, const char *folder, bool replace, Collected *collected,
                    TalusError *error)
{
    *collected = (Collected){0};
    int rank = 0;
    TRY(error_from_mpi(MPI_Comm_rank(comm, &rank), error));
    return error_agree(comm, rank == 0 ? collect_here(folder, replace, collected, error) : TALUS_OK,
                       error);
}
