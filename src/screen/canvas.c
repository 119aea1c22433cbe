/* Drawing: see canvas.h. The stream for it is made in canvas_stream.c. */
#include "screen/canvas.h"

#include <stdlib.h>
#include <string.h>

struct canvas *canvas_new_blank(bool wide)
{
    struct canvas *canvas = malloc(sizeof(*canvas));

    if (canvas == NULL)
        return NULL;
    *canvas = (struct canvas){.cleared = true, .fields_changed = true};
    if (screen_clear(&canvas->screen, wide))
        return canvas;
    free(canvas);
    return NULL;
}

static size_t drawn_size(const struct screen *screen, bool cleared)
{
    return cleared ? 0 : (size_t)screen_size(screen) * sizeof(bool);
}

static struct canvas *canvas_of(const struct screen *screen, bool cleared)
{
    struct canvas *canvas = calloc(1, sizeof(*canvas) + drawn_size(screen, cleared));

    if (canvas == NULL || !screen_copy(&canvas->screen, screen)) {
        free(canvas);
        return NULL;
    }
    canvas->cleared = cleared;
    canvas->fields_changed = cleared;
    return canvas;
}

struct canvas *canvas_new_over(const struct screen *shown)
{
    return canvas_of(shown, false);
}

struct canvas *canvas_new_redrawing(const struct screen *wanted)
{
    struct canvas *canvas = canvas_of(wanted, true);

    if (canvas != NULL)
        canvas->screen.home = wanted->cursor;
    return canvas;
}

struct canvas *canvas_copy(const struct canvas *canvas)
{
    struct canvas *copy = canvas_of(&canvas->screen, canvas->cleared);

    if (copy != NULL) {
        copy->fields_changed = canvas->fields_changed;
        memcpy(copy->drawn, canvas->drawn, drawn_size(&canvas->screen, canvas->cleared));
    }
    return copy;
}

void canvas_free(struct canvas *canvas)
{
    if (canvas != NULL)
        screen_release(&canvas->screen);
    free(canvas);
}

void canvas_fill(struct canvas *canvas, int position, uint8_t cell, int count)
{
    size_t length = canvas_mark_drawn(canvas, &position, count);

    if (length > 0)
        memset(canvas->screen.cells + position, cell, length);
}

void canvas_drop_fields(struct canvas *canvas, int position, int count)
{
    struct screen *screen = &canvas->screen;
    int kept = screen->field_count;

    while (kept > 0 && screen->fields[kept - 1].start + screen->fields[kept - 1].length > position)
        kept--;

    for (int i = kept; i < screen->field_count; i++) {
        struct screen_field field = screen->fields[i];

        if (field.start > position + count)
            screen->fields[kept++] = field;
        else
            canvas->fields_changed = true;
    }
    screen->field_count = kept;
}

void canvas_erase(struct canvas *canvas, int position, int count)
{
    canvas_drop_fields(canvas, position, count);
    canvas_fill(canvas, position, CELL_NULL, count);
}

void canvas_text(struct canvas *canvas, const struct codepage *page, int row, int column,
                 uint8_t attribute, const char *text)
{
    uint8_t cells[WIDE_COLUMNS];
    int position = screen_position(&canvas->screen, row, column);
    int room = canvas->screen.columns - column + 1;

    if (position == NO_POSITION)
        return;
    size_t needed = codepage_encode(page, text, cells, (size_t)room);
    int length = needed < (size_t)room ? (int)needed : room;
    canvas_put_cell(canvas, position - 1, attribute);
    canvas_put(canvas, position, cells, length);
    canvas_put_cell(canvas, position + length, ATTRIBUTE_NORMAL);
}

void canvas_set_header(struct canvas *canvas, int error_row, uint32_t attention_keys)
{
    struct screen *screen = &canvas->screen;

    if (screen->error_row != error_row || screen->attention_keys != attention_keys)
        canvas->fields_changed = true;
    screen->error_row = (uint8_t)error_row;
    screen->attention_keys = attention_keys;
}
