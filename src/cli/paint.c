/* A screen in a terminal: see paint.h. */
#include "cli/paint.h"

#include "base/text.h"

#include <stdio.h>

enum {
    LINE_MAX_BYTES = 32 * WIDE_COLUMNS,
    COLOUR_BITS = 0x1A
};

#define ANSI_RESET "\033[0m"

/* By the attribute's colour bits. Red with the bright bit blinks. */
static const char *const ansi_colours[COLOUR_BITS + 1] = {
    [ATTRIBUTE_GREEN & COLOUR_BITS] = "32",
    [ATTRIBUTE_WHITE & COLOUR_BITS] = "97",
    [ATTRIBUTE_RED & COLOUR_BITS] = "91",
    [(ATTRIBUTE_RED | ATTRIBUTE_BRIGHT) & COLOUR_BITS] = "91;5",
    [ATTRIBUTE_TURQUOISE & COLOUR_BITS] = "96",
    [ATTRIBUTE_YELLOW & COLOUR_BITS] = "93",
    [ATTRIBUTE_PINK & COLOUR_BITS] = "95",
    [ATTRIBUTE_BLUE & COLOUR_BITS] = "94",
};

static void append_ansi(struct buffer *line, uint8_t attribute)
{
    if (attribute_hides(attribute))
        attribute = ATTRIBUTE_NORMAL;
    buffer_printf(line, "\033[0;%s%s%sm", ansi_colours[attribute & COLOUR_BITS],
                  attribute & ATTRIBUTE_UNDERLINE ? ";4" : "",
                  attribute & ATTRIBUTE_REVERSE ? ";7" : "");
}

void paint_row(const struct glyph *glyphs, int count, bool colour)
{
    struct buffer line = buffer_with_limit(LINE_MAX_BYTES);
    int shown = 0;

    for (int i = 0; i < count; i++) {
        bool underlined =
            (glyphs[i].attribute & ATTRIBUTE_UNDERLINE) && !attribute_hides(glyphs[i].attribute);

        if (colour && glyphs[i].attribute != shown)
            append_ansi(&line, glyphs[i].attribute);
        shown = glyphs[i].attribute;
        if (glyphs[i].character != 0)
            utf8_write(&line, !colour && underlined && glyphs[i].character == ' '
                                  ? '_'
                                  : glyphs[i].character);
    }
    if (colour)
        buffer_text(&line, ANSI_RESET);
    buffer_trim(&line, ' ');
    puts(buffer_string(&line));
    buffer_release(&line);
}

void paint_screen(const struct screen *screen, const struct codepage *page, bool colour)
{
    struct glyph glyphs[CELLS_MAX];

    screen_render(screen, page, glyphs);
    for (int row = 1; row <= screen->rows; row++)
        paint_row(glyphs + screen_position(screen, row, 1), screen->columns, colour);
}
