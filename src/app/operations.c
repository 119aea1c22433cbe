/* The operations of the application protocol. docs/protocol.md describes each. */
#include "app/session.h"

#include <stdlib.h>
#include <string.h>

enum {
    TIMEOUT_SECONDS_MAX = 1000000
};

/* One run of the request in hand. */
struct call {
    struct session *session;
    struct display *display;
    json_object *request;
    json_object *reply;
    struct error *error;
};

static enum step done_if(bool succeeded)
{
    return succeeded ? STEP_DONE : STEP_FAILED;
}

static enum step step_for(const struct call *call, enum display_result result)
{
    if (call->session->job == NULL)
        return STEP_WAITING;
    if (result == DISPLAY_NEEDS_IMAGE)
        job_save_screen(call->session->job);
    return result == DISPLAY_DONE     ? STEP_DONE
           : result == DISPLAY_FAILED ? STEP_FAILED
                                      : STEP_WAITING;
}

/* INVITE leaves a read on the terminal, which must end before anything else is sent. */
static bool cancels_invite(const struct call *call)
{
    if (call->session->job->screen.read == 0)
        return false;
    job_cancel_read(call->session->job);
    return true;
}

static enum step open_file(const struct call *call)
{
    struct open_options options = {.defer_writes = true};
    const char *name;

    if (!json_get_string(call->request, "file", true, &name, call->error) ||
        !json_get_flag(call->request, "rstdsp", &options.restore_display, call->error) ||
        !json_get_flag(call->request, "dfrwrt", &options.defer_writes, call->error))
        return STEP_FAILED;
    enum step step = loading_step(call->session, name, false, call->error);
    if (step != STEP_DONE)
        return step;
    return done_if(display_open(call->display, &call->session->progress.loading->bundle, options,
                                call->error) != NULL);
}

static enum step close_file(const struct call *call)
{
    struct open_file *file;
    const char *name;

    if (!json_get_string(call->request, "file", true, &name, call->error) ||
        (file = display_file_named(call->display, name, call->error)) == NULL)
        return STEP_FAILED;
    if (display_file_is_active(call->display, file) && cancels_invite(call))
        return STEP_WAITING;
    display_close(call->display, file);
    return STEP_DONE;
}

static bool get_output(const struct call *call, struct target *target,
                       struct display_output *output)
{
    return target_find(call->session, target, call->error) &&
           json_get_integer(call->request, "rrn", false, &output->rrn, call->error) &&
           json_get_integer(call->request, "start_line", false, &output->start_line, call->error) &&
           (output->data = record_from_request(call->session, target->format, call->error)) != NULL;
}

static enum step write_with(const struct call *call, bool read_follows)
{
    struct display_output output = {.read_follows = read_follows};
    struct buffer stream = buffer_with_limit(REQUEST_LINE_MAX);
    const char *hex = "";
    struct target target;
    enum step step;

    if (!get_output(call, &target, &output) ||
        !json_get_string(call->request, "data", false, &hex, call->error))
        step = STEP_FAILED;
    else if (!hex_read(hex, &stream) ||
             (hex[0] != '\0' && target.format->kind != RECORD_USER_DEFINED))
        step = done_if(
            fail(call->error, ERROR_BAD_REQUEST, "\"data\" is for a USRDFN record, and in hex."));
    else if (!dds_is_subfile(target.format) && cancels_invite(call))
        step = STEP_WAITING;
    else {
        output.stream = buffer_reader(&stream);
        step = step_for(call, display_write(call->display, target.file, &output, call->error));
    }
    if (output.filled_subfile)
        json_add_string(call->reply, "status", "CPF5003");
    record_data_free(output.data);
    buffer_release(&stream);
    return step;
}

static enum step write_record(const struct call *call)
{
    return write_with(call, false);
}

/* -1 if there is none. */
static bool get_timeout(const struct call *call, long *milliseconds)
{
    const char *text = json_object_get_string(json_object_object_get(call->request, "timeout"));
    char *end;
    double seconds = text != NULL ? strtod(text, &end) : -1;

    if (text != NULL &&
        (end == text || *end != '\0' || !(seconds >= 0 && seconds <= TIMEOUT_SECONDS_MAX)))
        return fail(call->error, ERROR_BAD_REQUEST, "\"timeout\" must be from 0 to %d seconds.",
                    TIMEOUT_SECONDS_MAX);
    *milliseconds = text != NULL ? (long)(seconds * MILLISECONDS_A_SECOND) : -1;
    return true;
}

