/* The operations for IBM's workstation support APIs, and QsnQry5250. */
#include "app/call.h"

#include "job/answers.h"

#include <stdlib.h>

static enum step announced(const struct call *call, enum job_event event,
                           enum display_result result)
{
    if (result == DISPLAY_DONE && call->session->job != NULL)
        job_announce(call->session->job, event, "application");
    return step_for(call, result);
}

enum step suspend(const struct call *call)
{
    bool with_image = false;

    if (!json_get_flag(call->request, "screen_image", &with_image, call->error))
        return STEP_FAILED;
    if (cancels_invite(call))
        return STEP_WAITING;
    int handle = job_new_handle();
    json_text_integer(call->reply, "handle", handle);
    return announced(call, EVENT_SUSPEND,
                     display_suspend(call->display, handle, with_image, call->error));
}

enum step restore(const struct call *call)
{
    bool with_image = false;
    int handle;

    if (!json_get_flag(call->request, "screen_image", &with_image, call->error) ||
        !json_get_integer(call->request, "handle", true, &handle, call->error))
        return STEP_FAILED;
    if (cancels_invite(call))
        return STEP_WAITING;
    json_text_integer(call->reply, "handle", handle);
    return announced(call, EVENT_RESTORE,
                     display_restore(call->display, handle, with_image, call->error));
}

enum step qwssprst(const struct call *call)
{
    bool restores;

    if (!suspension_from_request(call->request, &restores, call->error))
        return STEP_FAILED;
    return restores ? restore(call) : suspend(call);
}

/* Takes over `members`, which come from code that the management port shares. */
static void add_to_reply(const struct call *call, json_object *members)
{
    json_text_members(call->reply, json_line(members));
    json_object_put(members);
}

static enum step answer_with(const struct call *call, answer_function *answer)
{
    struct caller caller = authority_of_job(call->session->job);
    json_object *members = json_object_new_object();
    bool answered = answer(&caller, call->request, (struct answer){members, NULL}, call->error);

    add_to_reply(call, members);
    return done_if(answered);
}

enum step qwsrtvoi(const struct call *call)
{
    return answer_with(call, answer_qwsrtvoi);
}

enum step qsnqry5250(const struct call *call)
{
    return answer_with(call, answer_qsnqry5250);
}

/* A request to a device, which may be another job's, and so may outlast this session. */
struct errand {
    struct session *session; /* NULL if that has ended meanwhile */
    bool finished;
    bool succeeded;
    int value;
    struct error error;
};

void errand_release(struct errand *errand)
{
    if (errand != NULL && !errand->finished)
        errand->session = NULL;
    else
        free(errand);
}

static void on_errand_done(void *context, int value, const struct error *error)
{
    struct errand *errand = context;

    errand->finished = true;
    errand->succeeded = error == NULL;
    errand->value = value;
    if (error != NULL)
        errand->error = *error;
    if (errand->session != NULL)
        requests_pump(errand->session);
    else
        free(errand);
}

static enum step buffering_step(const struct call *call, enum buffering wanted)
{
    struct progress *progress = &call->session->progress;

    if (progress->errand == NULL) {
        struct caller caller = authority_of_job(call->session->job);
        struct job *job = authority_find_device(&caller, call->request, call->error);

        if (job == NULL)
            return STEP_FAILED;
        if ((progress->errand = calloc(1, sizeof(*progress->errand))) == NULL)
            return done_if(fail_no_memory(call->error));
        progress->errand->session = call->session;
        job_buffering(job, wanted, on_errand_done, progress->errand);
    }
    if (!progress->errand->finished)
        return STEP_WAITING;
    *call->error = progress->errand->error;
    json_object *members = json_object_new_object();
    buffering_to_answer(progress->errand->value, members);
    add_to_reply(call, members);
    return done_if(progress->errand->succeeded);
}

enum step qwssetws(const struct call *call)
{
    enum buffering wanted;

    return buffering_from_request(call->request, &wanted, call->error)
               ? buffering_step(call, wanted)
               : STEP_FAILED;
}

enum step qwsqryws(const struct call *call)
{
    return buffering_step(call, BUFFERING_ASK);
}
