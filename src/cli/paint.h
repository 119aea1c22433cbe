/* A 5250 screen in the user's own terminal. */
#ifndef GATE5250_CLI_PAINT_H
#define GATE5250_CLI_PAINT_H

#include "screen/render.h"

/* With `colour`, ANSI sequences give the attributes; without, empty input cells show as "_". */
void paint_screen(const struct screen *screen, const struct codepage *page, bool colour);
void paint_row(const struct glyph *glyphs, int count, bool colour);

#endif
