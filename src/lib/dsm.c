/* The DSM's calls that reach the terminal: Query, and putting commands. */
#include "lib/dsm.h"

#include "stream/wire.h"

#include <string.h>

enum {
    COMMAND_HEADER_LENGTH = 2, /* the escape and the command */
    STRUCTURED_FIELD_TYPE_AT = 3,
};

struct command_parts {
    uint8_t code;
    const void *data;
    Q_Bin4 length;
};

static void make_native(Qsn_Qry_5250_T *query, json_object *reply)
{
    char model[sizeof("   ") + sizeof(query->device_model)];

    query->bytes_returned = json_integer_member(reply, "bytes_returned");
    query->bytes_available = json_integer_member(reply, "bytes_available");
    query->query_status = json_string_member(reply, "query_status")[0];
    query->hardware_class = (Q_Bin2)json_integer_member(reply, "control_unit");
    query->num_input_capable = (Q_Bin2)json_integer_member(reply, "maximum_input_fields");
    api_pad(query->device_type2, sizeof(query->device_type2),
            json_string_member(reply, "machine_type"));
    snprintf(model, sizeof(model), "%3s", json_string_member(reply, "model"));
    api_pad(query->device_model, sizeof(query->device_model), model);
}

Q_Bin4 QsnQry5250(void *receiver, Q_Bin4 length, void *error)
{
    Qsn_Qry_5250_T query = {0};
    struct buffer bytes = buffer_with_limit(sizeof(query));
    struct api api;

    if (!api_begin(&api, "QsnQry5250", error, ERROR_API_FAILED) ||
        (receiver == NULL && !api_fail_parameter(&api, ERROR_OMITTED, 1, "is required")))
        return api_end(&api, 0);
    json_object *request = library_request("qsnqry5250");
    json_add_integer(request, "length", length);
    json_object *reply = api_call(&api, request, NULL);
    if (hex_read(json_string_member(reply, "data"), &bytes) && bytes.length > 0 &&
        receiver != NULL) {
        memcpy(&query, bytes.data, bytes.length);
        make_native(&query, reply);
        memcpy(receiver, &query, bytes.length);
    }
    buffer_release(&bytes);
    json_object_put(reply);
    return api_end(&api, 0);
}

static bool begin(struct api *api, const char *name, Qsn_Env_T environment, void *error)
{
    return api_begin(api, name, error, ERROR_SCREEN_IO) &&
           (environment == 0 || api_fail(api, ERROR_ENVIRONMENT_HANDLE,
                                         "There is no low-level environment %d.", environment));
}

static bool check_parts(struct api *api, struct command_parts parts)
{
    if (parts.length < 0)
        return api_fail_parameter(api, ERROR_NOT_POSITIVE, 3, "must not be negative");
    return parts.length == 0 || parts.data != NULL ||
           api_fail_parameter(api, ERROR_OMITTED, 2, "is required with a length");
}

static bool takes_input(struct command_parts parts)
{
    struct reader data = reader_of(parts.data, (size_t)parts.length);

    return command_waits_for_key(parts.code) ||
           command_asks(parts.code, reader_peek(&data, STRUCTURED_FIELD_TYPE_AT));
}

/* An input command is the last of its stream, and so is a restore, whose data has no end. */
static bool may_follow(struct api *api, const struct dsm_buffer *commands, bool is_input)
{
    if (commands == NULL || commands->command == 0)
        return true;
    if (is_input && !command_restores(commands->command))
        return api_fail(api, ERROR_SECOND_INPUT, "Buffer %d already has an input command.",
                        commands->handle);
    return api_fail(api, ERROR_CANNOT_ADD, "Nothing can follow command %02X in buffer %d.",
                    commands->command, commands->handle);
}

static bool append(struct api *api, struct buffer *stream, struct command_parts parts)
{
    if (stream->length + COMMAND_HEADER_LENGTH + (size_t)parts.length > stream->limit)
        return api_fail(api, ERROR_BUFFER_FULL, "The command does not fit into %zu bytes.",
                        stream->limit);
    buffer_u8(stream, ESCAPE);
    buffer_u8(stream, parts.code);
    buffer_append(stream, parts.data, (size_t)parts.length);
    return !stream->failed || api_fail(api, ERROR_BUFFER_FULL, "Out of memory.");
}

static void store(struct api *api, struct dsm_buffer *commands, struct command_parts parts,
                  bool is_input)
{
    if (may_follow(api, commands, is_input) && append(api, &commands->bytes, parts) &&
        (is_input || command_restores(parts.code)))
        commands->command = parts.code;
}

