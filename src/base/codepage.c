/* EBCDIC code pages: see codepage.h. */
#include "base/codepage.h"

#include "base/text.h"

#include <iconv.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LAST_GRAPHIC = 0xFE,
    EBCDIC_QUESTION_MARK = 0x6F,
    UNASSIGNED_PAIR = 0x3013, /* the geta mark, as wide as the character it stands for */
};

static struct definition {
    int ccsid;
    int converter; /* the number in iconv's name for it, or for one with the same bytes */
    int half;      /* of a mixed page, the CCSID of its single bytes; else 0 */
    struct codepage *built;
} definitions[] = {
#define LIKE(number, other) \
    { \
        .ccsid = (number), .converter = (other) \
    }
#define SINGLE(number) LIKE(number, number)
#define MIXED(number, other, single) \
    { \
        .ccsid = (number), .converter = (other), .half = (single) \
    }
    /* clang-format off */
    SINGLE(37),   SINGLE(273),  SINGLE(277),  SINGLE(278),  SINGLE(280),  SINGLE(284),
    SINGLE(285),  SINGLE(297),  SINGLE(420),  SINGLE(424),  SINGLE(500),  SINGLE(870),
    SINGLE(871),  SINGLE(875),  SINGLE(1025), SINGLE(1026), SINGLE(1047), SINGLE(1097),
    SINGLE(1112), SINGLE(1122), SINGLE(1123), SINGLE(1130), SINGLE(1132), SINGLE(1137),
    SINGLE(1140), SINGLE(1141), SINGLE(1142), SINGLE(1143), SINGLE(1144), SINGLE(1145),
    SINGLE(1146), SINGLE(1147), SINGLE(1148), SINGLE(1149), SINGLE(1153), SINGLE(1154),
    SINGLE(1155), SINGLE(1156), SINGLE(1157), SINGLE(1158), SINGLE(1160), SINGLE(1164),
    SINGLE(4971),
    LIKE(290, 930),  LIKE(833, 933),   LIKE(836, 935),   LIKE(838, 1160),
    LIKE(1027, 939), LIKE(5123, 1399), LIKE(8482, 1390), LIKE(28709, 937),
    MIXED(930, 930, 290),     MIXED(933, 933, 833),    MIXED(935, 935, 836),
    MIXED(937, 937, 28709),   MIXED(939, 939, 1027),   MIXED(1364, 1364, 833),
    MIXED(1371, 1371, 28709), MIXED(1388, 1388, 836),  MIXED(1390, 1390, 8482),
    MIXED(1399, 1399, 5123),  MIXED(5026, 930, 290),   MIXED(5035, 939, 1027),
/* clang-format on */
#undef LIKE
#undef SINGLE
#undef MIXED
};

/* Where glibc 2.36 departs from IBM's tables, as ICU 72 has them. */
static const struct {
    int ccsid;
    uint8_t byte;
    uint16_t character;
} corrections[] = {
    {278, 0x71, 0x005C},  {278, 0xE0, 0x00C9},  {285, 0xA1, 0x00AF},  {420, 0x45, 0x200B},
    {424, 0x78, 0x2017},  {424, 0x8F, 0x00B1},  {424, 0xB3, 0x2022},  {424, 0xBC, 0x203E},
    {838, 0xFE, 0x0E4C},  {870, 0xB0, 0x02D9},  {871, 0x4A, 0x00DE},  {871, 0xC0, 0x00FE},
    {875, 0x6A, 0x007C},  {875, 0x74, 0x00A0},  {875, 0xDD, 0x0387},  {1026, 0x9A, 0x20BA},
    {1026, 0x9D, 0x00B8}, {1026, 0xBC, 0x00AF}, {1132, 0x70, 0x20AD}, {1155, 0x9A, 0x20BA},
};

