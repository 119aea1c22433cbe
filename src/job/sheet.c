/* Our own screens: see sheet.h. */
#include "job/sheet.h"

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

void sheet_put(const struct sheet *sheet, int row, int column, uint8_t attribute, const char *text)
{
    if (sheet->canvas != NULL)
        canvas_text(sheet->canvas, sheet->page, row, column, attribute, text);
}

struct sheet sheet_begin(const struct codepage *page, const char *system, const char *title)
{
    struct sheet sheet = {canvas_new_blank(false), page};

    sheet_put(&sheet, 1, (NARROW_COLUMNS - (int)strlen(title)) / 2 + 1, ATTRIBUTE_WHITE, title);
    sheet_put(&sheet, 1, NARROW_COLUMNS - (int)strlen(system), ATTRIBUTE_GREEN, system);
    return sheet;
}

/* Breaks at blanks, unless the text is so long that it needs every cell. */
void sheet_put_paragraph(const struct sheet *sheet, const char *text)
{
    struct reader rest = reader_of_string(text);

    for (int row = FIRST_TEXT_ROW; row <= LAST_TEXT_ROW && rest.left > 0; row++) {
        struct buffer line = buffer_with_limit(LINE_SIZE);
        size_t remaining = codepage_encode(sheet->page, (const char *)rest.next, NULL, 0);
        bool has_room = remaining < (size_t)(LAST_TEXT_ROW - row) * (TEXT_WIDTH - 4);

        codepage_take_line(sheet->page, &rest, TEXT_WIDTH, has_room, &line);
        sheet_put(sheet, row, TEXT_COLUMN, ATTRIBUTE_WHITE, buffer_string(&line));
        buffer_release(&line);
    }
}

void sheet_add_option_field(const struct sheet *sheet)
{
    if (sheet->canvas == NULL)
        return;
    int start = screen_position(&sheet->canvas->screen, OPTION_ROW, OPTION_COLUMN);

    sheet_put(sheet, 3, SHEET_MARGIN, ATTRIBUTE_BLUE, "Type an option, then press Enter.");
    sheet_put(sheet, OPTION_ROW, SHEET_MARGIN, ATTRIBUTE_GREEN, "Option . . . . :");
    canvas_add_field(sheet->canvas,
                     (struct screen_field){(uint16_t)start, OPTION_LENGTH, FFW_PRESENT, 0,
                                           ATTRIBUTE_GREEN | ATTRIBUTE_UNDERLINE});
    canvas_fill(sheet->canvas, start + OPTION_LENGTH, ATTRIBUTE_NORMAL, 1);
}

void sheet_read_option(const struct job *job, char option[SHEET_OPTION_SIZE])
{
    struct buffer typed = buffer_with_limit(SHEET_OPTION_SIZE);
    int start = screen_position(&job->screen, OPTION_ROW, OPTION_COLUMN);

    codepage_decode(job->page, reader_of(job->screen.cells + start, OPTION_LENGTH), &typed);
    buffer_trim(&typed, ' ');
    const char *text = buffer_string(&typed);
    text_copy(option, SHEET_OPTION_SIZE, text + strspn(text, " "));
    buffer_release(&typed);
}

void sheet_build(struct sheet *sheet, bool with_read, unsigned cc2, struct buffer *stream)
{
    stream->failed = sheet->canvas == NULL;
    if (sheet->canvas != NULL)
        canvas_build(sheet->canvas, cc2 | (with_read ? CC2_UNLOCK : 0), stream);
    if (with_read)
        build_read(stream, COMMAND_READ_MDT_FIELDS);
    canvas_free(sheet->canvas);
}

void sheet_ask(struct sheet *sheet, struct job *job, unsigned cc2)
{
    struct buffer stream = buffer_with_limit(RECORD_DATA_MAX);

    sheet_build(sheet, true, cc2, &stream);
    output_send_built(job, OPCODE_PUT_GET, &stream);
}

void sheet_describe(const char *record, struct formats *formats)
{
    formats->file = SHEET_FILE;
    formats->library = SHEET_LIBRARY;
    formats->last_written = record;
    formats_add(formats, (struct active_format){record, "", 1, NARROW_ROWS, 0, 0});
}

void sheet_farewell(struct connection *connection, const struct codepage *page, const char *system,
                    enum ending ending, const char *notice)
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
    struct sheet sheet = sheet_begin(page, system, "Session Ended");
    sheet_put_paragraph(&sheet, notice);
    sheet_put(&sheet, SHEET_PROMPT_ROW, SHEET_MARGIN, ATTRIBUTE_BLUE,
              waits ? "Press Enter to disconnect." : "");
    sheet_build(&sheet, waits, CC2_NONE, &stream);
    if (!stream.failed)
        connection_send(connection, waits ? OPCODE_PUT_GET : OPCODE_OUTPUT_ONLY,
                        buffer_reader(&stream));
    buffer_release(&stream);
    connection_dismiss(connection, delays[ending]);
}
