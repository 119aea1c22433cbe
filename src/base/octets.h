/*
 * Eight bytes at a time, for the scans that every screen goes through. A test of them all gives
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

/* Marks those from 1 to below `limit`, which must not be over 0x80. */
static inline uint64_t octets_small(uint64_t word, uint8_t limit)
{
    uint64_t with_top = word | EACH_OCTET(TOP_BIT);

    return ((with_top - EACH_OCTET(1)) ^ (with_top - EACH_OCTET(limit))) & ~word &
           EACH_OCTET(TOP_BIT);
}

/*
 * These two are quicker, but only their first mark is sure, because a borrow can mark the bytes
 * after it.
 */
static inline uint64_t octets_first_below(uint64_t word, uint8_t limit)
{
    return (word - EACH_OCTET(limit)) & ~word & EACH_OCTET(TOP_BIT);
}

static inline uint64_t octets_first_equal(uint64_t word, uint8_t byte)
{
    return octets_first_below(word ^ EACH_OCTET(byte), 1);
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

/* How many bytes at the start get no mark from `test`, which must give a zero none. */
static inline size_t span_unmarked(const uint8_t *bytes, size_t length,
                                   uint64_t (*test)(uint64_t word))
{
    size_t done = 0;
    uint64_t marks;

    for (; length - done > OCTETS; done += OCTETS) {
        if ((marks = test(octets_at(bytes + done, OCTETS))) != 0)
            return done + (size_t)marks_first(marks);
    }
    marks = test(octets_at(bytes + done, length - done));
    return marks != 0 ? done + (size_t)marks_first(marks) : length;
}

/* How many bytes at the start are below `limit`. */
static inline size_t span_below(const uint8_t *bytes, size_t length, uint8_t limit)
{
    for (size_t done = 0; done < length; done += OCTETS) {
        uint64_t others = octets_from(octets_at(bytes + done, length - done), limit);

        if (others != 0)
            return done + (size_t)marks_first(others);
    }
    return length;
}

/* How many bytes at the start are `byte`. */
static inline size_t span_equal(const uint8_t *bytes, size_t length, uint8_t byte)
{
    size_t done = 0;

    while (length - done >= OCTETS && octets_at(bytes + done, OCTETS) == EACH_OCTET(byte))
        done += OCTETS;
    while (done < length && bytes[done] == byte)
        done++;
    return done;
}

#endif
