/* The parts of a multigrid cycle, on one patch. Coarse corner I is fine corner 2 I, values between
 * are interpolated bilinearly, and the coarse matrix is the Galerkin product.
 *
 * These loops are plain C, which the compiler turns into vectors. None sums along a row, so every
 * width gives the same bits. */
#include "kernels/2d/loops.h"

/* The arrays of a patch do not overlap. */
#ifdef __clang__
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define INDEPENDENT _Pragma("GCC ivdep")
#endif

#define FOR_PATCH(p, i)                                                                          \
    for (long row = 0, rows = (p)->rows, pitch = (p)->pitch, columns = (p)->columns; row < rows; \
         row++)                                                                                  \
    INDEPENDENT for (long i = row * pitch; i < row * pitch + columns; i++)

void KERNEL(patch_norm)(const Patch *patch)
{
    const Patch p = *patch;
    FOR_PATCH (&p, i) {
        double sum = 0;
        for (int k = 0; k < 9; k++)
            sum += fabs(p.a[k / 3][k % 3][i]);
        p.norm[i] = sum;
        p.part[i] = p.rhs[i];
    }
}

/* Once the norms of all patches have been added up. */
void KERNEL(patch_start)(const Patch *patch)
{
    const Patch p = *patch;
    FOR_PATCH (&p, i) {
        p.norm[i] = p.norm[i] > 0 ? 1 / p.norm[i] : 0;
        p.x[i] = 0;
    }
}

void KERNEL(patch_residual)(const Patch *patch)
{
    const Patch p = *patch;
    FOR_PATCH (&p, i) {
        double sum = 0;
        for (int k = 0; k < 9; k++)
            sum += p.a[k / 3][k % 3][i] * p.x[i + (k / 3 - 1) * pitch + k % 3 - 1];
        p.part[i] = p.rhs[i] - sum;
    }
}

void KERNEL(patch_relax)(const Patch *patch, double weight)
{
    const Patch p = *patch;
    FOR_PATCH (&p, i)
        p.x[i] += weight * p.norm[i] * p.part[i];
}

/* Three diagonals of a matrix along one direction, in which fine neighbours are `step` apart. */
typedef struct {
    double *low, *middle, *high;
} Diagonals;

INLINE void halve(Diagonals fine, long i, long step, Diagonals coarse, long at)
{
    const double before = 0.25 * fine.middle[i - step], after = 0.25 * fine.middle[i + step];
    coarse.low[at] = 0.5 * (fine.low[i] + fine.low[i - step]) + before;
    coarse.high[at] = 0.5 * (fine.high[i] + fine.high[i + step]) + after;
    coarse.middle[at] =
        fine.middle[i] + (before + after) +
        0.5 * ((fine.low[i] + fine.high[i]) + (fine.high[i - step] + fine.low[i + step]));
}

INLINE double gathered(const double *v)
{
    return v[0] + 0.5 * (v[-1] + v[1]);
}

/* The matrix, and the residual in `part` as the right side. The scratch has room for nine rows of
 * the fine patch. It holds one coarse row, halved along y alone. */
void KERNEL(patch_coarsen)(const Patch *fine_patch, const Patch *coarse_patch, double *scratch)
{
    const Patch fine = *fine_patch, coarse = *coarse_patch;
    double *line[3][3];
    for (int k = 0; k < 9; k++)
        line[k / 3][k % 3] = scratch + k * fine.pitch + 1;
    for (long j = 0; j < coarse.rows; j++) {
        const long from = 2 * j * fine.pitch, to = j * coarse.pitch;
        for (int x = 0; x < 3; x++) {
            INDEPENDENT
            for (long i = -1; i <= fine.columns; i++)
                halve((Diagonals){fine.a[0][x], fine.a[1][x], fine.a[2][x]}, from + i, fine.pitch,
                      (Diagonals){line[0][x], line[1][x], line[2][x]}, i);
        }
        for (int y = 0; y < 3; y++)
            for (long i = 0; i < coarse.columns; i++)
                halve((Diagonals){line[y][0], line[y][1], line[y][2]}, 2 * i, 1,
                      (Diagonals){coarse.a[y][0], coarse.a[y][1], coarse.a[y][2]}, to + i);
        for (long i = 0; i < coarse.columns; i++) {
            const double *r = fine.part + from + 2 * i;
            coarse.rhs[to + i] =
                gathered(r) + 0.5 * (gathered(r - fine.pitch) + gathered(r + fine.pitch));
        }
    }
}

void KERNEL(patch_correct)(const Patch *fine_patch, const Patch *coarse_patch)
{
    const Patch fine = *fine_patch, coarse = *coarse_patch;
    for (long j = 0; j < fine.rows; j++) {
        const double *south = coarse.x + j / 2 * coarse.pitch,
                     *north = coarse.x + (j + 1) / 2 * coarse.pitch;
        for (long i = 0, at = j * fine.pitch; i < fine.columns; i++, at++) {
            const long west = i / 2, east = (i + 1) / 2;
            const double between =
                0.25 * ((south[west] + north[east]) + (south[east] + north[west]));
            fine.x[at] += fine.norm[at] > 0 ? between : 0;
        }
    }
}
