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

/* A new file that netCDF reads in order. Negative on failure. */
hid_t h5_create_file(const char *path, hid_t access);
/* The type of UTF-8 strings of any length. Close it. Negative on failure. */
hid_t h5_text_type(void);

/* Scalar attributes. `type` is a native one. */
bool h5_put(hid_t object, const char *name, hid_t type, const void *value);
bool h5_get(hid_t object, const char *name, hid_t type, void *value);
bool h5_put_text(hid_t object, const char *name, const char *text);
/* Null if there is no such text. Free it. */
char *h5_get_text(hid_t object, const char *name);

/* A dataset that starts with no rows and grows by chunks of `chunk_rows`, or has no such dimension
 * if that is 0. Likewise for `columns`. Negative on failure. */
hid_t h5_create(hid_t file, const char *name, int64_t chunk_rows, int64_t columns);
/* The most that such a dataset adds to the file when it gains a chunk of rows. */
int64_t h5_chunk_bytes(int64_t chunk_rows, int64_t columns);

/* The whole of a dataset. A dimension that it lacks has length 1. */
bool h5_extent(hid_t dataset, Block *extent);
/* Grows the dataset to hold the block's rows, and writes it. A block may have no columns. */
bool h5_write(hid_t dataset, hid_t transfer, Block block, const double *values);
bool h5_read(hid_t dataset, Block block, double *values);
/* In a dataset that grows: stretches the block from its first row and column, which is the first of
 * a chunk, over the values that follow in the file, and gives the address at which they start. */
bool h5_locate(hid_t dataset, Block *block, int64_t *address);

#endif
