/* What the libFuzzer targets share. */
#ifndef TALUS_TESTS_FUZZ_FUZZ_H
#define TALUS_TESTS_FUZZ_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define require(condition) check_condition((condition), #condition)

static inline void check_condition(bool holds, const char *condition)
{
    if (holds)
        return;
    (void)fprintf(stderr, "does not hold: %s\n", condition);
    abort();
}

/* Whether a call succeeded. Any input may be refused, but only as bad input, and with a reason. */
static inline bool accepted(TalusStatus status, const TalusError *error)
{
    require(status == TALUS_OK || (status == TALUS_BAD_INPUT && error->message[0]));
    return status == TALUS_OK;
}

/* The input as a file's text, or null if it is not one. Free it. */
static inline char *as_text(const uint8_t *data, size_t size)
{
    char *bytes = calloc(size + 1, 1), *text = NULL;
    require(bytes != NULL);
    memcpy(bytes, data, size);
    TalusError error = {""};
    (void)accepted(text_decode(bytes, size, &text, &error), &error);
    free(bytes);
    return text;
}

#endif
