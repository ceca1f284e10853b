/* The empty result file: its datasets, their chunks, and what netCDF readers expect of them. */
#ifndef TALUS_OUTPUT_LAYOUT_H
#define TALUS_OUTPUT_LAYOUT_H

#include "case/case.h"
#include "output/h5.h"
#include "output/variables.h"

/* Rows of the series in a chunk, and so in memory. */
enum { SERIES_BLOCK = 256 };

typedef struct {
    hid_t file, transfer;
    hid_t datasets[RESULT_VARIABLE_COUNT]; /* 0 for those that the case does not have */
} Layout;

int64_t layout_chunk_rows(const Case *c, Axis rows);
/* The bytes of the variables with no rows, or of one chunk of each of those along `rows`. */
int64_t layout_bytes(const Case *c, Axis rows);

/* All are collective, and return whether this rank met no error. A zeroed Layout can be closed. */
bool layout_create_file(Layout *layout, MPI_Comm comm, const char *path);
bool layout_define(Layout *layout, const Case *c, const char *case_yaml);
/* Puts on disk all that this rank has written. It leaves alone what HDF5 holds in memory. */
bool layout_sync(const Layout *layout);
bool layout_close(Layout *layout);

#endif
