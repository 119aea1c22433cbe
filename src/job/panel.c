/* The daemon's own screens: a message, the system request menu, the job, and the last one. */
#include "job/private.h"

#include "screen/canvas.h"
#include "stream/build.h"

#include <stdio.h>
#include <string.h>

enum {
    MARGIN = 2,
    TEXT_COLUMN = 4,
    TEXT_WIDTH = 74,
    VALUE_COLUMN = 33,
    FIRST_TEXT_ROW = 5,
    LAST_TEXT_ROW = 20,
    OPTION_ROW = 20,
    OPTION_COLUMN = 19,
    OPTION_LENGTH = 2,
    PROMPT_ROW = 22,
    LINE_SIZE = 4 * NARROW_COLUMNS,
    NOTICE_MILLISECONDS = 3000,
    FAILURE_MILLISECONDS = 60000,
};

/* The names by which QWSRTVOI knows them. */
#define PANEL_LIBRARY "QGATE5250"
#define PANEL_FILE "QGWYPANEL"

struct sheet {
    struct canvas *canvas;
    const struct codepage *page;
};

static void put(const struct sheet *sheet, int row, int column, uint8_t attribute, const char *text)
{
    canvas_text(sheet->canvas, sheet->page, row, column, attribute, text);
}

static bool begin_sheet(struct sheet *sheet, const struct codepage *page, const char *system,
                        const char *title)
{
    *sheet = (struct sheet){canvas_new_blank(false), page};
    if (sheet->canvas == NULL)
        return false;
    put(sheet, 1, (NARROW_COLUMNS - (int)strlen(title)) / 2 + 1, ATTRIBUTE_WHITE, title);
    put(sheet, 1, NARROW_COLUMNS - (int)strlen(system), ATTRIBUTE_GREEN, system);
    return true;
}

static void end_sheet(struct sheet *sheet, bool with_read, unsigned cc2, struct buffer *stream)
{
    stream->failed = sheet->canvas == NULL;
    if (sheet->canvas != NULL)
        canvas_build(sheet->canvas, cc2 | (with_read ? CC2_UNLOCK : 0), stream);
    if (with_read)
        build_read(stream, COMMAND_READ_MDT_FIELDS);
    canvas_free(sheet->canvas);
}

/* Breaks at blanks, unless the text is so long that it needs every cell. */
static void put_paragraph(const struct sheet *sheet, const char *text)
{
    struct reader rest = reader_of_string(text);

    for (int row = FIRST_TEXT_ROW; row <= LAST_TEXT_ROW && rest.left > 0; row++) {
        struct buffer line = buffer_with_limit(LINE_SIZE);
        size_t remaining = codepage_encode(sheet->page, (const char *)rest.next, NULL, 0);
        bool has_room = remaining < (size_t)(LAST_TEXT_ROW - row) * (TEXT_WIDTH - 4);

        codepage_take_line(sheet->page, &rest, TEXT_WIDTH, has_room, &line);
        put(sheet, row, TEXT_COLUMN, ATTRIBUTE_WHITE, buffer_string(&line));
        buffer_release(&line);
    }
}

static void draw_message(const struct sheet *sheet, const struct job *job)
{
    char line[LINE_SIZE];

    snprintf(line, sizeof(line), "From %s:", job->interruptions->from);
    put(sheet, 3, MARGIN, ATTRIBUTE_GREEN, line);
    put_paragraph(sheet, job->interruptions->text);
    put(sheet, PROMPT_ROW, MARGIN, ATTRIBUTE_BLUE, "Press Enter to return to your work.");
}

static void draw_menu(const struct sheet *sheet, const struct job *job)
{
    int start = screen_position(&sheet->canvas->screen, OPTION_ROW, OPTION_COLUMN);

    (void)job;
    put(sheet, 3, MARGIN, ATTRIBUTE_BLUE, "Type an option, then press Enter.");
    put(sheet, 5, 6, ATTRIBUTE_GREEN, " 3. Display job");
    put(sheet, 6, 6, ATTRIBUTE_GREEN, "90. Sign off");
    put(sheet, OPTION_ROW, MARGIN, ATTRIBUTE_GREEN, "Option . . . . :");
    canvas_add_field(sheet->canvas,
                     (struct screen_field){(uint16_t)start, OPTION_LENGTH, FFW_PRESENT, 0,
                                           ATTRIBUTE_GREEN | ATTRIBUTE_UNDERLINE});
    canvas_fill(sheet->canvas, start + OPTION_LENGTH, ATTRIBUTE_NORMAL, 1);
    put(sheet, PROMPT_ROW, MARGIN, ATTRIBUTE_BLUE, "F3=Exit   F12=Cancel");
}

