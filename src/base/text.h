/* UTF-8 text, IBM i object names, and small helpers for strings. */
#ifndef GATE5250_BASE_TEXT_H
#define GATE5250_BASE_TEXT_H

#include "base/buffer.h"

enum {
    NAME_LENGTH = 10, /* of a file, library, device or user */
    NAME_SIZE = NAME_LENGTH + 1,
    FIRST_NOT_ASCII = 0x80,
    NOT_A_CHARACTER = 0x110000,
};

uint32_t utf8_read_sequence(struct reader *reader);

/* Consumes one character. A malformed sequence costs one byte and is NOT_A_CHARACTER. */
static inline uint32_t utf8_read(struct reader *reader)
{
    if (reader_peek(reader, 0) < FIRST_NOT_ASCII)
        return reader_u8(reader);
    /* By way of a copy, so that the caller's reader can stay in registers. */
    struct reader rest = *reader;
    uint32_t character = utf8_read_sequence(&rest);
    *reader = rest;
    return character;
}

void utf8_write_sequence(struct buffer *buffer, uint32_t character);

static inline void utf8_write(struct buffer *buffer, uint32_t character)
{
    if (character < FIRST_NOT_ASCII)
        buffer_u8(buffer, character);
    else
        utf8_write_sequence(buffer, character);
}

bool utf8_is_valid(struct reader text);

bool character_is_control(uint32_t character);

/* Replaces control characters and malformed bytes with "?", in place. */
void text_make_printable(char *text);

/*
 * Appends a text file's bytes as UTF-8, without a byte-order mark. They may be UTF-8 or
 * UTF-16; anything else is read as Latin-1.
 */
void text_decode(struct reader bytes, struct buffer *text);

/* Consumes a line, ended by LF, CRLF or the end of the text. False when none is left. */
bool text_next_line(struct reader *text, struct reader *line);

/* Copies as much as fits, and always terminates. */
void text_copy(char *to, size_t size, const char *from);

bool text_is_blank(const char *text);

/* Whether `word` is one of the blank-separated words in `list`. */
bool text_has_word(const char *list, const char *word);

/* A whole decimal number from `minimum` to `maximum`, and nothing else. */
bool text_to_integer(const char *text, long minimum, long maximum, long *value);

/* Finds the closest spelling among candidates that are offered one at a time. */
struct nearest {
    const char *wanted;
    const char *best;
    size_t distance;
};

void nearest_offer(struct nearest *nearest, const char *candidate);

/* Checks an object name and copies it in capitals, without trailing blanks. */
bool name_parse(struct reader text, char name[NAME_SIZE]);

/* The same for NAME or LIBRARY/NAME. `library` is left empty for none, *LIBL and *CURLIB. */
bool name_parse_qualified(const char *text, char library[NAME_SIZE], char name[NAME_SIZE]);

/* Two hexadecimal digits a byte. Reading fails on anything else. */
void hex_write(struct reader bytes, struct buffer *text);
bool hex_read(const char *text, struct buffer *bytes);

/* A list of strings that someone else owns. */
struct words {
    const char **items;
    size_t count;
};

#endif
