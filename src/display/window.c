/*
 * Windows, drawn with characters: where they stand, their borders and titles.
 *
 * Each row of a window is: attribute, border, attribute, the inside, attribute, border,
 * and the attribute that gives the rest of the row its old look again.
 */
#include "display/layers.h"

#include "display/attributes.h"

#include <string.h>

enum {
    FRAME_ROWS = 2,
    FRAME_COLUMNS = 4,
    FIRST_COLUMN = 2
};

enum border_part {
    TOP_LEFT,
    TOP,
    TOP_RIGHT,
    LEFT,
    RIGHT,
    BOTTOM_LEFT,
    BOTTOM,
    BOTTOM_RIGHT,
    PARTS
};

static const char usual_border[] = "...:::.:";

/* Below the cursor if there is room, else above it, else as low as it can go. */
static struct frame frame_near_cursor(const struct screen *screen, struct frame frame,
                                      enum dds_size size)
{
    int row = screen_row(screen, screen->cursor);
    int height = frame.rows + FRAME_ROWS;
    int last_row = dds_size_rows(size) - height + 1;
    int last_column = dds_size_columns(size) - frame.columns - FRAME_COLUMNS;

    frame.row = row < last_row ? row + 1 : row > height ? row - height : last_row;
    frame.row = smaller(frame.row, last_row);
    frame.column = smaller(larger(screen_column(screen, screen->cursor), FIRST_COLUMN),
                           larger(last_column, 1));
    return frame;
}

struct frame window_frame(const struct display *display, const struct record_data *data,
                          const struct dds_record *definition, enum dds_size size)
{
    const struct dds_keyword *keyword = dds_for_size(definition->keywords, KEYWORD_WINDOW, size);
    struct dds_window_size inside = dds_window_size(definition, size);
    struct frame frame = {.rows = inside.rows, .columns = inside.columns};
    const struct dds_parameter *row = dds_parameter(keyword, 0);

    /* Position fields are known only when the defining record itself is written. */
    if (dds_has_word(keyword, "*DFT") || row->next == NULL ||
        (data->format != definition && (row->field != NULL || row->next->field != NULL)))
        return frame_near_cursor(display->port.screen, frame, size);
    frame.row = parameter_integer(data, row);
    frame.column = parameter_integer(data, row->next);
    if (frame_fits(frame, size))
        return frame;
    /* Programs work the place out from the cursor, so a window that sticks out is moved in. */
    frame.row = larger(smaller(frame.row, dds_size_rows(size) - frame.rows - FRAME_ROWS + 1), 1);
    frame.column = larger(
        smaller(frame.column, dds_size_columns(size) - frame.columns - FRAME_COLUMNS + 1), 1);
    return frame;
}

bool frame_fits(struct frame frame, enum dds_size size)
{
    return frame.row >= 1 && frame.column >= 1 &&
           frame.row + frame.rows + FRAME_ROWS - 1 <= dds_size_rows(size) &&
           frame.column + frame.columns + FRAME_COLUMNS - 1 <= dds_size_columns(size);
}

/* The shift-out of the double-byte run that `position` lies in, or NO_POSITION. */
static int run_start(const struct screen *screen, int position)
{
    for (int i = position - 1; i >= 0; i--) {
        if (screen->cells[i] == EBCDIC_SHIFT_OUT)
            return i;
        if (screen->cells[i] == EBCDIC_SHIFT_IN || is_attribute(screen->cells[i]))
            break;
    }
    return NO_POSITION;
}

/* Blanks what is left of a double-byte character or run that is cut just before `position`. */
static void cut_double_bytes(struct canvas *canvas, int position, bool keep_left)
{
    const struct screen *screen = &canvas->screen;
    int start = run_start(screen, position);

    if (start == NO_POSITION)
        return;
    if (keep_left) {
        int end = position - 1 - (position - start) % 2;

        canvas_fill(canvas, end, EBCDIC_BLANK, position - end);
        if (end > start)
            canvas_put_cell(canvas, end, EBCDIC_SHIFT_IN);
        else
            canvas_fill(canvas, start, EBCDIC_BLANK, position - start);
        return;
    }
    for (bool ended = false; !ended && position < screen_size(screen); position++) {
        ended = screen->cells[position] < EBCDIC_BLANK;
        if (!is_attribute(screen->cells[position]))
            canvas_put_cell(canvas, position, EBCDIC_BLANK);
    }
}

