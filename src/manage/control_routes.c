/* The routes that act on a job or its terminal. Each change is logged with its caller. */
#include "manage/request.h"

#include "base/log.h"

#include <stdio.h>
#include <string.h>

/* evhttp keeps a request until it is answered, even if its client has gone. */
static void answer(void *context, int handle, const struct error *error)
{
    if (error != NULL) {
        reply_error(context, error);
        return;
    }
    json_object *object = json_object_new_object();
    if (handle != 0)
        json_add_integer(object, "handle", handle);
    reply_json(context, object);
}

bool route_qwssprst(const struct request *request, struct error *error)
{
    bool with_image = false;
    struct formats formats;
    bool restores;

    if (!suspension_from_request(request->parameters, &restores, error) ||
        !json_get_flag(request->parameters, "screen_image", &with_image, error))
        return false;
    int handle = json_integer_member(request->parameters, "handle");
    struct job *job = authority_find_display(request->caller, request->parameters, &formats, error);
    if (job == NULL)
        return false;
    log_info(job->name, "operator %s asks to %s it", request->caller->name,
             restores ? "restore" : "suspend");
    if (!restores)
        job_suspend(job, with_image, answer, request->http);
    else if (job_restore(job, handle, with_image, error))
        answer(request->http, handle, NULL);
    else
        return false;
    return true;
}

static void answer_buffering(void *context, int value, const struct error *error)
{
    if (error != NULL) {
        reply_error(context, error);
        return;
    }
    json_object *object = json_object_new_object();
    buffering_to_answer(value, object);
    reply_json(context, object);
}

bool route_qwsqryws(const struct request *request, struct error *error)
{
    struct job *job = authority_find_device(request->caller, request->parameters, error);

    if (job != NULL)
        job_buffering(job, BUFFERING_ASK, answer_buffering, request->http);
    return job != NULL;
}

bool route_qwssetws(const struct request *request, struct error *error)
{
    enum buffering wanted;
    struct job *job;

    if (!buffering_from_request(request->parameters, &wanted, error) ||
        (job = authority_find_device(request->caller, request->parameters, error)) == NULL)
        return false;
    log_info(job->name, "operator %s sets keyboard buffering to %d", request->caller->name, wanted);
    job_buffering(job, wanted, answer_buffering, request->http);
    return true;
}

bool route_message(const struct request *request, struct error *error)
{
    struct buffer text = buffer_with_limit((size_t)4 * JOB_MESSAGE_MAX);
    json_object *given = json_object_object_get(request->parameters, "text");
    struct formats formats;
    struct job *job = authority_find_display(request->caller, request->parameters, &formats, error);

    if (job == NULL)
        return false;
    json_string_without_nuls(given, &text);
    bool valid = !text.failed && !text_is_blank(buffer_string(&text)) &&
                 codepage_encode(job->page, buffer_string(&text), NULL, 0) <= JOB_MESSAGE_MAX;
    if (valid) {
        log_info(job->name, "operator %s sends a message", request->caller->name);
        job_message(job, request->caller->name, buffer_string(&text), answer, request->http);
    }
    buffer_release(&text);
    return valid ||
           fail(error, ERROR_BAD_REQUEST, "\"text\" must be a string that takes 1 to %d positions.",
                JOB_MESSAGE_MAX);
}

static void answer_trace(void *context, const char *path, const struct error *error)
{
    if (error != NULL) {
        reply_error(context, error);
        return;
    }
    json_object *object = json_object_new_object();
    json_add_string(object, "path", path);
    reply_json(context, object);
}

bool route_trace(const struct request *request, struct error *error)
{
    const char *action = json_string_member(request->parameters, "action");
    struct formats formats;

    if (strcmp(action, "start") != 0 && strcmp(action, "stop") != 0)
        return fail(error, ERROR_PARAMETER_VALUE, "\"action\" must be \"start\" or \"stop\".");
    struct job *job = authority_find_display(request->caller, request->parameters, &formats, error);
    if (job == NULL)
        return false;
    if (!authority_covers_all_files(request->caller))
        return fail(error, ERROR_OBJECT_AUTHORITY,
                    "A trace takes in whatever the job shows, so it needs authority to all files.");
    log_info(job->name, "operator %s asks to %s a trace", request->caller->name, action);
    if (strcmp(action, "start") == 0)
        return job_start_trace(job, answer_trace, request->http, error);
    return job_stop_trace(job, answer_trace, request->http) ||
           fail(error, ERROR_TRACE_STATE, "Job %s is not being traced.", job->name);
}

bool route_end(const struct request *request, struct error *error)
{
    char reason[ERROR_TEXT_SIZE];
    struct formats formats;
    struct job *job = authority_find_job(request->caller, request->parameters, &formats, error);

    if (job == NULL)
        return false;
    snprintf(reason, sizeof(reason), "operator %s ended it", request->caller->name);
    job_end(job, ENDING_NOTICE, reason, "An operator has ended your job.");
    answer(request->http, 0, NULL);
    return true;
}
