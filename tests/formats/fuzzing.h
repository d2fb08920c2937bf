/* What the targets of libFuzzer share. */
#ifndef TEST_FORMATS_FUZZING_H
#define TEST_FORMATS_FUZZING_H

#include <manip/manip.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) require(condition, #condition)

static inline void require(bool holds, const char *condition) {
    if (holds)
        return;
    (void)fprintf(stderr, "does not hold: %s\n", condition);
    abort();
}

static inline bool is_utf8(const char *text) {
    int pending = 0;
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (((*at & 0xC0) == 0x80) != (pending > 0))
            return false;
        pending = pending ? pending - 1 : (*at >= 0xC0) + (*at >= 0xE0) + (*at >= 0xF0);
    }
    return pending == 0;
}

#endif
