/* Records as JSON: a request's file, record, fields and indicators, and a reply's. */
#include "app/session.h"

#include "dds/level.h"

#include <strings.h>

bool target_find(const struct app_session *session, struct target *target, struct error *error)
{
    const char *file;
    const char *record;

    if (!json_get_string(session->request, "file", true, &file, error) ||
        !json_get_string(session->request, "record", true, &record, error) ||
        (target->file = display_file_named(session->display, file, error)) == NULL)
        return false;
    const struct dds_file *source = display_file_source(target->file);
    target->format = dds_record_named(source, record);
    if (target->format != NULL)
        return true;

    struct nearest nearest = {.wanted = record};
    for (const struct dds_record *each = source->records; each != NULL; each = each->next)
        nearest_offer(&nearest, each->name);
    return fail(error, ERROR_UNKNOWN_RECORD, "%s has no record %.40s; the nearest is %s.",
                source->name, record, nearest.best);
}

bool target_find_or_last(const struct app_session *session, struct target *target,
                         struct error *error)
{
    const char *file;

    if (json_member(session->request, "record") != NULL)
        return target_find(session, target, error);
    if (!json_get_string(session->request, "file", true, &file, error) ||
        (target->file = display_file_named(session->display, file, error)) == NULL)
        return false;
    target->format = display_last_written(target->file);
    return target->format != NULL ||
           fail(error, ERROR_NOT_SHOWN,
                "No record of %s has been written, so \"record\" must name one.",
                display_file_source(target->file)->name);
}

bool indicators_from_request(struct json *request, struct indicators *indicators,
                             struct error *error)
{
    struct json *list = json_member(request, "indicators");

    *indicators = (struct indicators){0};
    if (list != NULL && !json_is(list, JSON_ARRAY))
        return fail(error, ERROR_BAD_REQUEST,
                    "\"indicators\" must be an array of the numbers that are on.");
    for (size_t i = 0; list != NULL && i < json_array_length(list); i++) {
        const char *text = json_string(json_item(list, i));
        long number;

        if (text == NULL || !text_to_integer(text, 1, INDICATOR_MAX, &number))
            return fail(error, ERROR_BAD_REQUEST,
                        "Indicators are numbered from 1 to %d, not %.20s.", INDICATOR_MAX,
                        text != NULL ? text : "null");
        indicator_set(indicators, (int)number, true);
    }
    return true;
}

static bool refuse_field(const struct dds_record *format, const char *name, struct error *error)
{
    struct nearest nearest = {.wanted = name};

    for (const struct dds_field *each = format->fields; each != NULL; each = each->next) {
        if (each->name != NULL)
            nearest_offer(&nearest, each->name);
    }
    return fail(error, ERROR_UNKNOWN_FIELD, "%s has no field %.40s%s%s.", format->name, name,
                nearest.best != NULL ? "; the nearest is " : "",
                nearest.best != NULL ? nearest.best : "");
}

static bool set_field(const struct app_session *session, struct record_data *data,
                      const struct dds_field *field, const struct json *value, struct error *error)
{
    const struct codepage *page = session->job->page;
    const char *given = value->type != JSON_NULL ? value->text : "";
    size_t length = strlen(given);

    if (value->type == JSON_BOOLEAN || value->type == JSON_ARRAY || value->type == JSON_OBJECT)
        return fail(error, ERROR_FIELD_VALUE, "The value of %s must be a string or a number.",
                    field->name);
    /* To DSPATR(&field) a blank is the attribute X'20', while a null is no attribute. */
    if (value->type != JSON_STRING || length == value->length ||
        (field->usage == 'P' && value->length == 1))
        return record_data_set(data, field, given, length, page, error);

    struct buffer text = buffer_with_limit(REQUEST_LINE_MAX);
    json_string_without_nuls(value, &text);
    bool stored =
        text.failed ? fail_no_memory(error)
                    : record_data_set(data, field, buffer_string(&text), text.length, page, error);
    buffer_release(&text);
    return stored;
}

/* Of two values for one field the last counts, so the first need not be valid. */
static bool is_overridden(const struct json *value)
{
    const struct json *later = value->next;

    while (later != NULL && strcasecmp(later->name, value->name) != 0)
        later = later->next;
    return later != NULL;
}

