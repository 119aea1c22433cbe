/* The operations on display files and their records. */
#include "app/call.h"

#include "dds/level.h"

#include <string.h>

enum step operation_open(const struct call *call)
{
    struct open_options options = {.defer_writes = true};
    const char *name;

    if (!json_get_string(call->request, "file", true, &name, call->error) ||
        !json_get_flag(call->request, "rstdsp", &options.restore_display, call->error) ||
        !json_get_flag(call->request, "dfrwrt", &options.defer_writes, call->error) ||
        !json_get_flag(call->request, "embedded_attributes", &options.embedded_attributes,
                       call->error))
        return STEP_FAILED;
    enum step step = loading_step(call->session, name, false, call->error);
    if (step != STEP_DONE)
        return step;
    return done_if(display_open(call->display, &call->session->progress.loading->bundle, options,
                                call->error) != NULL);
}

enum step operation_close(const struct call *call)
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

enum step operation_describe(const struct call *call)
{
    const char *expected = NULL;
    char level[LEVEL_SIZE];
    struct target target;

    if (!target_find_or_last(call->session, &target, call->error) ||
        !json_get_string(call->request, "level", false, &expected, call->error))
        return STEP_FAILED;
    dds_level(target.format, level);
    if (expected != NULL && strcmp(expected, level) != 0)
        return done_if(fail(call->error, ERROR_LEVEL_CHECK,
                            "The fields of %s have changed since the program was built. Make its "
                            "header again, and rebuild it.",
                            target.format->name));
    json_text_string(call->reply, "record", target.format->name);
    json_text_string(call->reply, "level", level);
    record_layout_to_reply(target.format, call->reply);
    return STEP_DONE;
}

static bool get_roll(const struct call *call, struct roll *roll)
{
    struct json *given = json_member(call->request, "roll");

    if (given == NULL)
        return true;
    if (!json_is(given, JSON_OBJECT))
        return fail(call->error, ERROR_BAD_REQUEST,
                    "\"roll\" must be an object with first_line, last_line and lines.");
    return json_check_members(given, "first_line last_line lines", call->error) &&
           json_get_integer(given, "first_line", true, &roll->first_line, call->error) &&
           json_get_integer(given, "last_line", true, &roll->last_line, call->error) &&
           json_get_integer(given, "lines", true, &roll->lines, call->error);
}

/* Leaves `*given` NULL if the request has no indicators, and else points it to `storage`. */
static bool get_indicators(const struct call *call, struct indicators *storage,
                           const struct indicators **given)
{
    *given = json_member(call->request, "indicators") != NULL ? storage : NULL;
    return indicators_from_request(call->request, storage, call->error);
}

static bool get_output(const struct call *call, struct target *target,
                       struct display_output *output)
{
    return target_find(call->session, target, call->error) &&
           json_get_integer(call->request, "rrn", false, &output->rrn, call->error) &&
           json_get_integer(call->request, "start_line", false, &output->start_line, call->error) &&
           get_roll(call, &output->roll) &&
           (output->data = record_from_request(call->session, target->format, call->error)) != NULL;
}

static enum step write_with(const struct call *call, bool read_follows)
{
    struct target *target = &call->session->progress.target;
    struct display_output output = {.read_follows = read_follows};
    struct buffer stream = buffer_with_limit(REQUEST_LINE_MAX);
    const char *hex = "";
    enum step step;

    if (!get_output(call, target, &output) ||
        !json_get_string(call->request, "data", false, &hex, call->error))
        step = STEP_FAILED;
    else if (!hex_read(hex, &stream) ||
             (hex[0] != '\0' && target->format->kind != RECORD_USER_DEFINED))
        step = done_if(
            fail(call->error, ERROR_BAD_REQUEST, "\"data\" is for a USRDFN record, and in hex."));
    else if (!dds_is_subfile(target->format) && cancels_invite(call))
        step = STEP_WAITING;
    else {
        output.stream = buffer_reader(&stream);
        step = step_for(call, display_write(call->display, target->file, &output, call->error));
    }
    if (output.filled_subfile)
        json_text_string(call->reply, "status", "CPF5003");
    record_data_free(output.data);
    buffer_release(&stream);
    return step;
}

enum step operation_write(const struct call *call)
{
    return write_with(call, false);
}

enum step operation_read(const struct call *call)
{
    struct progress *progress = &call->session->progress;
    struct target *target = &progress->target;
    const struct indicators *given;
    struct indicators indicators;
    struct display_input input;
    long timeout;

    if (progress->awaits_key)
        return go_on_waiting(call);
    if (target->format == NULL && !target_find_or_last(call->session, target, call->error))
        return STEP_FAILED;
    if (!get_timeout(call, &timeout) || !get_indicators(call, &indicators, &given))
        return STEP_FAILED;
    if (!display_file_is_active(call->display, target->file) && cancels_invite(call))
        return STEP_WAITING;

    enum display_result result =
        display_read(call->display, target->file, target->format, given, &input, call->error);
    if (result == DISPLAY_DONE)
        record_to_reply(&input, call->reply);
    progress->awaits_key = result == DISPLAY_WAITING;
    if (progress->awaits_key)
        start_timeout(call, timeout);
    return step_for(call, result);
}

enum step operation_exfmt(const struct call *call)
{
    struct progress *progress = &call->session->progress;
    long timeout;

    if (!progress->written) {
        enum step step = get_timeout(call, &timeout) ? write_with(call, true) : STEP_FAILED;

        if (step != STEP_DONE)
            return step;
        progress->written = true;
        /* The wait may be long, and this is most of the request's memory. */
        json_remove(call->request, "fields");
    }
    return operation_read(call);
}

enum step operation_readc(const struct call *call)
{
    const struct indicators *given;
    struct indicators indicators;
    struct display_input input;
    struct target target;

    if (!target_find(call->session, &target, call->error) ||
        !get_indicators(call, &indicators, &given) ||
        !display_read_changed(target.file, target.format, given, &input, call->error))
        return STEP_FAILED;
    record_to_reply(&input, call->reply);
    return STEP_DONE;
}

enum step operation_chain(const struct call *call)
{
    const struct indicators *given;
    struct indicators indicators;
    struct display_input input;
    struct target target;
    int rrn;

    if (!target_find(call->session, &target, call->error) ||
        !json_get_integer(call->request, "rrn", true, &rrn, call->error) ||
        !get_indicators(call, &indicators, &given) ||
        !display_chain(target.file, target.format, rrn, given, &input, call->error))
        return STEP_FAILED;
    record_to_reply(&input, call->reply);
    return STEP_DONE;
}

enum step operation_update(const struct call *call)
{
    struct display_output output = {0};
    struct target target;
    bool updated = get_output(call, &target, &output) &&
                   display_update(call->display, target.file, &output, call->error);

    record_data_free(output.data);
    json_text_integer(call->reply, "rrn", output.rrn);
    return done_if(updated);
}