/* The read is on the terminal, and no key has ended it yet. */
static enum step go_on_waiting(const struct call *call)
{
    const struct progress *progress = &call->session->progress;

    if (progress->refused)
        return done_if(fail(call->error, ERROR_DATA_STREAM,
                            "The terminal refused the screen with code %08X.", progress->refusal));
    if (!progress->timed_out || cancels_invite(call))
        return STEP_WAITING;
    return done_if(fail(call->error, ERROR_TIMEOUT, "No key was pressed in time."));
}

static enum step read_record(const struct call *call)
{
    struct progress *progress = &call->session->progress;
    bool has_indicators = json_object_object_get(call->request, "indicators") != NULL;
    struct indicators indicators;
    struct display_input input;
    struct target target;
    long timeout;

    if (progress->awaits_key)
        return go_on_waiting(call);
    if (!target_find(call->session, &target, call->error) || !get_timeout(call, &timeout) ||
        !indicators_from_request(call->request, &indicators, call->error))
        return STEP_FAILED;
    if (!display_file_is_active(call->display, target.file) && cancels_invite(call))
        return STEP_WAITING;

    enum display_result result =
        display_read(call->display, target.file, target.format, has_indicators ? &indicators : NULL,
                     &input, call->error);
    if (result == DISPLAY_DONE)
        record_to_reply(&input, call->reply);
    progress->awaits_key = result == DISPLAY_WAITING;
    if (progress->awaits_key && timeout >= 0 && !progress->timing && call->session->job != NULL) {
        progress->timing = true;
        timer_set(&call->session->timer, timeout);
    }
    return step_for(call, result);
}

static enum step write_and_read(const struct call *call)
{
    struct progress *progress = &call->session->progress;
    long timeout;

    if (!progress->written) {
        enum step step = get_timeout(call, &timeout) ? write_with(call, true) : STEP_FAILED;

        if (step != STEP_DONE)
            return step;
        progress->written = true;
    }
    return read_record(call);
}

static enum step read_changed(const struct call *call)
{
    struct display_input input;
    struct target target;

    if (!target_find(call->session, &target, call->error) ||
        !display_read_changed(target.file, target.format, &input, call->error))
        return STEP_FAILED;
    record_to_reply(&input, call->reply);
    return STEP_DONE;
}

static enum step chain(const struct call *call)
{
    struct display_input input;
    struct target target;
    int rrn;

    if (!target_find(call->session, &target, call->error) ||
        !json_get_integer(call->request, "rrn", true, &rrn, call->error) ||
        !display_chain(target.file, target.format, rrn, &input, call->error))
        return STEP_FAILED;
    record_to_reply(&input, call->reply);
    return STEP_DONE;
}

static enum step update(const struct call *call)
{
    struct display_output output = {0};
    struct target target;
    bool updated = get_output(call, &target, &output) &&
                   display_update(call->display, target.file, &output, call->error);

    record_data_free(output.data);
    json_add_integer(call->reply, "rrn", output.rrn);
    return done_if(updated);
}

static enum step suspend(const struct call *call)
{
    bool with_image = false;

    if (!json_get_flag(call->request, "screen_image", &with_image, call->error))
        return STEP_FAILED;
    if (cancels_invite(call))
        return STEP_WAITING;
    int handle = job_new_handle();
    json_add_integer(call->reply, "handle", handle);
    return step_for(call, display_suspend(call->display, handle, with_image, call->error));
}

static enum step restore(const struct call *call)
{
    bool with_image = false;
    int handle;

    if (!json_get_flag(call->request, "screen_image", &with_image, call->error) ||
        !json_get_integer(call->request, "handle", true, &handle, call->error))
        return STEP_FAILED;
    if (cancels_invite(call))
        return STEP_WAITING;
    json_add_integer(call->reply, "handle", handle);
    return step_for(call, display_restore(call->display, handle, with_image, call->error));
}

