/*
 * Error messages for the user: the reversed fields, and the message line or error subfile.
 * They last until the next key or operation, which undoes them first.
 */
#include "display/fields.h"

#include "stream/build.h"

#include <string.h>

enum {
    LIST_COLUMN = 2,
    LIST_MARGIN = 4
};

enum part {
    PART_ID,
    PART_TEXT,
    PART_HELP,
    PART_COUNT
};

void error_messages_add(struct display *display, struct message_text *message)
{
    struct error_messages *error_messages = &display->error_messages;
    const char *parts[PART_COUNT] = {message->id, buffer_string(&message->text),
                                     buffer_string(&message->help)};

    for (size_t i = 0; i < PART_COUNT; i++)
        buffer_append(&error_messages->texts, parts[i], strlen(parts[i]) + 1);
    error_messages->count += !error_messages->texts.failed;
    message_text_release(message);
}

void error_messages_add_system(struct display *display, enum system_message which)
{
    struct message_text message = message_text_empty();

    system_message(display, which, NULL, NULL, &message);
    error_messages_add(display, &message);
}

void error_messages_mark(struct display *display, int position)
{
    struct canvas *canvas = display_canvas(display);

    if (canvas == NULL || !is_attribute(canvas->screen.cells[position - 1]))
        return;
    struct mark mark = {position - 1, canvas->screen.cells[position - 1]};
    if (display->error_messages.marks.length == 0 || position < display->cursor)
        display->cursor = position;
    buffer_append(&display->error_messages.marks, &mark, sizeof(mark));
    /* On a bright, underlined field the reverse bit would hide the text. */
    if (!attribute_hides(mark.attribute | ATTRIBUTE_REVERSE))
        canvas_put_cell(canvas, mark.position, mark.attribute | ATTRIBUTE_REVERSE);
}

/* A part of the message that the user sees: the one in the error subfile, else the first. */
static const char *shown_part(struct error_messages *error_messages, enum part part)
{
    const char *text = buffer_string(&error_messages->texts);
    int earlier_parts = (larger(error_messages->listed, 1) - 1) * PART_COUNT + (int)part;

    if (error_messages->count == 0)
        return "";
    while (earlier_parts-- > 0)
        text += strlen(text) + 1;
    return text;
}

void error_messages_current(struct display *display, struct message_text *message)
{
    message_text_release(message);
    text_copy(message->id, sizeof(message->id), shown_part(&display->error_messages, PART_ID));
    buffer_text(&message->text, shown_part(&display->error_messages, PART_TEXT));
    buffer_text(&message->help, shown_part(&display->error_messages, PART_HELP));
}

static void draw_in_window(struct display *display, const char *text)
{
    const struct frame *frame = &display->active->top->frame;
    int start = screen_position(display_screen(display), display->error_messages.window_row,
                                frame->column + 2);

    draw_text(display, start, frame->columns, (struct field_look){.attribute = ATTRIBUTE_WHITE},
              text);
}

static void draw_listed(struct display *display)
{
    struct error_messages *error_messages = &display->error_messages;
    const struct screen *screen = display_screen(display);
    struct field_look bright = {.attribute = ATTRIBUTE_WHITE};
    int start = screen_position(screen, error_messages->listed_row, LIST_COLUMN);
    int width = screen->columns - LIST_MARGIN;

    draw_text(display, start, width, bright, shown_part(error_messages, PART_TEXT));
    draw_text(display, start + width + 1, 1, bright,
              error_messages->listed < error_messages->count ? "+" : "");
}

/* ERRSFL gives way to a window, and to any record on the message line. */
static bool may_list(const struct open_file *file, int row)
{
    if (dds_find(file->bundle.file->keywords, KEYWORD_ERRSFL) == NULL || file->top != &file->screen)
        return false;
    for (const struct active_record *active_record = file->top->active_record;
         active_record != NULL; active_record = active_record->next) {
        if (row >= active_record->first_row && row <= active_record->last_row)
            return false;
    }
    return true;
}

void error_messages_show(struct display *display, const struct record_data *data)
{
    struct error_messages *error_messages = &display->error_messages;
    int row = display_message_row(display->active);

    if (error_messages->count == 0 || display_canvas(display) == NULL)
        return;
    if (on_record_or_file(data, KEYWORD_MSGALARM) != NULL)
        display->control |= CC2_ALARM;
    /* An IBM i does not lock the keyboard for a check that fails in a window. */
    if (error_messages->about_input && display->active->top->has_message_line) {
        error_messages->window_row = row;
        draw_in_window(display, shown_part(error_messages, PART_TEXT));
        return;
    }
    error_messages->unsent = !may_list(display->active, row);
    if (error_messages->unsent)
        return;
    error_messages->listed = 1;
    error_messages->listed_row = row;
    draw_listed(display);
}

bool error_messages_page(struct display *display, struct key key)
{
    struct error_messages *error_messages = &display->error_messages;

    if (error_messages->listed == 0 || key.row != error_messages->listed_row ||
        (key.aid != AID_PAGE_DOWN && key.aid != AID_PAGE_UP))
        return false;
    error_messages->listed += key.aid == AID_PAGE_DOWN ? 1 : -1;
    error_messages->listed = larger(1, smaller(error_messages->listed, error_messages->count));
    draw_listed(display);
    return true;
}

void error_messages_undo(struct display *display)
{
    struct error_messages *error_messages = &display->error_messages;
    const struct mark *marks = (const void *)error_messages->marks.data;

    for (size_t i = error_messages->marks.length / sizeof(*marks);
         i-- > 0 && display_canvas(display);)
        canvas_put_cell(display->canvas, marks[i].position, marks[i].attribute);
    if (error_messages->listed > 0 && display->active != NULL)
        layer_erase_rows(display, &display->active->screen, error_messages->listed_row,
                         error_messages->listed_row);
    if (error_messages->window_row > 0 && display->active != NULL &&
        display->active->top->has_message_line)
        layer_erase_rows(display, display->active->top, error_messages->window_row,
                         error_messages->window_row);
    buffer_release(&error_messages->texts);
    buffer_release(&error_messages->marks);
    error_messages->count = 0;
    error_messages->listed = 0;
    error_messages->window_row = 0;
    error_messages->about_key = false;
    error_messages->about_input = false;
    error_messages->unsent = false;
}

/*
 * Only Write Error Code is known to all clients, and it starts at column 1. So in a
 * window the message is sent inside a copy of its whole row.
 */
void error_messages_build(struct display *display, const struct screen *screen, struct buffer *out)
{
    uint8_t cells[WIDE_COLUMNS] = {0};
    int first = 0;
    int width = screen->columns - 2;

    if (!display->error_messages.unsent || display->active == NULL)
        return;
    const struct layer *layer = display->active->top;
    display->error_messages.unsent = false;
    cells[width + 1] = ATTRIBUTE_NORMAL;
    if (layer->has_message_line) {
        memcpy(cells, screen->cells + screen_position(screen, screen_error_row(screen), 1),
               (size_t)screen->columns);
        first = layer->frame.column;
        width = layer->frame.columns;
    }
    cells[first] = ATTRIBUTE_WHITE;
    codepage_encode(display->device.page, shown_part(&display->error_messages, PART_TEXT),
                    cells + first + 1, (size_t)width);
    build_error(out, reader_of(cells, (size_t)screen->columns));
}
