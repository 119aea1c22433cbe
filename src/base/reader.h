/*
 * The bounded reader, through which every byte from outside is parsed.
 *
 * A reader is a view and owns nothing. Reading past its end gives zeros and sets
 * `failed`, which stays set, so a parser can read a whole structure and ask once.
 */
#ifndef GATE5250_BASE_READER_H
#define GATE5250_BASE_READER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct reader {
    const uint8_t *next;
    size_t left;
    bool failed;
};

struct reader reader_of(const void *data, size_t length);
struct reader reader_of_string(const char *text);

uint8_t reader_u8(struct reader *reader);
uint16_t reader_u16(struct reader *reader); /* big-endian, as is the next */
uint32_t reader_u32(struct reader *reader);

/* The byte `ahead` places on, without consuming it; -1 beyond the end. */
int reader_peek(const struct reader *reader, size_t ahead);

/* Consumes `length` bytes and returns a view of just those. */
struct reader reader_take(struct reader *reader, size_t length);

/* Consumes through `delimiter` and views what came before it. False if there is none. */
bool reader_take_until(struct reader *reader, uint8_t delimiter, struct reader *before);

/* Consumes `prefix` if the input starts with it. */
bool reader_skip_prefix(struct reader *reader, const void *prefix, size_t length);

/* Copies all that is left as a C string. False if it holds a NUL or does not fit. */
bool reader_string(struct reader *reader, char *text, size_t size);

#endif
