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

void problems_add(struct display *display, const char *text)
{
    struct problems *problems = &display->problems;

    buffer_append(&problems->texts, text, strlen(text) + 1);
    problems->count += !problems->texts.failed;
}

void problems_mark(struct display *display, int position)
{
    struct canvas *canvas = display_canvas(display);

    if (canvas == NULL || !is_attribute(canvas->screen.cells[position - 1]))
        return;
    struct mark mark = {position - 1, canvas->screen.cells[position - 1]};
    if (display->problems.marks.length == 0 || position < display->cursor)
        display->cursor = position;
    buffer_append(&display->problems.marks, &mark, sizeof(mark));
    /* On a bright, underlined field the reverse bit would hide the text. */
    if (!attribute_hides(mark.attribute | ATTRIBUTE_REVERSE))
        canvas_fill(canvas, mark.position, mark.attribute | ATTRIBUTE_REVERSE, 1);
}

static const char *text_numbered(struct problems *problems, int number)
{
    const char *text = buffer_string(&problems->texts);

    while (--number > 0)
        text += strlen(text) + 1;
    return text;
}

static void draw_listed(struct display *display)
{
    struct problems *problems = &display->problems;
    const struct screen *screen = display_screen(display);
    struct field_look bright = {.attribute = ATTRIBUTE_WHITE};
    int start = screen_position(screen, problems->listed_row, LIST_COLUMN);
    int width = screen->columns - LIST_MARGIN;

    draw_text(display, start, width, bright, text_numbered(problems, problems->listed));
    draw_text(display, start + width + 1, 1, bright, problems->listed < problems->count ? "+" : "");
}

/* ERRSFL gives way to a window, and to any record on the message line. */
static bool may_list(const struct open_file *file, int row)
{
    if (dds_find(file->bundle.file->keywords, KEYWORD_ERRSFL) == NULL || file->top != &file->screen)
        return false;
    for (const struct shown *shown = file->top->shown; shown != NULL; shown = shown->next) {
        if (row >= shown->first_row && row <= shown->last_row)
            return false;
    }
    return true;
}

void problems_show(struct display *display, const struct record_data *data)
{
    struct problems *problems = &display->problems;
    int row = display_message_row(display->active);

    if (problems->count == 0 || display_canvas(display) == NULL)
        return;
    if (on_record_or_file(data, KEYWORD_MSGALARM) != NULL)
        display->control |= CC2_ALARM;
    problems->unsent = !may_list(display->active, row);
    if (problems->unsent)
        return;
    problems->listed = 1;
    problems->listed_row = row;
    draw_listed(display);
}

bool problems_page(struct display *display, struct key key)
{
    struct problems *problems = &display->problems;

    if (problems->listed == 0 || key.row != problems->listed_row ||
        (key.aid != AID_PAGE_DOWN && key.aid != AID_PAGE_UP))
        return false;
    problems->listed += key.aid == AID_PAGE_DOWN ? 1 : -1;
    problems->listed = larger(1, smaller(problems->listed, problems->count));
    draw_listed(display);
    return true;
}

void problems_undo(struct display *display)
{
    struct problems *problems = &display->problems;
    const struct mark *marks = (const void *)problems->marks.data;

    for (size_t i = problems->marks.length / sizeof(*marks); i-- > 0 && display_canvas(display);)
        canvas_fill(display->canvas, marks[i].position, marks[i].attribute, 1);
    if (problems->listed > 0 && display->active != NULL)
        layer_erase_rows(display, &display->active->screen, problems->listed_row,
                         problems->listed_row);
    buffer_release(&problems->texts);
    buffer_release(&problems->marks);
    problems->count = 0;
    problems->listed = 0;
    problems->unsent = false;
}

/*
 * Only Write Error Code is known to all clients, and it starts at column 1. So in a
 * window the message is sent inside a copy of its whole row.
 */
void problems_build(struct display *display, const struct screen *screen, struct buffer *out)
{
    uint8_t cells[WIDE_COLUMNS] = {0};
    int first = 0;
    int width = screen->columns - 2;

    if (!display->problems.unsent || display->active == NULL)
        return;
    const struct layer *layer = display->active->top;
    display->problems.unsent = false;
    cells[width + 1] = ATTRIBUTE_NORMAL;
    if (layer->has_message_line) {
        memcpy(cells, screen->cells + screen_position(screen, screen_error_row(screen), 1),
               (size_t)screen->columns);
        first = layer->frame.column;
        width = layer->frame.columns;
    }
    cells[first] = ATTRIBUTE_WHITE;
    codepage_encode(display->device.page, text_numbered(&display->problems, 1), cells + first + 1,
                    (size_t)width);
    build_error(out, reader_of(cells, (size_t)screen->columns));
}
