/* A fingerprint of numbers: FNV-1a on whole words, folded so that high bits reach the low ones. */
#ifndef TALUS_BASE_DIGEST_H
#define TALUS_BASE_DIGEST_H

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define DIGEST_START UINT64_C(0xCBF29CE484222325)

static inline uint64_t digest_add(uint64_t hash, const double *values, int64_t count)
{
    for (int64_t i = 0; i < count; i++) {
        const double value = values[i] + 0.0; /* -0 is 0 */
        uint64_t bits = 0;
        memcpy(&bits, &value, sizeof bits);
        hash = (hash ^ bits) * 0x100000001B3;
        hash ^= hash >> 32;
    }
    return hash;
}

typedef struct {
    char text[17];
} DigestText;

static inline DigestText digest_text(uint64_t hash)
{
    DigestText digest;
    (void)snprintf(digest.text, sizeof digest.text, "%016" PRIx64, hash);
    return digest;
}

#endif
