/* Puts fields on the canvas. */
#include "display/fields.h"

#include <string.h>

/* One cell between two fields is enough, so a neighbour's opening attribute is left there. */
static inline void close_field(struct canvas *canvas, int position)
{
    const struct screen *screen = &canvas->screen;

    if (position >= screen_size(screen))
        return;
    bool opens_next = is_attribute(screen->cells[position]) && position + 1 < screen_size(screen) &&
                      (screen->cells[position + 1] != CELL_NULL ||
                       screen_field_starting(screen, position + 1) != NULL);
    if (!opens_next)
        canvas_put_cell(canvas, position, ATTRIBUTE_NORMAL);
}

/*
 * Draws a field's attributes, and enters it in the table if it takes input. Its own cells are the
 * caller's to draw. The field must be on the screen.
 */
static ALWAYS_INLINE void frame_field(struct canvas *canvas, int position, int width,
                                      struct field_look look)
{
    if (position <= screen_fields_end(&canvas->screen))
        canvas_drop_fields(canvas, position - 1, width + 1);
    if (look.format & FFW_PRESENT)
        canvas_add_field(canvas, (struct screen_field){(uint16_t)position, (uint16_t)width,
                                                       look.format, look.control, look.attribute});
    else
        canvas_put_cell(canvas, position - 1, look.attribute);
    close_field(canvas, position + width);
}

static ALWAYS_INLINE void draw_constant(struct canvas *canvas, const struct placed_field *placed,
                                        struct field_look look)
{
    int position = placed->position;
    int width = placed->width;
    uint8_t *cells = canvas_take_cells(canvas, position, width);

    if (cells == NULL)
        return;
    copy_short(cells, placed->field->cells, (size_t)width);
    frame_field(canvas, position, width, look);
}

/* What the user has typed stays, and so does the mark that it was typed. */
static void draw_attributes(struct canvas *canvas, struct placed_field segment,
                            struct field_look look)
{
    const struct screen_field *before = screen_field_starting(&canvas->screen, segment.position);

    if (before != NULL)
        look.format |= before->format & FFW_MODIFIED;
    frame_field(canvas, segment.position, segment.width, look);
}

/* The characters that EBCDIC code pages have at X'20' to X'3F'. */
static const uint8_t attribute_characters[] = {
    0x80, 0x81, 0x82, 0x83, 0x84, 0x0A, 0x17, 0x1B, 0x88, 0x89, 0x8A, 0x8B, 0x8C, 0x05, 0x06, 0x07,
    0x90, 0x91, 0x16, 0x93, 0x94, 0x95, 0x96, 0x04, 0x98, 0x99, 0x9A, 0x9B, 0x14, 0x15, 0x9E, 0x1A,
};

/* Encoding has left a blank for each such character. This puts the attribute there. */
static NOT_INLINE void embed_attributes(const struct codepage *page, const char *text,
                                        uint8_t *cells, int width)
{
    struct buffer piece = buffer_with_limit(FIELD_TEXT_MAX);
    size_t offset = 0;

    for (struct reader rest = reader_of_string(text); rest.left > 0;) {
        uint32_t character = utf8_read(&rest);
        const uint8_t *found = character <= UINT8_MAX ? memchr(attribute_characters, (int)character,
                                                               sizeof(attribute_characters))
                                                      : NULL;

        if (found == NULL) {
            utf8_write(&piece, character);
            continue;
        }
        offset += codepage_encode(page, buffer_string(&piece), NULL, 0);
        buffer_release(&piece);
        if (offset < (size_t)width && cells[offset] == EBCDIC_BLANK)
            cells[offset] = (uint8_t)(ATTRIBUTE_NORMAL + (found - attribute_characters));
        offset++;
    }
    buffer_release(&piece);
}

/* Nulls leave the user room to insert. */
static void null_trailing_blanks(uint8_t *cells, size_t used)
{
    for (; used > 0 && (cells[used - 1] == EBCDIC_BLANK || cells[used - 1] == CELL_NULL); used--)
        cells[used - 1] = CELL_NULL;
}

void draw_text(struct display *display, int position, int width, struct field_look look,
               const char *text)
{
    struct canvas *canvas = display_canvas(display);
    uint8_t *cells =
        canvas != NULL && position > 0 ? canvas_take_cells(canvas, position, width) : NULL;

    if (cells == NULL)
        return;
    bool takes_input = look.format & FFW_PRESENT;
    size_t needed = codepage_encode_padded(display->device.page, text, cells, (size_t)width,
                                           takes_input ? CELL_NULL : EBCDIC_BLANK);
    if (display->active != NULL && display->active->options.embedded_attributes)
        embed_attributes(display->device.page, text, cells, width);
    if (takes_input)
        null_trailing_blanks(cells, needed < (size_t)width ? needed : (size_t)width);
    frame_field(canvas, position, width, look);
}

