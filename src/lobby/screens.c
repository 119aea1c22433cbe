/* The lobby's screens: see screens.h. */
#include "lobby/screens.h"

#include "display/display.h"
#include "job/system_screen.h"

#include <stdio.h>
#include <string.h>

enum {
    FIRST_MENU_ROW = 5,
    MENU_COLUMN = 6,
    DESCRIPTION_COLUMN = 32,
    PASSWORD_INDICATOR = 1, /* on which IBM's own sign-on file shows the password's prompt */
    FIRST_TEXT_ROW = 5,
    TEXT_ROWS = 13,
    TEXT_COLUMN = 4,
    TEXT_WIDTH = 74,
    ROW_SIZE = 4 * TEXT_WIDTH + 1,
    LINE_SIZE = 4096,
};

static struct system_screen begin(const struct job *job, const char *title, const char *keys,
                                  const char *complaint)
{
    struct system_screen screen =
        system_screen_begin(job->page, job->service->gateway->system_name, title);

    system_screen_put(&screen, SYSTEM_SCREEN_PROMPT_ROW, SYSTEM_SCREEN_MARGIN, ATTRIBUTE_BLUE,
                      keys);
    system_screen_put(&screen, NARROW_ROWS, SYSTEM_SCREEN_MARGIN, ATTRIBUTE_WHITE, complaint);
    return screen;
}

void menu_show(struct job *job, const char *complaint)
{
    struct system_screen screen = begin(job, "Services", "F3=Exit", complaint);
    char line[NARROW_COLUMNS];

    for (size_t i = 0; i < job->service_list->count; i++) {
        const struct service *service = job->service_list->services[i];
        int row = FIRST_MENU_ROW + (int)i;

        snprintf(line, sizeof(line), "%2d. %.20s", (int)i + 1, service->name);
        system_screen_put(&screen, row, MENU_COLUMN, ATTRIBUTE_GREEN, line);
        if (service->description != NULL)
            system_screen_put(&screen, row, DESCRIPTION_COLUMN, ATTRIBUTE_GREEN,
                              service->description);
    }
    system_screen_add_option_field(&screen);
    system_screen_ask(&screen, job, CC2_NONE);
}

const struct service *menu_read(const struct job *job)
{
    char option[SYSTEM_SCREEN_OPTION_SIZE];
    long number;

    system_screen_read_option(job, option);
    if (!text_to_integer(option, 1, (long)job->service_list->count, &number))
        return NULL;
    return job->service_list->services[number - 1];
}

static void port_send(void *context, enum opcode opcode, struct reader data)
{
    job_send(context, opcode, data);
}

static void port_restore(void *context, const struct screen_image *image)
{
    job_restore_screen(context, image);
}

static bool port_print(void *context)
{
    (void)context;
    return false;
}

/* A site's screen need have none of these fields, and may have them shorter. */
static void fill_fields(struct record_data *data, const struct job *job, const char *service,
                        const char *complaint)
{
    const char *const values[][2] = {
        {"SYSNAME", job->service->gateway->system_name},
        {"SBSNAME", service},
        {"DEVNAME", job->device},
        {"ERRMSG", complaint},
    };

    for (size_t i = 0; i < COUNT(values); i++) {
        const struct dds_field *field = dds_field_named(data->format, values[i][0]);
        char text[NARROW_COLUMNS + 1];

        if (field == NULL || field->kind != FIELD_CHARACTER)
            continue;
        snprintf(text, sizeof(text), "%.*s", field->length, values[i][1]);
        record_data_store(data, field, text);
    }
    indicator_set(&data->indicators, PASSWORD_INDICATOR, true);
}

static bool open_screen(struct sign_on_screen *screen, struct job *job,
                        const struct sign_on_settings *settings, struct error *error)
{
    const struct gateway *gateway = job->service->gateway;
    struct dds_bundle bundle = dds_bundle_copy(&settings->screen);

    /* A new display each time, so that no password lingers in the old one. */
    sign_on_screen_release(screen);
    screen->display =
        display_new((struct display_device){job->page, job->wide, job->terminal->colour, "",
                                            gateway->system_name, gateway->conventions},
                    (struct display_port){job, &job->screen, port_send, port_restore, port_print});
    if (screen->display == NULL) {
        dds_bundle_release(&bundle);
        return fail_no_memory(error);
    }
    screen->record = dds_record_named(settings->screen.file, SIGN_ON_RECORD);
    screen->file =
        display_open(screen->display, &bundle, (struct open_options){.defer_writes = true}, error);
    return screen->file != NULL;
}

bool sign_on_screen_show(struct sign_on_screen *screen, struct job *job,
                         const struct sign_on_settings *settings, const char *service,
                         const char *complaint, struct error *error)
{
    struct display_input input;

    error_set(error, ERROR_SYSTEM, "the sign-on screen cannot be shown");
    if (!open_screen(screen, job, settings, error))
        return false;
    struct display_output output = {.data = record_data_new(screen->record), .read_follows = true};
    if (output.data == NULL)
        return fail_no_memory(error);
    fill_fields(output.data, job, service, complaint);
    enum display_result written = display_write(screen->display, screen->file, &output, error);
    bool is_reading =
        written == DISPLAY_DONE && display_read(screen->display, screen->file, screen->record, NULL,
                                                &input, error) == DISPLAY_WAITING;
    record_data_free(output.data);
    return is_reading;
}

