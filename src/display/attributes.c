/* Attribute bytes and format words: see attributes.h. */
#include "display/attributes.h"

#include <string.h>

enum {
    NO_COLOUR = 0,
    PROTECTING = 0x80, /* in the byte that DSPATR(&field) supplies */
    FCW_DOUBLE_BYTE_ONLY = 0x8200,
    FCW_DOUBLE_BYTE_EITHER = 0x8240,
    FCW_DOUBLE_BYTE_OPEN = 0x8280,
};

/* What the keywords ask for, before the terminal's rules for combining them. */
struct wishes {
    unsigned attribute;
    unsigned format;
    bool hidden;
    bool lower_case;
    bool cursor;
};

static const struct {
    const char *word;
    struct wishes wishes;
} meanings[] = {
    {"RI", {.attribute = ATTRIBUTE_REVERSE}},
    {"HI", {.attribute = ATTRIBUTE_BRIGHT}},
    {"UL", {.attribute = ATTRIBUTE_UNDERLINE}},
    {"BL", {.attribute = ATTRIBUTE_BLINK}},
    {"CS", {.attribute = ATTRIBUTE_SEPARATORS}},
    {"ND", {.hidden = true}},
    {"PC", {.cursor = true}},
    {"LC", {.lower_case = true}},
    {"PR", {.format = FFW_BYPASS}},
    {"MDT", {.format = FFW_MODIFIED}},
    {"ER", {.format = FFW_AUTO_ENTER}},
    {"RA", {.format = FFW_AUTO_ENTER}},
    {"FE", {.format = FFW_FIELD_EXIT}},
    {"ME", {.format = FFW_MANDATORY_ENTRY}},
    {"MF", {.format = FFW_MANDATORY_FILL}},
    {"RB", {.format = FFW_ADJUST_BLANKS}},
    {"RAB", {.format = FFW_ADJUST_BLANKS}},
    {"RZ", {.format = FFW_ADJUST_ZEROS}},
    {"RAZ", {.format = FFW_ADJUST_ZEROS}},
};

static const struct {
    const char *name;
    uint8_t attribute;
} colours[] = {
    {"GRN", ATTRIBUTE_GREEN},     {"WHT", ATTRIBUTE_WHITE},  {"RED", ATTRIBUTE_RED},
    {"TRQ", ATTRIBUTE_TURQUOISE}, {"YLW", ATTRIBUTE_YELLOW}, {"PNK", ATTRIBUTE_PINK},
    {"BLU", ATTRIBUTE_BLUE},
};

/* By the letter in column 35. Any other, such as A, has no shift. */
static const struct shift {
    uint16_t format;
    bool keeps_case;
    uint16_t control; /* on a terminal with a mixed code page */
} shifts[UINT8_MAX + 1] = {
    ['X'] = {FFW_SHIFT_LETTERS, false, 0},
    ['N'] = {FFW_SHIFT_NUMERIC, false, 0},
    ['Y'] = {FFW_SHIFT_NUMERIC_ONLY, true, 0},
    ['M'] = {FFW_SHIFT_NUMERIC_ONLY, true, 0},
    ['F'] = {FFW_SHIFT_NUMERIC_ONLY, true, 0},
    ['S'] = {FFW_SHIFT_SIGNED, true, 0},
    ['W'] = {FFW_SHIFT_KATAKANA, true, 0},
    ['D'] = {FFW_SHIFT_DIGITS, true, 0},
    ['I'] = {FFW_SHIFT_NO_KEYBOARD, true, 0},
    ['J'] = {FFW_SHIFT_ANY, true, FCW_DOUBLE_BYTE_ONLY},
    ['E'] = {FFW_SHIFT_ANY, false, FCW_DOUBLE_BYTE_EITHER},
    ['O'] = {FFW_SHIFT_ANY, false, FCW_DOUBLE_BYTE_OPEN},
    ['G'] = {FFW_SHIFT_ANY, false, FCW_DOUBLE_BYTE_OPEN},
};

static void add_wishes(struct wishes *wishes, const struct dds_parameter *parameter)
{
    for (; parameter != NULL; parameter = parameter->next) {
        for (size_t i = 0; i < COUNT(meanings); i++) {
            const struct wishes *meant = &meanings[i].wishes;

            if (meanings[i].word[0] != parameter->text[0] ||
                strcmp(meanings[i].word, parameter->text) != 0)
                continue;
            /* The three adjustments share their bits, and the last one named wins. */
            if (meant->format & FFW_ADJUST)
                wishes->format &= ~(unsigned)FFW_ADJUST;
            wishes->attribute |= meant->attribute;
            wishes->format |= meant->format;
            wishes->hidden |= meant->hidden;
            wishes->lower_case |= meant->lower_case;
            wishes->cursor |= meant->cursor;
        }
    }
}

static uint8_t colour_named(const char *name)
{
    for (size_t i = 0; i < COUNT(colours); i++) {
        if (strcmp(colours[i].name, name) == 0)
            return colours[i].attribute;
    }
    return NO_COLOUR;
}