/* Makes room for one row of the window, and keeps what is beside it as it looked. */
static void clear_row(struct canvas *canvas, const struct frame *frame, int row)
{
    const struct screen *screen = &canvas->screen;
    int left = screen_position(screen, row, frame->column);
    int after = left + frame->columns + FRAME_COLUMNS;

    if (after < screen_size(screen)) {
        uint8_t attribute = screen_attribute_at(screen, after);

        cut_double_bytes(canvas, after + 1, false);
        canvas_put_cell(canvas, after, attribute);
    }
    cut_double_bytes(canvas, left - 1, true);
    canvas_fill(canvas, left, CELL_NULL, after - left);
}

void window_open(struct display *display, struct layer *layer, const struct dds_record *definition,
                 struct frame frame, enum dds_size size)
{
    const struct dds_keyword *window = dds_for_size(definition->keywords, KEYWORD_WINDOW, size);
    struct canvas *canvas = display_canvas(display);

    layer->definition = definition;
    layer->frame = frame;
    layer->has_message_line = window != NULL && !dds_has_word(window, "*NOMSGLIN");
    layer->holds_cursor =
        window != NULL ? !dds_has_word(window, "*NORSTCSR")
                       : dds_has_word(dds_find(definition->keywords, KEYWORD_PULLDOWN), "*RSTCSR");
    /* From the bottom up, so that each row still sees the attributes above it. */
    for (int row = frame.row + frame.rows + 1; row >= frame.row && canvas != NULL; row--)
        clear_row(canvas, &frame, row);
}

/* A record's WDWBORDER overrides its file's, one parameter at a time. */
static const struct dds_parameter *border_option(const struct dds_record *definition,
                                                 const struct record_data *data, const char *name)
{
    const struct dds_keyword *lists[] = {definition->keywords, definition->file->keywords};

    for (size_t i = 0; i < COUNT(lists); i++) {
        FOR_EACH_KEYWORD(keyword, lists[i], KEYWORD_WDWBORDER) {
            if (dds_holds(keyword->condition, &data->indicators) &&
                dds_group(keyword, name) != NULL)
                return dds_group(keyword, name);
        }
    }
    return NULL;
}

static void draw_edge(struct canvas *canvas, const struct frame *frame, int row, uint8_t attribute,
                      const uint8_t parts[3])
{
    int left = screen_position(&canvas->screen, row, frame->column);

    canvas_put_cell(canvas, left - 1, attribute);
    canvas_put(canvas, left, &parts[0], 1);
    canvas_fill(canvas, left + 1, parts[1], frame->columns + 2);
    canvas_put(canvas, left + frame->columns + 3, &parts[2], 1);
}

static void draw_sides(struct canvas *canvas, const struct frame *frame, int row, uint8_t attribute,
                       const uint8_t parts[PARTS])
{
    int left = screen_position(&canvas->screen, row, frame->column);

    canvas_put(canvas, left - 1, (uint8_t[]){attribute, parts[LEFT]}, 2);
    /* A field in the first position has its own attribute here. */
    if (!is_attribute(canvas->screen.cells[left + 1]))
        canvas_put_cell(canvas, left + 1, ATTRIBUTE_NORMAL);
    canvas_put(canvas, left + frame->columns + 2, (uint8_t[]){attribute, parts[RIGHT]}, 2);
}

/* A WDWTITLE without text of its own gives its colour or attributes to those that have none. */
static const struct dds_parameter *title_option(const struct dds_record *definition,
                                                const struct record_data *data,
                                                const struct dds_keyword *title, const char *name)
{
    FOR_EACH_KEYWORD(keyword, definition->keywords, KEYWORD_WDWTITLE) {
        if ((keyword == title || dds_group(keyword, "*TEXT") == NULL) &&
            dds_holds(keyword->condition, &data->indicators) && dds_group(keyword, name) != NULL)
            return dds_group(keyword, name);
    }
    return NULL;
}

