/* A terminal's way through the lobby: see lobby.h. */
#include "lobby/lobby.h"

#include "display/display.h"
#include "job/sheet.h"
#include "lobby/check.h"
#include "users/users.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_MENU_ROW = 5,
    MENU_COLUMN = 6,
    DESCRIPTION_COLUMN = 32,
    PASSWORD_INDICATOR = 1, /* on which IBM's own sign-on file shows the password's prompt */
};

static const char *const complaints[] = {
    [VERDICT_REFUSED] = "The user or the password is not correct.",
    [VERDICT_THROTTLED] = "There have been too many failed attempts. Try again later.",
};

struct visit {
    struct job *job;
    const struct sign_on_settings *settings;
    const struct service *chosen; /* NULL while the menu shows */
    struct display *display;
    struct open_file *file;
    struct check *check;
    char user[NAME_SIZE];
    bool has_verdict; /* that is yet to be acted on */
    enum verdict verdict;
    struct later release;
};

static void show_menu(const struct visit *visit, const char *complaint)
{
    const struct entrance *entrance = visit->job->entrance;
    struct sheet sheet =
        sheet_begin(visit->job->page, visit->job->service->gateway->system_name, "Services");
    char line[NARROW_COLUMNS];

    for (size_t i = 0; i < entrance->count; i++) {
        const struct service *service = entrance->services[i];
        int row = FIRST_MENU_ROW + (int)i;

        snprintf(line, sizeof(line), "%2d. %.20s", (int)i + 1, service->name);
        sheet_put(&sheet, row, MENU_COLUMN, ATTRIBUTE_GREEN, line);
        if (service->description != NULL)
            sheet_put(&sheet, row, DESCRIPTION_COLUMN, ATTRIBUTE_GREEN, service->description);
    }
    sheet_add_option_field(&sheet);
    sheet_put(&sheet, SHEET_PROMPT_ROW, SHEET_MARGIN, ATTRIBUTE_BLUE, "F3=Exit");
    sheet_put(&sheet, NARROW_ROWS, SHEET_MARGIN, ATTRIBUTE_WHITE, complaint);
    sheet_ask(&sheet, visit->job, CC2_NONE);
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

static const struct dds_record *sign_on_record(const struct visit *visit)
{
    return dds_record_named(visit->settings->screen.file, SIGN_ON_RECORD);
}

/* A site's screen need have none of these fields, and may have them shorter. */
static void fill_fields(const struct visit *visit, struct record_data *data, const char *complaint)
{
    const struct job *job = visit->job;
    const char *const values[][2] = {
        {"SYSNAME", job->service->gateway->system_name},
        {"SBSNAME", visit->chosen->name},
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

static bool open_screen(struct visit *visit, struct error *error)
{
    struct job *job = visit->job;
    const struct gateway *gateway = job->service->gateway;
    struct dds_bundle bundle = dds_bundle_copy(&visit->settings->screen);

    /* A new display each time, so that no password lingers in the old one. */
    display_free(visit->display);
    visit->display =
        display_new((struct display_device){job->page, job->wide, job->terminal->colour, "",
                                            gateway->system_name, gateway->conventions},
                    (struct display_port){job, &job->screen, port_send, port_restore, port_print});
    if (visit->display == NULL) {
        dds_bundle_release(&bundle);
        return fail_no_memory(error);
    }
    visit->file =
        display_open(visit->display, &bundle, (struct open_options){.defer_writes = true}, error);
    return visit->file != NULL;
}

static void show_sign_on(struct visit *visit, const char *complaint)
{
    struct display_output output = {.data = record_data_new(sign_on_record(visit)),
                                    .read_follows = true};
    struct display_input input;
    struct error error;

    error_set(&error, ERROR_SYSTEM, "the sign-on screen cannot be shown");
    if (output.data != NULL)
        fill_fields(visit, output.data, complaint);
    if (output.data == NULL || !open_screen(visit, &error) ||
        display_write(visit->display, visit->file, &output, &error) != DISPLAY_DONE ||
        display_read(visit->display, visit->file, sign_on_record(visit), NULL, &input, &error) !=
            DISPLAY_WAITING)
        job_end(visit->job, ENDING_FAILURE, error.text,
                "The sign-on screen cannot be shown on this terminal.");
    record_data_free(output.data);
}

static void resume(struct job *job)
{
    struct visit *visit = job->session;

    if (!visit->has_verdict || !job_is_available(job))
        return;
    visit->has_verdict = false;
    if (visit->verdict == VERDICT_ACCEPTED)
        job_serve(job, visit->chosen, visit->user);
    else
        show_sign_on(visit, complaints[visit->verdict]);
}

static void on_verdict(void *context, enum verdict verdict)
{
    struct visit *visit = context;

    visit->check = NULL;
    visit->verdict = verdict;
    visit->has_verdict = true;
    resume(visit->job);
}

static void check_password(struct visit *visit, const char *user, const char *password)
{
    if (!name_parse(reader_of_string(user + strspn(user, " ")), visit->user))
        visit->user[0] = '\0';
    visit->check = check_start(visit->job, visit->settings,
                               (struct credentials){visit->chosen->sign_on, visit->user, password},
                               on_verdict, visit);
    if (visit->check == NULL)
        job_end(visit->job, ENDING_FAILURE, "out of memory", "The system is out of memory.");
}

static void choose(struct visit *visit, const struct service *service)
{
    const struct peer *peer = connection_peer(visit->job->connection);
    struct buffer password = buffer_with_limit(PASSWORD_SIZE - 1);
    char user[ENVIRON_VALUE_SIZE];
    bool may_be_automatic = service->automatic_sign_on == AUTOMATIC_ALWAYS ||
                            (service->automatic_sign_on == AUTOMATIC_OVER_TLS && peer->origin.tls);

    visit->chosen = service;
    if (service->sign_on == SIGN_ON_NONE)
        job_serve(visit->job, service, ANONYMOUS_USER);
    else if (may_be_automatic &&
             environ_credentials(buffer_reader(&peer->negotiation.environ_answer), user, &password))
        check_password(visit, user, buffer_string(&password));
    else
        show_sign_on(visit, "");
    buffer_release(&password);
}

static void leave(struct job *job)
{
    job_end(job, ENDING_NORMAL, "the user left", "Goodbye.");
}

static void on_menu_key(struct visit *visit, struct key key)
{
    const struct entrance *entrance = visit->job->entrance;
    char option[SHEET_OPTION_SIZE];
    long number;

    sheet_read_option(visit->job, option);
    if (key.aid == AID_F3)
        leave(visit->job);
    else if (key.aid == AID_ENTER && text_to_integer(option, 1, (long)entrance->count, &number))
        choose(visit, entrance->services[number - 1]);
    else
        show_menu(visit, "Type the number of a service, and press Enter.");
}

static const char *typed(const struct display_input *input, const char *name)
{
    return record_data_text(input->data, dds_field_named(input->data->format, name));
}

static void on_key(struct job *job, struct key key, struct reader reply)
{
    struct visit *visit = job->session;
    struct display_input input;
    struct error error;

    if (visit->chosen == NULL) {
        on_menu_key(visit, key);
        return;
    }
    if (visit->display == NULL || visit->check != NULL)
        return;
    enum display_result result = display_key(visit->display, key, reply);
    if (result == DISPLAY_WAITING)
        return;
    if (result != DISPLAY_DONE || display_read(visit->display, visit->file, sign_on_record(visit),
                                               NULL, &input, &error) != DISPLAY_DONE)
        show_sign_on(visit, "");
    else if (key.aid == AID_F3)
        leave(job);
    else if (key.aid != AID_ENTER || text_is_blank(typed(&input, SIGN_ON_USER_FIELD)))
        show_sign_on(visit, "Type your user and password, and press Enter.");
    else
        check_password(visit, typed(&input, SIGN_ON_USER_FIELD),
                       typed(&input, SIGN_ON_PASSWORD_FIELD));
}

static bool start(struct job *job, struct error *error)
{
    struct visit *visit = calloc(1, sizeof(*visit));

    if (visit == NULL)
        return fail_no_memory(error);
    job->session = visit;
    visit->job = job;
    visit->settings = CONTAINER_OF(job->service, struct lobby, service)->sign_on;
    if (job->entrance->count > 1)
        show_menu(visit, "");
    else
        choose(visit, job->entrance->services[0]);
    return true;
}

static void on_refused(struct job *job, uint32_t code)
{
    (void)code;
    job_end(job, ENDING_SILENT, "the terminal refused the screen", "");
}

static void describe(const struct job *job, struct formats *formats)
{
    (void)job;
    sheet_describe("LOBBY", formats);
}

static void release(struct later *later)
{
    struct visit *visit = CONTAINER_OF(later, struct visit, release);

    display_free(visit->display);
    free(visit);
}

static void stop(struct job *job, const char *reason)
{
    struct visit *visit = job->session;

    (void)reason;
    check_cancel(visit->check);
    loop_later(&visit->release, release);
}

const struct service_type lobby_service = {
    .start = start,
    .key = on_key,
    .refused = on_refused,
    .resume = resume,
    .describe = describe,
    .stop = stop,
    .is_lobby = true,
};
