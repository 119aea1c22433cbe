/* A record's values: see data.h. */
#include "display/data.h"

#include "dds/datetime.h"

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

struct record_data *record_data_new_with_room(const struct dds_record *format, size_t room)
{
    struct record_data *data = malloc(header_size(format) + room);

    if (data == NULL)
        return NULL;
    memset(data, 0, header_size(format));
    data->format = format;
    data->room = room;
    return data;
}

struct record_data *record_data_new(const struct dds_record *format)
{
    return record_data_new_with_room(format, 0);
}

static char *room_of(const struct record_data *data)
{
    return (char *)data + header_size(data->format);
}

static bool is_allocated_apart(const struct record_data *data, const char *value)
{
    return value != NULL && (uintptr_t)value - (uintptr_t)room_of(data) >= data->room;
}

static void free_value(const struct record_data *data, char *value)
{
    if (value != NULL)
        explicit_bzero(value, strlen(value));
    if (is_allocated_apart(data, value))
        free(value);
}

static inline bool put_value(struct record_data *data, int index, const char *value, size_t length)
{
    char *copy = NULL;

    if (length > 0 && length < data->room - data->room_used) {
        copy = room_of(data) + data->room_used;
        copy_short(copy, value, length);
        copy[length] = '\0';
        data->room_used += length + 1;
    } else if (length > 0 && (copy = strndup(value, length)) == NULL) {
        return false;
    }
    free_value(data, data->values[index]);
    data->values[index] = copy;
    return true;
}

struct record_data *record_data_copy(const struct record_data *data)
{
    struct record_data *copy = record_data_new_with_room(data->format, data->room_used);

    if (copy == NULL)
        return NULL;
    copy->indicators = data->indicators;
    for (int i = 0; i < data->format->named_count; i++) {
        const char *value = data->values[i];

        if (value != NULL && !put_value(copy, i, value, strlen(value))) {
            record_data_free(copy);
            return NULL;
        }
    }
    return copy;
}

void record_data_free(struct record_data *data)
{
    if (data == NULL)
        return;
    /* NOLINTBEGIN(clang-analyzer-unix.Malloc): it cannot follow is_allocated_apart. */
    for (int i = 0; i < data->format->named_count; i++) {
        if (is_allocated_apart(data, data->values[i]))
            free_value(data, data->values[i]);
    }
    explicit_bzero(room_of(data), data->room_used);
    free(data);
    /* NOLINTEND(clang-analyzer-unix.Malloc) */
}

size_t record_data_size(const struct record_data *data)
{
    size_t size = header_size(data->format) + data->room + ALLOCATION_OVERHEAD;

    for (int i = 0; i < data->format->named_count; i++) {
        if (is_allocated_apart(data, data->values[i]))
            size += strlen(data->values[i]) + ALLOCATION_OVERHEAD;
    }
    return size;
}

static inline bool store_trimmed(struct record_data *data, const struct dds_field *field,
                                 const char *value, size_t length)
{
    /* To DSPATR(&field), a blank is the attribute X'20'. */
    while (length > (field->usage == 'P') && value[length - 1] == ' ')
        length--;
    return put_value(data, field->index, value, length);
}

bool record_data_store(struct record_data *data, const struct dds_field *field, const char *value)
{
    return store_trimmed(data, field, value, strlen(value));
}

bool record_data_store_integer(struct record_data *data, const struct dds_field *field, int value)
{
    char text[DECIMAL_TEXT_SIZE];

    snprintf(text, sizeof(text), "%d", value);
    return record_data_store(data, field, text);
}

bool record_data_apply_defaults(struct record_data *data, bool first_write)
{
    if (!first_write && !data->format->summary.has_input_only_field)
        return true;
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

static bool check_datetime(const struct dds_field *field, const char *value, struct error *error)
{
    struct datetime_format format = datetime_program_format(field);
    struct datetime datetime;

    return datetime_parse(&format, value, &datetime) ||
           fail(error, ERROR_FIELD_VALUE, "The value of %s is no valid %s.", field->name,
                format.pattern);
}

static bool check_characters(const struct dds_field *field, const char *value, size_t length,
                             const struct codepage *page, struct error *error)
{
    size_t room = (size_t)(field->shift == 'G' ? field->width : field->length);

    /* In a single-byte code page, no text is longer than in UTF-8. */
    if (length <= room && !codepage_is_mixed(page))
        return true;
    size_t needed = codepage_encode(page, value, NULL, 0);
    for (size_t end = length; end > 0 && value[end - 1] == ' '; end--)
        needed--;
    /* The text is left out: it may be a password. */
    return needed <= room || fail(error, ERROR_FIELD_VALUE,
                                  "The value of %s takes %zu positions, and the field has %zu.",
                                  field->name, needed, room);
}

bool record_data_set(struct record_data *data, const struct dds_field *field, const char *value,
                     size_t length, const struct codepage *page, struct error *error)
{
    bool valid;

    if (text_is_blank(value))
        valid = true;
    else if (dds_is_numeric(field))
        valid = check_number(field, value, error);
    else
        valid = check_characters(field, value, length, page, error) &&
                (field->kind == FIELD_CHARACTER || check_datetime(field, value, error));
    return valid && (store_trimmed(data, field, value, length) || fail_no_memory(error));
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
