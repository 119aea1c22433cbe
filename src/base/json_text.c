/* Writing JSON: see json_text.h. */
#include "base/json_text.h"

#include "base/text.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

enum {
    MICROSECONDS_A_SECOND = 1000000
};

static inline bool needs_comma(const struct buffer *out)
{
    static const bool opens_value[UINT8_MAX + 1] = {
        ['{'] = true, ['['] = true, [':'] = true, ['\n'] = true, [' '] = true};

    return out->length > 0 && !opens_value[out->data[out->length - 1]];
}

/* For a text that needs no escape. It gets the comma that is due, and a name its colon. */
static ALWAYS_INLINE void quote(struct buffer *out, struct reader text, bool is_name)
{
    bool has_comma = needs_comma(out);
    uint8_t *place = buffer_extend(out, has_comma + text.left + strlen("\"\"") + is_name);

    if (place == NULL)
        return;
    if (has_comma)
        *place++ = ',';
    *place++ = '"';
    copy_short(place, text.next, text.left);
    place[text.left] = '"';
    if (is_name)
        place[text.left + 1] = ':';
}

static void begin_value(struct buffer *out, const char *name)
{
    if (name != NULL)
        quote(out, reader_of_string(name), true);
    else if (needs_comma(out))
        buffer_u8(out, ',');
}

void json_text_open(struct buffer *out, const char *name, char bracket)
{
    begin_value(out, name);
    buffer_u8(out, (uint8_t)bracket);
}

void json_text_close(struct buffer *out, char bracket)
{
    buffer_u8(out, (uint8_t)bracket);
}

static NOT_INLINE void quote_with_escapes(struct buffer *out, struct reader text, bool is_name)
{
    begin_value(out, NULL);
    buffer_u8(out, '"');
    while (text.left > 0) {
        struct reader plain = json_take_plain(&text);

        buffer_append(out, plain.next, plain.left);
        if (text.left == 0)
            break;
        uint8_t byte = reader_u8(&text);
        if (byte < ' ')
            buffer_printf(out, "\\u%04x", byte);
        else
            buffer_append(out, (uint8_t[]){'\\', byte}, 2);
    }
    buffer_text(out, is_name ? "\":" : "\"");
}

static ALWAYS_INLINE void write_string(struct buffer *out, struct reader text, bool is_name)
{
    struct reader rest = text;

    json_take_plain(&rest);
    if (rest.left == 0)
        quote(out, text, is_name);
    else
        quote_with_escapes(out, text, is_name);
}

static ALWAYS_INLINE void write_member(struct buffer *out, const char *name, struct reader text)
{
    if (name != NULL)
        begin_value(out, name);
    write_string(out, text, false);
}

void json_text_string(struct buffer *out, const char *name, const char *value)
{
    write_member(out, name, reader_of_string(value));
}

void json_text_name(struct buffer *out, const char *name)
{
    write_string(out, reader_of_string(name), true);
}

void json_text_integer(struct buffer *out, const char *name, int64_t value)
{
    char digits[sizeof("-9223372036854775808")];
    size_t start = sizeof(digits);
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;

    do
        digits[--start] = (char)('0' + rest % 10);
    while ((rest /= 10) > 0);
    if (value < 0)
        digits[--start] = '-';
    begin_value(out, name);
    buffer_append(out, digits + start, sizeof(digits) - start);
}

void json_text_flag(struct buffer *out, const char *name, bool value)
{
    begin_value(out, name);
    buffer_text(out, value ? "true" : "false");
}

void json_text_hex(struct buffer *out, const char *name, struct reader bytes)
{
    begin_value(out, name);
    buffer_u8(out, '"');
    hex_write(bytes, out);
    buffer_u8(out, '"');
}

void json_text_position(struct buffer *out, const char *name, int row, int column)
{
    json_text_open(out, name, '{');
    json_text_integer(out, "row", row);
    json_text_integer(out, "column", column);
    json_text_close(out, '}');
}

void json_text_members(struct buffer *out, const char *object)
{
    if (object[0] != '{' || object[1] == '}')
        return;
    begin_value(out, NULL);
    buffer_append(out, object + 1, strlen(object) - strlen("{}"));
}

void json_text_error(struct buffer *out, const struct error *error)
{
    json_text_open(out, "error", '{');
    json_text_string(out, "id", error_id(error));
    json_text_string(out, "text", error->text);
    if (error->negative_response != 0)
        json_text_integer(out, "negative_response", error->negative_response);
    json_text_close(out, '}');
}

void json_text_value(struct buffer *out, const char *name, const struct json *value)
{
    bool is_object = json_is(value, JSON_OBJECT);

    if (json_is(value, JSON_STRING)) {
        write_member(out, name, reader_of(value->text, value->length));
    } else if (is_object || json_is(value, JSON_ARRAY)) {
        json_text_open(out, name, is_object ? '{' : '[');
        for (const struct json *each = json_first(value); each != NULL; each = each->next) {
            if (is_object)
                json_text_name(out, each->name);
            json_text_value(out, NULL, each);
        }
        json_text_close(out, is_object ? '}' : ']');
    } else {
        begin_value(out, name);
        buffer_text(out, value != NULL ? value->text : "null");
    }
}

void json_text_time(struct buffer *out, const char *name, int64_t seconds)
{
    char text[sizeof("2026-12-31T23:59:59Z")];
    struct tm parts;

    strftime(text, sizeof(text), "%Y-%m-%dT%H:%M:%SZ",
             gmtime_r(&(time_t){(time_t)seconds}, &parts));
    json_text_string(out, name, text);
}

void json_text_seconds(struct buffer *out, const char *name, int64_t microseconds)
{
    begin_value(out, name);
    buffer_printf(out, "%" PRId64 ".%06" PRId64, microseconds / MICROSECONDS_A_SECOND,
                  microseconds % MICROSECONDS_A_SECOND);
}
