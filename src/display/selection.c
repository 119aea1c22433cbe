/*
 * Fields with choices, drawn with characters. A push button or menu bar choice is an input
 * field that takes no typing: Tab reaches it, and Enter picks it.
 */
#include "display/fields.h"

#include "dds/choices.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum control_value {
    AVAILABLE = 0,
    SELECTED = 1
}; /* anything higher is unavailable */

enum {
    MARK_OFFSET = 2
};

static void arrange(const struct field_iter *fields, struct choices *choices)
{
    const struct record_data *data = fields->placed_record.data;

    choices_arrange(fields->placed.field, &data->indicators, data->values, fields->placed.width,
                    choices);
}

static int position_of(const struct field_iter *fields, const struct choice *choice)
{
    return fields->placed.position + choice->row * fields->screen->columns + choice->column;
}

static const struct dds_keyword *control_of(const struct dds_field *field, int number)
{
    FOR_EACH_KEYWORD(keyword, field->keywords, KEYWORD_CHCCTL) {
        if (dds_number(keyword, 0, 0) == number)
            return keyword;
    }
    return NULL;
}

static int control_value(const struct record_data *data, const struct dds_field *field, int number)
{
    const struct dds_keyword *control = control_of(field, number);

    return control != NULL ? parameter_integer(data, dds_parameter(control, 1)) : AVAILABLE;
}

bool selection_is_available(const struct record_data *data, const struct dds_field *field,
                            int number)
{
    return control_value(data, field, number) <= SELECTED;
}

static uint8_t choice_attribute(const struct display *display, const struct field_iter *fields,
                                enum dds_keyword_id id, uint8_t usual_colour)
{
    const struct dds_field *field = fields->placed.field;
    const struct dds_keyword *looks = selected(fields->placed_record.data, field->keywords, id);
    const struct dds_parameter *attributes = dds_group(looks, "*DSPATR");
    uint8_t attribute =
        attribute_of_looks(display, dds_group(looks, "*COLOR"), attributes, usual_colour);

    /* Without colours, a menu bar is bright except for the choice that is open. */
    if (!display->device.colour && attributes == NULL && field->kind == FIELD_MENU_BAR &&
        id == KEYWORD_CHCAVAIL)
        attribute |= ATTRIBUTE_BRIGHT;
    return attribute;
}

static uint8_t attribute_for_value(const struct display *display, const struct field_iter *fields,
                                   int value)
{
    const struct record_data *data = fields->placed_record.data;
    bool pushed = fields->placed.field->kind == FIELD_PUSH_BUTTONS;

    if (value > SELECTED)
        return choice_attribute(display, fields, KEYWORD_CHCUNAVAIL, ATTRIBUTE_BLUE);
    if (value == SELECTED && dds_has_word(on_record(data, KEYWORD_PULLDOWN), "*NOSLTIND"))
        return choice_attribute(display, fields, KEYWORD_CHCSLT, ATTRIBUTE_WHITE);
    return choice_attribute(display, fields, KEYWORD_CHCAVAIL,
                            pushed ? ATTRIBUTE_WHITE : ATTRIBUTE_GREEN);
}

void selection_highlight(struct display *display, const struct field_iter *fields, int number)
{
    int position = selection_position(fields, number);

    if (position != NO_POSITION && display_canvas(display) != NULL)
        canvas_put_cell(display->canvas, position - 1,
                        choice_attribute(display, fields, KEYWORD_CHCSLT, ATTRIBUTE_WHITE));
}

/* The field's COLOR, DSPATR and CHECK are for the input field that takes a mark or a number. */
static struct field_look entry_look(const struct display *display, const struct field_iter *fields,
                                    const struct choices *choices)
{
    const struct dds_field *field = fields->placed.field;
    struct field_look look = field_look(display, fields->placed_record.data, field);
    bool open = !fields->placed_record.protected && !(look.format & FFW_BYPASS);

    look.format &= FFW_PRESENT | FFW_AUTO_ENTER | FFW_FIELD_EXIT;
    if (field->kind == FIELD_SINGLE_CHOICE)
        look.format |= FFW_SHIFT_NUMERIC_ONLY;
    if (choices->entry_width == 1 &&
        dds_has_word(dds_find(field->keywords, KEYWORD_SNGCHCFLD), "*AUTOENT"))
        look.format |= FFW_AUTO_ENTER;
    if (!open)
        look.format = 0;
    return look;
}

