/* Nothing is allocated in the time loop, by Talus or by a library on its behalf. */
#include <stdlib.h>

#include "support/flow.h"

static _Thread_local long allocations;

#ifdef __SANITIZE_ADDRESS__
void __sanitizer_malloc_hook(const volatile void *block, size_t size)
{
    (void)block, (void)size;
    allocations++;
}
#else
// NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)
void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t),
    *__libc_memalign(size_t, size_t);

void *malloc(size_t size)
{
    allocations++;
    return __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    allocations++;
    return __libc_calloc(count, size);
}

void *realloc(void *block, size_t size)
{
    allocations++;
    return __libc_realloc(block, size);
}

void *memalign(size_t alignment, size_t size)
{
    allocations++;
    return __libc_memalign(alignment, size);
}
// NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)
#endif

static void steps_and_their_diagnostics_allocate_nothing(void **state)
{
    (void)state;
    FOR_EACH_SCHEME (scheme, model) {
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
        cmocka_unit_test(steps_and_their_diagnostics_allocate_nothing),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