/* Windows and IBM give these double-byte signs different places in Unicode. Both are taken. */
static const uint16_t twins[][2] = {
    {0x301C, 0xFF5E}, /* wave dash */
    {0x2212, 0xFF0D}, /* minus */
    {0x2016, 0x2225}, /* double bar */
    {0x2014, 0x2015}, /* dash */
    {0x00A6, 0xFFE4}, /* broken bar */
};

static pthread_mutex_t building = PTHREAD_MUTEX_INITIALIZER;

/* The one graphic character of the basic plane that `bytes` stand for, or 0. */
static uint16_t convert(iconv_t converter, uint8_t *bytes, size_t length)
{
    uint8_t result[2];
    char *in = (char *)bytes;
    char *out = (char *)result;
    size_t room = sizeof(result);

    iconv(converter, NULL, NULL, NULL, NULL);
    if (iconv(converter, &in, &length, &out, &room) == (size_t)-1 || room != 0)
        return 0;
    uint16_t character = (uint16_t)(result[0] << 8 | result[1]);
    return character_is_control(character) ? 0 : character;
}

static void learn(struct codepage *page, uint16_t character, unsigned code)
{
    if (character != 0 && page->from_unicode[character] == 0)
        page->from_unicode[character] = (uint16_t)code;
}

static void fill_singles(struct codepage *page, iconv_t converter)
{
    for (unsigned code = EBCDIC_BLANK; code <= LAST_GRAPHIC; code++) {
        uint8_t byte = (uint8_t)code;

        page->single[code] = convert(converter, &byte, 1);
        for (size_t i = 0; i < COUNT(corrections); i++) {
            if (corrections[i].ccsid == page->ccsid && corrections[i].byte == code)
                page->single[code] = corrections[i].character;
        }
        learn(page, page->single[code], code);
    }
}

static void fill_pairs(struct codepage *page, iconv_t converter)
{
    for (unsigned first = EBCDIC_BLANK; first <= LAST_GRAPHIC; first++) {
        for (unsigned second = EBCDIC_BLANK; second <= LAST_GRAPHIC; second++) {
            uint8_t bytes[] = {EBCDIC_SHIFT_OUT, (uint8_t)first, (uint8_t)second};
            unsigned code = first << 8 | second;

            page->pairs[code] = convert(converter, bytes, sizeof(bytes));
            learn(page, page->pairs[code], code);
        }
    }
    for (size_t i = 0; i < COUNT(twins); i++) {
        for (size_t side = 0; side < 2; side++) {
            unsigned code = page->from_unicode[twins[i][side]];

            if (code >= BYTE_VALUES)
                learn(page, twins[i][1 - side], code);
        }
    }
}

static unsigned code_for(const struct codepage *page, uint32_t character)
{
    if (codepage_has(page, character))
        return page->from_unicode[character];
    return character_is_control(character) ? EBCDIC_BLANK : EBCDIC_QUESTION_MARK;
}

static void fill_ascii(struct codepage *page)
{
    for (uint32_t character = 1; character < FIRST_NOT_ASCII; character++) {
        if (code_for(page, character) < BYTE_VALUES)
            page->from_ascii[character] = (uint8_t)code_for(page, character);
    }
}

static struct codepage *build(const struct definition *definition)
{
    char name[sizeof("IBM-2147483648")];

    snprintf(name, sizeof(name), "IBM%03d", definition->converter);
    iconv_t converter = iconv_open("UTF-16BE", name);
    if ((intptr_t)converter == -1)
        return NULL;

    size_t pairs_size = definition->half != 0 ? PAIR_VALUES * sizeof(uint16_t) : 0;
    struct codepage *page = calloc(1, sizeof(*page) + pairs_size);
    if (page != NULL) {
        page->ccsid = definition->ccsid;
        page->mixed = definition->half != 0;
        page->half = definition->half;
        fill_singles(page, converter);
        if (page->mixed)
            fill_pairs(page, converter);
        fill_ascii(page);
    }
    iconv_close(converter);
    return page;
}

