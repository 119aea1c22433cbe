/* The DSM's requests to the daemon. No other part of the DSM knows the protocol. */
#include "lib/dsm.h"

#include <string.h>

bool dsm_ask_display(struct api *api, struct dsm_display *display)
{
    struct json *reply = api_call(api, library_request("qsnrtvscrdim"), NULL);
    struct buffer claims = buffer_with_limit(sizeof(display->claims));

    if (reply == NULL)
        return false;
    int ccsid = json_integer_member(reply, "ccsid");
    *display = (struct dsm_display){
        .rows = json_integer_member(reply, "rows"),
        .columns = json_integer_member(reply, "columns"),
        .can_be_wide = json_integer_member(reply, "maximum_columns") == WIDE_COLUMNS,
        .page = codepage_find(ccsid),
    };
    if (hex_read(json_string_member(reply, "capabilities"), &claims) && claims.length > 0)
        memcpy(&display->claims, claims.data, claims.length);
    buffer_release(&claims);
    json_free(reply);
    if (!(display->rows == NARROW_ROWS && display->columns == NARROW_COLUMNS) &&
        !(display->rows == WIDE_ROWS && display->columns == WIDE_COLUMNS))
        return api_fail(api, ERROR_API_FAILED, "The daemon reports a screen of %d by %d.",
                        display->rows, display->columns);
    if (display->page == NULL)
        return api_fail(api, ERROR_API_FAILED, "This system's iconv lacks CCSID %d.", ccsid);
    return true;
}

bool dsm_transmit(struct api *api, struct reader stream, struct buffer *answer)
{
    struct json *request = library_request(answer != NULL ? "qsnputgetbuf" : "qsnputbuf");
    struct buffer hex = buffer_with_limit(2 * stream.left);

    hex_write(stream, &hex);
    json_add_string(request, "data", buffer_string(&hex));
    buffer_release(&hex);
    if (answer == NULL)
        json_add_flag(request, "any_command", true);
    struct json *reply = api_call(api, request, NULL);
    if (reply != NULL && answer != NULL && !hex_read(json_string_member(reply, "data"), answer))
        api_fail(api, ERROR_API_FAILED, "Out of memory.");
    json_free(reply);
    return !api->failed;
}

static void make_native(Qsn_Qry_5250_T *query, struct json *reply)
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
    struct json *request = library_request("qsnqry5250");
    json_add_integer(request, "length", length);
    struct json *reply = api_call(&api, request, NULL);
    if (hex_read(json_string_member(reply, "data"), &bytes) && bytes.length > 0 && length > 0 &&
        receiver != NULL) {
        memcpy(&query, bytes.data, bytes.length);
        make_native(&query, reply);
        memcpy(receiver, &query, (size_t)smaller((int)bytes.length, length));
    }
    buffer_release(&bytes);
    json_free(reply);
    return api_end(&api, 0);
}
