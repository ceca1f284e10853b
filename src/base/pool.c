#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier): for madvise
#include "base/pool.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { LINE = 64, HUGE_PAGE = 2 << 20 };

void *allocate_large(size_t bytes)
{
    void *memory = NULL;
    if (posix_memalign(&memory, bytes < HUGE_PAGE ? LINE : HUGE_PAGE, bytes) != 0)
        return NULL;
#ifdef MADV_HUGEPAGE
    if (bytes >= HUGE_PAGE)
        (void)madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    return memory;
}

/* A member of a list begins with the next one's address. */
static void push(void **list, void *member)
{
    memcpy(member, list, sizeof *list);
    *list = member;
}

static void *pop(void **list)
{
    void *member = *list;
    if (member)
        memcpy(list, member, sizeof *list);
    return member;
}

void *pool_take(Pool *pool, size_t bytes)
{
    const size_t size = (bytes + LINE - 1) / LINE * LINE;
    const size_t room = (size + LINE + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    char *slab = pool->spare ? NULL : allocate_large(room);
    if (slab) {
        push(&pool->slabs, slab);
        for (size_t k = (room - LINE) / size; k-- > 0;)
            push(&pool->spare, slab + LINE + k * size);
    }
    void *block = pop(&pool->spare);
    return block ? memset(block, 0, size) : NULL;
}

void pool_return(Pool *pool, void *block)
{
    if (block)
        push(&pool->spare, block);
}

void pool_free(Pool *pool)
{
    while (pool->slabs)
        free(pop(&pool->slabs));
    pool->spare = NULL;
}
