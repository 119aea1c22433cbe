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
    size_t capacity; /* never over the limit and a terminator */
    size_t limit;
    bool failed;
    bool is_borrowed; /* `data` is the caller's storage */
};

static inline struct buffer buffer_with_limit(size_t limit)
{
    return (struct buffer){.limit = limit};
}

/* One that starts in the caller's storage, and allocates only if it outgrows that. */
static inline struct buffer buffer_in(void *storage, size_t size, size_t limit)
{
    size_t capacity = size <= limit ? size : limit + 1;

    return (struct buffer){
        .data = storage, .capacity = capacity, .limit = limit, .is_borrowed = true};
}

/* Wipes the storage, and frees it unless it is borrowed. Callers use buffer_release. */
void buffer_free_data(struct buffer *buffer);

/* Empties the buffer and clears `failed`. It can be used again. */
static inline void buffer_release(struct buffer *buffer)
{
    if (buffer->data != NULL)
        buffer_free_data(buffer);
    *buffer = buffer_with_limit(buffer->limit);
}

/* Makes room for `length` more bytes and a terminator, or sets `failed`. */
bool buffer_grow(struct buffer *buffer, size_t length);

/* Adds `length` bytes for the caller to fill. NULL if that fails. */
static inline uint8_t *buffer_extend(struct buffer *buffer, size_t length)
{
    if (RARELY(buffer->failed || length >= buffer->capacity - buffer->length) &&
        !buffer_grow(buffer, length))
        return NULL;
    buffer->length += length;
    return buffer->data + buffer->length - length;
}

static inline void buffer_append(struct buffer *buffer, const void *data, size_t length)
{
    uint8_t *place = length > 0 ? buffer_extend(buffer, length) : NULL;

    if (place != NULL)
        memcpy(place, data, length);
}

static inline void buffer_u8(struct buffer *buffer, unsigned value)
{
    uint8_t *place = buffer_extend(buffer, 1);

    if (place != NULL)
        *place = (uint8_t)value;
}

static inline void buffer_text(struct buffer *buffer, const char *text)
{
    buffer_append(buffer, text, strlen(text));
}

void buffer_fill(struct buffer *buffer, uint8_t byte, size_t count);
void buffer_u16(struct buffer *buffer, unsigned value); /* big-endian, as is the next */
void buffer_u32(struct buffer *buffer, uint32_t value);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

/* Drops `length` bytes from the front. */
void buffer_consume(struct buffer *buffer, size_t length);

/* Drops trailing bytes equal to `byte`. */
void buffer_trim(struct buffer *buffer, uint8_t byte);

/* Views of the contents, good until the next change. */
static inline struct reader buffer_reader(const struct buffer *buffer)
{
    return reader_of(buffer->data, buffer->length);
}

const char *buffer_string(struct buffer *buffer);

/* Appends a whole regular file. False with errno set; EFBIG means the limit. */
bool buffer_read_file(struct buffer *buffer, const char *path);

#endif
