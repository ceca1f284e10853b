/* The files of one run, changed in an order that a kill at any moment cannot spoil.
 *
 *     NAME                  the result, which is whole for as long as it has this name
 *     NAME.part             its draft, which is NAME.part2 if the checkpoint needs the other
 *     NAME.checkpoint       a result of one frame, with the rollback of a draft
 *     NAME.lock             keeps out a second run
 *
 * A run resumes from the checkpoint, whose draft it rolls back and adds to. Without one it resumes
 * from the result: it makes a checkpoint of that, and then the result becomes the draft. So no row
 * is read or written twice, unless the file cannot grow, when its rows are copied into a new draft.
 * Three rules make this safe:
 *
 * 1. A checkpoint or a result takes its name, by one rename, only after it is synced, and so are
 *    the rows that it counts on. None of those rows is written again.
 * 2. The draft that the checkpoint names is never made anew. It goes only after that checkpoint has
 *    been replaced or removed, or by becoming the result, which then holds a later state.
 * 3. What could be resumed gives way only to a later state, or to TALUS_REPLACE.
 *
 * Every function is collective. */
#ifndef TALUS_OUTPUT_ARCHIVE_H
#define TALUS_OUTPUT_ARCHIVE_H

#include "output/writer.h"

typedef struct Archive Archive;

/* Takes the lock. `flags` are those of talus_run_create, and with TALUS_RESUME `earlier` is opened
 * if there is one. Close it before freeing the archive, and free that even after a failure. */
TalusStatus archive_open(MPI_Comm comm, const char *path, unsigned flags, Archive **opened,
                         Earlier *earlier, TalusError *error);
/* Removes what killed runs have left, but for what is being resumed. */
TalusStatus archive_tidy(Archive *a, TalusError *error);
/* Starts the draft, with the earlier run's rows. The writer belongs to the archive. It is null if
 * the rows are in a result, which keeps its name until archive_take_over. */
TalusStatus archive_begin(Archive *a, const Case *c, const Solver *solver, Earlier *earlier,
                          Writer **writer, TalusError *error);
/* Makes that result the draft, with the solver still in the state that it holds. */
TalusStatus archive_take_over(Archive *a, const TalusSummary *summary, Bookmark mark,
                              Writer **writer, TalusError *error);
/* The solver's present state becomes the one to resume from. */
TalusStatus archive_checkpoint(Archive *a, const TalusSummary *summary, Bookmark mark,
                               TalusError *error);
/* Whether the files would be resumed if the run were killed now. */
bool archive_is_resumable(const Archive *a);
/* Completes the draft, and makes it the result. */
TalusStatus archive_finish(Archive *a, const TalusSummary *summary, Bookmark mark,
                           TalusError *error);
/* Removes an unfinished draft, unless the checkpoint needs it. */
void archive_free(Archive *a);

#endif
