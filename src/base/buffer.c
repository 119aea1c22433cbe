/* The growing buffer: see buffer.h. */
#include "base/buffer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FIRST_CAPACITY = 256,
    GROWTH = 2,
    READ_CHUNK = 16384
};

void buffer_free_data(struct buffer *buffer)
{
    explicit_bzero(buffer->data, buffer->capacity);
    if (!buffer->is_borrowed)
        free(buffer->data);
}

/* Not realloc, which would leave an unwiped copy behind. */
bool buffer_grow(struct buffer *buffer, size_t length)
{
    size_t capacity = buffer->capacity > 0 ? GROWTH * buffer->capacity : FIRST_CAPACITY;

    buffer->failed = buffer->failed || length > buffer->limit - buffer->length;
    if (buffer->failed || length < buffer->capacity - buffer->length)
        return !buffer->failed;
    if (capacity <= buffer->length + length)
        capacity = buffer->length + length + 1;
    if (capacity > buffer->limit)
        capacity = buffer->limit + 1;
    uint8_t *data = malloc(capacity);
    buffer->failed = data == NULL;
    if (buffer->failed)
        return false;
    if (buffer->data != NULL) {
        memcpy(data, buffer->data, buffer->length);
        buffer_free_data(buffer);
    }
    buffer->data = data;
    buffer->capacity = capacity;
    buffer->is_borrowed = false;
    return true;
}

void buffer_fill(struct buffer *buffer, uint8_t byte, size_t count)
{
    uint8_t *place = count > 0 ? buffer_extend(buffer, count) : NULL;

    if (place != NULL)
        memset(place, byte, count);
}

void buffer_u16(struct buffer *buffer, unsigned value)
{
    buffer_u8(buffer, value >> 8);
    buffer_u8(buffer, value);
}

void buffer_u32(struct buffer *buffer, uint32_t value)
{
    buffer_u16(buffer, value >> 16);
    buffer_u16(buffer, value);
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    char *text;

    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) {
        buffer->failed = true;
        return;
    }
    buffer_append(buffer, text, (size_t)length);
    explicit_bzero(text, (size_t)length);
    free(text);
}

void buffer_consume(struct buffer *buffer, size_t length)
{
    if (length >= buffer->length) {
        buffer_release(buffer);
        return;
    }
    buffer->length -= length;
    memmove(buffer->data, buffer->data + length, buffer->length);
}

void buffer_trim(struct buffer *buffer, uint8_t byte)
{
    while (buffer->length > 0 && buffer->data[buffer->length - 1] == byte)
        buffer->length--;
}

const char *buffer_string(struct buffer *buffer)
{
    if (buffer->data == NULL)
        return "";
    buffer->data[buffer->length] = '\0';
    return (const char *)buffer->data;
}

/* Returns 0 or an errno value. */
static int read_descriptor(struct buffer *buffer, int descriptor)
{
    uint8_t chunk[READ_CHUNK];
    struct stat status;
    ssize_t length;

    if (fstat(descriptor, &status) != 0)
        return errno;
    if (!S_ISREG(status.st_mode))
        return S_ISDIR(status.st_mode) ? EISDIR : EINVAL;
    while ((length = read(descriptor, chunk, sizeof(chunk))) > 0) {
        buffer_append(buffer, chunk, (size_t)length);
        if (buffer->failed)
            return EFBIG;
    }
    return length < 0 ? errno : 0;
}

bool buffer_read_file(struct buffer *buffer, const char *path)
{
    /* O_NONBLOCK, or opening a FIFO would wait for a writer. */
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);

    if (descriptor < 0)
        return false;
    int cause = read_descriptor(buffer, descriptor);
    close(descriptor);
    errno = cause;
    return cause == 0;
}
