/* What this CPU can run. The one file here that is compiled only once, for any CPU. */
#include <stddef.h>

#include "kernels/1d/kernels.h"

extern const Kernels kernels_baseline;
extern const MapKernels map_kernels_baseline, map_kernels_baseline_mixed;

#ifdef __x86_64__
#include <pmmintrin.h>

extern const Kernels kernels_avx512, kernels_avx2;
static const Kernels *const built[] = {&kernels_avx512, &kernels_avx2, &kernels_baseline, NULL};
extern const MapKernels map_kernels_avx512, map_kernels_avx2, map_kernels_avx2_mixed;
static const MapKernels *const map_built[][2] = {
    {&map_kernels_avx512, NULL},
    {&map_kernels_avx2, &map_kernels_avx2_mixed},
    {&map_kernels_baseline, &map_kernels_baseline_mixed}};

bool kernels_supported(const Kernels *kernels)
{
    if (kernels == &kernels_avx512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512vl");
    return kernels != &kernels_avx2 || __builtin_cpu_supports("avx2");
}

unsigned kernels_enter(void)
{
    const unsigned saved = _mm_getcsr();
    _mm_setcsr(saved | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    return saved;
}

void kernels_leave(unsigned saved)
{
    _mm_setcsr(saved);
}

#else

static const Kernels *const built[] = {&kernels_baseline, NULL};
static const MapKernels *const map_built[][2] = {
    {&map_kernels_baseline, &map_kernels_baseline_mixed}};

bool kernels_supported(const Kernels *kernels)
{
    return kernels == &kernels_baseline;
}

unsigned kernels_enter(void)
{
    return 0;
}

void kernels_leave(unsigned saved)
{
    (void)saved;
}

#endif

const Kernels *kernels_built(int index)
{
    return built[index];
}

const MapKernels *map_kernels_built(int index, bool mixed)
{
    return map_built[index][mixed];
}

const char *kernels_name(const Kernels *kernels)
{
    return kernels->name;
}
