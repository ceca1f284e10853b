/* Reading whole text files. Messages begin with the file's path. */
#ifndef TALUS_BASE_FILE_H
#define TALUS_BASE_FILE_H

#include <mpi.h>
#include <stdbool.h>
#include <stddef.h>

#include "talus.h"

/* Reads a file or a pipe of at most `limit` bytes through text_decode. Local. Free the text. */
TalusStatus file_read_text(const char *path, size_t limit, char **text, TalusError *error);

/* Collective. The same, with rank 0 reading for all. */
TalusStatus file_share_text(MPI_Comm comm, const char *path, size_t limit, char **text,
                            TalusError *error);

/* Collective. If `status` is TALUS_OK on all ranks, each gets the *size bytes that rank 0 has
 * allocated at *data. Otherwise each gets the error, and *data is freed and null. */
TalusStatus file_share(MPI_Comm comm, TalusStatus status, void **data, size_t *size,
                       TalusError *error);

/* Where `path` leads when the file `naming` names it. Null without memory. Free it. */
char *file_beside(const char *naming, const char *path);

/* Whether the path ends, in any letter case, in one of `endings`, such as ".tif .tiff". */
bool file_has_ending(const char *path, const char *endings);

#endif
