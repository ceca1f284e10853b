/* Nothing is allocated in the time loop, by Talus or by a library on its behalf. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for the allocators that are not C11's
#include <errno.h>
#include <malloc.h>
#include <petscsys.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "support/flow.h"

/* Volatile, since a compiler takes it that malloc changes none of the program's variables. */
static _Thread_local volatile long allocations;

// NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)
#ifdef __SANITIZE_ADDRESS__
void __sanitizer_malloc_hook(const volatile void *block, size_t size)
{
    (void)block, (void)size;
    allocations++;
}
#else
void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t),
    *__libc_memalign(size_t, size_t), *__libc_valloc(size_t), *__libc_pvalloc(size_t);

#define COUNTED(name, parameters, call) \
    void *name parameters               \
    {                                   \
        allocations++;                  \
        return call;                    \
    }

COUNTED(malloc, (size_t size), __libc_malloc(size))
COUNTED(calloc, (size_t count, size_t size), __libc_calloc(count, size))
COUNTED(realloc, (void *block, size_t size), __libc_realloc(block, size))
COUNTED(memalign, (size_t alignment, size_t size), __libc_memalign(alignment, size))
COUNTED(aligned_alloc, (size_t alignment, size_t size), __libc_memalign(alignment, size))
COUNTED(valloc, (size_t size), __libc_valloc(size))
COUNTED(pvalloc, (size_t size), __libc_pvalloc(size))

int posix_memalign(void **block, size_t alignment, size_t size)
{
    *block = memalign(alignment, size);
    return *block ? 0 : ENOMEM;
}
#endif

/* The sanitizer may call this before it is ready. */
__attribute__((no_sanitize_address)) void *mmap(void *address, size_t size, int protection,
                                                int flags, int file, off_t offset)
{
    allocations++;
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return (void *)syscall(SYS_mmap, address, size, protection, flags, file, offset);
}

/* Its name in a library built with _FILE_OFFSET_BITS=64. */
void *mmap64(void *address, size_t size, int protection, int flags, int file, off64_t offset)
{
    return mmap(address, size, protection, flags, file, offset);
}
// NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)

/* The block passes through a volatile, lest the compiler drop the call. */
#define assert_counted(call, release)      \
    do {                                   \
        const long before = allocations;   \
        void *volatile block = (call);     \
        assert_true(allocations > before); \
        (void)(release);                   \
    } while (0)

static void every_allocator_is_counted(void **state)
{
    (void)state;
    enum { SIZE = 64, PRIVATE = MAP_PRIVATE | MAP_ANONYMOUS };
    void *volatile small = malloc(1);
    void *given = NULL;
    assert_counted(malloc(SIZE), free(block));
    assert_counted(calloc(1, SIZE), free(block));
    assert_counted(realloc(small, SIZE), free(block));
    assert_counted(aligned_alloc(SIZE, SIZE), free(block));
    assert_counted(memalign(SIZE, SIZE), free(block));
    assert_counted(valloc(SIZE), free(block));
    assert_counted(pvalloc(SIZE), free(block));
    assert_counted(posix_memalign(&given, SIZE, SIZE) ? NULL : given, free(block));
    assert_counted(mmap(NULL, SIZE, PROT_READ, PRIVATE, -1, 0), munmap(block, SIZE));
    assert_counted(mmap64(NULL, SIZE, PROT_READ, PRIVATE, -1, 0), munmap(block, SIZE));
    /* These two allocate inside a shared library. */
    assert_counted(realpath(".", NULL), free(block));
    assert_counted(PetscMalloc(SIZE, &given) ? NULL : given, block && PetscFree(given));
}

static void steps_and_their_diagnostics_allocate_nothing(void **state)
{
    (void)state;
    FOR_EACH_SCHEME_OF (ALL_MODELS, scheme, model) {
        const long at_first = allocations;
        Flow f = flow_start(MPI_COMM_SELF,
                            "model: {pressure: %s}\n"
                            "domain: {x_min: -0.2, x_max: 1, cells: 300}\n"
                            "terrain: {slope: 16, bed: 0.001*sin(30*x)}\n"
                            "initial: {h: 'x <= 0 ? 0.14 : 0'}\n"
                            "time: {end: 0.5}\n"
                            "numerics: {%s}\n"
                            "output: {gauges: [0.1]}\n",
                            PRESSURES[model], NUMERICS[scheme]);
        const long before = allocations;
        assert_true(before > at_first);
        while (flow_step(&f)) {
            TalusError error;
            GaugeReading gauge;
            assert_ok(solver_measure(f.solver, &f.measures, &error), &error);
            assert_ok(solver_read_gauges(f.solver, &gauge, &error), &error);
        }
        assert_int_equal(allocations, before);
        flow_free(&f);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_allocator_is_counted),
        cmocka_unit_test(steps_and_their_diagnostics_allocate_nothing),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
