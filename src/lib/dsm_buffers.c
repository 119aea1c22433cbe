/*
 * The DSM's command and input buffers, which a program knows by their handles.
 *
 * A buffer's memory is allocated whole and never moves, because programs keep the pointer that
 * QsnRtvDta gave them from one read to the next.
 */
#include "lib/dsm.h"

#include <stdlib.h>
#include <string.h>

static _Thread_local struct dsm_buffer *buffers;
static _Thread_local Q_Handle_T last_handle;

/* Points to NULL, with the call failed, if there is no such buffer. */
static struct dsm_buffer **link_to(struct api *api, Q_Handle_T handle)
{
    struct dsm_buffer **link = &buffers;

    while (*link != NULL && (*link)->handle != handle)
        link = &(*link)->next;
    if (*link == NULL)
        api_fail(api, ERROR_BUFFER_HANDLE, "There is no buffer %d.", handle);
    return link;
}

struct dsm_buffer *dsm_buffer_find_any(struct api *api, Q_Handle_T handle)
{
    return *link_to(api, handle);
}

struct dsm_buffer *dsm_buffer_find(struct api *api, Q_Handle_T handle, bool is_input)
{
    struct dsm_buffer *buffer = dsm_buffer_find_any(api, handle);

    if (buffer == NULL || buffer->is_input == is_input)
        return buffer;
    api_fail(api, ERROR_BUFFER_HANDLE, "Buffer %d is no %s buffer.", handle,
             is_input ? "input" : "command");
    return NULL;
}

struct dsm_buffer *dsm_buffer_new(struct api *api, bool is_input, size_t size, size_t limit)
{
    struct dsm_buffer *buffer = malloc(sizeof(*buffer));
    struct buffer bytes = buffer_with_limit(limit);

    if (buffer == NULL || !buffer_grow(&bytes, limit)) {
        free(buffer);
        api_fail(api, ERROR_API_FAILED, "Out of memory.");
        return NULL;
    }
    memset(bytes.data, 0, bytes.capacity);
    last_handle = last_handle % INT32_MAX + 1;
    *buffer = (struct dsm_buffer){.handle = last_handle,
                                  .is_input = is_input,
                                  .size = size,
                                  .increment = 1,
                                  .bytes = bytes,
                                  .next = buffers};
    buffers = buffer;
    return buffer;
}

void dsm_buffer_clear(struct dsm_buffer *buffer)
{
    explicit_bzero(buffer->bytes.data, buffer->bytes.length);
    buffer->bytes.length = 0;
    buffer->contents = (struct dsm_contents){0};
}

static bool has_room(struct api *api, const struct dsm_buffer *buffer, size_t length)
{
    if (length <= buffer->bytes.limit)
        return true;
    return api_fail(api, ERROR_BUFFER_FULL, "Buffer %d holds %zu bytes, and %zu are needed.",
                    buffer->handle, buffer->bytes.limit, length);
}

bool dsm_buffer_append(struct api *api, struct dsm_buffer *buffer, struct reader bytes)
{
    if (!has_room(api, buffer, buffer->bytes.length + bytes.left))
        return false;
    buffer_append(&buffer->bytes, bytes.next, bytes.left);
    while (buffer->size < buffer->bytes.length)
        buffer->size += buffer->increment;
    if (buffer->size > buffer->bytes.limit)
        buffer->size = buffer->bytes.limit;
    return true;
}

static bool check_sizes(struct api *api, Q_Bin4 size, Q_Bin4 increment, Q_Bin4 maximum)
{
    if (size <= 0)
        return api_fail_parameter(api, ERROR_NOT_POSITIVE, 1, "must be above 0");
    if (increment < 0)
        return api_fail_parameter(api, ERROR_NOT_POSITIVE, 2, "must not be negative");
    if (maximum < 0)
        return api_fail_parameter(api, ERROR_NOT_POSITIVE, 3, "must not be negative");
    if (size > DSM_BUFFER_MAX || (increment > 0 && maximum > 0 && maximum < size))
        return api_fail(api, ERROR_BUFFER_SIZE,
                        "A buffer's size is at most its maximum, and at most %d.", DSM_BUFFER_MAX);
    return true;
}

static Q_Handle_T create(struct api *api, bool is_input, Q_Bin4 size, Q_Bin4 increment,
                         Q_Bin4 maximum, void *handle)
{
    Q_Bin4 limit = size;

    if (api->failed || !check_sizes(api, size, increment, maximum))
        return api_end(api, 0);
    if (increment > 0)
        limit = maximum > 0 ? smaller(maximum, DSM_BUFFER_MAX) : DSM_BUFFER_MAX;
    struct dsm_buffer *buffer = dsm_buffer_new(api, is_input, (size_t)size, (size_t)limit);
    if (buffer == NULL)
        return api_end(api, 0);
    buffer->increment = (size_t)increment;
    return api_end(api, api_give_integer(handle, buffer->handle));
}

