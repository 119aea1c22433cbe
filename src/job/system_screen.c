/* Our own screens: see system_screen.h. */
#include "job/system_screen.h"

#include "job/private.h"
#include "stream/build.h"

#include <string.h>

enum {
    TEXT_COLUMN = 4,
    TEXT_WIDTH = 74,
    FIRST_TEXT_ROW = 5,
    LAST_TEXT_ROW = 20,
    OPTION_ROW = 20,
    OPTION_COLUMN = 19,
    OPTION_LENGTH = 2,
    LINE_SIZE = 4 * NARROW_COLUMNS,
    NOTICE_MILLISECONDS = 3000,
    FAILURE_MILLISECONDS = 60000,
};

void system_screen_put(const struct system_screen *system_screen, int row, int column,
                       uint8_t attribute, const char *text)
{
    if (system_screen->canvas != NULL)
        canvas_text(system_screen->canvas, system_screen->page, row, column, attribute, text);
}

struct system_screen system_screen_begin(const struct codepage *page, const char *system,
                                         const char *title)
{
    struct system_screen system_screen = {canvas_new_blank(false), page};

    system_screen_put(&system_screen, 1, (NARROW_COLUMNS - (int)strlen(title)) / 2 + 1,
                      ATTRIBUTE_WHITE, title);
    system_screen_put(&system_screen, 1, NARROW_COLUMNS - (int)strlen(system), ATTRIBUTE_GREEN,
                      system);
    return system_screen;
}

/* Breaks at blanks, unless the text is so long that it needs every cell. */
void system_screen_put_paragraph(const struct system_screen *system_screen, const char *text)
{
    struct reader rest = reader_of_string(text);

    for (int row = FIRST_TEXT_ROW; row <= LAST_TEXT_ROW && rest.left > 0; row++) {
        struct buffer line = buffer_with_limit(LINE_SIZE);
        size_t remaining = codepage_encode(system_screen->page, (const char *)rest.next, NULL, 0);
        bool has_room = remaining < (size_t)(LAST_TEXT_ROW - row) * (TEXT_WIDTH - 4);

        codepage_take_line(system_screen->page, &rest, TEXT_WIDTH, has_room, &line);
        system_screen_put(system_screen, row, TEXT_COLUMN, ATTRIBUTE_WHITE, buffer_string(&line));
        buffer_release(&line);
    }
}

void system_screen_add_option_field(const struct system_screen *system_screen)
{
    if (system_screen->canvas == NULL)
        return;
    int start = screen_position(&system_screen->canvas->screen, OPTION_ROW, OPTION_COLUMN);

    system_screen_put(system_screen, 3, SYSTEM_SCREEN_MARGIN, ATTRIBUTE_BLUE,
                      "Type an option, then press Enter.");
    system_screen_put(system_screen, OPTION_ROW, SYSTEM_SCREEN_MARGIN, ATTRIBUTE_GREEN,
                      "Option . . . . :");
    canvas_add_field(system_screen->canvas,
                     (struct screen_field){(uint16_t)start, OPTION_LENGTH, FFW_PRESENT, 0,
                                           ATTRIBUTE_GREEN | ATTRIBUTE_UNDERLINE});
    canvas_put_cell(system_screen->canvas, start + OPTION_LENGTH, ATTRIBUTE_NORMAL);
}

void system_screen_read_option(const struct job *job, char option[SYSTEM_SCREEN_OPTION_SIZE])
{
    struct buffer typed = buffer_with_limit(SYSTEM_SCREEN_OPTION_SIZE);
    int start = screen_position(&job->screen, OPTION_ROW, OPTION_COLUMN);

    codepage_decode(job->page, reader_of(job->screen.cells + start, OPTION_LENGTH), &typed);
    buffer_trim(&typed, ' ');
    const char *text = buffer_string(&typed);
    text_copy(option, SYSTEM_SCREEN_OPTION_SIZE, text + strspn(text, " "));
    buffer_release(&typed);
}

void system_screen_build(struct system_screen *system_screen, bool with_read, unsigned cc2,
                         struct buffer *stream)
{
    stream->failed = system_screen->canvas == NULL;
    if (system_screen->canvas != NULL)
        canvas_build(system_screen->canvas, cc2 | (with_read ? CC2_UNLOCK : 0), stream);
    if (with_read)
        build_read(stream, COMMAND_READ_MDT_FIELDS);
    canvas_free(system_screen->canvas);
}

void system_screen_ask(struct system_screen *system_screen, struct job *job, unsigned cc2)
{
    struct buffer stream = buffer_with_limit(RECORD_DATA_MAX);

    system_screen_build(system_screen, true, cc2, &stream);
    output_send_built(job, OPCODE_PUT_GET, &stream);
}

void system_screen_describe(const char *record, struct formats *formats)
{
    formats->file = SYSTEM_SCREEN_FILE;
    formats->library = SYSTEM_SCREEN_LIBRARY;
    formats->last_written = record;
    formats_add(formats, (struct active_format){record, "", 1, NARROW_ROWS, 0, 0});
}

void system_screen_farewell(struct connection *connection, const struct codepage *page,
                            const char *system, enum ending ending, const char *notice)
{
    static const long delays[] = {
        [ENDING_NORMAL] = 0,
        [ENDING_NOTICE] = NOTICE_MILLISECONDS,
        [ENDING_FAILURE] = FAILURE_MILLISECONDS,
    };
    struct buffer stream = buffer_with_limit(RECORD_DATA_MAX);
    bool waits = ending == ENDING_FAILURE;

    if (ending == ENDING_SILENT || connection_peer(connection)->negotiation.type->printer) {
        connection_dismiss(connection, 0);
        return;
    }
    struct system_screen system_screen = system_screen_begin(page, system, "Session Ended");
    system_screen_put_paragraph(&system_screen, notice);
    system_screen_put(&system_screen, SYSTEM_SCREEN_PROMPT_ROW, SYSTEM_SCREEN_MARGIN,
                      ATTRIBUTE_BLUE, waits ? "Press Enter to disconnect." : "");
    system_screen_build(&system_screen, waits, CC2_NONE, &stream);
    if (!stream.failed)
        connection_send(connection, waits ? OPCODE_PUT_GET : OPCODE_OUTPUT_ONLY,
                        buffer_reader(&stream));
    buffer_release(&stream);
    connection_dismiss(connection, delays[ending]);
}