/* BLKFOLD: pads each row with blanks, so that the next word starts the next one. */
static void fold_at_blanks(const struct display *display, const struct field_iter *fields,
                           struct buffer *text)
{
    struct buffer folded = buffer_with_limit(FIELD_TEXT_MAX);
    int width =
        fields->screen->columns - screen_column(fields->screen, fields->placed.position) + 1;

    for (struct reader rest = buffer_reader(text); rest.left > 0 && !folded.failed;) {
        struct buffer line = buffer_with_limit(FIELD_TEXT_MAX);

        codepage_take_line(display->device.page, &rest, width, true, &line);
        buffer_text(&folded, buffer_string(&line));
        buffer_fill(&folded, ' ',
                    (size_t)width -
                        codepage_encode(display->device.page, buffer_string(&line), NULL, 0));
        buffer_release(&line);
        width = fields->screen->columns;
    }
    buffer_release(text);
    *text = folded;
}

static void draw_segments(struct display *display, const struct field_iter *fields,
                          struct field_look look, struct reader text)
{
    for (int i = 0; i < placed_field_segment_count(&fields->placed); i++) {
        struct placed_field segment = placed_field_segment(fields->screen, &fields->placed, i);
        struct buffer line = buffer_with_limit(FIELD_TEXT_MAX);

        codepage_take_line(display->device.page, &text, segment.width, false, &line);
        draw_text(display, segment.position, segment.width, look, buffer_string(&line));
        buffer_release(&line);
    }
}

static bool is_encoded_already(const struct display *display, const struct field_iter *fields)
{
    const struct dds_field *field = fields->placed.field;

    return field->cells != NULL && fields->placed.width == field->width &&
           fields->placed_record.data->format->file->page == display->device.page;
}

static NOT_INLINE void draw_formatted(struct display *display, const struct field_iter *fields,
                                      struct field_look look)
{
    const struct placed_field *placed = &fields->placed;
    char storage[USUAL_TEXT_SIZE];
    struct buffer text = buffer_in(storage, sizeof(storage), FIELD_TEXT_MAX);

    field_format(display, fields->placed_record.data, placed->field, &text);
    if (dds_find(placed->field->keywords, KEYWORD_BLKFOLD) != NULL)
        fold_at_blanks(display, fields, &text);
    if (placed->length > placed->width)
        draw_segments(display, fields, look, buffer_reader(&text));
    else
        draw_text(display, placed->position, placed->width, look, buffer_string(&text));
    buffer_release(&text);
}

static void draw_value(struct display *display, const struct field_iter *fields,
                       struct field_look look)
{
    const struct placed_field *placed = &fields->placed;
    const char *as_it_is = field_plain_text(fields->placed_record.data, placed->field);

    if (as_it_is != NULL && placed->length <= placed->width &&
        dds_find(placed->field->keywords, KEYWORD_BLKFOLD) == NULL)
        draw_text(display, placed->position, placed->width, look, as_it_is);
    else
        draw_formatted(display, fields, look);
}

void draw_field(struct display *display, const struct field_iter *fields, enum drawing drawing)
{
    const struct placed_field *placed = &fields->placed;
    struct field_look look = field_look(display, fields->placed_record.data, placed->field);

    if (drawing == DRAW_NOTHING || display_canvas(display) == NULL)
        return;
    if (fields->placed_record.protected || !dds_takes_input(placed->field))
        look.format = 0;
    if (look.takes_cursor && (display->cursor == NO_POSITION || placed->position < display->cursor))
        display->cursor = placed->position;
    if (dds_has_choices(placed->field)) {
        selection_draw(display, fields);
    } else if (drawing == DRAW_ALL && is_encoded_already(display, fields)) {
        draw_constant(display->canvas, placed, look);
    } else if (drawing == DRAW_ALL) {
        draw_value(display, fields, look);
    } else {
        for (int i = 0; i < placed_field_segment_count(placed); i++)
            draw_attributes(display->canvas, placed_field_segment(fields->screen, placed, i), look);
    }
}

void draw_active_record(struct display *display, const struct open_file *file,
                        struct active_record *active_record)
{
    const struct field_look plain = {.attribute = ATTRIBUTE_NORMAL};

    if (active_record == NULL || display_canvas(display) == NULL)
        return;
    for (struct layer_iter iter =
             layer_iter_of_record(&display->canvas->screen, file, active_record);
         layer_iter_next(&iter);) {
        const struct placed_field *placed = &iter.fields.placed;

        /* Most fields of most screens are constants without keywords. */
        if (is_encoded_already(display, &iter.fields) &&
            field_is_plain_output(active_record->format, placed->field))
            draw_constant(display->canvas, placed, plain);
        else
            draw_field(display, &iter.fields, DRAW_ALL);
    }
}
