/* QWSRTVOI, QWSSPRST, QWSSETWS and QWSQRYWS. */
#include "lib/api.h"

#include <gate5250/qws.h>

#include <string.h>

#undef QWSSETWS
#undef QWSQRYWS

enum {
    FORMAT_LENGTH = 8,
    NUMBER_LENGTH = 6,
    JOB_LENGTH = 2 * NAME_LENGTH + NUMBER_LENGTH,
    ID_LENGTH = 16,
};

union receiver {
    Qws_OINF0100_t last;
    struct {
        Qws_OINF0200_t header;
        Qws_OINF0200_Entry_t entries[QWS_ACTIVE_RECORDS_MAX];
    } active;
};

/* GnuCOBOL's count of the arguments of the CALL in progress. Absent in other programs. */
extern int cob_get_num_params(void) __attribute__((weak));

static void pad_member(char field[NAME_LENGTH], struct json *object, const char *name)
{
    api_pad(field, NAME_LENGTH, json_string_member(object, name));
}

static size_t fill_oinf0100(struct json *reply, union receiver *receiver)
{
    pad_member(receiver->last.File_Name, reply, "file");
    pad_member(receiver->last.Library_Name, reply, "library");
    pad_member(receiver->last.Record_Format_Name, reply, "record");
    return sizeof(receiver->last);
}

static size_t fill_oinf0200(struct json *reply, union receiver *receiver)
{
    struct json *records = json_member(reply, "records");
    Qws_OINF0200_t *header = &receiver->active.header;

    header->Offset_To_List = sizeof(*header);
    header->Number_Of_Entries = smaller((int)json_array_length(records), QWS_ACTIVE_RECORDS_MAX);
    header->Entry_Size = sizeof(Qws_OINF0200_Entry_t);
    pad_member(header->File_Name, reply, "file");
    pad_member(header->Library_Name, reply, "library");
    for (int i = 0; i < header->Number_Of_Entries; i++) {
        struct json *record = json_item(records, (size_t)i);
        Qws_OINF0200_Entry_t *entry = &receiver->active.entries[i];

        pad_member(entry->Record_Format_Name, record, "name");
        pad_member(entry->Record_Format_Type, record, "type");
        entry->Start_Row = json_integer_member(record, "start_row");
        entry->End_Row = json_integer_member(record, "end_row");
        entry->Window_Start_Column = json_integer_member(record, "window_start_column");
        entry->Window_End_Column = json_integer_member(record, "window_end_column");
    }
    return sizeof(*header) + (size_t)header->Number_Of_Entries * sizeof(Qws_OINF0200_Entry_t);
}

static void add_text(struct json *request, const char *name, const char *parameter, size_t length)
{
    char text[JOB_LENGTH + 1];

    api_text(parameter, length, text);
    json_add_string(request, name, text);
}

/* A special value with anything after it becomes a name that the daemon refuses. */
static void add_job(struct json *request, const char padded[JOB_LENGTH])
{
    char name[NAME_SIZE];
    char user[NAME_SIZE];
    char number[NUMBER_LENGTH + 1];
    char qualified[JOB_LENGTH + sizeof("//")];

    api_text(padded, NAME_LENGTH, name);
    api_text(padded + NAME_LENGTH, NAME_LENGTH, user);
    api_text(padded + JOB_LENGTH - NUMBER_LENGTH, NUMBER_LENGTH, number);
    snprintf(qualified, sizeof(qualified), "%s/%s/%s", number, user, name);
    json_add_string(request, "job",
                    name[0] == '*' && user[0] == '\0' && number[0] == '\0' ? name : qualified);
}

static void retrieve(struct api *api, void *receiver, int length, const char *format,
                     const char *job, const char *internal_id)
{
    struct json *request = library_request("qwsrtvoi");
    char padded_format[FORMAT_LENGTH];
    char padded_job[JOB_LENGTH];
    char text[JOB_LENGTH + 1];
    union receiver whole;

    api_text(job, JOB_LENGTH, text);
    api_pad(padded_job, JOB_LENGTH, text);
    api_text(format, FORMAT_LENGTH, text);
    api_pad(padded_format, FORMAT_LENGTH, text);
    add_job(request, padded_job);
    add_text(request, "internal_id", internal_id, ID_LENGTH);
    json_add_string(request, "format", text);
    json_add_integer(request, "length", length);

    struct json *reply = api_call(api, request, "GET /v1/qwsrtvoi");
    api_substitute(api, "CPF3C21", padded_format, FORMAT_LENGTH);
    api_substitute(api, "CPF3C53 CPF3C55", padded_job, JOB_LENGTH);
    if (reply == NULL)
        return;
    int available = (int)(strcmp(text, "OINF0100") == 0 ? fill_oinf0100(reply, &whole)
                                                        : fill_oinf0200(reply, &whole));
    whole.last.Bytes_Available = available;
    whole.last.Bytes_Returned = smaller(available, length);
    memcpy(receiver, &whole, (size_t)larger(whole.last.Bytes_Returned, 0));
    json_free(reply);
}

