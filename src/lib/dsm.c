/* The course of a DSM call, and the calls that put raw commands and whole buffers: see dsm.h. */
#include "lib/dsm.h"

enum {
    STRUCTURED_FIELD_TYPE_AT = 3,
    AID_AT = KEY_LENGTH - 1,
};

bool dsm_begin(struct dsm_call *call, const char *name, Qsn_Cmd_Buf_T commands,
               Qsn_Env_T environment, void *error)
{
    *call = (struct dsm_call){.bytes = buffer_with_limit(DSM_BUFFER_MAX)};
    if (!api_begin(&call->api, name, error, ERROR_SCREEN_IO))
        return false;
    call->environment = dsm_environment_find(&call->api, environment);
    if (commands != Q_NO_HANDLE)
        call->commands = dsm_buffer_find(&call->api, commands, false);
    if (call->commands != NULL)
        call->contents = call->commands->contents;
    call->contents.major_at = 0;
    return !call->api.failed;
}

int dsm_end(struct dsm_call *call, int value)
{
    buffer_release(&call->bytes);
    return api_end(&call->api, value);
}

int dsm_end_output(struct dsm_call *call)
{
    dsm_put(call);
    return dsm_end(call, 0);
}

bool dsm_find_display(struct dsm_call *call)
{
    if (!dsm_ask_display(&call->api, &call->display))
        return false;
    if (call->contents.mode != 0) {
        bool is_wide = call->contents.mode == QSN_DSP04;

        call->display.rows = is_wide ? WIDE_ROWS : NARROW_ROWS;
        call->display.columns = is_wide ? WIDE_COLUMNS : NARROW_COLUMNS;
    }
    return true;
}

bool dsm_check_data(struct api *api, const void *data, Q_Bin4 length, int number)
{
    if (length < 0)
        return api_fail_parameter(api, ERROR_NOT_POSITIVE, number + 1, "must not be negative");
    if (length > 0 && data == NULL)
        return api_fail_parameter(api, ERROR_OMITTED, number, "is required with a length");
    return true;
}

void dsm_add_command(struct dsm_call *call, uint8_t command)
{
    buffer_u8(&call->bytes, ESCAPE);
    buffer_u8(&call->bytes, command);
    call->contents.write = WRITE_CLOSED;
    call->contents.address = 0;
}

static bool may_be_put(struct dsm_call *call, bool adds_input)
{
    if (call->api.failed)
        return false;
    if (call->commands != NULL && !dsm_buffer_is_open(&call->api, call->commands, adds_input))
        return false;
    if (call->bytes.failed)
        return api_fail(&call->api, ERROR_BUFFER_FULL, "The command does not fit into %d bytes.",
                        DSM_BUFFER_MAX);
    return true;
}

static bool store(struct dsm_call *call)
{
    if (!dsm_buffer_append(&call->api, call->commands, buffer_reader(&call->bytes)))
        return false;
    call->commands->contents = call->contents;
    return true;
}

bool dsm_put(struct dsm_call *call)
{
    if (!may_be_put(call, false))
        return false;
    if (call->commands != NULL)
        return store(call);
    return dsm_transmit(&call->api, buffer_reader(&call->bytes), NULL);
}

/* The environment may name a function key that stands for Help. */
static void replace_help_key(const struct dsm_call *call, struct buffer *answer)
{
    uint8_t help_key = (uint8_t)call->environment->alt_help;

    if (help_key != QSN_ALTHELP_NO && command_waits_for_key(call->contents.command) &&
        answer->length >= KEY_LENGTH && answer->data[AID_AT] == help_key)
        answer->data[AID_AT] = AID_HELP;
}

static void fill_input(struct dsm_call *call, struct reader answer, struct dsm_buffer *input)
{
    dsm_buffer_fill(&call->api, input, answer);
    input->contents.command = call->contents.command;
    input->contents.read_length = answer.left;
}

/* Sends the stored commands and then the call's own. The command buffer stays as it is. */
static bool put_and_get(struct dsm_call *call, struct dsm_buffer *input)
{
    struct buffer stream = buffer_with_limit(DSM_BUFFER_MAX);
    struct buffer answer = buffer_with_limit(DSM_ANSWER_MAX);
    struct buffer text = buffer_with_limit(DSM_ANSWER_MAX);
    bool is_text = call->contents.is_text;

    if (call->commands != NULL)
        buffer_append(&stream, call->commands->bytes.data, call->commands->bytes.length);
    buffer_append(&stream, call->bytes.data, call->bytes.length);
    if (stream.failed)
        api_fail(&call->api, ERROR_BUFFER_FULL, "The commands do not fit into %d bytes.",
                 DSM_BUFFER_MAX);
    else
        dsm_transmit(&call->api, buffer_reader(&stream), &answer);
    replace_help_key(call, &answer);
    if (!call->api.failed && is_text && dsm_find_display(call))
        dsm_answer_to_text(&call->api, call->display.page, call->contents.command,
                           buffer_reader(&answer), &text);
    if (!call->api.failed)
        fill_input(call, buffer_reader(is_text ? &text : &answer), input);
    buffer_release(&stream);
    buffer_release(&answer);
    buffer_release(&text);
    return !call->api.failed;
}