static bool set_fields(const struct app_session *session, struct json *fields,
                       struct record_data *data, struct error *error)
{
    if (fields == NULL)
        return true;
    if (!json_is(fields, JSON_OBJECT))
        return fail(error, ERROR_BAD_REQUEST, "\"fields\" must be an object of names and values.");
    /* Most programs send the fields in the order of the source. */
    const struct dds_field *expected = data->format->summary.first_in_buffer;
    for (const struct json *value = json_first(fields); value != NULL; value = value->next) {
        const struct dds_field *field = expected != NULL && strcmp(expected->name, value->name) == 0
                                            ? expected
                                            : dds_field_named(data->format, value->name);

        if (field == NULL)
            return refuse_field(data->format, value->name, error);
        expected = field->next_in_buffer;
        if (!set_field(session, data, field, value, error) && !is_overridden(value))
            return false;
    }
    return true;
}

/* So that a record is one allocation. Values that turn out not to fit get their own. */
static size_t room_for_values(struct json *fields)
{
    size_t room = 0;

    if (!json_is(fields, JSON_OBJECT))
        return 0;
    for (const struct json *value = json_first(fields); value != NULL; value = value->next) {
        size_t length = value->length;

        while (length > 0 && value->text[length - 1] == ' ')
            length--;
        room += length > 0 ? length + 1 : 0;
    }
    return room;
}

struct record_data *record_from_request(const struct app_session *session,
                                        const struct dds_record *format, struct error *error)
{
    struct json *fields = json_member(session->request, "fields");
    struct record_data *data = record_data_new_with_room(format, room_for_values(fields));

    if (data == NULL ? fail_no_memory(error)
                     : indicators_from_request(session->request, &data->indicators, error) &&
                           set_fields(session, fields, data, error))
        return data;
    record_data_free(data);
    return NULL;
}

/* As in IBM's input buffer: a subfile row brings its output fields back too. */
static bool is_returned(const struct dds_record *format, const struct dds_field *field)
{
    return dds_takes_input(field) || field->usage == 'H' || dds_is_subfile(format);
}

static void add_key(const struct display_input *input, struct buffer *reply)
{
    json_text_string(reply, "key", aid_name(input->key.aid));
    json_text_integer(reply, "aid", input->key.aid);
    json_text_position(reply, "cursor", input->key.row, input->key.column);
    json_text_open(reply, "feedback", '{');
    json_text_string(reply, "record", input->data->format->name);
    json_text_position(reply, "window_cursor", input->window_row, input->window_column);
    if (input->has_subfile) {
        json_text_integer(reply, "cursor_rrn", input->rrn);
        json_text_integer(reply, "top_rrn", input->top_rrn);
        json_text_integer(reply, "row_count", input->row_count);
    }
    json_text_close(reply, '}');
}

void record_to_reply(const struct display_input *input, struct buffer *reply)
{
    const struct dds_record *format = input->data->format;

    if (dds_is_subfile(format))
        json_text_integer(reply, "rrn", input->rrn);
    else
        add_key(input, reply);

    json_text_open(reply, "fields", '{');
    FOR_EACH_IN_BUFFER(field, format) {
        char spare[DECIMAL_TEXT_SIZE];

        if (!is_returned(format, field))
            continue;
        json_text_name(reply, field->name);
        json_text_string(reply, NULL, record_data_get(input->data, field, spare));
    }
    json_text_close(reply, '}');

    json_text_open(reply, "indicators", '[');
    for (int number = 0; (number = indicator_next_on(&input->indicators, number)) != 0;)
        json_text_integer(reply, NULL, number);
    json_text_close(reply, ']');
    if (format->kind == RECORD_USER_DEFINED)
        json_text_hex(reply, "data", input->raw);
}

void record_layout_to_reply(const struct dds_record *format, struct buffer *reply)
{
    json_text_open(reply, "fields", '[');
    FOR_EACH_IN_BUFFER(field, format) {
        json_text_open(reply, NULL, '{');
        json_text_string(reply, "name", field->name);
        json_text_string(reply, "usage", (char[]){field->usage, '\0'});
        json_text_integer(reply, "length", dds_buffer_length(field));
        if (dds_is_numeric(field))
            json_text_integer(reply, "decimals", field->decimals);
        json_text_close(reply, '}');
    }
    json_text_close(reply, ']');
}