static void draw_title(struct display *display, const struct layer *layer,
                       const struct record_data *data, const struct dds_keyword *keyword,
                       uint8_t border)
{
    const struct frame *frame = &layer->frame;
    const struct dds_parameter *text = dds_group(keyword, "*TEXT");
    const struct dds_parameter *colour = title_option(layer->definition, data, keyword, "*COLOR");
    const struct dds_parameter *attributes =
        title_option(layer->definition, data, keyword, "*DSPATR");
    bool at_bottom = dds_has_word(keyword, "*BOTTOM");
    uint8_t cells[WIDE_COLUMNS];

    if (text == NULL || (text->field != NULL && data->format != layer->definition))
        return;
    size_t needed = codepage_encode(display->device.page, parameter_text(data, text), cells,
                                    (size_t)frame->columns);
    int length = needed < (size_t)frame->columns ? (int)needed : frame->columns;
    int spare = frame->columns - length;
    int indent = dds_has_word(keyword, "*RIGHT") ? spare : spare / 2;
    if (dds_has_word(keyword, "*LEFT") ||
        (at_bottom && !dds_has_word(keyword, "*RIGHT") && !dds_has_word(keyword, "*CENTER")))
        indent = 0;
    if (length == 0)
        return;

    struct canvas *canvas = display->canvas;
    int start = screen_position(&canvas->screen, frame->row + (at_bottom ? frame->rows + 1 : 0),
                                frame->column + 2 + indent);
    canvas_put(canvas, start, cells, length);
    /* A title in the border's own look needs no attributes, so the border runs up to it. */
    if (colour == NULL && attributes == NULL)
        return;
    if (colour == NULL)
        colour = border_option(layer->definition, data, "*COLOR");
    if (attributes == NULL)
        attributes = border_option(layer->definition, data, "*DSPATR");
    canvas_fill(canvas, start - 1, attribute_of_looks(display, colour, attributes, ATTRIBUTE_BLUE),
                1);
    canvas_put_cell(canvas, start + length, border);
}

/* Of several titles for the same place on the border, the first that is in effect is shown. */
static bool is_first_for_its_place(const struct dds_record *definition,
                                   const struct record_data *data, const struct dds_keyword *title)
{
    static const char *const places[] = {"*BOTTOM", "*LEFT", "*RIGHT"};

    FOR_EACH_KEYWORD(keyword, definition->keywords, KEYWORD_WDWTITLE) {
        bool same =
            dds_holds(keyword->condition, &data->indicators) && dds_group(keyword, "*TEXT") != NULL;

        for (size_t i = 0; i < COUNT(places); i++)
            same = same && dds_has_word(keyword, places[i]) == dds_has_word(title, places[i]);
        if (same)
            return keyword == title;
    }
    return false;
}

void window_draw_border(struct display *display, const struct layer *layer,
                        const struct record_data *data)
{
    const struct dds_record *definition = layer->definition;
    const struct frame *frame = &layer->frame;
    const struct dds_parameter *coded = border_option(definition, data, "*CHAR");
    struct reader characters = reader_of_string(coded != NULL ? coded->text : usual_border);
    uint8_t attribute =
        attribute_of_looks(display, border_option(definition, data, "*COLOR"),
                           border_option(definition, data, "*DSPATR"), ATTRIBUTE_BLUE);
    struct canvas *canvas = display_canvas(display);
    uint8_t parts[PARTS];

    if (canvas == NULL)
        return;
    for (size_t i = 0; i < PARTS; i++)
        parts[i] = codepage_byte(display->device.page, utf8_read(&characters));
    draw_edge(canvas, frame, frame->row, attribute, &parts[TOP_LEFT]);
    for (int row = frame->row + 1; row <= frame->row + frame->rows; row++)
        draw_sides(canvas, frame, row, attribute, parts);
    draw_edge(canvas, frame, frame->row + frame->rows + 1, attribute, &parts[BOTTOM_LEFT]);
    FOR_EACH_KEYWORD(keyword, definition->keywords, KEYWORD_WDWTITLE) {
        if (is_first_for_its_place(definition, data, keyword))
            draw_title(display, layer, data, keyword, attribute);
    }
}
