/*
 * The JSON parser: see json.h. It follows RFC 8259, and also takes what programs have been able
 * to send since the first release: control characters in strings as they are, NaN and Infinity,
 * and numbers as an edited COBOL field has them ("007.50", "-007", "7.").
 */
#include "base/json.h"

#include "base/json_text.h"
#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEPTH_MAX = 16,
    ESCAPE_DIGITS = 4,
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATE_BITS = 10,
    FIRST_PAIRED_CHARACTER = 0x10000,
};

struct parser {
    struct reader rest;
    struct json_room *room;
    const char *fault; /* what is wrong with the text; NULL if memory ran out instead */
};

/* A string or a number as it stands in the text. */
struct spelling {
    struct reader bytes;
    bool has_escapes;
};

static bool refuse(struct parser *parser, const char *fault)
{
    if (parser->rest.left == 0)
        parser->fault = "an unexpected end";
    else
        parser->fault = reader_peek(&parser->rest, 0) == '\0' ? "a NUL" : fault;
    return false;
}

/* Skips white space, and returns the next byte without consuming it. */
static inline int look(struct parser *parser)
{
    int byte;

    while ((byte = reader_peek(&parser->rest, 0)) <= ' ' &&
           (byte == ' ' || byte == '\t' || byte == '\n' || byte == '\r'))
        reader_u8(&parser->rest);
    return byte;
}

static inline bool take_if(struct parser *parser, char wanted)
{
    if (reader_peek(&parser->rest, 0) != wanted && look(parser) != wanted)
        return false;
    reader_u8(&parser->rest);
    return true;
}

/* Consumes what follows a backslash. NOT_A_CHARACTER if it is no escape. */
static uint32_t read_escape(struct reader *text)
{
    static const char letters[] = "\"\\/bfnrt";
    static const char meanings[] = "\"\\/\b\f\n\r\t";
    char digits[ESCAPE_DIGITS + 1] = "";
    uint8_t letter = reader_u8(text);

    if (letter != 'u') {
        const char *found = letter != '\0' ? strchr(letters, letter) : NULL;

        return found != NULL ? (uint8_t)meanings[found - letters] : NOT_A_CHARACTER;
    }
    for (size_t i = 0; i < ESCAPE_DIGITS; i++) {
        digits[i] = (char)reader_u8(text);
        if (!isxdigit((uint8_t)digits[i]))
            return NOT_A_CHARACTER;
    }
    return (uint32_t)strtoul(digits, NULL, 16);
}

static bool is_surrogate(uint32_t unit, uint32_t kind)
{
    return unit >> SURROGATE_BITS == kind >> SURROGATE_BITS;
}

/* The same, but it joins a pair of surrogates. utf8_write replaces one that is alone. */
static uint32_t read_escaped_character(struct reader *text)
{
    uint32_t high = read_escape(text);
    struct reader after = *text;

    if (!is_surrogate(high, HIGH_SURROGATE) || reader_u8(&after) != '\\')
        return high;
    uint32_t low = read_escape(&after);
    if (!is_surrogate(low, LOW_SURROGATE))
        return high;
    *text = after;
    return FIRST_PAIRED_CHARACTER + ((high - HIGH_SURROGATE) << SURROGATE_BITS) +
           (low - LOW_SURROGATE);
}

/* Goes on from a string's first backslash or control character, through its closing quote. */
static NOT_INLINE bool scan_escapes(struct parser *parser, struct spelling *string)
{
    for (;;) {
        int byte = reader_peek(&parser->rest, 0);

        if (byte <= 0)
            return refuse(parser, "a string without its end");
        reader_u8(&parser->rest);
        if (byte == '"')
            return true;
        string->has_escapes |= byte == '\\';
        if (byte == '\\' && read_escape(&parser->rest) == NOT_A_CHARACTER)
            return refuse(parser, "a bad escape");
        json_take_plain(&parser->rest);
    }
}