static const char *typed(const struct display_input *input, const char *name)
{
    return record_data_text(input->data, dds_field_named(input->data->format, name));
}

bool sign_on_screen_read(struct sign_on_screen *screen, struct key key, struct reader reply,
                         struct sign_on_input *input)
{
    enum display_result result = display_key(screen->display, key, reply);
    struct display_input fields;
    struct error error;

    *input = (struct sign_on_input){{0}, {0}};
    if (result == DISPLAY_DONE && display_read(screen->display, screen->file, screen->record, NULL,
                                               &fields, &error) == DISPLAY_DONE) {
        text_copy(input->user, sizeof(input->user), typed(&fields, SIGN_ON_USER_FIELD));
        text_copy(input->password, sizeof(input->password), typed(&fields, SIGN_ON_PASSWORD_FIELD));
    }
    return result != DISPLAY_WAITING;
}

void sign_on_screen_release(struct sign_on_screen *screen)
{
    display_free(screen->display);
    *screen = (struct sign_on_screen){0};
}

/* Wraps the text, and keeps its last TEXT_ROWS rows in a ring. Returns how many rows it has. */
static size_t wrap(const struct codepage *page, struct reader text, char rows[TEXT_ROWS][ROW_SIZE])
{
    struct reader bytes;
    size_t count = 0;

    while (text_next_line(&text, &bytes)) {
        char line[LINE_SIZE];

        snprintf(line, sizeof(line), "%.*s", (int)bytes.left, (const char *)bytes.next);
        for (char *tab = line; (tab = strchr(tab, '\t')) != NULL;)
            *tab = ' ';
        text_make_printable(line);
        struct reader rest = reader_of_string(line);
        do {
            struct buffer row = buffer_with_limit(ROW_SIZE);

            codepage_take_line(page, &rest, TEXT_WIDTH, true, &row);
            text_copy(rows[count++ % TEXT_ROWS], ROW_SIZE, buffer_string(&row));
            buffer_release(&row);
        } while (rest.left > 0);
    }
    return count;
}

/* Returns the row after the text. */
static int put_text(const struct system_screen *screen, struct reader text)
{
    char rows[TEXT_ROWS][ROW_SIZE];
    size_t count = wrap(screen->page, text, rows);
    int row = FIRST_TEXT_ROW;

    for (size_t i = count > TEXT_ROWS ? count - TEXT_ROWS : 0; i < count; i++)
        system_screen_put(screen, row++, TEXT_COLUMN, ATTRIBUTE_GREEN, rows[i % TEXT_ROWS]);
    return row;
}

static int add_answer_field(struct canvas *canvas, int row, bool is_hidden)
{
    int start = screen_position(&canvas->screen, row, TEXT_COLUMN);
    uint8_t attribute = ATTRIBUTE_GREEN | (is_hidden ? ATTRIBUTE_HIDDEN : ATTRIBUTE_UNDERLINE);

    canvas_add_field(
        canvas, (struct screen_field){(uint16_t)start, PASSWORD_MAX, FFW_PRESENT, 0, attribute});
    canvas_put_cell(canvas, start + PASSWORD_MAX, ATTRIBUTE_NORMAL);
    return start;
}

int information_show(struct job *job, struct reader text, enum information_input input,
                     const char *complaint)
{
    static const char *const instructions[] = {
        [INPUT_NONE] = "Please wait.",
        [INPUT_ENTER] = "Press Enter to continue.",
        [INPUT_VISIBLE] = "Type your answer, then press Enter.",
        [INPUT_HIDDEN] = "Type your answer, then press Enter. It is not shown.",
    };
    bool has_field = input == INPUT_VISIBLE || input == INPUT_HIDDEN;
    const char *keys = input != INPUT_NONE ? "F3=Exit   F12=Cancel" : "";
    struct system_screen screen = begin(job, "Sign-on Information", keys, complaint);
    int position = 0;

    system_screen_put(&screen, 3, SYSTEM_SCREEN_MARGIN, ATTRIBUTE_BLUE, instructions[input]);
    int row = put_text(&screen, text);
    if (has_field && screen.canvas != NULL)
        position = add_answer_field(screen.canvas, row + 1, input == INPUT_HIDDEN);
    if (input != INPUT_NONE) {
        system_screen_ask(&screen, job, CC2_NONE);
        return position;
    }
    struct buffer stream = buffer_with_limit(RECORD_DATA_MAX);
    system_screen_build(&screen, false, CC2_NONE, &stream);
    if (!stream.failed)
        job_send(job, OPCODE_OUTPUT_ONLY, buffer_reader(&stream));
    buffer_release(&stream);
    return position;
}

void information_read(const struct job *job, int position, struct buffer *answer)
{
    codepage_decode(job->page, reader_of(job->screen.cells + position, PASSWORD_MAX), answer);
    buffer_trim(answer, ' ');
}
