/*
 * A view that is drawn again and again, until q or Ctrl-C. On a terminal it has the alternate
 * screen; elsewhere each drawing follows the last.
 */
#ifndef GATE5250_CLI_LIVE_H
#define GATE5250_CLI_LIVE_H
#include "cli/cli.h"
#include "screen/render.h"

struct live_frame {
    bool is_terminal;
    bool colour;
    int rows; /* that there is room for */
    int columns;
    char key; /* that was pressed since the last drawing, or NUL */
};

/* --count ends it after so many drawings. */
enum exit_code live_run(const struct invocation *invocation, int milliseconds,
                        enum exit_code (*draw)(const struct invocation *invocation,
                                               const struct live_frame *frame, void *context),
                        void *context);

/* Whether a view has been told to end. */
bool live_is_stopping(void);

/* One row of a screen as the management port gives it. */
void fill_glyphs(struct json *screen, int row, struct glyph glyphs[WIDE_COLUMNS]);

#endif
