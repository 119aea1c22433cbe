/*
 * EBCDIC code pages, single-byte and mixed, as tables built once from iconv.
 *
 * A code page is immutable and lives as long as the process. Encoding never yields
 * a byte that a terminal would take for an order or an attribute.
 */
#ifndef GATE5250_BASE_CODEPAGE_H
#define GATE5250_BASE_CODEPAGE_H

#include "base/buffer.h"

enum {
    EBCDIC_SHIFT_OUT = 0x0E, /* opens a run of double-byte characters */
    EBCDIC_SHIFT_IN = 0x0F,
    EBCDIC_BLANK = 0x40,
    EBCDIC_MINUS = 0x60,
    EBCDIC_ZERO = 0xF0,
    EBCDIC_NEGATIVE_ZERO = 0xD0, /* the last digit of a negative zoned number has zone D */
    CCSID_US = 37,
};

enum {
    BYTE_VALUES = 0x100,
    PAIR_VALUES = 0x10000,
};

/* Only this module looks inside. */
struct codepage {
    int ccsid;
    bool mixed;
    int half;
    uint8_t from_ascii[BYTE_VALUES];    /* 0 for NUL, for what is not ASCII, and for pairs */
    uint16_t single[BYTE_VALUES];       /* to Unicode; 0 where unassigned */
    uint16_t from_unicode[PAIR_VALUES]; /* a byte, a pair, or 0 */
    uint16_t pairs[];                   /* to Unicode; only if mixed */
};

/* NULL if the CCSID is not one that we support. Safe to call from any thread. */
const struct codepage *codepage_find(int ccsid);

/* For a terminal that cannot show double-byte characters. A single-byte page is its own half. */
const struct codepage *codepage_single_byte_half(const struct codepage *page);

int codepage_ccsid(const struct codepage *page);

static inline bool codepage_is_mixed(const struct codepage *page)
{
    return page->mixed;
}

/*
 * Encodes UTF-8 into at most `size` bytes, never half a character or an open shift. A
 * control becomes a blank and a missing character "?". Returns the bytes that the whole
 * text needs; `out` is filled with `pad` if that is less than `size`.
 */
size_t codepage_encode_padded(const struct codepage *page, const char *text, uint8_t *out,
                              size_t size, uint8_t pad);

/* The same, padded with blanks. */
static inline size_t codepage_encode(const struct codepage *page, const char *text, uint8_t *out,
                                     size_t size)
{
    return codepage_encode_padded(page, text, out, size, EBCDIC_BLANK);
}

/* Moves from `text` to the empty `line` what fits `width` bytes; up to a blank if `at_blank`. */
void codepage_take_line(const struct codepage *page, struct reader *text, int width, bool at_blank,
                        struct buffer *line);

static inline bool codepage_has(const struct codepage *page, uint32_t character)
{
    return character < PAIR_VALUES && page->from_unicode[character] != 0;
}

/* The single byte for a character, by the same rules. */
uint8_t codepage_byte(const struct codepage *page, uint32_t character);

/* Bytes that are no graphic characters decode as blanks. */
static inline uint32_t codepage_character(const struct codepage *page, uint8_t byte)
{
    return page->single[byte] != 0 ? page->single[byte] : ' ';
}

uint32_t codepage_double_character(const struct codepage *page, uint8_t first, uint8_t second);

/* Appends `bytes` as UTF-8. Shifts are followed and dropped. */
void codepage_decode(const struct codepage *page, struct reader bytes, struct buffer *text);

#endif
