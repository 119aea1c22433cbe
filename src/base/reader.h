/*
 * The bounded reader, through which every byte from outside is parsed.
 *
 * A reader is a view and owns nothing. Reading past its end gives zeros and sets
 * `failed`, which stays set, so a parser can read a whole structure and ask once.
 */
#ifndef GATE5250_BASE_READER_H
#define GATE5250_BASE_READER_H

#include "base/span.h"

#include <stdbool.h>

struct reader {
    const uint8_t *next;
    size_t left;
    bool failed;
};

static inline struct reader reader_of(const void *data, size_t length)
{
    return (struct reader){.next = data != NULL ? data : "", .left = length};
}

static inline struct reader reader_of_string(const char *text)
{
    return reader_of(text, strlen(text));
}

static inline uint8_t reader_u8(struct reader *reader)
{
    if (RARELY(reader->left == 0)) {
        reader->failed = true;
        return 0;
    }
    reader->left--;
    return *reader->next++;
}

/* Big-endian, as is the next. */
static inline uint16_t reader_u16(struct reader *reader)
{
    unsigned high = reader_u8(reader);

    return (uint16_t)(high << 8 | reader_u8(reader));
}

uint32_t reader_u32(struct reader *reader);

/* The byte `ahead` places on, without consuming it; -1 beyond the end. */
static inline int reader_peek(const struct reader *reader, size_t ahead)
{
    return ahead < reader->left ? reader->next[ahead] : -1;
}

/* Consumes `length` bytes and returns a view of just those. */
static inline struct reader reader_take(struct reader *reader, size_t length)
{
    struct reader part = {reader->next, length, reader->failed};

    if (RARELY(length > reader->left)) {
        reader->failed = true;
        reader->left = 0;
        return *reader;
    }
    reader->next += length;
    reader->left -= length;
    return part;
}

/* These consume the bytes up to the first that is not so, and return a view of them. */
static ALWAYS_INLINE struct reader reader_take_unmarked(struct reader *reader, vector_test *test,
                                                        uint8_t operand)
{
    return reader_take(reader, span_unmarked(reader->next, reader->left, test, operand));
}

static inline struct reader reader_take_below(struct reader *reader, uint8_t limit)
{
    return reader_take(reader, span_below(reader->next, reader->left, limit));
}

static inline struct reader reader_take_other_than(struct reader *reader, uint8_t byte)
{
    const uint8_t *found = memchr(reader->next, byte, reader->left);

    return reader_take(reader, found != NULL ? (size_t)(found - reader->next) : reader->left);
}

/* Consumes through `delimiter` and views what came before it. False if there is none. */
bool reader_take_until(struct reader *reader, uint8_t delimiter, struct reader *before);

/* Consumes `prefix` if the input starts with it. */
static inline bool reader_skip_prefix(struct reader *reader, const void *prefix, size_t length)
{
    if (length > reader->left || memcmp(reader->next, prefix, length) != 0)
        return false;
    reader_take(reader, length);
    return true;
}

/* Copies all that is left as a C string. False if it holds a NUL or does not fit. */
bool reader_string(struct reader *reader, char *text, size_t size);

#endif