/* An asterisk takes the place of the number, or without colours of the first character. */
static void mark_unavailable(const struct display *display, const struct choices *choices,
                             struct choice *choice)
{
    if (choices->entry_width > 0)
        choice->text[choices->entry_width - 1] = '*';
    else if (!display->device.colour && isprint((unsigned char)choice->text[0]))
        choice->text[0] = '*';
}

static void draw_separator(struct display *display, const struct field_iter *fields)
{
    const struct record_data *data = fields->placed_record.data;
    const struct dds_keyword *looks =
        selected(data, fields->placed.field->keywords, KEYWORD_MNUBARSEP);
    const struct dds_parameter *coded = dds_group(looks, "*CHAR");
    struct reader character = reader_of_string(coded != NULL ? coded->text : "-");
    int row = fields->placed_record.layout->last_row + fields->placed_record.row_shift;
    int start = screen_position(fields->screen, row, 1);
    int width = fields->screen->columns - 2;

    if (dds_has_word(on_record(data, KEYWORD_MNUBAR), "*NOSEPARATOR") || start == NO_POSITION)
        return;
    canvas_fill(display->canvas, start,
                attribute_of_looks(display, dds_group(looks, "*COLOR"), dds_group(looks, "*DSPATR"),
                                   ATTRIBUTE_BLUE),
                1);
    canvas_fill(display->canvas, start + 1,
                codepage_byte(display->device.page, utf8_read(&character)), width);
    canvas_put_cell(display->canvas, start + 1 + width, ATTRIBUTE_NORMAL);
}

void selection_draw(struct display *display, const struct field_iter *fields)
{
    const struct dds_field *field = fields->placed.field;
    const struct record_data *data = fields->placed_record.data;
    int chosen = record_data_integer(data, field);
    struct choices choices;

    arrange(fields, &choices);
    struct field_look entry = entry_look(display, fields, &choices);
    for (int i = 0; i < choices.count; i++) {
        struct choice *choice = &choices.items[i];
        int value = control_value(data, field, choice->number);
        struct field_look look = {.attribute = attribute_for_value(display, fields, value)};
        struct field_look mark = entry;

        if (value == SELECTED)
            chosen = choice->number;
        if (value > SELECTED) {
            mark.format = 0;
            mark_unavailable(display, &choices, choice);
        }
        if (field->kind == FIELD_MULTIPLE_CHOICE)
            draw_text(display, position_of(fields, choice) - MARK_OFFSET, 1, mark,
                      value == SELECTED ? "/" : "");
        if (field->kind >= FIELD_PUSH_BUTTONS && mark.format != 0)
            look.format = FFW_PRESENT | FFW_SHIFT_NO_KEYBOARD;
        draw_text(display, position_of(fields, choice), choice->width, look, choice->text);
    }
    if (field->kind == FIELD_SINGLE_CHOICE) {
        char number[DECIMAL_TEXT_SIZE];

        snprintf(number, sizeof(number), "%.0d", larger(chosen, 0));
        draw_text(display, fields->placed.position, choices.entry_width, entry, number);
    }
    if (field->kind == FIELD_MENU_BAR)
        draw_separator(display, fields);
}

static const struct choice *choice_at(const struct field_iter *fields,
                                      const struct choices *choices, int position)
{
    for (int i = 0; i < choices->count; i++) {
        int start = position_of(fields, &choices->items[i]);

        if (position >= start && position < start + choices->items[i].width)
            return &choices->items[i];
    }
    return NULL;
}

const struct dds_keyword *selection_at(const struct field_iter *fields, int position)
{
    struct choices choices;

    arrange(fields, &choices);
    const struct choice *choice = choice_at(fields, &choices, position);
    return choice != NULL ? choice->keyword : NULL;
}

static const struct choice *choice_numbered(const struct choices *choices, int number)
{
    for (int i = 0; i < choices->count; i++) {
        if (choices->items[i].number == number)
            return &choices->items[i];
    }
    return NULL;
}

