/*
 * Takes what the user typed from the screen into the records. Every field is checked
 * before any is stored, so a program sees all of an entry or none of it.
 */
#include "display/fields.h"

#include "display/subfile.h"

#include <string.h>

enum {
    LATIN_CASE_BIT = 0x20,
    DIVISION_SIGN = 0xF7,
    TAKEN_MAX = INPUT_FIELDS_MAX * (FIELD_TEXT_MAX + 2), /* bytes for one key */
};

/* One field's cells, read from all its segments. */
struct entry {
    struct buffer text;
    struct buffer cells;
    bool modified;
    bool duplicated;
    bool in_capitals;
};

/* What a field has given, kept until the others have passed their checks too. */
enum {
    TAKEN_VALUE = 1, /* a value with its NUL follows these flags */
    TAKEN_MODIFIED = 2,
    TAKEN_DUPLICATED = 4,
    TAKEN_BLANK = 8,
};

static uint32_t capital_of(const struct codepage *page, uint32_t character)
{
    bool small = (character >= 'a' && character <= 'z') ||
                 (character >= 0xE0 && character <= 0xFE && character != DIVISION_SIGN);
    uint32_t capital = character & ~(uint32_t)LATIN_CASE_BIT;

    return small && codepage_character(page, codepage_byte(page, capital)) == capital ? capital
                                                                                      : character;
}

/* A terminal capitalises only what is typed, so small letters that the program wrote may stay. */
static void capitalise(const struct codepage *page, const char *written, struct buffer *text)
{
    struct buffer capitals = buffer_with_limit(text->limit);

    /* Every small letter is "a" or above, and the terminal has usually left none. */
    if (span_below(buffer_reader(text).next, text->length, 'a') == text->length)
        return;
    for (struct reader rest = buffer_reader(text); rest.left > 0;) {
        struct reader from = rest;
        uint32_t character = utf8_read(&rest);
        bool was_there = memmem(written, strlen(written), from.next, from.left - rest.left) != NULL;

        utf8_write(&capitals, was_there ? character : capital_of(page, character));
    }
    buffer_release(text);
    *text = capitals;
}

static void read_segment(const struct display *display, const struct screen_field *on_screen,
                         struct entry *entry)
{
    const uint8_t *cells = display->port.screen->cells + on_screen->start;
    size_t length = on_screen->length;

    entry->modified |= (on_screen->format & FFW_MODIFIED) != 0;
    entry->duplicated |= (on_screen->format & FFW_DUP) && memchr(cells, CELL_DUP, length) != NULL;
    entry->in_capitals = (on_screen->format & FFW_UPPER_CASE) != 0;
    buffer_append(&entry->cells, cells, length);
    codepage_decode(display->device.page, reader_of(cells, length), &entry->text);
}

static void read_entry(const struct display *display, const struct field_iter *fields,
                       struct entry *entry)
{
    for (int i = 0; i < placed_field_segment_count(&fields->placed); i++) {
        struct placed_field segment = placed_field_segment(fields->screen, &fields->placed, i);
        const struct screen_field *on_screen =
            screen_field_starting(fields->screen, segment.position);

        if (on_screen != NULL && on_screen->length == segment.width)
            read_segment(display, on_screen, entry);
    }
    buffer_trim(&entry->text, ' ');
    if (entry->modified && entry->in_capitals && !dds_is_numeric(fields->placed.field))
        capitalise(display->device.page,
                   record_data_text(fields->placed_record.data, fields->placed.field),
                   &entry->text);
}

/*
 * DSPATR(MDT) and an earlier key leave the modified bit on a field that nobody touched. Its
 * value stays as it is then, for the screen may have shown it without its sign or accents.
 */
static bool is_as_shown(const struct display *display, const struct field_iter *fields,
                        const char *typed)
{
    const struct codepage *page = display->device.page;
    char storage[USUAL_TEXT_SIZE];
    struct buffer shown = buffer_in(storage, sizeof(storage), FIELD_TEXT_MAX);
    uint8_t before[CELLS_MAX];
    uint8_t after[CELLS_MAX];
    size_t length = (size_t)smaller(fields->placed.length, CELLS_MAX);

    field_format(display, fields->placed_record.data, fields->placed.field, &shown);
    codepage_encode(page, buffer_string(&shown), before, length);
    codepage_encode(page, typed, after, length);
    buffer_release(&shown);
    return memcmp(before, after, length) == 0;
}

