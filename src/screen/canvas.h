/*
 * A screen being drawn, and the stream that makes a terminal show it.
 *
 * A canvas starts as a copy of what the terminal shows, or blank, and remembers which
 * cells were drawn. Only those are sent, so whatever the user has typed elsewhere stays.
 * Drawing is clipped to the screen and cannot fail; a field that could not be added is
 * remembered in `fault`.
 */
#ifndef GATE5250_SCREEN_CANVAS_H
#define GATE5250_SCREEN_CANVAS_H

#include "base/codepage.h"
#include "screen/screen.h"

struct canvas {
    struct screen screen;
    bool cleared;        /* the terminal must be cleared first */
    bool fields_changed; /* the field table must be sent again */
    enum fault fault;
    bool drawn[]; /* for each cell, unless it is `cleared` */
};

/* Each returns NULL for want of memory. */
struct canvas *canvas_new_blank(bool wide);
struct canvas *canvas_new_over(const struct screen *shown);
struct canvas *canvas_new_redrawing(const struct screen *wanted);
struct canvas *canvas_copy(const struct canvas *canvas);
void canvas_free(struct canvas *canvas);

/* Cuts the cells to those that are on the screen, marks them as drawn, and returns how many. */
static inline size_t canvas_mark_drawn(struct canvas *canvas, int *position, int count)
{
    int end = smaller(*position + count, screen_size(&canvas->screen));

    *position = larger(*position, 0);
    if (end <= *position)
        return 0;
    if (!canvas->cleared)
        memset(canvas->drawn + *position, true, (size_t)(end - *position));
    return (size_t)(end - *position);
}

static inline void canvas_put(struct canvas *canvas, int position, const uint8_t *cells, int count)
{
    int start = position;
    size_t length = canvas_mark_drawn(canvas, &start, count);

    if (length > 0)
        memcpy(canvas->screen.cells + start, cells + (start - position), length);
}

/* Marks the cells as drawn, for the caller to fill. NULL unless all are on the screen. */
static inline uint8_t *canvas_take_cells(struct canvas *canvas, int position, int count)
{
    if (RARELY(position < 0 || count < 0 || position + count > screen_size(&canvas->screen)))
        return NULL;
    if (!canvas->cleared)
        memset(canvas->drawn + position, true, (size_t)count);
    return canvas->screen.cells + position;
}

void canvas_fill(struct canvas *canvas, int position, uint8_t cell, int count);

static inline void canvas_put_cell(struct canvas *canvas, int position, uint8_t cell)
{
    if (position < 0 || position >= screen_size(&canvas->screen))
        return;
    if (!canvas->cleared)
        canvas->drawn[position] = true;
    canvas->screen.cells[position] = cell;
}

/* Nulls the cells, and drops each field that has one of them or its attribute among them. */
void canvas_erase(struct canvas *canvas, int position, int count);

/* Drops those fields and leaves the cells. */
void canvas_drop_fields(struct canvas *canvas, int position, int count);

/* Adds an input field and draws its attribute. Its data is the caller's to put. */
static inline void canvas_add_field(struct canvas *canvas, struct screen_field field)
{
    enum fault fault = screen_add_field(&canvas->screen, field);

    if (fault != FAULT_NONE)
        canvas->fault = fault;
    canvas_put_cell(canvas, field.start - 1, field.attribute);
    canvas->fields_changed = true;
}

/* Text between an attribute and a closing one, cut at the end of the row. */
void canvas_text(struct canvas *canvas, const struct codepage *page, int row, int column,
                 uint8_t attribute, const char *text);

void canvas_set_header(struct canvas *canvas, int error_row, uint32_t attention_keys);

/* Appends the commands for all that was drawn, ending with the cursor at `screen.home`. */
void canvas_build(const struct canvas *canvas, unsigned cc2, struct buffer *out);

#endif