static uint8_t combine(const struct display *display, uint8_t colour, const struct wishes *wishes)
{
    unsigned attribute = ATTRIBUTE_NORMAL | wishes->attribute;

    if (wishes->hidden)
        return (uint8_t)(ATTRIBUTE_NORMAL | (wishes->attribute & ATTRIBUTE_SEPARATORS) |
                         ATTRIBUTE_HIDDEN);
    if (colour == NO_COLOUR || !display->device.colour)
        return (uint8_t)attribute;

    attribute = colour | (wishes->attribute & (ATTRIBUTE_REVERSE | ATTRIBUTE_UNDERLINE));
    if (colour == ATTRIBUTE_RED && (wishes->attribute & ATTRIBUTE_BLINK))
        attribute |= ATTRIBUTE_BRIGHT;
    /* Some colours use the bright bit, and with the other two that would hide the text.
     * IBM's manual says that reverse image is then ignored, but an IBM i drops the underline. */
    if (attribute_hides((int)attribute))
        attribute &= ~(unsigned)ATTRIBUTE_UNDERLINE;
    return (uint8_t)attribute;
}

uint8_t attribute_of_looks(const struct display *display, const struct dds_parameter *colour,
                           const struct dds_parameter *attributes, uint8_t usual_colour)
{
    struct wishes wishes = {0};

    add_wishes(&wishes, attributes);
    return combine(display, colour != NULL ? colour_named(colour->text) : usual_colour, &wishes);
}

/* What the field's own DSPATR and CHECK name is left to them, whether they are selected or not. */
static void add_input_defaults(struct wishes *wishes, const struct record_data *data,
                               const struct dds_field *field)
{
    const struct dds_keyword *defaults = dds_find(field->keywords, KEYWORD_CHGINPDFT);
    struct wishes own = {0};

    if (defaults == NULL)
        defaults = on_record_or_file(data, KEYWORD_CHGINPDFT);
    if (defaults != NULL)
        add_wishes(wishes, defaults->parameters);
    else
        wishes->attribute |= ATTRIBUTE_UNDERLINE;
    for (const struct dds_keyword *keyword = field->keywords; keyword; keyword = keyword->next) {
        if (keyword->id == KEYWORD_DSPATR || keyword->id == KEYWORD_CHECK)
            add_wishes(&own, keyword->parameters);
    }
    wishes->attribute &= ~own.attribute;
    wishes->format &= ~(own.format & FFW_ADJUST ? own.format | FFW_ADJUST : own.format);
    wishes->lower_case &= !own.lower_case && !dds_is_numeric(field);
}

/* The program gives the byte as the character with that code point. Others change nothing. */
static void apply_attribute_field(struct field_look *look, const char *value)
{
    struct reader text = reader_of_string(value);
    uint32_t byte = utf8_read(&text);

    if (byte > UINT8_MAX || !is_attribute((int)byte & ~PROTECTING))
        return;
    look->attribute = (uint8_t)(byte & ~(uint32_t)PROTECTING);
    if (byte & PROTECTING)
        look->format |= FFW_BYPASS;
}

static void add_input_format(const struct display *display, struct field_look *look,
                             const struct dds_field *field, const struct wishes *wishes)
{
    const struct shift *shift = &shifts[(uint8_t)field->shift];

    look->format = (uint16_t)(FFW_PRESENT | shift->format | wishes->format);
    if (!shift->keeps_case && !wishes->lower_case)
        look->format |= FFW_UPPER_CASE;
    if (codepage_is_mixed(display->device.page))
        look->control = shift->control;
}

struct field_look field_look(const struct display *display, const struct record_data *data,
                             const struct dds_field *field)
{
    const struct dds_field *attribute_field = NULL;
    struct wishes wishes = {0};
    uint8_t colour = NO_COLOUR;

    if (dds_takes_input(field))
        add_input_defaults(&wishes, data, field);
    for (const struct dds_keyword *keyword = field->keywords; keyword; keyword = keyword->next) {
        enum dds_keyword_id id = keyword->id;

        if (!dds_holds(keyword->condition, &data->indicators))
            continue;
        if (id == KEYWORD_DSPATR && keyword->parameters->field != NULL)
            attribute_field = keyword->parameters->field;
        else if (id == KEYWORD_DSPATR || id == KEYWORD_CHECK || id == KEYWORD_AUTO)
            add_wishes(&wishes, keyword->parameters);
        else if (id == KEYWORD_COLOR && colour == NO_COLOUR)
            colour = colour_named(keyword->parameters->text);
        wishes.lower_case |= id == KEYWORD_LOWER;
        wishes.format |= id == KEYWORD_DUP ? FFW_DUP : 0;
    }
    if (data->format->kind == RECORD_MESSAGE_SUBFILE)
        wishes.attribute |= ATTRIBUTE_BRIGHT;

    struct field_look look = {.attribute = combine(display, colour, &wishes),
                              .takes_cursor = wishes.cursor};
    if (dds_takes_input(field))
        add_input_format(display, &look, field, &wishes);
    if (attribute_field != NULL)
        apply_attribute_field(&look, record_data_text(data, attribute_field));
    return look;
}