static void raise_response(struct record_data *data, const struct dds_keyword *list,
                           enum dds_keyword_id id, bool on)
{
    FOR_EACH_KEYWORD(keyword, list, id)
        indicator_set(&data->raised, keyword->response, on);
}

static void report(struct display *display, const struct field_iter *fields, struct typed *typed)
{
    const struct dds_keyword *keyword = dds_find(typed->field->keywords, KEYWORD_CHKMSGID);
    struct message_text named = message_text_empty();

    /* Where no file has CHKMSGID's message, the daemon's own still says what is wrong. */
    if (typed->failed_check && keyword != NULL &&
        message_of_keyword(display, typed->data, keyword, &named))
        error_messages_add(display, &named);
    else
        error_messages_add(display, &typed->error_message);
    message_text_release(&named);
    for (int i = 0; i < placed_field_segment_count(&fields->placed); i++)
        error_messages_mark(display,
                            placed_field_segment(fields->screen, &fields->placed, i).position);
}

/* Such a field returns the message's text, which the program did not write. */
static bool shows_message(const struct dds_field *field)
{
    return dds_find(field->keywords, KEYWORD_MSGID) != NULL;
}

static bool judge(const struct display *display, const struct field_iter *fields,
                  const struct entry *entry, struct typed *typed)
{
    bool may_keep_value = dds_is_numeric(typed->field)
                              ? number_keeps_value(typed)
                              : !dds_is_datetime(typed->field) && !shows_message(typed->field);

    if (entry->duplicated)
        return field_parse_duplicated(display, typed);
    if (may_keep_value && is_as_shown(display, fields, typed->text)) {
        char spare[DECIMAL_TEXT_SIZE];

        buffer_text(&typed->value, record_data_get(typed->data, typed->field, spare));
    } else if (typed->field->shift == 'I') {
        return typed_refuse(typed, MESSAGE_NO_KEYBOARD, NULL, NULL);
    } else if (!field_parse(display, typed)) {
        return false;
    }
    return field_validate(typed);
}

/* `modified` reaches from the screen's first modified field to its last. */
static bool is_modified(const struct field_iter *fields, struct screen_span modified)
{
    for (int i = 0; i < placed_field_segment_count(&fields->placed); i++) {
        int position = placed_field_segment(fields->screen, &fields->placed, i).position;

        if (position < modified.start || position >= modified.end)
            continue;
        const struct screen_field *on_screen = screen_field_starting(fields->screen, position);
        if (on_screen != NULL && (on_screen->format & FFW_MODIFIED))
            return true;
    }
    return false;
}

static void keep(const struct entry *entry, struct typed *typed, struct buffer *taken)
{
    bool has_value = entry->modified || shows_message(typed->field);
    const char *value = entry->modified ? buffer_string(&typed->value) : typed->text;

    buffer_u8(taken, (has_value ? TAKEN_VALUE : 0) | (entry->modified ? TAKEN_MODIFIED : 0) |
                         (entry->duplicated ? TAKEN_DUPLICATED : 0) |
                         (entry->text.length == 0 && !entry->duplicated ? TAKEN_BLANK : 0));
    if (has_value)
        buffer_append(taken, value, strlen(value) + 1);
}

static bool check_field(struct display *display, const struct field_iter *fields,
                        struct buffer *taken)
{
    char text[USUAL_TEXT_SIZE];
    char cells[USUAL_TEXT_SIZE];
    char value[USUAL_TEXT_SIZE];
    struct entry entry = {.text = buffer_in(text, sizeof(text), FIELD_TEXT_MAX),
                          .cells = buffer_in(cells, sizeof(cells), CELLS_MAX)};

    read_entry(display, fields, &entry);
    struct typed typed = {display,
                          fields->placed.field,
                          fields->placed_record.data,
                          display->device.page,
                          buffer_string(&entry.text),
                          buffer_reader(&entry.cells),
                          buffer_in(value, sizeof(value), FIELD_TEXT_MAX),
                          message_text_empty(),
                          false};
    bool valid = !entry.modified || judge(display, fields, &entry, &typed);