/* After the opening quote. */
static ALWAYS_INLINE bool scan_string(struct parser *parser, struct spelling *string)
{
    struct reader start = parser->rest;

    *string = (struct spelling){json_take_plain(&parser->rest), false};
    if (reader_skip_prefix(&parser->rest, "\"", 1))
        return true;
    if (!scan_escapes(parser, string))
        return false;
    string->bytes = reader_take(&start, start.left - parser->rest.left - 1);
    return true;
}

static size_t skip_digits(struct reader *text)
{
    size_t count = 0;

    while (isdigit(reader_peek(text, count)))
        count++;
    reader_take(text, count);
    return count;
}

static bool skip_one_of(struct reader *text, char one, char other)
{
    if (reader_peek(text, 0) != one && reader_peek(text, 0) != other)
        return false;
    reader_u8(text);
    return true;
}

static bool skip_number(struct reader *text)
{
    struct reader zeros = *text;
    bool is_negative = skip_one_of(text, '-', '-');
    size_t digits = skip_digits(text);
    bool has_point = (digits > 0 || is_negative) && skip_one_of(text, '.', '.');

    if (has_point)
        digits += skip_digits(text);
    if (digits == 0)
        return false;
    if (skip_one_of(text, 'e', 'E')) {
        skip_one_of(text, '+', '-');
        return skip_digits(text) > 0;
    }
    /* A whole number with a leading zero may be meant as octal, unless it is all zeros. */
    size_t leading = 0;
    while (skip_one_of(&zeros, '0', '0'))
        leading++;
    return has_point || leading == 0 || leading == digits;
}

/* Anything but a string, an array or an object. */
static NOT_INLINE bool scan_word(struct parser *parser, enum json_type *type, struct spelling *word)
{
    static const struct {
        const char *spelling;
        enum json_type type;
    } words[] = {
        {"true", JSON_BOOLEAN}, {"false", JSON_BOOLEAN},   {"null", JSON_NULL},
        {"NaN", JSON_NUMBER},   {"Infinity", JSON_NUMBER}, {"-Infinity", JSON_NUMBER},
    };
    struct reader after = parser->rest;
    bool is_known = skip_number(&after);

    *type = JSON_NUMBER;
    for (size_t i = 0; i < COUNT(words) && !is_known; i++) {
        after = parser->rest;
        is_known = reader_skip_prefix(&after, words[i].spelling, strlen(words[i].spelling));
        *type = words[i].type;
    }
    if (!is_known)
        return refuse(parser, "no valid value");
    word->bytes = reader_take(&parser->rest, parser->rest.left - after.left);
    return true;
}

/* No escape is shorter than its character, so the buffer over `place` never has to grow. */
static NOT_INLINE uint32_t unescape(struct reader bytes, char *place)
{
    struct buffer text = buffer_in(place, bytes.left + 1, bytes.left);

    while (bytes.left > 0) {
        struct reader plain = reader_take_other_than(&bytes, '\\');

        buffer_append(&text, plain.next, plain.left);
        if (reader_u8(&bytes) == '\\')
            utf8_write(&text, read_escaped_character(&bytes));
    }
    place[text.length] = '\0';
    return (uint32_t)text.length;
}

/* Returns the length of the text. */
static inline uint32_t decode(const struct spelling *spelling, char *place)
{
    if (spelling->has_escapes)
        return unescape(spelling->bytes, place);
    copy_short(place, spelling->bytes.next, spelling->bytes.left);
    place[spelling->bytes.left] = '\0';
    return (uint32_t)spelling->bytes.left;
}

/* A whole number loses its leading zeros, and zero its sign: "-007" is "-7", and "-0" is "0". */
static void shorten_integer(struct json *number)
{
    char *text = (char *)number->text;
    char *digits = text + (text[0] == '-');
    size_t count = strspn(digits, "0123456789");

    if (digits[0] != '0' || digits[count] != '\0')
        return;
    const char *first = digits + strspn(digits, "0");
    if (*first == '\0')
        memcpy(text, "0", sizeof("0"));
    else
        memmove(digits, first, strlen(first) + 1);
    number->length = (uint32_t)strlen(text);
}