bool dsm_find_input(struct dsm_call *call, Qsn_Inp_Buf_T handle, struct dsm_buffer **input)
{
    *input = NULL;
    if (handle != Q_NO_HANDLE)
        *input = dsm_buffer_find(&call->api, handle, true);
    else if (call->commands == NULL)
        api_fail(&call->api, ERROR_BUFFER_HANDLE,
                 "Give an input buffer, a command buffer, or both.");
    return !call->api.failed;
}

bool dsm_put_input(struct dsm_call *call, struct dsm_buffer *input)
{
    if (!may_be_put(call, true))
        return false;
    return input != NULL ? put_and_get(call, input) : store(call);
}

static void add_raw_command(struct dsm_call *call, uint8_t command, struct reader data)
{
    dsm_add_command(call, command);
    buffer_append(&call->bytes, data.next, data.left);
    if (command == COMMAND_WRITE_TO_DISPLAY)
        call->contents.write = WRITE_RAW;
    if (command == COMMAND_CLEAR_UNIT)
        call->contents.mode = QSN_DSP03;
    if (command == COMMAND_CLEAR_UNIT_ALTERNATE && reader_peek(&data, 0) == CLEAR_TO_WIDE)
        call->contents.mode = QSN_DSP04;
}

Q_Bin4 QsnPutOutCmd(Q_Uchar command, const void *data, Q_Bin4 length, Qsn_Cmd_Buf_T commands,
                    Qsn_Env_T environment, void *error)
{
    struct dsm_call call;

    if (!dsm_begin(&call, "QsnPutOutCmd", commands, environment, error) ||
        !dsm_check_data(&call.api, data, length, 2))
        return dsm_end(&call, 0);
    struct reader bytes = reader_of(data, (size_t)length);
    bool is_input = command_waits_for_key(command) ||
                    command_asks(command, reader_peek(&bytes, STRUCTURED_FIELD_TYPE_AT));

    add_raw_command(&call, command, bytes);
    if (is_input || command_restores(command))
        call.contents.command = command;
    if (is_input && call.commands != NULL)
        dsm_put_input(&call, NULL);
    else
        dsm_put(&call);
    return dsm_end(&call, 0);
}

Q_Bin4 QsnPutInpCmd(Q_Uchar command, const void *data, Q_Bin4 length, Q_Bin4 *bytes_read,
                    Qsn_Inp_Buf_T input, Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    struct dsm_buffer *filled;
    struct dsm_call call;

    if (!dsm_begin(&call, "QsnPutInpCmd", commands, environment, error) ||
        !dsm_check_data(&call.api, data, length, 2) || !dsm_find_input(&call, input, &filled))
        return dsm_end(&call, 0);
    add_raw_command(&call, command, reader_of(data, (size_t)length));
    call.contents.command = command;
    if (!dsm_put_input(&call, filled) || filled == NULL)
        return dsm_end(&call, 0);
    return dsm_end(&call, api_give_integer(bytes_read, (Q_Bin4)filled->bytes.length));
}

Q_Bin4 QsnPutBuf(Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    struct dsm_call call;

    if (!dsm_begin(&call, "QsnPutBuf", commands, environment, error))
        return dsm_end(&call, 0);
    if (call.commands == NULL)
        api_fail(&call.api, ERROR_BUFFER_HANDLE, "Give a command buffer.");
    else if (call.commands->bytes.length > 0)
        dsm_transmit(&call.api, buffer_reader(&call.commands->bytes), NULL);
    return dsm_end(&call, 0);
}

Q_Bin4 QsnPutGetBuf(Qsn_Cmd_Buf_T commands, Qsn_Inp_Buf_T input, Qsn_Env_T environment, void *error)
{
    struct dsm_call call;

    if (!dsm_begin(&call, "QsnPutGetBuf", commands, environment, error))
        return dsm_end(&call, 0);
    struct dsm_buffer *filled = dsm_buffer_find(&call.api, input, true);
    if (call.commands == NULL)
        api_fail(&call.api, ERROR_BUFFER_HANDLE, "Give a command buffer.");
    else if (call.contents.command == 0)
        api_fail_parameter(&call.api, ERROR_NOT_POSITIVE, 1,
                           "is a buffer without an input command");
    else if (filled != NULL)
        put_and_get(&call, filled);
    return dsm_end(&call, 0);
}
