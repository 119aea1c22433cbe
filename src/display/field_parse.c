/*
 * From typed text to the value of a character, date or time field. The keyboard shift is
 * checked again here, because not every terminal enforces it.
 */
#include "display/fields.h"

#include "dds/datetime.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum {
    FIRST_NATIONAL_LETTER = 0xC0,
    ZONE = 0xF0
};

bool typed_refuse(struct typed *typed, enum system_message why, const char *first,
                  const char *second)
{
    system_message(typed->display, why, first, second, &typed->error_message);
    return false;
}

bool typed_refuse_digits(struct typed *typed)
{
    char whole[DECIMAL_TEXT_SIZE];
    char decimals[DECIMAL_TEXT_SIZE];

    snprintf(whole, sizeof(whole), "%d", typed->field->length - typed->field->decimals);
    snprintf(decimals, sizeof(decimals), "%d", typed->field->decimals);
    return typed_refuse(typed, MESSAGE_TOO_MANY_DIGITS, whole, decimals);
}

static bool is_one_of(uint32_t character, const char *set)
{
    return character > 0 && character < 0x80 && strchr(set, (int)character) != NULL;
}

static bool is_digit(uint32_t character)
{
    return character >= '0' && character <= '9';
}

static bool parse_characters(struct typed *typed)
{
    const char *written = record_data_text(typed->data, typed->field);
    char shift = typed->field->shift;
    bool limits_keys = strchr("XDM", shift) != NULL;

    for (struct reader rest = reader_of_string(typed->text); limits_keys && rest.left > 0;) {
        const uint8_t *start = rest.next;
        uint32_t character = utf8_read(&rest);
        bool field_minus = rest.left == 0 &&
                           (codepage_byte(typed->page, character) & ZONE) == EBCDIC_NEGATIVE_ZERO;
        bool letter =
            character >= FIRST_NATIONAL_LETTER || (character < 0x80 && isalpha((int)character));

        /* The shift limits the keyboard, not what the program writes into the field. */
        if (memmem(written, strlen(written), start, (size_t)(rest.next - start)) != NULL)
            continue;
        if (shift == 'X' && !letter && !is_one_of(character, ",.- "))
            return typed_refuse(typed, MESSAGE_LETTERS_ONLY, NULL, NULL);
        if (shift == 'D' && !is_digit(character) && character != ' ')
            return typed_refuse(typed, MESSAGE_DIGITS_ONLY, NULL, NULL);
        if (shift == 'M' && !is_digit(character) && !is_one_of(character, "+-., ") && !field_minus)
            return typed_refuse(typed, MESSAGE_NUMERIC_KEYS_ONLY, NULL, NULL);
    }
    buffer_text(&typed->value, typed->text);
    return true;
}

static bool parse_datetime(const struct display *display, struct typed *typed)
{
    const struct dds_field *field = typed->field;
    struct datetime_format active_record =
        datetime_screen_format(field, &display->device.conventions);
    struct datetime_format stored = datetime_program_format(field);
    char text[DATETIME_TEXT_SIZE] = "";
    char spare[DATETIME_TEXT_SIZE];
    struct datetime datetime;

    if (datetime_parse(&active_record, typed->text, &datetime))
        datetime_write(&stored, &datetime, text);
    if (text[0] != '\0' || text_is_blank(typed->text))
        buffer_text(&typed->value, field_map_datetime(field, 1, text, spare));
    if (typed->value.length > 0 || text[0] != '\0')
        return true;
    datetime_write(&active_record, &(struct datetime){2026, 12, 31, 23, 59, 58, 0}, spare);
    return typed_refuse(typed, field->kind == FIELD_TIME ? MESSAGE_BAD_TIME : MESSAGE_BAD_DATE,
                        spare, NULL);
}

bool field_parse(const struct display *display, struct typed *typed)
{
    if (typed->field->kind == FIELD_CHARACTER)
        return parse_characters(typed);
    if (dds_is_numeric(typed->field))
        return number_parse(display, typed);
    return parse_datetime(display, typed);
}

bool field_parse_duplicated(const struct display *display, struct typed *typed)
{
    struct reader cells = typed->cells;

    if (dds_is_numeric(typed->field))
        return number_parse_duplicated(display, typed);
    if (typed->field->kind != FIELD_CHARACTER)
        return true;
    /* X'1C' is U+001C in every code page, but decoding makes blanks of control characters. */
    while (cells.left > 0) {
        const uint8_t *dup = memchr(cells.next, CELL_DUP, cells.left);
        size_t plain = dup != NULL ? (size_t)(dup - cells.next) : cells.left;

        codepage_decode(typed->page, reader_take(&cells, plain), &typed->value);
        if (dup != NULL)
            buffer_u8(&typed->value, reader_u8(&cells));
    }
    return true;
}