const struct codepage *codepage_find(int ccsid)
{
    const struct codepage *page = NULL;

    pthread_mutex_lock(&building);
    for (size_t i = 0; i < COUNT(definitions); i++) {
        if (definitions[i].ccsid != ccsid)
            continue;
        if (definitions[i].built == NULL)
            definitions[i].built = build(&definitions[i]);
        page = definitions[i].built;
    }
    pthread_mutex_unlock(&building);
    return page;
}

const struct codepage *codepage_single_byte_half(const struct codepage *page)
{
    const struct codepage *half = codepage_find(page->half);

    return half != NULL ? half : page;
}

int codepage_ccsid(const struct codepage *page)
{
    return page->ccsid;
}

uint8_t codepage_byte(const struct codepage *page, uint32_t character)
{
    unsigned code = code_for(page, character);

    return code < BYTE_VALUES ? (uint8_t)code : EBCDIC_QUESTION_MARK;
}

size_t codepage_encode_padded(const struct codepage *page, const char *text, uint8_t *out,
                              size_t size, uint8_t pad)
{
    bool shifted = false;
    size_t needed = 0;

    /* Most texts are ASCII to their end. */
    for (uint8_t byte; needed < size && (byte = page->from_ascii[(uint8_t)text[needed]]); needed++)
        out[needed] = byte;
    while (page->from_ascii[(uint8_t)text[needed]] != 0)
        needed++;
    if (needed < size)
        memset(out + needed, pad, size - needed);
    if (text[needed] == '\0')
        return needed;

    struct reader rest = reader_of_string(text + needed);
    while (rest.left > 0) {
        unsigned code = code_for(page, utf8_read(&rest));

        if (code < BYTE_VALUES) {
            shifted = false;
            if (++needed <= size)
                out[needed - 1] = (uint8_t)code;
            continue;
        }
        /* Each pair closes the run, and the next pair overwrites that shift-in. */
        needed += shifted ? 2 : 4;
        if (needed <= size) {
            if (!shifted)
                out[needed - 4] = EBCDIC_SHIFT_OUT;
            out[needed - 3] = (uint8_t)(code >> 8);
            out[needed - 2] = (uint8_t)code;
            out[needed - 1] = EBCDIC_SHIFT_IN;
        }
        shifted = true;
    }
    return needed;
}

void codepage_take_line(const struct codepage *page, struct reader *text, int width, bool at_blank,
                        struct buffer *line)
{
    size_t fitting = 0;
    size_t after_blank = 0;

    for (struct reader ahead = *text; ahead.left > 0;) {
        uint32_t character = utf8_read(&ahead);

        utf8_write(line, character);
        if (codepage_encode(page, buffer_string(line), NULL, 0) > (size_t)width) {
            if (at_blank && after_blank > 0 && character != ' ')
                fitting = after_blank;
            break;
        }
        fitting = line->length;
        if (character == ' ')
            after_blank = fitting;
    }
    line->length = fitting;
    reader_take(text, fitting);
}

uint32_t codepage_double_character(const struct codepage *page, uint8_t first, uint8_t second)
{
    uint16_t character = page->mixed ? page->pairs[first << 8 | second] : 0;

    return character != 0 ? character : UNASSIGNED_PAIR;
}

void codepage_decode(const struct codepage *page, struct reader bytes, struct buffer *text)
{
    bool shifted = false;

    while (bytes.left > 0) {
        uint8_t byte = reader_u8(&bytes);

        if (page->mixed && (byte == EBCDIC_SHIFT_OUT || byte == EBCDIC_SHIFT_IN))
            shifted = byte == EBCDIC_SHIFT_OUT;
        else if (shifted && byte >= EBCDIC_BLANK)
            utf8_write(text, codepage_double_character(page, byte, reader_u8(&bytes)));
        else
            utf8_write(text, codepage_character(page, byte));
    }
}