static enum step load_message_file(const struct call *call, const char *name)
{
    enum step step = loading_step(call->session, name, true, call->error);

    if (step != STEP_DONE)
        return step;
    return done_if(display_add_message_file(
        call->display, message_file_hold(call->session->progress.loading->messages), call->error));
}

static enum step open_message_file(const struct call *call)
{
    const char *name;

    return json_get_string(call->request, "message_file", true, &name, call->error)
               ? load_message_file(call, name)
               : STEP_FAILED;
}

/* The file is read only if the job does not have the message already. */
static enum step look_up_message(const struct call *call, const char *id, struct buffer *text)
{
    const char *data = "";
    const char *file;

    if (!json_get_string(call->request, "message_file", true, &file, call->error) ||
        !json_get_string(call->request, "data", false, &data, call->error))
        return STEP_FAILED;
    if (display_message_text(call->display, id, file, data, text))
        return STEP_DONE;
    enum step step = load_message_file(call, file);
    if (step != STEP_DONE)
        return step;
    return done_if(display_message_text(call->display, id, file, data, text) ||
                   fail(call->error, ERROR_UNKNOWN_MESSAGE,
                        "Message file %.30s has no message %.20s.", file, id));
}

static enum step send_message(const struct call *call)
{
    struct buffer text = buffer_with_limit(REQUEST_LINE_MAX);
    char key[MESSAGE_KEY_SIZE] = "";
    const char *id = NULL;
    const char *given = "";
    enum step step = STEP_FAILED;

    if (json_get_string(call->request, "id", false, &id, call->error) &&
        json_get_string(call->request, "text", id == NULL, &given, call->error))
        step = id != NULL ? look_up_message(call, id, &text) : STEP_DONE;
    if (step == STEP_DONE)
        step = done_if(display_send_message(
            call->display, id != NULL ? buffer_string(&text) : given, key, call->error));
    json_add_string(call->reply, "key", key);
    buffer_release(&text);
    return step;
}

static enum step remove_messages(const struct call *call)
{
    const char *key = NULL;

    return done_if(json_get_string(call->request, "key", false, &key, call->error) &&
                   display_remove_messages(call->display, key, call->error));
}

#define RECORD_MEMBERS "op file record fields indicators rrn"
#define SCREEN_MEMBERS RECORD_MEMBERS " start_line data timeout"

static const struct operation {
    const char *name;
    const char *members;
    enum step (*run)(const struct call *call);
} operations[] = {
    {"open", "op file rstdsp dfrwrt", open_file},
    {"close", "op file rstdsp dfrwrt", close_file},
    {"write", SCREEN_MEMBERS, write_record},
    {"read", SCREEN_MEMBERS, read_record},
    {"exfmt", SCREEN_MEMBERS, write_and_read},
    {"readc", RECORD_MEMBERS, read_changed},
    {"chain", RECORD_MEMBERS, chain},
    {"update", RECORD_MEMBERS, update},
    {"suspend", "op screen_image handle", suspend},
    {"restore", "op screen_image handle", restore},
    {"send_message", "op text id message_file data", send_message},
    {"remove_messages", "op key", remove_messages},
    {"open_message_file", "op message_file", open_message_file},
};

enum step operation_run(struct session *session, json_object *reply, struct error *error)
{
    struct call call = {session, session->display, session->request, reply, error};
    const char *name;

    if (!json_get_string(call.request, "op", true, &name, error))
        return STEP_FAILED;
    for (size_t i = 0; i < COUNT(operations); i++) {
        if (strcmp(operations[i].name, name) == 0)
            return json_check_members(call.request, operations[i].members, error)
                       ? operations[i].run(&call)
                       : STEP_FAILED;
    }

    struct nearest nearest = {.wanted = name};
    for (size_t i = 0; i < COUNT(operations); i++)
        nearest_offer(&nearest, operations[i].name);
    error_set(error, ERROR_UNKNOWN_OPERATION,
              "There is no operation \"%.40s\"; the nearest is \"%s\".", name, nearest.best);
    return STEP_FAILED;
}
