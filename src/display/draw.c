/* Puts fields on the canvas. */
#include "display/fields.h"

#include <string.h>

/* One cell between two fields is enough, so a neighbour's opening attribute is left there. */
static void close_field(struct canvas *canvas, int position)
{
    const struct screen *screen = &canvas->screen;

    if (position >= screen_size(screen))
        return;
    bool opens_next = is_attribute(screen->cells[position]) && position + 1 < screen_size(screen) &&
                      (screen->cells[position + 1] != CELL_NULL ||
                       screen_field_starting(screen, position + 1) != NULL);
    if (!opens_next)
        canvas_fill(canvas, position, ATTRIBUTE_NORMAL, 1);
}

void draw_cells(struct canvas *canvas, int position, int width, struct field_look look,
                const uint8_t *cells)
{
    const struct screen_field *before = screen_field_starting(&canvas->screen, position);

    if (cells == NULL && before != NULL)
        look.format |= before->format & FFW_MODIFIED;
    canvas_drop_fields(canvas, position - 1, width + 1);
    if (look.format & FFW_PRESENT)
        canvas_add_field(canvas, (struct screen_field){(uint16_t)position, (uint16_t)width,
                                                       look.format, look.control, look.attribute});
    else
        canvas_fill(canvas, position - 1, look.attribute, 1);
    if (cells != NULL)
        canvas_put(canvas, position, cells, width);
    close_field(canvas, position + width);
}

void draw_text(struct display *display, int position, int width, struct field_look look,
               const char *text)
{
    struct canvas *canvas = display_canvas(display);
    uint8_t cells[CELLS_MAX];

    if (canvas == NULL || position < 1 || position + width > screen_size(&canvas->screen))
        return;
    codepage_encode(display->device.page, text, cells, (size_t)width);
    /* Nulls leave the user room to insert. */
    for (int i = width - 1; (look.format & FFW_PRESENT) && i >= 0 && cells[i] == EBCDIC_BLANK; i--)
        cells[i] = CELL_NULL;
    draw_cells(canvas, position, width, look, cells);
}

/* BLKFOLD: pads each row with blanks, so that the next word starts the next one. */
static void fold_at_blanks(const struct display *display, const struct spots *spots,
                           struct buffer *text)
{
    struct buffer folded = buffer_with_limit(FIELD_TEXT_MAX);
    int width = spots->screen->columns - screen_column(spots->screen, spots->spot.position) + 1;

    for (struct reader rest = buffer_reader(text); rest.left > 0 && !folded.failed;) {
        struct buffer line = buffer_with_limit(FIELD_TEXT_MAX);

        codepage_take_line(display->device.page, &rest, width, true, &line);
        buffer_text(&folded, buffer_string(&line));
        buffer_fill(&folded, ' ',
                    (size_t)width -
                        codepage_encode(display->device.page, buffer_string(&line), NULL, 0));
        buffer_release(&line);
        width = spots->screen->columns;
    }
    buffer_release(text);
    *text = folded;
}

static void draw_segments(struct display *display, const struct spots *spots,
                          struct field_look look, struct reader text)
{
    for (int i = 0; i < spot_segment_count(&spots->spot); i++) {
        struct spot segment = spot_segment(spots->screen, &spots->spot, i);
        struct buffer line = buffer_with_limit(FIELD_TEXT_MAX);

        codepage_take_line(display->device.page, &text, segment.width, false, &line);
        draw_text(display, segment.position, segment.width, look, buffer_string(&line));
        buffer_release(&line);
    }
}

static bool is_encoded_already(const struct display *display, const struct spots *spots)
{
    const struct dds_field *field = spots->spot.field;

    return field->cells != NULL && spots->spot.width == field->width &&
           spots->placement.data->format->file->page == display->device.page;
}

static void draw_value(struct display *display, const struct spots *spots, struct field_look look)
{
    const struct spot *spot = &spots->spot;
    struct buffer text = buffer_with_limit(FIELD_TEXT_MAX);
    const char *as_it_is = present_as_it_is(spots->placement.data, spot->field);
    bool folds = dds_find(spot->field->keywords, KEYWORD_BLKFOLD) != NULL;

    if (as_it_is != NULL && !folds && spot->length <= spot->width) {
        draw_text(display, spot->position, spot->width, look, as_it_is);
        return;
    }
    present_field(display, spots->placement.data, spot->field, &text);
    if (folds)
        fold_at_blanks(display, spots, &text);
    if (spot->length > spot->width)
        draw_segments(display, spots, look, buffer_reader(&text));
    else
        draw_text(display, spot->position, spot->width, look, buffer_string(&text));
    buffer_release(&text);
}

void draw_field(struct display *display, const struct spots *spots, enum drawing drawing)
{
    const struct spot *spot = &spots->spot;
    struct field_look look = field_look(display, spots->placement.data, spot->field);

    if (drawing == DRAW_NOTHING || display_canvas(display) == NULL)
        return;
    if (spots->placement.protected || !dds_takes_input(spot->field))
        look.format = 0;
    if (look.takes_cursor && (display->cursor == NO_POSITION || spot->position < display->cursor))
        display->cursor = spot->position;
    if (dds_has_choices(spot->field)) {
        selection_draw(display, spots);
    } else if (drawing == DRAW_ALL && is_encoded_already(display, spots)) {
        draw_cells(display->canvas, spot->position, spot->width, look, spot->field->cells);
    } else if (drawing == DRAW_ALL) {
        draw_value(display, spots, look);
    } else {
        for (int i = 0; i < spot_segment_count(spot); i++) {
            struct spot segment = spot_segment(spots->screen, spot, i);

            draw_cells(display->canvas, segment.position, segment.width, look, NULL);
        }
    }
}

void draw_shown(struct display *display, const struct open_file *file, struct shown *shown)
{
    if (shown == NULL || display_canvas(display) == NULL)
        return;
    for (struct walk walk = walk_shown(&display->canvas->screen, file, shown); walk_next(&walk);)
        draw_field(display, &walk.spots, DRAW_ALL);
}
