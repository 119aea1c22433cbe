/*
 * Scans and copies of the short texts that screens are made of. A scan tests sixteen bytes at
 * once, as a vector of the compiler's, which works on any processor.
 */
#ifndef GATE5250_BASE_SPAN_H
#define GATE5250_BASE_SPAN_H
#include "base/macros.h"
#include "base/octets.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

/* A comparison of two gives a "mark", with all bits set, in each byte for which it holds. */
typedef uint8_t byte_vector __attribute__((vector_size(2 * OCTETS)));
typedef int8_t mark_vector __attribute__((vector_size(2 * OCTETS)));
typedef uint64_t word_vector __attribute__((vector_size(2 * OCTETS)));
typedef mark_vector vector_test(byte_vector bytes, uint8_t operand);

enum {
    VECTOR_BYTES = sizeof(byte_vector)
};

/* Zeros stand for those beyond `available`. */
static ALWAYS_INLINE byte_vector vector_at(const uint8_t *bytes, size_t available)
{
    byte_vector vector;

    if (available >= VECTOR_BYTES) {
        memcpy(&vector, bytes, VECTOR_BYTES);
        return vector;
    }
    uint64_t first = octets_at(bytes, available);
    uint64_t second = available > OCTETS ? octets_at(bytes + OCTETS, available - OCTETS) : 0;
    return (byte_vector)(word_vector){htole64(first), htole64(second)};
}

/* VECTOR_BYTES if there is none. */
static ALWAYS_INLINE size_t first_mark(mark_vector marks)
{
#ifdef __SSE2__
    int bits = _mm_movemask_epi8((__m128i)marks);

    return bits != 0 ? (unsigned)__builtin_ctz((unsigned)bits) : VECTOR_BYTES;
#else
    word_vector halves = (word_vector)marks;

    if ((halves[0] | halves[1]) == 0)
        return VECTOR_BYTES;
    if (halves[0] != 0)
        return (size_t)marks_first(le64toh(halves[0]));
    return OCTETS + (size_t)marks_first(le64toh(halves[1]));
#endif
}

/* How many bytes at the start get no mark from `test`. */
static ALWAYS_INLINE size_t span_unmarked(const uint8_t *bytes, size_t length, vector_test *test,
                                          uint8_t operand)
{
    if (length < VECTOR_BYTES) {
        size_t first = first_mark(test(vector_at(bytes, length), operand));

        return first < length ? first : length;
    }
    size_t last = length - VECTOR_BYTES;
    for (size_t done = 0; done < last; done += VECTOR_BYTES) {
        size_t first = first_mark(test(vector_at(bytes + done, VECTOR_BYTES), operand));

        if (first < VECTOR_BYTES)
            return done + first;
    }
    return last + first_mark(test(vector_at(bytes + last, VECTOR_BYTES), operand));
}

static inline mark_vector mark_from(byte_vector bytes, uint8_t least)
{
    return bytes >= least;
}

static inline mark_vector mark_other_than(byte_vector bytes, uint8_t byte)
{
    return bytes != byte;
}

/* Marks those from 1 to below `limit`. */
static inline mark_vector mark_small(byte_vector bytes, uint8_t limit)
{
    return bytes - 1 <= (uint8_t)(limit - 2);
}

/* How many bytes at the start are below `limit`. */
static inline size_t span_below(const uint8_t *bytes, size_t length, uint8_t limit)
{
    return span_unmarked(bytes, length, mark_from, limit);
}

/* How many bytes at the start are `byte`. */
static inline size_t span_equal(const uint8_t *bytes, size_t length, uint8_t byte)
{
    return span_unmarked(bytes, length, mark_other_than, byte);
}

/* For a length from `size` to twice that: the first and the last `size` bytes, which overlap. */
static ALWAYS_INLINE void copy_both_ends(uint8_t *to, const uint8_t *from, size_t length,
                                         size_t size)
{
    memcpy(to, from, size);
    memcpy(to + length - size, from + length - size, size);
}

/* As memcpy, but it spares a name or a field's value the call, which costs more than the copy. */
static ALWAYS_INLINE void copy_short(void *to, const void *from, size_t length)
{
    if (length < sizeof(uint32_t) || length > (size_t)2 * VECTOR_BYTES)
        memcpy(to, from, length);
    else if (length < OCTETS)
        copy_both_ends(to, from, length, sizeof(uint32_t));
    else if (length < VECTOR_BYTES)
        copy_both_ends(to, from, length, OCTETS);
    else
        copy_both_ends(to, from, length, VECTOR_BYTES);
}

#endif
