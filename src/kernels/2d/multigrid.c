/* The parts of a multigrid cycle, on one patch. Coarse corner I is fine corner 2 I, values between
 * are interpolated bilinearly, and the coarse matrix is the Galerkin product. */
#include "kernels/2d/loops.h"

/* All rows as one, with the zeros between them. */
#define FOR_PATCH(p, i) for (long i = 0; i < (p).rows * (p).pitch; i += LANES)

void KERNEL(patch_norm)(const Patch *patch)
{
    const Patch p = *patch;
    FOR_PATCH (p, i) {
        Real sums[3];
        for (int y = 0; y < 3; y++)
            sums[y] = magnitude(load(p.a[y][1] + i)) +
                      (magnitude(load(p.a[y][0] + i)) + magnitude(load(p.a[y][2] + i)));
        store(p.norm + i, sums[1] + (sums[0] + sums[2]));
        store(p.part + i, load(p.rhs + i));
    }
}

/* Once the norms of all patches have been added up. */
void KERNEL(patch_start)(const Patch *patch)
{
    const Patch p = *patch;
    FOR_PATCH (p, i) {
        const Real norm = load(p.norm + i);
        store(p.norm + i, only_if(norm > 0, 1 / norm));
        store(p.x + i, splat(0));
    }
}

/* Meanwhile it asks for the arrays of the next patch, which start with the matrix. */
void KERNEL(patch_residual)(const Patch *patch, const Patch *next)
{
    const Patch p = *patch;
    const char *ahead = (const char *)next->a[1][1];
    FOR_PATCH (p, i) {
        fetch_ahead(&ahead, 9 * sizeof(Scalar));
        Real sums[3];
        for (int y = 0; y < 3; y++) {
            const Scalar *x = p.x + i + (y - 1) * p.pitch;
            sums[y] = load(p.a[y][1] + i) * load(x) +
                      (load(p.a[y][0] + i) * load(x - 1) + load(p.a[y][2] + i) * load(x + 1));
        }
        store(p.part + i, load(p.rhs + i) - (sums[1] + (sums[0] + sums[2])));
    }
}

void KERNEL(patch_relax)(const Patch *patch, double weight)
{
    const Patch p = *patch;
    FOR_PATCH (p, i)
        store(p.x + i, load(p.x + i) + splat(weight) * load(p.norm + i) * load(p.part + i));
}

/* Along one direction: a value at a coarse corner, and at the fine corners on either side. */
typedef struct {
    Real before, at, after;
} Three;

INLINE Three in_column(const Scalar *v, long pitch)
{
    return (Three){load(v - pitch), load(v), load(v + pitch)};
}

INLINE Three in_row(const Scalar *v)
{
    Three three;
    Real again;
    unzip(v - 1, &three.before, &again);
    unzip(v, &three.at, &three.after);
    return three;
}

INLINE Real gathered(Three v)
{
    return v.at + 0.5 * (v.before + v.after);
}

/* Of the matrix's three diagonals along one direction, the coarse one that has this index. */
INLINE Real halved(int index, Three low, Three middle, Three high)
{
    if (index == 0)
        return 0.5 * (low.at + low.before) + 0.25 * middle.before;
    if (index == 2)
        return 0.5 * (high.at + high.after) + 0.25 * middle.after;
    return middle.at + 0.25 * (middle.before + middle.after) +
           0.5 * ((low.at + high.at) + (high.before + low.after));
}

/* The matrix, and the residual in `part` as the right side. They are halved along y into the
 * scratch, which has room for six of the fine arrays, and then along x. */
void KERNEL(patch_coarsen)(const Patch *fine_patch, const Patch *coarse_patch, Scalar *scratch)
{
    static const Scalar LANE[] = {0, 1, 2, 3, 4, 5, 6, 7};
    const Patch fine = *fine_patch, coarse = *coarse_patch;
    const long pitch = fine.pitch;
    Scalar *half[9], *rhs = scratch + OVERRUN;
    for (int k = OWN_ENTRY; k < 9; k++)
        half[k] = rhs + (1 + k - OWN_ENTRY) * (coarse.rows * pitch + OVERRUN);
    half[OWN_ENTRY - 1] = half[OWN_ENTRY + 1] - 1;
    for (long j = 0; j < coarse.rows; j++)
        for (long i = -1; i < pitch; i += LANES) {
            const long from = 2 * j * pitch + i;
#pragma GCC unroll 5
            for (int k = OWN_ENTRY; k < 9; k++)
                store(half[k] + j * pitch + i,
                      halved(k / 3, in_column(fine.a[0][k % 3] + from, pitch),
                             in_column(fine.a[1][k % 3] + from, pitch),
                             in_column(fine.a[2][k % 3] + from, pitch)));
            store(rhs + j * pitch + i, gathered(in_column(fine.part + from, pitch)));
        }
    for (long j = 0; j < coarse.rows; j++)
        for (long i = 0; i < coarse.columns; i += LANES) {
            const long from = j * pitch + 2 * i, to = j * coarse.pitch + i;
            const Mask within = load(LANE) < (Scalar)(coarse.columns - i);
#pragma GCC unroll 2
            for (int y = 1; y < 3; y++) {
                Scalar *const *row = half + 3L * y;
                const Three low = in_row(row[0] + from), middle = in_row(row[1] + from),
                            high = in_row(row[2] + from);
                for (int x = y == 1; x < 3; x++)
                    store(coarse.a[y][x] + to, only_if(within, halved(x, low, middle, high)));
            }
            store(coarse.rhs + to, only_if(within, gathered(in_row(rhs + from))));
        }
    KERNEL(patch_norm)(coarse_patch);
}

void KERNEL(patch_correct)(const Patch *fine_patch, const Patch *coarse_patch, Scalar *scratch)
{
    const Patch fine = *fine_patch, coarse = *coarse_patch;
    for (long j = 0; j < fine.rows; j++) {
        const Scalar *south = coarse.x + j / 2 * coarse.pitch,
                     *north = coarse.x + (j + 1) / 2 * coarse.pitch;
        for (long i = 0; i < coarse.columns; i += LANES) {
            const Real west = load(south + i) + load(north + i),
                       east = load(south + i + 1) + load(north + i + 1);
            zip(scratch + j * fine.pitch + 2 * i, 0.5 * west, 0.25 * (west + east));
        }
    }
    FOR_PATCH (fine, i)
        store(fine.x + i, load(fine.x + i) + only_if(load(fine.norm + i) > 0, load(scratch + i)));
}
