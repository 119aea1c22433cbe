/* The routes that only look: the job list, QWSRTVOI and the screen. */
#include "manage/request.h"

#include "job/table.h"
#include "screen/render.h"

#include <limits.h>
#include <string.h>
#include <strings.h>

enum {
    RECEIVER_MAX = 1024,
    LINE_MAX_BYTES = 4 * CELLS_MAX
};

bool route_health(const struct request *request, struct error *error)
{
    json_object *answer = json_object_new_object();

    (void)error;
    json_add_string(answer, "status", "ok");
    reply_json(request->http, answer);
    return true;
}

static bool passes(const struct request *request, const char *filter, const char *value)
{
    const char *wanted = json_string_member(request->parameters, filter);

    return wanted[0] == '\0' || strcasecmp(wanted, value) == 0;
}

static bool passes_filters(const struct request *request, const struct job *job,
                           const struct formats *formats)
{
    char qualified[2 * NAME_SIZE];
    bool shows_record = passes(request, "record", formats->last_written);

    snprintf(qualified, sizeof(qualified), "%s/%s", formats->library, formats->file);
    for (int i = 0; i < formats->count; i++)
        shows_record = shows_record || passes(request, "record", formats->active[i].name);
    return shows_record && passes(request, "user", job->user) &&
           passes(request, "device", job->device) && passes(request, "status", job_status(job)) &&
           (passes(request, "file", formats->file) || passes(request, "file", qualified));
}