Qsn_Cmd_Buf_T QsnCrtCmdBuf(Q_Bin4 size, Q_Bin4 increment, Q_Bin4 maximum, Qsn_Cmd_Buf_T *handle,
                           void *error)
{
    struct api api;

    api_begin(&api, "QsnCrtCmdBuf", error, ERROR_API_FAILED);
    return create(&api, false, size, increment, maximum, handle);
}

Qsn_Inp_Buf_T QsnCrtInpBuf(Q_Bin4 size, Q_Bin4 increment, Q_Bin4 maximum, Qsn_Inp_Buf_T *handle,
                           void *error)
{
    struct api api;

    api_begin(&api, "QsnCrtInpBuf", error, ERROR_API_FAILED);
    return create(&api, true, size, increment, maximum, handle);
}

static struct dsm_buffer *begin(struct api *api, const char *name, Q_Handle_T handle, void *error)
{
    return api_begin(api, name, error, ERROR_API_FAILED) ? dsm_buffer_find_any(api, handle) : NULL;
}

Q_Bin4 QsnClrBuf(Q_Handle_T handle, void *error)
{
    struct api api;
    struct dsm_buffer *buffer = begin(&api, "QsnClrBuf", handle, error);

    if (buffer != NULL)
        dsm_buffer_clear(buffer);
    return api_end(&api, 0);
}

Q_Bin4 QsnDltBuf(Q_Handle_T handle, void *error)
{
    struct api api;
    struct dsm_buffer *buffer = begin(&api, "QsnDltBuf", handle, error);

    if (buffer != NULL) {
        *link_to(&api, handle) = buffer->next;
        buffer_release(&buffer->bytes);
        free(buffer);
    }
    return api_end(&api, 0);
}

void dsm_buffer_fill(struct api *api, struct dsm_buffer *input, struct reader bytes)
{
    if (bytes.left > input->bytes.limit)
        bytes.left = input->bytes.limit;
    dsm_buffer_clear(input);
    dsm_buffer_append(api, input, bytes);
}

/* An input command is the last of its stream, and so is a restore, whose data has no end. */
bool dsm_buffer_is_open(struct api *api, const struct dsm_buffer *commands, bool for_input)
{
    uint8_t closing = commands->contents.command;

    if (closing == 0)
        return true;
    if (for_input && !command_restores(closing))
        return api_fail(api, ERROR_SECOND_INPUT, "Buffer %d already has an input command.",
                        commands->handle);
    return api_fail(api, ERROR_CANNOT_ADD, "Nothing can follow command %02X in buffer %d.", closing,
                    commands->handle);
}

static void append_commands(struct api *api, const struct dsm_buffer *from, struct dsm_buffer *to)
{
    struct dsm_contents joined = from->contents;
    bool adds_input = joined.command != 0 && !command_restores(joined.command);

    if (joined.mode == 0)
        joined.mode = to->contents.mode;
    if (joined.major_at != 0)
        joined.major_at += to->bytes.length;
    if (from->bytes.length > 0 && dsm_buffer_is_open(api, to, adds_input) &&
        dsm_buffer_append(api, to, buffer_reader(&from->bytes)))
        to->contents = joined;
}

Q_Bin4 QsnCpyBuf(Q_Handle_T source, Q_Handle_T target, void *error)
{
    struct api api;
    const struct dsm_buffer *from = begin(&api, "QsnCpyBuf", source, error);
    struct dsm_buffer *to = dsm_buffer_find_any(&api, target);

    if (from == NULL || to == NULL || from == to)
        return api_end(&api, 0);
    if (from->is_input != to->is_input) {
        api_fail(&api, ERROR_BUFFER_MISMATCH, "Buffers %d and %d are not of the same kind.", source,
                 target);
    } else if (from->is_input) {
        dsm_buffer_fill(&api, to, buffer_reader(&from->bytes));
        to->contents = from->contents;
    } else {
        append_commands(&api, from, to);
    }
    return api_end(&api, 0);
}

Q_Bin4 QsnRtvBufLen(Q_Handle_T handle, Q_Bin4 *length, void *error)
{
    struct api api;
    const struct dsm_buffer *buffer = begin(&api, "QsnRtvBufLen", handle, error);

    if (buffer == NULL)
        return api_end(&api, 0);
    return api_end(&api, api_give_integer(length, (Q_Bin4)buffer->bytes.length));
}

Q_Bin4 QsnRtvBufSiz(Q_Handle_T handle, Q_Bin4 *size, void *error)
{
    struct api api;
    const struct dsm_buffer *buffer = begin(&api, "QsnRtvBufSiz", handle, error);

    if (buffer == NULL)
        return api_end(&api, 0);
    return api_end(&api, api_give_integer(size, (Q_Bin4)buffer->size));
}