int QWSRTVOI(void *receiver, int length, const char *format, const char *job,
             const char *internal_id, void *error)
{
    struct api api;

    if (!api_begin(&api, "QWSRTVOI", error, ERROR_API_FAILED))
        return api_end(&api, 0);
    if (receiver == NULL)
        api_fail(&api, ERROR_RECEIVER, "The receiver is NULL.");
    else if (format == NULL || job == NULL)
        api_fail(&api, ERROR_PARAMETER_LIST, "The format or the job is NULL.");
    else
        retrieve(&api, receiver, length, format, job, internal_id);
    return api_end(&api, 0);
}

static bool is_switch(const char *parameter)
{
    return parameter[0] == '0' || parameter[0] == '1';
}

static void suspend_or_restore(struct api *api, bool restores, void *handle, bool with_image)
{
    struct json *request = library_request(restores ? "restore" : "suspend");
    int number = 0;

    if (restores) {
        memcpy(&number, handle, sizeof(number));
        json_add_integer(request, "handle", number);
    }
    json_add_flag(request, "screen_image", with_image);
    api->otherwise = restores ? ERROR_RESTORE_FAILED : ERROR_SUSPEND_FAILED;

    struct json *reply = api_call(api, request, NULL);
    number = json_integer_member(reply, "handle");
    if (reply != NULL && !restores)
        memcpy(handle, &number, sizeof(number));
    json_free(reply);
}

int QWSSPRST(const char *function, int *handle, const char *image_option, void *error)
{
    struct api api;

    if (!api_begin(&api, "QWSSPRST", error, ERROR_API_FAILED))
        return api_end(&api, 0);
    if (function == NULL || handle == NULL || image_option == NULL)
        api_fail(&api, ERROR_PARAMETER_LIST,
                 "The function, the handle or the image option is NULL.");
    else if (!is_switch(function) || !is_switch(image_option))
        api_fail(&api, ERROR_PARAMETER_VALUE,
                 "The function and the image option must each be 0 or 1.");
    else
        suspend_or_restore(&api, function[0] == '1', handle, image_option[0] == '1');
    return api_end(&api, 0);
}

static struct json *device_request(const char *operation, const char *device)
{
    struct json *request = library_request(operation);
    char name[NAME_SIZE];

    api_text(device, NAME_LENGTH, name);
    if (name[0] != '\0')
        json_add_string(request, "device", name);
    return request;
}

int gate5250_qwssetws(const char *mode, const char *device, ...)
{
    struct json *request = device_request("qwssetws", device);
    struct api api;

    api_begin(&api, "QWSSETWS", NULL, ERROR_API_FAILED);
    add_text(request, "keyboard_buffering", mode, 1);
    json_free(api_call(&api, request, "POST /v1/qwssetws"));
    return api_end(&api, 0);
}

int gate5250_qwsqryws(char *mode, const char *device, ...)
{
    struct api api;

    api_begin(&api, "QWSQRYWS", NULL, ERROR_API_FAILED);
    if (mode == NULL) {
        api_fail(&api, ERROR_PARAMETER_LIST, "The place for the setting is NULL.");
        return api_end(&api, 0);
    }
    struct json *reply = api_call(&api, device_request("qwsqryws", device), "GET /v1/qwsqryws");
    if (reply != NULL)
        *mode = json_string_member(reply, "keyboard_buffering")[0];
    json_free(reply);
    return api_end(&api, 0);
}

static const char *if_passed(const char *second)
{
    return cob_get_num_params != NULL && cob_get_num_params() == 1 ? NULL : second;
}

int QWSSETWS(const char *mode, const char *device)
{
    return gate5250_qwssetws(mode, if_passed(device));
}

int QWSQRYWS(char *mode, const char *device)
{
    return gate5250_qwsqryws(mode, if_passed(device));
}
