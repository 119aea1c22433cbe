/*
 * The one JSON writer. It writes straight into a buffer, and a comma comes by itself wherever one
 * is due.
 */
#ifndef GATE5250_BASE_JSON_TEXT_H
#define GATE5250_BASE_JSON_TEXT_H
#include "base/json.h"

/* `name` is NULL in an array and at the top, and needs no escaping. `bracket` is { or [. */
void json_text_open(struct buffer *out, const char *name, char bracket);
void json_text_close(struct buffer *out, char bracket);

/* `value` must be UTF-8. */
void json_text_string(struct buffer *out, const char *name, const char *value);
void json_text_integer(struct buffer *out, const char *name, int64_t value);
void json_text_flag(struct buffer *out, const char *name, bool value);

void json_text_hex(struct buffer *out, const char *name, struct reader bytes);
void json_text_position(struct buffer *out, const char *name, int row, int column);

/* Writes the members of an object's text, without its braces. */
void json_text_members(struct buffer *out, const char *object);

/* Writes the member "error". */
void json_text_error(struct buffer *out, const struct error *error);

/* Writes a value that was parsed, with all that is in it. */
void json_text_value(struct buffer *out, const char *name, const struct json *value);

/* As RFC 3339 has it, in UTC, from seconds since 1970. */
void json_text_time(struct buffer *out, const char *name, int64_t seconds);
void json_text_seconds(struct buffer *out, const char *name, int64_t microseconds);

/* For a name from outside. The value follows with a NULL name. */
void json_text_name(struct buffer *out, const char *name);

static inline mark_vector json_mark_escaped(byte_vector bytes, uint8_t quote)
{
    return (bytes < ' ') | (bytes == quote) | (bytes == '\\');
}

/* Consumes the bytes that need no escape in a string, up to the first that does. */
static ALWAYS_INLINE struct reader json_take_plain(struct reader *text)
{
    return reader_take_unmarked(text, json_mark_escaped, '"');
}

#endif
