/* The empty result file: its datasets, their chunks, and what netCDF readers expect of them. */
#ifndef TALUS_OUTPUT_LAYOUT_H
#define TALUS_OUTPUT_LAYOUT_H

#include "case/case.h"
#include "output/shared.h"
#include "output/variables.h"

/* Rows of the series in a chunk, and so in memory. */
enum { SERIES_BLOCK = 256 };

typedef struct {
    SharedFile shared;
    /* 0 if the case lacks it, or another rank holds the file. */
    hid_t datasets[RESULT_VARIABLE_COUNT];
} Layout;

bool layout_has(const Case *c, const Variable *v);
/* The length of its fixed dimension, or 0. That of a field over y and x is along x. */
int64_t layout_columns(const Case *c, const Variable *v);
int64_t layout_chunk_rows(const Case *c, Axis rows);
/* The most that the variables with no rows take, or one chunk of each of those along `rows`. */
int64_t layout_bytes(const Layout *layout, const Case *c, Axis rows);

/* All are collective, and return whether this rank met no error. A zeroed Layout can be closed. */
bool layout_open_file(Layout *layout, MPI_Comm comm, const Case *c, const char *path, bool create);
/* Says whose the file is. Makes the variables of a new one, or opens those that it has. */
bool layout_define(Layout *layout, const Case *c, const char *case_yaml, bool create);
bool layout_close(Layout *layout);

#endif
