/* What a fuzz target is. libFuzzer or replay.c calls it; a broken promise aborts. */
#ifndef GATE5250_TESTS_FUZZ_FUZZ_H
#define GATE5250_TESTS_FUZZ_FUZZ_H
#include "base/reader.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define require(condition) \
    do { \
        if (!(condition)) { \
            dprintf(STDERR_FILENO, "%s:%d: not so: %s\n", __FILE__, __LINE__, #condition); \
            abort(); \
        } \
    } while (0)

/* An input of several pieces gives each after its length, in two bytes. The last takes what is
 * left. */
static inline struct reader next_piece(struct reader *input)
{
    size_t length = reader_u16(input);

    return reader_take(input, length < input->left ? length : input->left);
}

#endif
