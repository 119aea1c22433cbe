/*
 * A growing byte buffer with a limit.
 *
 * An append that passes the limit, or finds no memory, sets `failed` and is dropped
 * with all later ones, so a builder asks once at the end. An empty buffer holds no
 * memory. Buffers carry passwords, so their bytes are wiped when let go.
 */
#ifndef GATE5250_BASE_BUFFER_H
#define GATE5250_BASE_BUFFER_H

#include "base/macros.h"
#include "base/reader.h"

struct buffer {
    uint8_t *data;
    size_t length;
    size_t capacity;
    size_t limit;
    bool failed;
};

struct buffer buffer_with_limit(size_t limit);

/* Empties the buffer and clears `failed`. It can be used again. */
void buffer_release(struct buffer *buffer);

void buffer_append(struct buffer *buffer, const void *data, size_t length);
void buffer_fill(struct buffer *buffer, uint8_t byte, size_t count);
void buffer_u8(struct buffer *buffer, unsigned value);
void buffer_u16(struct buffer *buffer, unsigned value); /* big-endian, as is the next */
void buffer_u32(struct buffer *buffer, uint32_t value);
void buffer_text(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

/* Drops `length` bytes from the front. */
void buffer_consume(struct buffer *buffer, size_t length);

/* Drops trailing bytes equal to `byte`. */
void buffer_trim(struct buffer *buffer, uint8_t byte);

/* Views of the contents, good until the next change. */
struct reader buffer_reader(const struct buffer *buffer);
const char *buffer_string(struct buffer *buffer);

/* Appends a whole regular file. False with errno set; EFBIG means the limit. */
bool buffer_read_file(struct buffer *buffer, const char *path);

#endif
