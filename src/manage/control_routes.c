/* The routes that act on a job: QWSSPRST, a message, and the end. Each is logged with its caller.
 */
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
    const char *function = json_string_member(request->parameters, "function");
    bool with_image = false;
    struct formats formats;
    int handle = 0;

    if (!text_has_word("0 1", function))
        return fail(error, ERROR_PARAMETER_VALUE,
                    "\"function\" must be \"0\" to suspend or \"1\" to restore.");
    if (!json_get_flag(request->parameters, "screen_image", &with_image, error))
        return false;
    if (function[0] == '1' &&
        !json_get_integer(request->parameters, "handle", true, &handle, error))
        return fail(error, ERROR_PARAMETER_VALUE,
                    "To restore, give the \"handle\" that the suspend returned.");
    struct job *job = authority_find_job(request, &formats, error);
    if (job == NULL)
        return false;
    log_info(job->name, "operator %s asks to %s it", request->caller->name,
             function[0] == '0' ? "suspend" : "restore");
    if (function[0] == '0')
        job_suspend(job, with_image, answer, request->http);
    else if (job_restore(job, handle, with_image, error))
        answer(request->http, handle, NULL);
    else
        return false;
    return true;
}

bool route_message(const struct request *request, struct error *error)
{
    struct buffer text = buffer_with_limit((size_t)4 * JOB_MESSAGE_MAX);
    json_object *given = json_object_object_get(request->parameters, "text");
    struct formats formats;
    struct job *job = authority_find_job(request, &formats, error);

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

bool route_end(const struct request *request, struct error *error)
{
    char reason[ERROR_TEXT_SIZE];
    struct formats formats;
    struct job *job = authority_find_job(request, &formats, error);

    if (job == NULL)
        return false;
    snprintf(reason, sizeof(reason), "operator %s ended it", request->caller->name);
    job_end(job, ENDING_NOTICE, reason, "An operator has ended your job.");
    answer(request->http, 0, NULL);
    return true;
}
