/* Text and names: see text.h. */
#include "base/text.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    AFTER_SURROGATES = 0xE000,
    FIRST_SUPPLEMENTARY = 0x10000,
    REPLACEMENT_CHARACTER = 0xFFFD,
    SPELLING_MAX = 64,
};

/* By the number of bytes that follow the first. */
static const struct {
    uint8_t mask;
    uint8_t lead;
    uint32_t lowest;
} utf8_forms[] = {
    {0x80, 0x00, 0},
    {0xE0, 0xC0, 0x80},
    {0xF0, 0xE0, 0x800},
    {0xF8, 0xF0, FIRST_SUPPLEMENTARY},
};

static bool is_surrogate(uint32_t character)
{
    return character >= HIGH_SURROGATE && character < AFTER_SURROGATES;
}

uint32_t utf8_read_sequence(struct reader *reader)
{
    uint8_t first = reader_u8(reader);
    size_t more = 0;

    while (more < COUNT(utf8_forms) && (first & utf8_forms[more].mask) != utf8_forms[more].lead)
        more++;
    if (more == COUNT(utf8_forms))
        return NOT_A_CHARACTER;

    uint32_t character = first & ~utf8_forms[more].mask;
    struct reader rest = *reader;
    for (size_t i = 0; i < more; i++) {
        uint8_t byte = reader_u8(&rest);

        if ((byte & 0xC0) != 0x80)
            return NOT_A_CHARACTER;
        character = character << 6 | (byte & 0x3F);
    }
    if (character < utf8_forms[more].lowest || character >= NOT_A_CHARACTER ||
        is_surrogate(character))
        return NOT_A_CHARACTER;
    *reader = rest;
    return character;
}

void utf8_write_sequence(struct buffer *buffer, uint32_t character)
{
    size_t more = 0;

    if (character >= NOT_A_CHARACTER || is_surrogate(character))
        character = REPLACEMENT_CHARACTER;
    while (more + 1 < COUNT(utf8_forms) && character >= utf8_forms[more + 1].lowest)
        more++;
    buffer_u8(buffer, utf8_forms[more].lead | character >> (6 * more));
    while (more-- > 0)
        buffer_u8(buffer, 0x80 | (character >> (6 * more) & 0x3F));
}

bool utf8_is_valid(struct reader text)
{
    while (text.left > 0) {
        reader_take_below(&text, FIRST_NOT_ASCII);
        if (utf8_read(&text) == NOT_A_CHARACTER)
            return false;
    }
    return true;
}

bool character_is_control(uint32_t character)
{
    return character < 0x20 || (character >= 0x7F && character < 0xA0);
}

void text_make_printable(char *text)
{
    struct reader rest = reader_of_string(text);

    while (rest.left > 0) {
        size_t before = rest.left;
        uint32_t character = utf8_read(&rest);

        if (character == NOT_A_CHARACTER || character_is_control(character))
            memset(text, '?', before - rest.left);
        text += before - rest.left;
    }
}

static uint32_t read_utf16_unit(struct reader *bytes, bool big_endian)
{
    uint16_t unit = reader_u16(bytes);

    return big_endian ? unit : (uint16_t)(unit << 8 | unit >> 8);
}

static void decode_utf16(struct reader bytes, bool big_endian, struct buffer *text)
{
    while (bytes.left >= 2) {
        uint32_t character = read_utf16_unit(&bytes, big_endian);

        if (character >= HIGH_SURROGATE && character < LOW_SURROGATE) {
            uint32_t low = read_utf16_unit(&bytes, big_endian) & 0x3FF;

            character = FIRST_SUPPLEMENTARY + ((character & 0x3FF) << 10 | low);
        }
        utf8_write(text, character);
    }
}

void text_decode(struct reader bytes, struct buffer *text)
{
    /* Without a mark, UTF-16 shows in the zero half of its first character. */
    bool big_endian = reader_peek(&bytes, 0) == 0 && reader_peek(&bytes, 1) > 0;
    bool little_endian = reader_peek(&bytes, 0) > 0 && reader_peek(&bytes, 1) == 0;

    if (reader_skip_prefix(&bytes, "\xFE\xFF", 2) || big_endian) {
        decode_utf16(bytes, true, text);
        return;
    }
    if (reader_skip_prefix(&bytes, "\xFF\xFE", 2) || little_endian) {
        decode_utf16(bytes, false, text);
        return;
    }
    reader_skip_prefix(&bytes, "\xEF\xBB\xBF", 3);
    if (utf8_is_valid(bytes)) {
        buffer_append(text, bytes.next, bytes.left);
        return;
    }
    while (bytes.left > 0)
        utf8_write(text, reader_u8(&bytes));
}

