/* Attributes and tables of doubles in HDF5.
 *
 * Each function returns whether all went well. Those that write make the same sequence of HDF5
 * calls whatever fails, since a rank that left out a collective call would keep the others waiting.
 */
#ifndef TALUS_OUTPUT_H5_H
#define TALUS_OUTPUT_H5_H

#include <hdf5.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/box.h"

#ifndef H5_HAVE_PARALLEL
#error "This HDF5 is serial. Install libhdf5-openmpi-dev, or set HDF5_DIR to a parallel build."
#endif

/* Rows by columns of a dataset. One with a single dimension has only rows if it can grow, and only
 * columns otherwise. */
typedef struct {
    int64_t row, rows, column, columns;
} Block;

/* Stops HDF5 from printing its error stack. */
bool h5_silence(void);

/* Opens a file to read, on this process alone. It takes no lock, which some file systems lack, and
 * needs none, since a file takes its name only when it is whole. Negative on failure. */
hid_t h5_open_file(const char *path);
/* A new file that netCDF reads in order. Unless it `reuses_room`, what HDF5 skips or frees stays
 * empty. Negative on failure. */
hid_t h5_create_file(const char *path, hid_t access, bool reuses_room);
/* The type of UTF-8 strings of any length. Close it. Negative on failure. */
hid_t h5_text_type(void);

/* Attributes, which replace any of the same name. `type` is a native one. */
bool h5_put(hid_t object, const char *name, hid_t type, const void *value);
bool h5_get(hid_t object, const char *name, hid_t type, void *value);
bool h5_put_list(hid_t object, const char *name, hid_t type, int64_t length, const void *values);
int64_t h5_list_length(hid_t object, const char *name);
bool h5_get_list(hid_t object, const char *name, hid_t type, int64_t length, void *values);
bool h5_put_text(hid_t object, const char *name, const char *text);
/* Null if there is no such text. Free it. */
char *h5_get_text(hid_t object, const char *name);

/* A dataset that starts with no rows and grows by chunks of `chunk_rows`, or has no such dimension
 * if that is 0. Likewise for `columns`. Negative on failure. */
hid_t h5_create(hid_t file, const char *name, int64_t chunk_rows, int64_t columns);
/* How many chunks lie across such a dataset, and the columns of each. */
int64_t h5_chunks_across(int64_t columns);
int64_t h5_chunk_columns(int64_t columns);

/* The whole of a dataset. A dimension that it lacks has length 1. */
bool h5_extent(hid_t dataset, Block *extent);
/* Gives a dataset so many rows, if it has that dimension. */
bool h5_grow(hid_t dataset, int64_t rows);
/* A block may have no columns. */
bool h5_write(hid_t dataset, hid_t transfer, Block block, const double *values);
bool h5_read(hid_t dataset, Block block, double *values);
/* Of a dataset over y and x, or over time too; `frame` is otherwise 0. The box starts within it,
 * and what lies past its edge is 0. */
bool h5_read_box(hid_t dataset, int64_t frame, Box box, double *values);

/* A new dataset of bytes, which one rank gives. The others pass null. */
bool h5_write_bytes(hid_t group, const char *name, hid_t transfer, int64_t size, const void *bytes);
bool h5_read_bytes(hid_t group, const char *name, int64_t size, void *bytes);

#endif
