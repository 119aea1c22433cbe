/* The error code parameter, escape messages, and character parameters: see api.h. */
#include "lib/api.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static gate5250_escape_handler *escape_handler;

gate5250_escape_handler *gate5250_set_escape_handler(gate5250_escape_handler *handler)
{
    gate5250_escape_handler *before = escape_handler;

    escape_handler = handler;
    return before;
}

/* COBOL and packed structures put integers at any address. */
static int32_t bytes_provided(const struct api *api)
{
    int32_t provided = 0;

    if (api->error_code != NULL)
        memcpy(&provided, api->error_code, sizeof(provided));
    return provided;
}

bool api_begin(struct api *api, const char *name, void *error_code, enum error_code otherwise)
{
    *api = (struct api){.name = name, .error_code = error_code, .otherwise = otherwise};
    int32_t provided = bytes_provided(api);
    if (provided == 0 || provided >= (int32_t)offsetof(Qus_EC_t, Exception_Id))
        return true;
    api->error_code = NULL;
    return api_fail(api, ERROR_ERROR_CODE, "Bytes provided must be 0, or 8 or more, not %d.",
                    provided);
}

static void escape(const struct api *api)
{
    if (escape_handler != NULL) {
        escape_handler(api->failure.id, api->failure.text, api->data, (int)api->data_length);
        return;
    }
    fprintf(stderr, "%s: %s: %s\n", api->name, api->failure.id, api->failure.text);
    exit(EXIT_FAILURE);
}

int api_end(struct api *api, int value)
{
    struct {
        Qus_EC_t fixed;
        uint8_t data[SUBSTITUTION_MAX];
    } report = {.fixed = {.Bytes_Provided = bytes_provided(api)}};
    size_t provided = (size_t)report.fixed.Bytes_Provided;
    size_t filled = offsetof(Qus_EC_t, Exception_Id);

    if (api->failed) {
        filled = sizeof(report.fixed) + api->data_length;
        report.fixed.Bytes_Available = (int32_t)filled;
        memcpy(report.fixed.Exception_Id, api->failure.id, sizeof(report.fixed.Exception_Id));
        memcpy(report.data, api->data, api->data_length);
    }
    if (provided > 0 && api->error_code != NULL)
        memcpy(api->error_code, &report, filled < provided ? filled : provided);
    else if (api->failed)
        escape(api);
    return api->failed ? API_FAILURE : value;
}

void api_substitute(struct api *api, const char *ids, const void *data, size_t length)
{
    if (!api->failed || !text_has_word(ids, api->failure.id))
        return;
    memcpy(api->data, data, length);
    api->data_length = length;
}

static void mark_failed(struct api *api)
{
    char name[NAME_LENGTH];

    api->failed = true;
    api_pad(name, sizeof(name), api->name);
    api_substitute(api, "CPF3CF2", name, sizeof(name));
}

bool api_fail(struct api *api, enum error_code code, const char *format, ...)
{
    va_list arguments;

    if (api->failed)
        return false;
    text_copy(api->failure.id, sizeof(api->failure.id), error_code_id(code));
    va_start(arguments, format);
    vsnprintf(api->failure.text, sizeof(api->failure.text), format, arguments);
    va_end(arguments);
    mark_failed(api);
    return false;
}

bool api_fail_parameter(struct api *api, enum error_code code, int32_t number, const char *fault)
{
    api_fail(api, code, "Parameter %d %s.", number, fault);
    api_substitute(api, "CPFA31E CPFA333", &number, sizeof(number));
    return false;
}

json_object *api_call(struct api *api, json_object *request, const char *route)
{
    struct gate5250_job *job = library_current_job();
    json_object *reply = NULL;

    if (job != NULL) {
        library_call(job, request, &reply);
        api->failure = job->failure;
    } else if (route != NULL) {
        json_object_object_del(request, "op");
        reply = remote_call(route, request, &api->failure);
    } else {
        json_object_put(request);
        api_fail(api, api->otherwise,
                 "This program is no job of gate5250d, so it has no terminal.");
    }
    if (reply != NULL)
        return reply;
    bool is_ours = strncmp(api->failure.id, "GWY", strlen("GWY")) == 0 ||
                   strcmp(api->failure.id, GATE5250_JOB_ENDED) == 0;
    if (is_ours && api->otherwise != ERROR_SYSTEM)
        text_copy(api->failure.id, sizeof(api->failure.id), error_code_id(api->otherwise));
    mark_failed(api);
    api_substitute(api, "CPFA304", &api->failure.negative_response,
                   sizeof(api->failure.negative_response));
    return NULL;
}

void api_text(const char *parameter, size_t length, char *text)
{
    size_t used = parameter != NULL ? strnlen(parameter, length) : 0;

    while (used > 0 && parameter[used - 1] == ' ')
        used--;
    for (size_t i = 0; i < used; i++)
        text[i] = (char)(parameter[i] >= ' ' && parameter[i] <= '~' ? parameter[i] : '?');
    text[used] = '\0';
}

void api_pad(char *field, size_t length, const char *text)
{
    struct reader rest = reader_of_string(text);

    for (size_t i = 0; i < length; i++) {
        uint32_t character = rest.left > 0 ? utf8_read(&rest) : ' ';

        field[i] = (char)(character <= '~' ? character : '?');
    }
}
