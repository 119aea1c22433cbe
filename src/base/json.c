/* Helpers over json-c: see json.h. */
#include "base/json.h"

#include "base/buffer.h"
#include "base/text.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

enum {
    DEPTH_MAX = 16,
    EXACT_INTEGER_DIGITS = 18
};

static void copy_string_literal(struct reader *text, struct buffer *out)
{
    bool escaped = false;

    while (text->left > 0) {
        uint8_t byte = reader_u8(text);

        buffer_u8(out, byte);
        if (byte == '"' && !escaped)
            return;
        escaped = byte == '\\' && !escaped;
    }
}

static void copy_number(struct reader *text, struct buffer *out)
{
    size_t length = 0;
    bool integer = true;

    while (reader_peek(text, 0) > 0 && strchr("0123456789.eE+-", reader_peek(text, 0)) != NULL) {
        uint8_t byte = reader_u8(text);

        buffer_u8(out, byte);
        integer = integer && isdigit(byte);
        length++;
    }
    if (integer && length > EXACT_INTEGER_DIGITS)
        buffer_text(out, ".0");
}

/*
 * json-c silently clamps an integer to 64 bits, but keeps the spelling of a number that
 * has a fraction. So long integers are given one.
 */
static void protect_long_integers(struct reader text, struct buffer *out)
{
    while (text.left > 0) {
        if (isdigit(reader_peek(&text, 0))) {
            copy_number(&text, out);
            continue;
        }
        uint8_t byte = reader_u8(&text);
        buffer_u8(out, byte);
        if (byte == '"')
            copy_string_literal(&text, out);
    }
}

/* Looks from the far end of where one would lie, and so skips most bytes. */
static bool has_long_integer(struct reader text)
{
    while (text.left > EXACT_INTEGER_DIGITS) {
        size_t start = EXACT_INTEGER_DIGITS + 1;

        while (start > 0 && isdigit(reader_peek(&text, start - 1)))
            start--;
        if (start == 0)
            return true;
        reader_take(&text, start);
    }
    return false;
}

static json_object *parse_terminated(struct buffer *text, struct error *error)
{
    json_tokener *tokener = json_tokener_new_ex(DEPTH_MAX);

    if (tokener == NULL) {
        (void)fail_no_memory(error);
        return NULL;
    }
    json_tokener_set_flags(tokener, JSON_TOKENER_STRICT);
    json_object *object =
        json_tokener_parse_ex(tokener, buffer_string(text), (int)text->length + 1);
    enum json_tokener_error cause = json_tokener_get_error(tokener);
    size_t end = json_tokener_get_parse_end(tokener);
    json_tokener_free(tokener);

    if (cause != json_tokener_success || end < text->length)
        error_set(error, ERROR_BAD_REQUEST, "The request is not JSON: %s at byte %zu.",
                  cause != json_tokener_success ? json_tokener_error_desc(cause) : "a NUL", end);
    else if (!json_object_is_type(object, json_type_object))
        error_set(error, ERROR_BAD_REQUEST, "The request must be a JSON object.");
    else
        return object;
    json_object_put(object);
    return NULL;
}

json_object *json_parse_object(struct reader text, struct error *error)
{
    struct buffer copy = buffer_with_limit(INT_MAX - 1);
    json_object *object = NULL;

    if (has_long_integer(text))
        protect_long_integers(text, &copy);
    else
        buffer_append(&copy, text.next, text.left);
    if (copy.failed)
        (void)fail_no_memory(error);
    else if (!utf8_is_valid(text))
        error_set(error, ERROR_BAD_REQUEST, "The request is not valid UTF-8.");
    else
        object = parse_terminated(&copy, error);
    buffer_release(&copy);
    return object;
}

bool json_check_members(json_object *object, const char *allowed, struct error *error)
{
    json_object_object_foreach(object, name, value) {
        (void)value;
        if (!text_has_word(allowed, name))
            return fail(error, ERROR_BAD_REQUEST, "\"%.40s\" is not known here; valid are: %s.",
                        name, allowed);
    }
    return true;
}

static bool absent(const char *name, bool required, struct error *error)
{
    return !required || fail(error, ERROR_BAD_REQUEST, "\"%s\" is missing.", name);
}

