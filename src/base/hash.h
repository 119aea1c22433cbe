/* FNV-1a, for level identifiers, fingerprints and indexes. It is no defence against forgery. */
#ifndef GATE5250_BASE_HASH_H
#define GATE5250_BASE_HASH_H
#include <stdint.h>

#define HASH_START UINT64_C(0xCBF29CE484222325)
#define HASH_PRIME UINT64_C(0x100000001B3)

#define HASH_WORD_FACTOR UINT64_C(0x9E3779B97F4A7C15)

static inline uint64_t hash_number(uint64_t sum, uint32_t number)
{
    return (sum ^ number) * HASH_PRIME;
}

/* For eight bytes at once. Multiplying carries only upwards, so the top is folded down. */
static inline uint64_t hash_word(uint64_t sum, uint64_t word)
{
    sum = (sum ^ word) * HASH_WORD_FACTOR;
    return sum ^ sum >> 32;
}

/* With its NUL, so that two texts cannot run together. */
static inline uint64_t hash_text(uint64_t sum, const char *text)
{
    do
        sum = hash_number(sum, (uint8_t)*text);
    while (*text++ != '\0');
    return sum;
}

#endif
