/* Holds what has been drawn, and sends it with the keyboard, cursor and read that go with it. */
#include "display/layers.h"

#include "stream/build.h"

enum {
    USUAL_STREAM_SIZE = 2048
};

struct canvas *display_canvas(struct display *display)
{
    if (display->canvas == NULL)
        display->canvas = display_need(display, canvas_new_over(display->port.screen));
    return display->canvas;
}

const struct screen *display_screen(const struct display *display)
{
    return display->canvas != NULL ? &display->canvas->screen : display->port.screen;
}

bool display_replace_canvas(struct display *display, struct canvas *canvas)
{
    if (display_need(display, canvas) == NULL)
        return false;
    canvas_free(display->canvas);
    display->canvas = canvas;
    return true;
}

int display_message_row(const struct open_file *file)
{
    const struct layer *layer = file->top;
    const struct dds_keyword *located =
        dds_for_size(file->bundle.file->keywords, KEYWORD_MSGLOC, file->size);
    int last = dds_size_rows(file->size);

    if (layer->has_message_line)
        return layer->frame.row + layer->frame.rows;
    if (located == NULL ||
        (located->size != file->size && file->size != file->bundle.file->primary))
        return last;
    return smaller(dds_number(located, 0, last), last);
}

/* The first open field that is not in the menu bar; else the top left corner. */
static int usual_cursor(const struct open_file *file, const struct screen *screen)
{
    const struct active_record *bar = layer_find_kind(file->top, RECORD_MENU_BAR);
    const struct frame *frame = &file->top->frame;
    int in_bar = NO_POSITION;

    for (int i = 0; i < screen->field_count; i++) {
        const struct screen_field *field = &screen->fields[i];

        if (field->format & FFW_BYPASS)
            continue;
        if (bar == NULL || screen_row(screen, field->start) > bar->last_row)
            return field->start;
        if (in_bar == NO_POSITION)
            in_bar = field->start;
    }
    if (file->top->definition != NULL)
        return screen_position(screen, frame->row + 1, frame->column + 2);
    return larger(in_bar, 0);
}

/* Returns the control character that goes with the cursor's place. */
static unsigned settle_cursor(const struct display *display, struct canvas *canvas)
{
    struct screen *screen = &canvas->screen;

    if (display->cursor != NO_POSITION && display->cursor < screen_size(screen)) {
        screen->home = display->cursor;
    } else if (display->cursor_resets && display->active != NULL) {
        screen->home = usual_cursor(display->active, screen);
    } else {
        screen->home = screen->cursor;
        return canvas->cleared || screen->cursor_owed ? CC2_NONE : CC2_CURSOR_STAYS;
    }
    return CC2_NONE;
}

static void send_canvas(struct display *display, bool with_read)
{
    uint8_t storage[USUAL_STREAM_SIZE];
    struct buffer stream = buffer_in(storage, sizeof(storage), RECORD_DATA_MAX);
    struct canvas *canvas = display->canvas;
    const struct open_file *file = display->active;
    bool unlocks = with_read || !display->stays_locked;

    if (canvas == NULL)
        return;
    if (file != NULL && file == display->drawn_by &&
        !layer_find_kind(file->top, RECORD_USER_DEFINED))
        canvas_set_header(canvas, display_message_row(file), file->keys.attention);
    canvas_build(canvas,
                 display->control | settle_cursor(display, canvas) | (unlocks ? CC2_UNLOCK : 0),
                 &stream);
    error_messages_build(display, &canvas->screen, &stream);
    if (with_read)
        build_read(&stream, COMMAND_READ_MDT_FIELDS);

    display->canvas = NULL;
    display->control = CC2_NONE;
    /* A terminal moves its cursor only when it unlocks, so the wish must outlast a lock. */
    if (unlocks) {
        display->cursor = NO_POSITION;
        display->cursor_resets = false;
    }
    display->broken |= stream.failed;
    if (!stream.failed)
        display->port.send(display->port.context, with_read ? OPCODE_PUT_GET : OPCODE_OUTPUT_ONLY,
                           buffer_reader(&stream));
    canvas_free(canvas);
    buffer_release(&stream);
}

void display_flush(struct display *display)
{
    send_canvas(display, false);
}

void display_invite(struct display *display)
{
    display_canvas(display);
    send_canvas(display, true);
}

void display_ask_again(struct display *display, enum system_message why)
{
    error_messages_add_system(display, why);
    display->error_messages.about_key = true;
    display->error_messages.unsent = true;
    display_invite(display);
}
