/* A screen as text: see render.h. */
#include "screen/render.h"

#include "base/text.h"

#include <string.h>

static void render_cells(const uint8_t *cells, int count, uint8_t attribute,
                         const struct codepage *page, struct glyph *glyphs)
{
    bool shifted = false;

    for (int i = 0; i < count; i++) {
        uint8_t cell = cells[i];

        /* Most cells are characters or nulls that show as they are. */
        if ((cell >= EBCDIC_BLANK || cell == CELL_NULL) && !shifted &&
            !attribute_hides(attribute)) {
            glyphs[i] = (struct glyph){codepage_character(page, cell), attribute};
            continue;
        }
        glyphs[i] = (struct glyph){' ', attribute};
        if (is_attribute(cell)) {
            attribute = cell;
            shifted = false;
            glyphs[i].attribute = ATTRIBUTE_NORMAL;
        } else if (cell == EBCDIC_SHIFT_OUT || cell == EBCDIC_SHIFT_IN) {
            shifted = cell == EBCDIC_SHIFT_OUT && codepage_is_mixed(page);
        } else if (attribute_hides(attribute)) {
            continue;
        } else if (shifted && cell >= EBCDIC_BLANK && i + 1 < count &&
                   cells[i + 1] >= EBCDIC_BLANK) {
            glyphs[i].character = codepage_double_character(page, cell, cells[i + 1]);
            glyphs[++i] = (struct glyph){0, attribute};
        } else {
            glyphs[i].character = cell == CELL_DUP ? '*' : codepage_character(page, cell);
        }
    }
}

/* It ends early where something else has been written over it. */
static void render_graphic(const uint8_t *cells, struct screen_span span,
                           const struct codepage *page, struct glyph *glyphs)
{
    for (int i = span.start;
         i + 1 < span.end && cells[i] >= EBCDIC_BLANK && cells[i + 1] >= EBCDIC_BLANK; i += 2) {
        if (attribute_hides(glyphs[i].attribute) || !codepage_is_mixed(page))
            return;
        glyphs[i].character = codepage_double_character(page, cells[i], cells[i + 1]);
        glyphs[i + 1].character = 0;
    }
}

bool screen_field_is_hidden(const struct screen *screen, const struct screen_field *field)
{
    /* What is typed can move within a field, so a field that is hidden in part is hidden whole. */
    if (screen->hidden != NULL &&
        memchr(screen->hidden + field->start, true, field->length) != NULL)
        return true;
    return screen->uncertain || attribute_hides(screen_field_attribute(screen, field));
}

void screen_blank_hidden_cells(const struct screen *screen, uint8_t *cells)
{
    for (int i = 0; screen->hidden != NULL && i < screen_size(screen); i++) {
        if (screen->hidden[i] && cells[i] > EBCDIC_BLANK)
            cells[i] = EBCDIC_BLANK;
    }
}

int screen_render_to_row_end(const struct screen *screen, const struct codepage *page, int start,
                             struct glyph glyphs[WIDE_COLUMNS])
{
    int count = screen->columns - screen_column(screen, start) + 1;

    render_cells(screen->cells + start, count, screen_attribute_at(screen, start), page, glyphs);
    return count;
}

void screen_render(const struct screen *screen, const struct codepage *page,
                   struct glyph glyphs[CELLS_MAX])
{
    uint8_t cells[CELLS_MAX];

    /* Blanked by field, so that a password stays hidden whatever covers its attribute. */
    memcpy(cells, screen->cells, (size_t)screen_size(screen));
    screen_blank_hidden_cells(screen, cells);
    for (int i = 0; i < screen->field_count; i++) {
        if (screen_field_is_hidden(screen, &screen->fields[i]))
            memset(cells + screen->fields[i].start, CELL_NULL, screen->fields[i].length);
    }
    render_cells(cells, screen_size(screen), screen_attribute_at(screen, BEFORE_FIRST_CELL), page,
                 glyphs);
    for (int i = 0; i < screen->graphic_count; i++)
        render_graphic(cells, screen->graphics[i], page, glyphs);
    for (int i = 0; i < screen->field_count; i++) {
        const struct screen_field *field = &screen->fields[i];

        if (field->control == FCW_GRAPHIC && cells[field->start] != EBCDIC_SHIFT_OUT)
            render_graphic(
                cells, (struct screen_span){field->start, (uint16_t)(field->start + field->length)},
                page, glyphs);
    }
    if (screen->error_length == 0)
        return;

    int start = screen_position(screen, screen_error_row(screen), screen->error_column + 1);
    render_cells(screen->error, screen->error_length, screen_attribute_at(screen, start), page,
                 glyphs + start);
}

void glyphs_to_text(const struct glyph *glyphs, int count, struct buffer *text)
{
    while (count > 0 && glyphs[count - 1].character == ' ')
        count--;
    for (int i = 0; i < count; i++) {
        if (glyphs[i].character != 0)
            utf8_write(text, glyphs[i].character);
    }
}

bool glyphs_take_run(const struct glyph *glyphs, int columns, int start, int *end)
{
    uint8_t attribute = glyphs[start].attribute;
    bool shows = attribute & (ATTRIBUTE_UNDERLINE | ATTRIBUTE_REVERSE);

    *end = start;
    do
        shows = glyphs[(*end)++].character != ' ' || shows;
    while (*end % columns != 0 && glyphs[*end].attribute == attribute);
    return shows && !attribute_hides(attribute);
}