int selection_rows(const struct field_iter *fields)
{
    struct choices choices;

    arrange(fields, &choices);
    return choices.rows;
}

int selection_position(const struct field_iter *fields, int number)
{
    struct choices choices;

    arrange(fields, &choices);
    const struct choice *choice = choice_numbered(&choices, number);
    return choice != NULL ? position_of(fields, choice) : NO_POSITION;
}

/* The number in a single-choice field's entry: 0 for blank, -1 for anything else. */
static int typed_number(const struct display *display, const struct field_iter *fields, int width)
{
    int number = 0;

    for (int i = 0; i < width; i++) {
        uint32_t character = codepage_character(display->device.page,
                                                fields->screen->cells[fields->placed.position + i]);
        if (character >= '0' && character <= '9')
            number = number * 10 + (int)(character - '0');
        else if (character != ' ')
            return -1;
    }
    return number;
}

static bool refuse_choice(struct display *display, const struct field_iter *fields, int number)
{
    const struct dds_keyword *control = control_of(fields->placed.field, number);
    struct message_text text = message_text_empty();

    if (dds_parameter(control, 3) != NULL)
        message_of_keyword(display, fields->placed_record.data, control, &text);
    else
        system_message(display, MESSAGE_CHOICE_UNAVAILABLE, NULL, NULL, &text);
    error_messages_add(display, &text);
    if (fields->placed.field->kind == FIELD_SINGLE_CHOICE)
        error_messages_mark(display, fields->placed.position);
    return false;
}

static bool is_marked(const struct field_iter *fields, const struct choice *choice)
{
    const struct screen_field *mark =
        screen_field_starting(fields->screen, position_of(fields, choice) - MARK_OFFSET);

    return mark != NULL && fields->screen->cells[mark->start] > EBCDIC_BLANK;
}

static void store_choices(struct display *display, const struct field_iter *fields,
                          const struct choices *choices, int number)
{
    const struct dds_field *field = fields->placed.field;
    struct record_data *data = fields->placed_record.data;
    bool multiple = field->kind == FIELD_MULTIPLE_CHOICE;
    bool changed = !multiple && number != record_data_integer(data, field);
    int count = 0;

    for (int i = 0; i < choices->count && field->kind < FIELD_PUSH_BUTTONS; i++) {
        const struct choice *choice = &choices->items[i];
        const struct dds_keyword *control = control_of(field, choice->number);
        bool picked = multiple ? is_marked(fields, choice) : choice->number == number;

        count += picked;
        if (control == NULL || !selection_is_available(data, field, choice->number))
            continue;
        changed |= picked != (control_value(data, field, choice->number) == SELECTED);
        display->broken |=
            !record_data_store_integer(data, dds_parameter(control, 1)->field, picked);
    }
    if (changed) {
        data->changed = true;
        FOR_EACH_KEYWORD(keyword, field->keywords, KEYWORD_CHANGE)
            indicator_set(&data->raised, keyword->response, true);
    }
    display->broken |= !record_data_store_integer(data, field, multiple ? count : number);
}

bool selection_take(struct display *display, const struct field_iter *fields, int cursor,
                    bool store)
{
    const struct dds_field *field = fields->placed.field;
    struct choices choices;

    arrange(fields, &choices);
    const struct choice *pointed = choice_at(fields, &choices, cursor);
    int number = pointed != NULL && field->kind != FIELD_MULTIPLE_CHOICE ? pointed->number : 0;
    const struct dds_keyword *options = dds_find(field->keywords, KEYWORD_SNGCHCFLD);
    bool cursor_selects =
        !dds_has_word(options, "*NOAUTOSLT") && !dds_has_word(options, "*AUTOSLTENH");

    if (field->kind == FIELD_SINGLE_CHOICE && (number == 0 || !cursor_selects))
        number = typed_number(display, fields, choices.entry_width);
    if (number != 0 && (choice_numbered(&choices, number) == NULL ||
                        !selection_is_available(fields->placed_record.data, field, number)))
        return refuse_choice(display, fields, number);
    if (store)
        store_choices(display, fields, &choices, number);
    return true;
}