static json_object *describe_job(const struct job *job, const struct formats *formats)
{
    json_object *entry = json_object_new_object();
    char started[sizeof("2026-12-31T23:59:59Z")];
    int handles[INTERRUPTIONS_MAX];
    struct tm parts;

    strftime(started, sizeof(started), "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&job->started, &parts));
    const char *const members[][2] = {
        {"job", job->name},
        {"id", job->id},
        {"user", job->user},
        {"device", job->device},
        {"status", job_status(job)},
        {"service", job->service->name},
        {"address", connection_peer(job->connection)->address},
        {"library", formats->library},
        {"file", formats->file},
        {"record", formats->last_written},
        {"terminal", job->terminal->name},
        {"started", started},
    };
    for (size_t i = 0; i < COUNT(members); i++)
        json_add_string(entry, members[i][0], members[i][1]);
    json_add_integer(entry, "ccsid", codepage_ccsid(job->page));
    json_add_flag(entry, "tls", connection_peer(job->connection)->tls);

    json_object *list = json_add(entry, "handles", json_object_new_array());
    for (size_t i = 0, count = job_handles(job, handles); i < count; i++)
        json_append(list, json_object_new_int(handles[i]));
    return entry;
}

bool route_jobs(const struct request *request, struct error *error)
{
    json_object *answer = json_object_new_object();
    json_object *list = json_add(answer, "jobs", json_object_new_array());

    (void)error;
    for (const struct job *job = table_first(); job != NULL; job = table_next(job)) {
        struct formats formats;

        job_describe(job, &formats);
        if (!authority_covers_file(request->caller, &formats))
            formats_clear(&formats);
        if (authority_covers_job(request->caller, job) &&
            authority_covers_device(request->caller, job) && passes_filters(request, job, &formats))
            json_append(list, describe_job(job, &formats));
    }
    reply_json(request->http, answer);
    return true;
}

static void add_last_record(json_object *answer, const struct formats *formats)
{
    json_add_string(answer, "record", formats->last_written);
}

static void add_active_records(json_object *answer, const struct formats *formats)
{
    json_object *list = json_add(answer, "records", json_object_new_array());

    for (int i = 0; i < formats->count; i++) {
        const struct active_format *format = &formats->active[i];
        json_object *entry = json_append(list, json_object_new_object());

        json_add_string(entry, "name", format->name);
        json_add_string(entry, "type", format->type);
        json_add_integer(entry, "start_row", format->start_row);
        json_add_integer(entry, "end_row", format->end_row);
        json_add_integer(entry, "window_start_column", format->window_start_column);
        json_add_integer(entry, "window_end_column", format->window_end_column);
    }
}

static const struct receiver {
    const char *name;
    void (*add_members)(json_object *answer, const struct formats *formats);
    void (*build)(const struct formats *formats, size_t length, struct buffer *out);
} receivers[] = {
    {"OINF0100", add_last_record, formats_build_oinf0100},
    {"OINF0200", add_active_records, formats_build_oinf0200},
};

static const struct receiver *find_receiver(const struct request *request, int *length,
                                            struct error *error)
{
    const char *name = receivers[0].name;

    if (!json_get_integer(request->parameters, "length", false, length, error) ||
        *length < OINF_LENGTH_MIN) {
        error_set(error, ERROR_RECEIVER_LENGTH,
                  "The length of the receiver must be a number, at least %d.", OINF_LENGTH_MIN);
        return NULL;
    }
    if (!json_get_string(request->parameters, "format", false, &name, error))
        return NULL;
    for (size_t i = 0; i < COUNT(receivers); i++) {
        if (strcmp(receivers[i].name, name) == 0)
            return &receivers[i];
    }
    error_set(error, ERROR_FORMAT_NAME, "There is no format \"%.20s\"; use OINF0100 or OINF0200.",
              name);
    return NULL;
}

bool route_qwsrtvoi(const struct request *request, struct error *error)
{
    const char *accept =
        evhttp_find_header(evhttp_request_get_input_headers(request->http), "Accept");
    int length = INT_MAX;
    const struct receiver *receiver = find_receiver(request, &length, error);
    struct formats formats;

    if (receiver == NULL || authority_find_job(request, &formats, error) == NULL)
        return false;
    if (accept != NULL && strcasestr(accept, "application/octet-stream") != NULL) {
        struct buffer bytes = buffer_with_limit(RECEIVER_MAX);

        receiver->build(&formats, (size_t)length, &bytes);
        reply_bytes(request->http, &bytes);
        return true;
    }
    json_object *answer = json_object_new_object();
    json_add_string(answer, "file", formats.file);
    json_add_string(answer, "library", formats.library);
    json_add_string(answer, "source", formats.source);
    receiver->add_members(answer, &formats);
    reply_json(request->http, answer);
    return true;
}

static json_object *text_of(const struct glyph *glyphs, int count)
{
    struct buffer text = buffer_with_limit(LINE_MAX_BYTES);

    glyphs_to_text(glyphs, count, &text);
    json_object *string = json_object_new_string(buffer_string(&text));
    buffer_release(&text);
    return string;
}

static json_object *describe_field(const struct screen *screen, const struct screen_field *field,
                                   const struct glyph *glyphs)
{
    json_object *entry = json_object_new_object();
    bool hidden = screen_field_is_hidden(screen, field);

    json_add_integer(entry, "row", screen_row(screen, field->start));
    json_add_integer(entry, "column", screen_column(screen, field->start));
    json_add_integer(entry, "length", field->length);
    json_add_flag(entry, "protected", field->format & FFW_BYPASS);
    json_add_flag(entry, "modified", field->format & FFW_MODIFIED);
    json_add_flag(entry, "hidden", hidden);
    if (!hidden)
        json_add(entry, "text", text_of(glyphs + field->start, field->length));
    return entry;
}

bool route_screen(const struct request *request, struct error *error)
{
    struct glyph glyphs[CELLS_MAX];
    struct formats formats;
    const struct job *job = authority_find_job(request, &formats, error);

    if (job == NULL)
        return false;
    /* A suspended file's text is still on the screen, under no name that could be checked. */
    if (formats.file[0] == '\0' && !authority_covers_all_files(request->caller))
        return fail(error, ERROR_OBJECT_AUTHORITY,
                    "The job has no active file, so its screen needs authority to all files.");

    const struct screen *screen = &job->screen;
    json_object *answer = json_object_new_object();
    screen_render(screen, job->page, glyphs);
    json_add_integer(answer, "rows", screen->rows);
    json_add_integer(answer, "columns", screen->columns);
    json_add_position(answer, "cursor", screen_row(screen, screen->cursor),
                      screen_column(screen, screen->cursor));

    json_object *lines = json_add(answer, "lines", json_object_new_array());
    for (int row = 1; row <= screen->rows; row++)
        json_append(lines, text_of(glyphs + screen_position(screen, row, 1), screen->columns));
    json_object *fields = json_add(answer, "fields", json_object_new_array());
    for (int i = 0; i < screen->field_count; i++)
        json_append(fields, describe_field(screen, &screen->fields[i], glyphs));
    reply_json(request->http, answer);
    return true;
}
