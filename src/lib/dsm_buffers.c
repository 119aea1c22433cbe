/* Making, clearing and deleting the DSM's buffers, and looking into an input buffer. */
#include "lib/dsm.h"

#include "stream/reply.h"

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

struct dsm_buffer *dsm_buffer_find(struct api *api, Q_Handle_T handle, bool is_input)
{
    struct dsm_buffer *buffer = *link_to(api, handle);

    if (buffer == NULL || buffer->is_input == is_input)
        return buffer;
    api_fail(api, ERROR_BUFFER_HANDLE, "Buffer %d is no %s buffer.", handle,
             is_input ? "input" : "command");
    return NULL;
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
    if (api->failed || !check_sizes(api, size, increment, maximum))
        return api_end(api, 0);
    struct dsm_buffer *buffer = calloc(1, sizeof(*buffer));
    if (buffer == NULL) {
        api_fail(api, ERROR_API_FAILED, "Out of memory.");
        return api_end(api, 0);
    }
    Q_Bin4 limit = increment == 0 ? size
                   : maximum == 0 ? DSM_BUFFER_MAX
                                  : smaller(maximum, DSM_BUFFER_MAX);
    last_handle = last_handle % INT32_MAX + 1;
    *buffer =
        (struct dsm_buffer){last_handle, is_input, 0, buffer_with_limit((size_t)limit), buffers};
    buffers = buffer;
    if (handle != NULL)
        memcpy(handle, &buffer->handle, sizeof(buffer->handle));
    return api_end(api, buffer->handle);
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

Q_Bin4 QsnClrBuf(Q_Handle_T handle, void *error)
{
    struct dsm_buffer *buffer;
    struct api api;

    if (api_begin(&api, "QsnClrBuf", error, ERROR_API_FAILED) &&
        (buffer = *link_to(&api, handle)) != NULL) {
        buffer_release(&buffer->bytes);
        buffer->command = 0;
    }
    return api_end(&api, 0);
}

Q_Bin4 QsnDltBuf(Q_Handle_T handle, void *error)
{
    struct dsm_buffer **link;
    struct api api;

    if (api_begin(&api, "QsnDltBuf", error, ERROR_API_FAILED) &&
        *(link = link_to(&api, handle)) != NULL) {
        struct dsm_buffer *buffer = *link;

        *link = buffer->next;
        buffer_release(&buffer->bytes);
        free(buffer);
    }
    return api_end(&api, 0);
}

static struct dsm_buffer *begin_retrieval(struct api *api, const char *name, Qsn_Inp_Buf_T handle,
                                          void *error)
{
    struct dsm_buffer *buffer =
        api_begin(api, name, error, ERROR_API_FAILED) ? dsm_buffer_find(api, handle, true) : NULL;

    if (buffer == NULL || buffer->command != 0)
        return buffer;
    api_fail(api, ERROR_NO_INPUT_DATA, "Nothing has been read into buffer %d.", handle);
    return NULL;
}

char *QsnRtvDta(Qsn_Inp_Buf_T input, char **data, void *error)
{
    struct api api;
    struct dsm_buffer *buffer = begin_retrieval(&api, "QsnRtvDta", input, error);
    char *bytes = buffer != NULL ? (char *)buffer_string(&buffer->bytes) : NULL;

    if (buffer != NULL && data != NULL)
        memcpy(data, &bytes, sizeof(bytes));
    api_end(&api, 0);
    return bytes;
}

Q_Bin4 QsnRtvDtaLen(Qsn_Inp_Buf_T input, Q_Bin4 *length, void *error)
{
    struct api api;
    const struct dsm_buffer *buffer = begin_retrieval(&api, "QsnRtvDtaLen", input, error);
    Q_Bin4 count = buffer != NULL ? (Q_Bin4)buffer->bytes.length : 0;

    if (buffer != NULL && length != NULL)
        memcpy(length, &count, sizeof(count));
    return api_end(&api, count);
}

Q_Uchar QsnRtvReadAID(Qsn_Inp_Buf_T input, Q_Uchar *aid, void *error)
{
    struct api api;
    const struct dsm_buffer *buffer = begin_retrieval(&api, "QsnRtvReadAID", input, error);
    Q_Uchar found = 0;

    if (buffer != NULL &&
        (!command_waits_for_key(buffer->command) || buffer->bytes.length < KEY_LENGTH))
        api_fail(&api, ERROR_WRONG_INPUT_DATA, "What buffer %d holds was not ended by a key.",
                 input);
    else if (buffer != NULL)
        found = buffer->bytes.data[KEY_LENGTH - 1];
    if (!api.failed && aid != NULL)
        *aid = found;
    api_end(&api, 0);
    return found;
}
