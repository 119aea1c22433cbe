/* The table of operations, and the waiting that they share. docs/protocol.md describes each. */
#include "app/call.h"

#include <stdlib.h>
#include <string.h>

enum {
    TIMEOUT_SECONDS_MAX = 1000000
};

enum step step_for(const struct call *call, enum display_result result)
{
    if (call->session->job == NULL)
        return STEP_WAITING;
    if (result == DISPLAY_NEEDS_IMAGE)
        job_save_screen(call->session->job);
    return result == DISPLAY_DONE     ? STEP_DONE
           : result == DISPLAY_FAILED ? STEP_FAILED
                                      : STEP_WAITING;
}

bool cancels_invite(const struct call *call)
{
    if (call->session->job->screen.read == 0)
        return false;
    job_cancel_read(call->session->job);
    return true;
}

bool get_timeout(const struct call *call, long *milliseconds)
{
    const char *text = json_string(json_member(call->request, "timeout"));
    char *end;
    double seconds = text != NULL ? strtod(text, &end) : -1;

    if (text != NULL &&
        (end == text || *end != '\0' || !(seconds >= 0 && seconds <= TIMEOUT_SECONDS_MAX)))
        return fail(call->error, ERROR_BAD_REQUEST, "\"timeout\" must be from 0 to %d seconds.",
                    TIMEOUT_SECONDS_MAX);
    *milliseconds = text != NULL ? (long)(seconds * MILLISECONDS_A_SECOND) : -1;
    return true;
}

void start_timeout(const struct call *call, long milliseconds)
{
    struct app_session *session = call->session;

    if (milliseconds < 0 || session->progress.timing || session->job == NULL)
        return;
    session->progress.timing = true;
    timer_set(&session->timer, milliseconds);
}

enum step go_on_waiting(const struct call *call)
{
    const struct progress *progress = &call->session->progress;

    if (progress->refused) {
        error_set(call->error, ERROR_DATA_STREAM, "The terminal refused the screen with code %08X.",
                  progress->refusal);
        call->error->negative_response = progress->refusal;
        return STEP_FAILED;
    }
    if (!progress->timed_out || cancels_invite(call))
        return STEP_WAITING;
    return done_if(fail(call->error, ERROR_TIMEOUT, "No key was pressed in time."));
}

#define RECORD_MEMBERS "op file record fields indicators rrn"
#define SCREEN_MEMBERS RECORD_MEMBERS " start_line roll data timeout"

static const struct operation {
    const char *name;
    const char *members;
    operation_function *run;
} operations[] = {
    {"open", "op file rstdsp dfrwrt embedded_attributes", operation_open},
    {"close", "op file rstdsp dfrwrt", operation_close},
    {"write", SCREEN_MEMBERS, operation_write},
    {"read", SCREEN_MEMBERS, operation_read},
    {"exfmt", SCREEN_MEMBERS, operation_exfmt},
    {"readc", RECORD_MEMBERS, operation_readc},
    {"chain", RECORD_MEMBERS, operation_chain},
    {"update", RECORD_MEMBERS, operation_update},
    {"suspend", "op screen_image handle", operation_suspend},
    {"restore", "op screen_image handle", operation_restore},
    {"send_message", "op text id message_file data", operation_send_message},
    {"remove_messages", "op key", operation_remove_messages},
    {"open_message_file", "op message_file", operation_open_message_file},
    {"describe", "op file record level", operation_describe},
    {"qwsrtvoi", "op job internal_id format length", operation_qwsrtvoi},
    {"qwssprst", "op function screen_image handle", operation_qwssprst},
    {"qwssetws", "op device keyboard_buffering", operation_qwssetws},
    {"qwsqryws", "op device", operation_qwsqryws},
    {"qsnqry5250", "op length", operation_qsnqry5250},
    {"qsnrtvscrdim", "op", operation_qsnrtvscrdim},
    {"qsnputbuf", "op data any_command", operation_qsnputbuf},
    {"qsnputgetbuf", "op data timeout", operation_qsnputgetbuf},
    {"qsnputinpcmd", "op buffer command data timeout", operation_qsnputinpcmd},
};

static const struct operation *find_operation(const struct json *request, struct error *error)
{
    const char *name;

    if (!json_get_string(request, "op", true, &name, error))
        return NULL;
    for (const struct operation *each = operations; each < operations + COUNT(operations); each++) {
        if (each->name[0] == name[0] && strcmp(each->name, name) == 0)
            return json_check_members(request, each->members, error) ? each : NULL;
    }

    struct nearest nearest = {.wanted = name};
    for (size_t i = 0; i < COUNT(operations); i++)
        nearest_offer(&nearest, operations[i].name);
    error_set(error, ERROR_UNKNOWN_OPERATION,
              "There is no operation \"%.40s\"; the nearest is \"%s\".", name, nearest.best);
    return NULL;
}

enum step operation_run(struct app_session *session, struct buffer *reply, struct error *error)
{
    struct call call = {session, session->display, session->request, reply, error};
    struct progress *progress = &session->progress;

    if (progress->operation == NULL)
        progress->operation = find_operation(call.request, error);
    return progress->operation != NULL ? progress->operation->run(&call) : STEP_FAILED;
}
