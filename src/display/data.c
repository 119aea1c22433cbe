/* A record's values: see data.h. */
#include "display/data.h"

#include "dds/moment.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ALLOCATION_OVERHEAD = 16,
    INTEGER_MAX = 999999
};

static size_t header_size(const struct dds_record *format)
{
    return sizeof(struct record_data) + (size_t)format->named_count * sizeof(char *);
}

struct record_data *record_data_new(const struct dds_record *format)
{
    struct record_data *data = calloc(1, header_size(format));

    if (data != NULL)
        data->format = format;
    return data;
}

struct record_data *record_data_copy(const struct record_data *data)
{
    struct record_data *copy = record_data_new(data->format);

    if (copy == NULL)
        return NULL;
    copy->indicators = data->indicators;
    for (int i = 0; i < data->format->named_count; i++) {
        if (data->values[i] != NULL && (copy->values[i] = strdup(data->values[i])) == NULL) {
            record_data_free(copy);
            return NULL;
        }
    }
    return copy;
}

static void free_value(char *value)
{
    if (value != NULL)
        explicit_bzero(value, strlen(value));
    free(value);
}

void record_data_free(struct record_data *data)
{
    for (int i = 0; data != NULL && i < data->format->named_count; i++)
        free_value(data->values[i]);
    free(data);
}

size_t record_data_size(const struct record_data *data)
{
    size_t size = header_size(data->format) + ALLOCATION_OVERHEAD;

    for (int i = 0; i < data->format->named_count; i++)
        size += data->values[i] != NULL ? strlen(data->values[i]) + ALLOCATION_OVERHEAD : 0;
    return size;
}

bool record_data_store(struct record_data *data, const struct dds_field *field, const char *value)
{
    size_t length = strlen(value);
    char *copy = NULL;

    /* To DSPATR(&field), a blank is the attribute X'20'. */
    while (length > (field->usage == 'P') && value[length - 1] == ' ')
        length--;
    if (length > 0 && (copy = strndup(value, length)) == NULL)
        return false;
    free_value(data->values[field->index]);
    data->values[field->index] = copy;
    return true;
}

bool record_data_store_integer(struct record_data *data, const struct dds_field *field, int value)
{
    char text[DECIMAL_TEXT_SIZE];

    snprintf(text, sizeof(text), "%d", value);
    return record_data_store(data, field, text);
}

bool record_data_apply_defaults(struct record_data *data, bool first_write)
{
    for (const struct dds_field *field = data->format->fields; field != NULL; field = field->next) {
        if (field->name == NULL || (field->usage != 'I' && !first_write))
            continue;
        const struct dds_keyword *value = dds_find(field->keywords, KEYWORD_DFT);
        if (value == NULL)
            value = selected(data, field->keywords, KEYWORD_DFTVAL);
        if ((value != NULL || field->usage == 'I') &&
            !record_data_store(data, field, dds_text(value, 0)))
            return false;
    }
    return true;
}

static bool check_number(const struct dds_field *field, const char *value, struct error *error)
{
    struct decimal number;

    switch (decimal_parse(value, field->length, field->decimals, &number)) {
    case DECIMAL_NOT_A_NUMBER:
        return fail(error, ERROR_FIELD_VALUE, "The value of %s is not a number like -12.50.",
                    field->name);
    case DECIMAL_DOES_NOT_FIT:
        return fail(error, ERROR_FIELD_VALUE,
                    "The value of %s does not fit: it has room for %d digits before the decimal "
                    "point and %d after it.",
                    field->name, field->length - field->decimals, field->decimals);
    default:
        return true;
    }
}

static bool check_moment(const struct dds_field *field, const char *value, struct error *error)
{
    struct moment_format format = moment_program_format(field);
    struct moment moment;

    return moment_parse(&format, value, &moment) ||
           fail(error, ERROR_FIELD_VALUE, "The value of %s is no valid %s.", field->name,
                format.pattern);
}

static bool check_characters(const struct dds_field *field, const char *value,
                             const struct codepage *page, struct error *error)
{
    size_t room = (size_t)(field->shift == 'G' ? field->width : field->length);
    size_t needed = codepage_encode(page, value, NULL, 0);

    for (size_t end = strlen(value); end > 0 && value[end - 1] == ' '; end--)
        needed--;
    /* The text is left out: it may be a password. */
    return needed <= room || fail(error, ERROR_FIELD_VALUE,
                                  "The value of %s takes %zu positions, and the field has %zu.",
                                  field->name, needed, room);
}

bool record_data_set(struct record_data *data, const struct dds_field *field, const char *value,
                     const struct codepage *page, struct error *error)
{
    bool valid;

    if (text_is_blank(value))
        valid = true;
    else if (dds_is_numeric(field))
        valid = check_number(field, value, error);
    else
        valid = check_characters(field, value, page, error) &&
                (field->kind == FIELD_CHARACTER || check_moment(field, value, error));
    return valid && (record_data_store(data, field, value) || fail_no_memory(error));
}

const char *record_data_text(const struct record_data *data, const struct dds_field *field)
{
    return data->values[field->index] != NULL ? data->values[field->index] : "";
}

void record_data_number(const struct record_data *data, const struct dds_field *field,
                        struct decimal *number)
{
    if (decimal_parse(record_data_text(data, field), field->length, field->decimals, number) !=
        DECIMAL_OK)
        decimal_parse("0", field->length, field->decimals, number);
}

const char *record_data_get(const struct record_data *data, const struct dds_field *field,
                            char spare[DECIMAL_TEXT_SIZE])
{
    struct decimal number;

    if (!dds_is_numeric(field))
        return record_data_text(data, field);
    record_data_number(data, field, &number);
    decimal_format(&number, spare);
    return spare;
}

int record_data_integer(const struct record_data *data, const struct dds_field *field)
{
    char spare[DECIMAL_TEXT_SIZE];
    long value = strtol(record_data_get(data, field, spare), NULL, 10);

    return value > INTEGER_MAX ? INTEGER_MAX : value < -INTEGER_MAX ? -INTEGER_MAX : (int)value;
}

const char *parameter_text(const struct record_data *data, const struct dds_parameter *parameter)
{
    if (parameter == NULL)
        return "";
    return parameter->field != NULL ? record_data_text(data, parameter->field) : parameter->text;
}

int parameter_integer(const struct record_data *data, const struct dds_parameter *parameter)
{
    return parameter->field != NULL ? record_data_integer(data, parameter->field)
                                    : parameter->number;
}

const struct dds_keyword *on_record_or_file(const struct record_data *data, enum dds_keyword_id id)
{
    const struct dds_keyword *keyword = on_record(data, id);

    return keyword != NULL ? keyword : selected(data, data->format->file->keywords, id);
}
