/* The precision of a kernel's arithmetic. It is double, except where a map's step is compiled a
 * second time with TALUS_MIXED. */
#ifndef TALUS_SIMD_SCALAR_H
#define TALUS_SIMD_SCALAR_H

#include <stdint.h>

/* TINY is added to a denominator that is zero only where its numerator is too. LEEWAY is a share
 * that is well above the round-off of a formula. */
#ifdef TALUS_MIXED
typedef float Scalar;
typedef int32_t ScalarBits;
#define MIXED 1
#define TINY 1e-30F
#define LEEWAY 2e-6F
#else
typedef double Scalar;
typedef int64_t ScalarBits;
#define MIXED 0
#define TINY 1e-150
#define LEEWAY 1e-9
#endif

#endif