static void draw_job(const struct sheet *sheet, const struct job *job)
{
    struct formats formats;
    char started[sizeof("2026-12-31 23:59:59")];
    char ccsid[sizeof("-2147483648")];
    struct tm local;

    job->service->type->describe(job, &formats);
    strftime(started, sizeof(started), "%Y-%m-%d %H:%M:%S", localtime_r(&job->started, &local));
    snprintf(ccsid, sizeof(ccsid), "%d", codepage_ccsid(job->page));

    const char *const lines[][2] = {
        {"Job . . . . . . . . . . . :", job->name},
        {"Started . . . . . . . . . :", started},
        {"Service . . . . . . . . . :", job->service->name},
        {"Terminal type . . . . . . :", job->terminal->name},
        {"Address . . . . . . . . . :", connection_peer(job->connection)->address},
        {"TLS . . . . . . . . . . . :", connection_peer(job->connection)->tls ? "Yes" : "No"},
        {"CCSID . . . . . . . . . . :", ccsid},
        {"Display file  . . . . . . :", formats.file},
        {"  Library . . . . . . . . :", formats.library},
        {"Last record written . . . :", formats.last_written},
    };
    for (size_t i = 0; i < COUNT(lines); i++) {
        put(sheet, 3 + (int)i, MARGIN, ATTRIBUTE_GREEN, lines[i][0]);
        put(sheet, 3 + (int)i, VALUE_COLUMN, ATTRIBUTE_WHITE, lines[i][1]);
    }
    put(sheet, PROMPT_ROW, MARGIN, ATTRIBUTE_BLUE, "Press Enter to return to your work.");
}

static const struct {
    const char *record;
    const char *title;
    void (*draw)(const struct sheet *sheet, const struct job *job);
} panels[] = {
    [PANEL_MESSAGE] = {"MESSAGE", "Message", draw_message},
    [PANEL_MENU] = {"SYSREQ", "System Request", draw_menu},
    [PANEL_JOB] = {"DSPJOB", "Display Job", draw_job},
};

void panel_show(struct job *job, const char *complaint)
{
    enum panel panel = job->interruptions->panel;
    struct buffer stream = buffer_with_limit(RECORD_DATA_MAX);
    struct sheet sheet;

    if (begin_sheet(&sheet, job->page, job->service->gateway->system_name, panels[panel].title)) {
        panels[panel].draw(&sheet, job);
        put(&sheet, NARROW_ROWS, MARGIN, ATTRIBUTE_WHITE, complaint);
    }
    end_sheet(&sheet, true, panel == PANEL_MESSAGE ? CC2_ALARM : CC2_NONE, &stream);
    dialogue_send_built(job, OPCODE_PUT_GET, &stream);
}

bool panel_choose(struct job *job, const char *option)
{
    char number[OPTION_LENGTH + 1];

    option += strspn(option, " ");
    size_t length = strcspn(option, " ");
    if (length > OPTION_LENGTH || !text_is_blank(option + length))
        return false;
    snprintf(number, sizeof(number), "%.*s", (int)length, option);
    if (strcmp(number, "90") == 0) {
        job_end(job, ENDING_NORMAL, "the user signed off", "You have signed off.");
    } else if (text_has_word("3 03", number)) {
        job->interruptions->panel = PANEL_JOB;
        panel_show(job, "");
    } else {
        return false;
    }
    return true;
}

void panel_key(struct job *job, struct key key)
{
    struct interruption *top = job->interruptions;
    struct buffer option = buffer_with_limit(LINE_SIZE);
    bool cancels = key.aid == AID_F3 || key.aid == AID_F12;

    if (top->panel == PANEL_MENU && key.aid == AID_ENTER)
        codepage_decode(job->page,
                        reader_of(job->screen.cells + screen_home(&job->screen), OPTION_LENGTH),
                        &option);
    if (top->panel == PANEL_MESSAGE ? key.aid != AID_ENTER : key.aid != AID_ENTER && !cancels)
        panel_show(job, "That key is not in use on this screen.");
    else if (text_is_blank(buffer_string(&option)))
        interruption_release(job, top);
    else if (!panel_choose(job, buffer_string(&option)))
        panel_show(job, "There is no such option.");
    buffer_release(&option);
}

void panel_describe(const struct interruption *interruption, struct formats *formats)
{
    if (interruption->panel == PANEL_NONE)
        return;
    formats->file = PANEL_FILE;
    formats->library = PANEL_LIBRARY;
    formats->last_written = panels[interruption->panel].record;
    formats_add(formats, (struct active_format){formats->last_written, "", 1, NARROW_ROWS, 0, 0});
}

void panel_farewell(struct connection *connection, const struct codepage *page, const char *system,
                    enum ending ending, const char *notice)
{
    static const long delays[] = {
        [ENDING_NORMAL] = 0,
        [ENDING_NOTICE] = NOTICE_MILLISECONDS,
        [ENDING_FAILURE] = FAILURE_MILLISECONDS,
    };
    struct buffer stream = buffer_with_limit(RECORD_DATA_MAX);
    bool waits = ending == ENDING_FAILURE;
    struct sheet sheet;

    if (begin_sheet(&sheet, page, system, "Session Ended")) {
        put_paragraph(&sheet, notice);
        put(&sheet, PROMPT_ROW, MARGIN, ATTRIBUTE_BLUE, waits ? "Press Enter to disconnect." : "");
    }
    end_sheet(&sheet, waits, CC2_NONE, &stream);
    if (!stream.failed)
        connection_send(connection, waits ? OPCODE_PUT_GET : OPCODE_OUTPUT_ONLY,
                        buffer_reader(&stream));
    buffer_release(&stream);
    connection_dismiss(connection, delays[ending]);
}