bool json_get_string(json_object *object, const char *name, bool required, const char **value,
                     struct error *error)
{
    json_object *member = json_object_object_get(object, name);

    if (member == NULL)
        return absent(name, required, error);
    if (!json_object_is_type(member, json_type_string) ||
        strlen(json_object_get_string(member)) != (size_t)json_object_get_string_len(member))
        return fail(error, ERROR_BAD_REQUEST, "\"%s\" must be a string without NULs.", name);
    *value = json_object_get_string(member);
    return true;
}

bool json_get_integer(json_object *object, const char *name, bool required, int *value,
                      struct error *error)
{
    json_object *member = json_object_object_get(object, name);
    long parsed;

    if (member == NULL)
        return absent(name, required, error);
    if (!text_to_integer(json_object_get_string(member), INT_MIN, INT_MAX, &parsed))
        return fail(error, ERROR_BAD_REQUEST, "\"%s\" must be a whole number of 32 bits.", name);
    *value = (int)parsed;
    return true;
}

bool json_get_flag(json_object *object, const char *name, bool *value, struct error *error)
{
    json_object *member = json_object_object_get(object, name);

    if (member == NULL)
        return true;
    const char *spelling = json_object_get_string(member);
    if (!text_has_word("true false 1 0 *YES *NO", spelling))
        return fail(error, ERROR_PARAMETER_VALUE,
                    "\"%s\" must be true or false (\"1\" or \"0\"), not %.20s.", name, spelling);
    *value = text_has_word("true 1 *YES", spelling);
    return true;
}

void json_string_without_nuls(json_object *string, struct buffer *text)
{
    struct reader bytes =
        reader_of(json_object_get_string(string), (size_t)json_object_get_string_len(string));

    while (bytes.left > 0) {
        uint8_t byte = reader_u8(&bytes);

        buffer_u8(text, byte != '\0' ? byte : ' ');
    }
}

json_object *json_add(json_object *object, const char *name, json_object *value)
{
    if (object != NULL && json_object_object_add(object, name, value) == 0)
        return value;
    json_object_put(value);
    return NULL;
}

json_object *json_append(json_object *array, json_object *value)
{
    if (array != NULL && json_object_array_add(array, value) == 0)
        return value;
    json_object_put(value);
    return NULL;
}

void json_add_string(json_object *object, const char *name, const char *value)
{
    json_add(object, name, json_object_new_string(value));
}

void json_add_integer(json_object *object, const char *name, int64_t value)
{
    json_add(object, name, json_object_new_int64(value));
}

void json_add_flag(json_object *object, const char *name, bool value)
{
    json_add(object, name, json_object_new_boolean(value));
}

void json_add_hex(json_object *object, const char *name, struct reader bytes)
{
    struct buffer hex = buffer_with_limit(2 * bytes.left);

    hex_write(bytes, &hex);
    json_add_string(object, name, buffer_string(&hex));
    buffer_release(&hex);
}

void json_add_position(json_object *object, const char *name, int row, int column)
{
    json_object *position = json_add(object, name, json_object_new_object());

    json_add_integer(position, "row", row);
    json_add_integer(position, "column", column);
}

void json_add_error(json_object *object, const struct error *error)
{
    json_object *details = json_add(object, "error", json_object_new_object());

    json_add_string(details, "id", error_id(error));
    json_add_string(details, "text", error->text);
    if (error->negative_response != 0)
        json_add_integer(details, "negative_response", error->negative_response);
}

const char *json_string_member(json_object *object, const char *name)
{
    const char *text = json_object_get_string(json_object_object_get(object, name));

    return text != NULL ? text : "";
}

int json_integer_member(json_object *object, const char *name)
{
    return json_object_get_int(json_object_object_get(object, name));
}

size_t json_array_length(json_object *array)
{
    return json_object_is_type(array, json_type_array) ? json_object_array_length(array) : 0;
}

const char *json_line(json_object *object)
{
    const char *text = json_object_to_json_string_ext(object, JSON_C_TO_STRING_NOSLASHESCAPE);

    return text != NULL ? text : "null";
}
