/*
 * Eight bytes at a time, for summing and counting a screen's cells. A test of them all gives
 * "marks": the top bit of each byte that passes, with the first byte lowest.
 */
#ifndef GATE5250_BASE_OCTETS_H
#define GATE5250_BASE_OCTETS_H
#include <endian.h>
#include <limits.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    OCTETS = sizeof(uint64_t),
    TOP_BIT = 0x80,
};

#define EACH_OCTET(byte) (UINT64_C(0x0101010101010101) * (byte))

/* Zeros stand for those beyond `available`. */
static inline uint64_t octets_at(const uint8_t *bytes, size_t available)
{
    uint64_t word = 0;
    uint32_t first;
    uint32_t last;

    if (available >= OCTETS) {
        memcpy(&word, bytes, OCTETS);
        return le64toh(word);
    }
    /* The first four and the last four, which overlap. */
    if (available >= sizeof(last)) {
        memcpy(&first, bytes, sizeof(first));
        memcpy(&last, bytes + available - sizeof(last), sizeof(last));
        return le32toh(first) | (uint64_t)le32toh(last) << (available - sizeof(last)) * CHAR_BIT;
    }
    while (available-- > 0)
        word = word << CHAR_BIT | bytes[available];
    return word;
}

/* Marks those that are `least` or more, which must not be over 0x80. */
static inline uint64_t octets_from(uint64_t word, uint8_t least)
{
    return (((word | EACH_OCTET(TOP_BIT)) - EACH_OCTET(least)) | word) & EACH_OCTET(TOP_BIT);
}

static inline uint64_t octets_below(uint64_t word, uint8_t limit)
{
    return octets_from(word, limit) ^ EACH_OCTET(TOP_BIT);
}

/* There must be one. */
static inline int marks_first(uint64_t marks)
{
    return __builtin_ctzll(marks) / CHAR_BIT;
}

static inline int marks_count(uint64_t marks)
{
    return (int)(EACH_OCTET(marks / TOP_BIT) >> (OCTETS - 1) * CHAR_BIT);
}

#endif
