/* The routes that only look: the job list, QWSRTVOI, QsnQry5250 and the screen. */
#include "manage/request.h"

#include "job/answers.h"
#include "job/table.h"
#include "screen/render.h"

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
        if (!authority_covers_file(request->caller, formats.library, formats.file))
            formats_clear(&formats);
        if (authority_covers_job(request->caller, job) &&
            authority_covers_device(request->caller, job->device) &&
            passes_filters(request, job, &formats))
            json_append(list, describe_job(job, &formats));
    }
    reply_json(request->http, answer);
    return true;
}

static bool answer_with(const struct request *request, answer_function *answer, struct error *error)
{
    const char *accept =
        evhttp_find_header(evhttp_request_get_input_headers(request->http), "Accept");
    struct buffer receiver = buffer_with_limit(RECEIVER_MAX);

    if (accept != NULL && strcasestr(accept, "application/octet-stream") != NULL) {
        if (!answer(request->caller, request->parameters, (struct answer){NULL, &receiver}, error))
            return false;
        reply_bytes(request->http, &receiver);
        return true;
    }
    json_object *members = json_object_new_object();
    bool answered =
        answer(request->caller, request->parameters, (struct answer){members, NULL}, error);
    if (answered)
        reply_json(request->http, members);
    else
        json_object_put(members);
    return answered;
}

bool route_qwsrtvoi(const struct request *request, struct error *error)
{
    return answer_with(request, answer_qwsrtvoi, error);
}

bool route_qsnqry5250(const struct request *request, struct error *error)
{
    return answer_with(request, answer_qsnqry5250, error);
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
    const struct job *job =
        authority_find_job(request->caller, request->parameters, &formats, error);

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