bool text_next_line(struct reader *text, struct reader *line)
{
    if (text->left == 0)
        return false;
    /* A lone CR ends lines only in a text that has no LF at all. */
    if (!reader_take_until(text, '\n', line) && !reader_take_until(text, '\r', line))
        *line = reader_take(text, text->left);
    while (line->left > 0 && reader_peek(line, line->left - 1) == '\r')
        line->left--;
    return true;
}

void text_copy(char *to, size_t size, const char *from)
{
    size_t length = strnlen(from, size - 1);

    memcpy(to, from, length);
    to[length] = '\0';
}

bool text_is_blank(const char *text)
{
    while (*text == ' ')
        text++;
    return *text == '\0';
}

bool text_has_word(const char *list, const char *word)
{
    while (*list != '\0') {
        const char *rest = word;

        while (*list == *rest && *rest != '\0' && *rest != ' ') {
            list++;
            rest++;
        }
        if (*rest == '\0' && (*list == '\0' || *list == ' '))
            return true;
        while (*list != '\0' && *list++ != ' ')
            continue;
    }
    return false;
}

bool text_to_integer(const char *text, long minimum, long maximum, long *value)
{
    char *end;

    errno = 0;
    long parsed = strtol(text, &end, 10);
    if (isspace((unsigned char)text[0]) || end == text || *end != '\0' || errno != 0 ||
        parsed < minimum || parsed > maximum)
        return false;
    *value = parsed;
    return true;
}

/* Levenshtein's distance, blind to letter case, over the start of each word. */
static size_t spelling_distance(const char *a, const char *b)
{
    size_t b_length = strnlen(b, SPELLING_MAX);
    int costs[SPELLING_MAX + 1];

    for (size_t j = 0; j <= b_length; j++)
        costs[j] = (int)j;
    for (size_t i = 0; i < SPELLING_MAX && a[i] != '\0'; i++) {
        int diagonal = costs[0]++;

        for (size_t j = 1; j <= b_length; j++) {
            int replace = diagonal + (strncasecmp(&a[i], &b[j - 1], 1) != 0);

            diagonal = costs[j];
            costs[j] = smaller(replace, smaller(costs[j], costs[j - 1]) + 1);
        }
    }
    return (size_t)costs[b_length];
}

void nearest_offer(struct nearest *nearest, const char *candidate)
{
    size_t distance = spelling_distance(nearest->wanted, candidate);

    if (nearest->best == NULL || distance < nearest->distance) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}

static const char hex_digits[] = "0123456789abcdef";

void hex_write(struct reader bytes, struct buffer *text)
{
    while (bytes.left > 0) {
        uint8_t byte = reader_u8(&bytes);

        buffer_u8(text, (uint8_t)hex_digits[byte >> 4]);
        buffer_u8(text, (uint8_t)hex_digits[byte & 0x0F]);
    }
}

bool hex_read(const char *text, struct buffer *bytes)
{
    for (struct reader rest = reader_of_string(text); rest.left > 0;) {
        char pair[] = {(char)reader_u8(&rest), '\0', '\0'};

        pair[1] = (char)reader_u8(&rest);
        if (!isxdigit((unsigned char)pair[0]) || !isxdigit((unsigned char)pair[1]))
            return false;
        buffer_u8(bytes, (unsigned)strtoul(pair, NULL, 16));
    }
    return !bytes->failed;
}

static bool is_name_character(int character, bool first)
{
    if (isalpha(character) || character == '$' || character == '#' || character == '@')
        return true;
    return !first && (isdigit(character) || character == '_' || character == '.');
}

bool name_parse(struct reader text, char name[NAME_SIZE])
{
    while (text.left > 0 && reader_peek(&text, text.left - 1) == ' ')
        text.left--;
    if (!reader_string(&text, name, NAME_SIZE))
        return false;
    for (size_t i = 0; name[i] != '\0'; i++) {
        if (!is_name_character((unsigned char)name[i], i == 0)) {
            name[0] = '\0';
            return false;
        }
        name[i] = (char)toupper((unsigned char)name[i]);
    }
    return name[0] != '\0';
}

bool name_parse_qualified(const char *text, char library[NAME_SIZE], char name[NAME_SIZE])
{
    bool searched = text[0] == '*' && (strncasecmp(text, "*LIBL/", strlen("*LIBL/")) == 0 ||
                                       strncasecmp(text, "*CURLIB/", strlen("*CURLIB/")) == 0);
    struct reader rest = reader_of_string(text);
    struct reader first;

    library[0] = '\0';
    if (reader_take_until(&rest, '/', &first) && !searched && !name_parse(first, library))
        return false;
    return name_parse(rest, name);
}