    if (valid)
        keep(&entry, &typed, taken);
    else
        report(display, fields, &typed);
    buffer_release(&entry.text);
    buffer_release(&entry.cells);
    buffer_release(&typed.value);
    message_text_release(&typed.error_message);
    return valid;
}

static void store_field(struct display *display, const struct field_iter *fields,
                        struct reader *taken)
{
    const struct dds_field *field = fields->placed.field;
    struct record_data *data = fields->placed_record.data;
    unsigned flags = reader_u8(taken);
    struct reader value;

    raise_response(data, field->keywords, KEYWORD_BLANKS, flags & TAKEN_BLANK);
    raise_response(data, field->keywords, KEYWORD_DUP, flags & TAKEN_DUPLICATED);
    if ((flags & TAKEN_VALUE) && reader_take_until(taken, '\0', &value))
        display->broken |= !record_data_store(data, field, (const char *)value.next);
    if (flags & TAKEN_MODIFIED) {
        raise_response(data, field->keywords, KEYWORD_CHANGE, true);
        data->changed = true;
        data->inactive = false;
    }
}

/* These give a value or an indicator even for a field that nobody has touched. */
static const enum dds_keyword_id always_taken[] = {KEYWORD_BLANKS, KEYWORD_DUP, KEYWORD_MSGID};

static bool is_always_taken(const struct dds_field *field)
{
    for (size_t i = 0; i < COUNT(always_taken); i++) {
        if (dds_find(field->keywords, always_taken[i]) != NULL)
            return true;
    }
    return dds_has_choices(field);
}

static bool has_field_always_taken(const struct dds_record *format)
{
    for (size_t i = 0; i < COUNT(always_taken); i++) {
        if (dds_fields_have(format, always_taken[i]))
            return true;
    }
    return format->summary.has_choices;
}

static bool next_to_take(struct layer_iter *iter, struct screen_span modified)
{
    while (layer_iter_next(iter)) {
        const struct field_iter *fields = &iter->fields;
        const struct dds_field *field = fields->placed.field;

        if (!dds_takes_input(field) || fields->placed_record.protected)
            continue;
        if (is_modified(fields, modified) || is_always_taken(field))
            return true;
        if (fields->placed.position >= modified.end &&
            !has_field_always_taken(iter->active_record->format))
            field_iter_stop(&iter->fields);
    }
    return false;
}

void input_take_buttons(struct display *display, struct open_file *file)
{
    for (struct layer_iter iter = layer_iter_start(display->port.screen, file);
         layer_iter_next(&iter);) {
        if (iter.fields.placed.field->kind == FIELD_PUSH_BUTTONS)
            selection_take(display, &iter.fields, display->port.screen->cursor, true);
    }
}

static bool check_all(struct display *display, struct open_file *file, int cursor,
                      struct buffer *taken)
{
    struct screen_span modified = screen_modified_span(display->port.screen);
    bool valid = true;

    for (struct layer_iter iter = layer_iter_start(display->port.screen, file);
         next_to_take(&iter, modified);) {
        if (dds_has_choices(iter.fields.placed.field))
            valid &= selection_take(display, &iter.fields, cursor, false);
        else
            valid &= check_field(display, &iter.fields, taken);
    }
    return valid && selection_lists_check(display, file, cursor);
}

static bool store_all(struct display *display, struct open_file *file, int cursor,
                      struct reader taken)
{
    struct screen_span modified = screen_modified_span(display->port.screen);

    for (struct layer_iter iter = layer_iter_start(display->port.screen, file);
         next_to_take(&iter, modified);) {
        if (!dds_has_choices(iter.fields.placed.field))
            store_field(display, &iter.fields, &taken);
        else if (!selection_take(display, &iter.fields, cursor, true))
            return false;
    }
    selection_lists_store(display, file, cursor);
    return true;
}

bool input_take(struct display *display, struct open_file *file, struct key key)
{
    int cursor = key.aid == AID_ENTER ? display->port.screen->cursor : NO_POSITION;
    char storage[USUAL_TEXT_SIZE];
    struct buffer taken = buffer_in(storage, sizeof(storage), TAKEN_MAX);
    bool valid = check_all(display, file, cursor, &taken) && !taken.failed &&
                 store_all(display, file, cursor, buffer_reader(&taken));

    display->broken |= taken.failed;
    display->error_messages.about_input = !valid;
    buffer_release(&taken);
    return valid;
}