/* Reads a whole scalar, or just the bracket that opens a container. */
static struct json *begin_value(struct parser *parser, const struct spelling *name)
{
    struct spelling text = {reader_of(NULL, 0), false};
    enum json_type type = JSON_STRING;

    if (take_if(parser, '"')) {
        if (!scan_string(parser, &text))
            return NULL;
    } else if (take_if(parser, '{')) {
        type = JSON_OBJECT;
    } else if (take_if(parser, '[')) {
        type = JSON_ARRAY;
    } else if (!scan_word(parser, &type, &text)) {
        return NULL;
    }
    struct json *value = json_allocate(parser->room, type, name->bytes.left, text.bytes.left);
    if (value == NULL)
        return NULL;
    decode(name, (char *)value->name);
    if (text.bytes.left > 0)
        value->length = decode(&text, (char *)value->text);
    if (type == JSON_NUMBER)
        shorten_integer(value);
    return value;
}

static bool scan_name(struct parser *parser, struct spelling *name)
{
    if (!take_if(parser, '"'))
        return refuse(parser, "no name in quotes");
    if (!scan_string(parser, name))
        return false;
    return take_if(parser, ':') || refuse(parser, "no colon after a name");
}

static bool is_container(const struct json *value)
{
    return value->type == JSON_OBJECT || value->type == JSON_ARRAY;
}

/* After its opening bracket. DEPTH_MAX limits the recursion, here and in all that walks a value. */
static bool fill_container(struct parser *parser, struct json *container, int depth)
{
    char closing = container->type == JSON_OBJECT ? '}' : ']';
    struct spelling name = {reader_of(NULL, 0), false};
    struct json **end = &container->first;

    if (take_if(parser, closing))
        return true;
    if (depth == DEPTH_MAX)
        return refuse(parser, "nesting too deep");
    do {
        if (container->type == JSON_OBJECT && !scan_name(parser, &name))
            return false;
        struct json *value = begin_value(parser, &name);
        if (value == NULL)
            return false;
        *end = value;
        end = &value->next;
        container->count++;
        if (is_container(value) && !fill_container(parser, value, depth + 1))
            return false;
    } while (take_if(parser, ','));
    return take_if(parser, closing) || refuse(parser, "no comma or closing bracket");
}

static struct json *parse_whole(struct parser *parser)
{
    struct json *value = begin_value(parser, &(struct spelling){reader_of(NULL, 0), false});

    if (value != NULL && (!is_container(value) || fill_container(parser, value, 1)) &&
        (look(parser) < 0 || refuse(parser, "more text after the end")))
        return value;
    json_free(value);
    return NULL;
}

struct json *json_parse_in(struct json_room *room, struct reader text, struct error *error)
{
    struct parser parser = {text, room, NULL};

    if (!utf8_is_valid(text)) {
        error_set(error, ERROR_BAD_REQUEST, "The request is not valid UTF-8.");
        return NULL;
    }
    struct json *value = parse_whole(&parser);
    if (json_is(value, JSON_OBJECT))
        return value;
    if (value != NULL)
        error_set(error, ERROR_BAD_REQUEST, "The request must be a JSON object.");
    else if (parser.fault != NULL)
        error_set(error, ERROR_BAD_REQUEST, "The request is not JSON: %s at byte %zu.",
                  parser.fault, text.left - parser.rest.left);
    else
        (void)fail_no_memory(error);
    json_free(value);
    return NULL;
}

struct json *json_parse_object(struct reader text, struct error *error)
{
    return json_parse_in(NULL, text, error);
}

struct json *json_parse_answer(const char *text)
{
    return parse_whole(&(struct parser){.rest = reader_of_string(text)});
}
