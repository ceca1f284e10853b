/* Memory on huge pages, which a tile needs since it spans dozens of small ones. */
#ifndef TALUS_BASE_POOL_H
#define TALUS_BASE_POOL_H

#include <stddef.h>

/* Aligned for any vector, and on huge pages if it fills one. Null without memory. Free it. */
void *allocate_large(size_t bytes);

/* Blocks of one size. All zero is an empty pool. */
typedef struct {
    void *slabs, *spare; /* lists */
} Pool;

/* Zeros, aligned for any vector. Null without memory. */
void *pool_take(Pool *pool, size_t bytes);
/* The block may be null. */
void pool_return(Pool *pool, void *block);
void pool_free(Pool *pool);

#endif