/* With an `input` buffer, reads into it as much as it holds. */
static void transmit(struct api *api, const struct buffer *stream, struct dsm_buffer *input,
                     uint8_t command)
{
    json_object *request = library_request(input != NULL ? "qsnputgetbuf" : "qsnputbuf");
    struct buffer answer = buffer_with_limit(UINT16_MAX);

    json_add_hex(request, "data", buffer_reader(stream));
    json_object *reply = api_call(api, request, NULL);
    if (reply != NULL && input != NULL) {
        hex_read(json_string_member(reply, "data"), &answer);
        buffer_release(&input->bytes);
        buffer_append(&input->bytes, answer.data,
                      answer.length < input->bytes.limit ? answer.length : input->bytes.limit);
        input->command = command;
    }
    buffer_release(&answer);
    json_object_put(reply);
}

/* Sends what `commands` holds and then this one, leaving `commands` as it is. */
static void put_directly(struct api *api, const struct dsm_buffer *commands,
                         struct command_parts parts, struct dsm_buffer *input)
{
    struct buffer stream = buffer_with_limit(DSM_BUFFER_MAX);

    if (commands != NULL)
        buffer_append(&stream, commands->bytes.data, commands->bytes.length);
    if (may_follow(api, commands, true) && append(api, &stream, parts))
        transmit(api, &stream, input, parts.code);
    buffer_release(&stream);
}

static struct dsm_buffer *find_unless_omitted(struct api *api, Q_Handle_T handle, bool is_input)
{
    return handle != Q_NO_HANDLE ? dsm_buffer_find(api, handle, is_input) : NULL;
}

Q_Bin4 QsnPutOutCmd(Q_Uchar command, const void *data, Q_Bin4 length, Qsn_Cmd_Buf_T commands,
                    Qsn_Env_T environment, void *error)
{
    struct command_parts parts = {command, data, length};
    struct api api;

    if (!begin(&api, "QsnPutOutCmd", environment, error) || !check_parts(&api, parts))
        return api_end(&api, 0);
    struct dsm_buffer *stored = find_unless_omitted(&api, commands, false);
    if (stored != NULL)
        store(&api, stored, parts, takes_input(parts));
    else if (!api.failed)
        put_directly(&api, NULL, parts, NULL);
    return api_end(&api, 0);
}

Q_Bin4 QsnPutInpCmd(Q_Uchar command, const void *data, Q_Bin4 length, Q_Bin4 *bytes_read,
                    Qsn_Inp_Buf_T input, Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    struct command_parts parts = {command, data, length};
    struct api api;

    if (!begin(&api, "QsnPutInpCmd", environment, error) || !check_parts(&api, parts))
        return api_end(&api, 0);
    struct dsm_buffer *stored = find_unless_omitted(&api, commands, false);
    struct dsm_buffer *filled = find_unless_omitted(&api, input, true);
    if (stored == NULL && filled == NULL)
        api_fail(&api, ERROR_BUFFER_HANDLE, "Give an input buffer, a command buffer, or both.");
    if (!api.failed && stored != NULL && filled == NULL)
        store(&api, stored, parts, true);
    if (api.failed || filled == NULL)
        return api_end(&api, 0);

    put_directly(&api, stored, parts, filled);
    Q_Bin4 count = (Q_Bin4)filled->bytes.length;
    if (!api.failed && bytes_read != NULL)
        memcpy(bytes_read, &count, sizeof(count));
    return api_end(&api, count);
}

Q_Bin4 QsnPutBuf(Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    const struct dsm_buffer *stored;
    struct api api;

    if (begin(&api, "QsnPutBuf", environment, error) &&
        (stored = dsm_buffer_find(&api, commands, false)) != NULL && stored->bytes.length > 0)
        transmit(&api, &stored->bytes, NULL, 0);
    return api_end(&api, 0);
}

Q_Bin4 QsnPutGetBuf(Qsn_Cmd_Buf_T commands, Qsn_Inp_Buf_T input, Qsn_Env_T environment, void *error)
{
    const struct dsm_buffer *stored;
    struct dsm_buffer *filled;
    struct api api;

    if (!begin(&api, "QsnPutGetBuf", environment, error) ||
        (stored = dsm_buffer_find(&api, commands, false)) == NULL ||
        (filled = dsm_buffer_find(&api, input, true)) == NULL)
        return api_end(&api, 0);
    if (stored->command == 0)
        api_fail_parameter(&api, ERROR_NOT_POSITIVE, 1, "is a buffer without an input command");
    else
        transmit(&api, &stored->bytes, filled, stored->command);
    return api_end(&api, 0);
}
