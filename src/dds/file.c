/* Questions about a compiled display file: see file.h. */
#include "dds/file.h"

#include "base/hash.h"
#include "stream/wire.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct dds_file *dds_file_hold(struct dds_file *file)
{
    atomic_fetch_add(&file->references, 1);
    return file;
}

void dds_file_release(struct dds_file *file)
{
    if (file == NULL || atomic_fetch_sub(&file->references, 1) > 1)
        return;
    arena_release(&file->arena);
    free(file);
}

struct dds_record *dds_record_named(const struct dds_file *file, const char *name)
{
    struct dds_record *record = file->records;

    while (record != NULL && strcasecmp(record->name, name) != 0)
        record = record->next;
    return record;
}

static size_t bucket_of(const char *name)
{
    return hash_text(HASH_START, name) % FIELD_BUCKETS;
}

void dds_index_field(struct dds_record *record, struct dds_field *field)
{
    field->index = record->named_count++;
    field->next_in_bucket = record->buckets[bucket_of(field->name)];
    record->buckets[bucket_of(field->name)] = field;
}

/* Only an alias, or a name in small letters, needs the whole list. */
struct dds_field *dds_field_named(const struct dds_record *record, const char *name)
{
    struct dds_field *aliased = NULL;

    for (struct dds_field *field = record->buckets[bucket_of(name)]; field != NULL;
         field = field->next_in_bucket) {
        if (strcmp(field->name, name) == 0)
            return field;
    }

    for (struct dds_field *field = record->fields; field != NULL; field = field->next) {
        if (field->name != NULL && strcasecmp(field->name, name) == 0)
            return field;
        if (aliased == NULL && field->alias != NULL && strcasecmp(field->alias, name) == 0)
            aliased = field;
    }
    return aliased;
}

const struct dds_field *dds_field_with(const struct dds_record *record, enum dds_keyword_id id)
{
    const struct dds_field *field = record->fields;

    while (field != NULL && (field->name == NULL || dds_find(field->keywords, id) == NULL))
        field = field->next;
    return field;
}

const char *dds_record_type(enum dds_record_kind kind)
{
    static const char *const names[] = {
        [RECORD_PLAIN] = "",
        [RECORD_SUBFILE] = "*SFL",
        [RECORD_MESSAGE_SUBFILE] = "*SFLMSGRCD",
        [RECORD_SUBFILE_CONTROL] = "*SFLCTL",
        [RECORD_MENU_BAR] = "*MNUBAR",
        [RECORD_PULL_DOWN] = "*PULLDOWN",
        [RECORD_USER_DEFINED] = "*USRDFN",
    };

    return names[kind];
}

bool dds_has_more_line(const struct dds_record *control)
{
    FOR_EACH_KEYWORD(keyword, control->keywords, KEYWORD_SFLEND) {
        if (dds_has_word(keyword, "*MORE"))
            return true;
    }
    return false;
}

enum dds_size dds_size_named(const struct dds_file *file, const char *name)
{
    static const char *const standard_names[SIZE_COUNT] = {"*DS3", "*DS4"};

    for (enum dds_size size = 0; size < SIZE_COUNT; size++) {
        if (strcmp(standard_names[size], name) == 0 ||
            (file->size_names[size] != NULL && strcmp(file->size_names[size], name) == 0))
            return size;
    }
    return SIZE_ANY;
}

int dds_size_rows(enum dds_size size)
{
    return size == SIZE_WIDE ? WIDE_ROWS : NARROW_ROWS;
}

int dds_size_columns(enum dds_size size)
{
    return size == SIZE_WIDE ? WIDE_COLUMNS : NARROW_COLUMNS;
}

static bool alternative_holds(const struct dds_condition *condition,
                              const struct indicators *indicators)
{
    for (size_t i = 0; i < COUNT(indicators->bits); i++) {
        if ((condition->on.bits[i] & ~indicators->bits[i]) != 0 ||
            (condition->off.bits[i] & indicators->bits[i]) != 0)
            return false;
    }
    return true;
}

bool dds_any_holds(const struct dds_condition *condition, const struct indicators *indicators)
{
    while (condition != NULL && !alternative_holds(condition, indicators))
        condition = condition->otherwise;
    return condition != NULL;
}

const struct dds_keyword *dds_for_size(const struct dds_keyword *list, enum dds_keyword_id id,
                                       enum dds_size size)
{
    const struct dds_keyword *fallback = NULL;

    FOR_EACH_KEYWORD(keyword, list, id) {
        if (keyword->size == size)
            return keyword;
        if (fallback == NULL || keyword->size == SIZE_ANY)
            fallback = keyword;
    }
    return fallback;
}

bool dds_active_with(const struct dds_keyword *list, enum dds_keyword_id id, const char *word,
                     const struct indicators *indicators)
{
    FOR_EACH_KEYWORD(keyword, list, id) {
        if (dds_has_word(keyword, word) && dds_holds(keyword->condition, indicators))
            return true;
    }
    return false;
}

const struct dds_parameter *dds_parameter(const struct dds_keyword *keyword, int index)
{
    const struct dds_parameter *parameter = keyword != NULL ? keyword->parameters : NULL;

    while (parameter != NULL && index-- > 0)
        parameter = parameter->next;
    return parameter;
}

const char *dds_text(const struct dds_keyword *keyword, int index)
{
    const struct dds_parameter *parameter = dds_parameter(keyword, index);

    return parameter != NULL ? parameter->text : "";
}

int dds_number(const struct dds_keyword *keyword, int index, int otherwise)
{
    const struct dds_parameter *parameter = dds_parameter(keyword, index);

    return parameter != NULL && parameter->number != 0 ? parameter->number : otherwise;
}

bool dds_has_word(const struct dds_keyword *keyword, const char *word)
{
    for (const struct dds_parameter *each = dds_parameter(keyword, 0); each; each = each->next) {
        if (each->kind == PARAMETER_WORD && strcmp(each->text, word) == 0)
            return true;
    }
    return false;
}

const struct dds_parameter *dds_group(const struct dds_keyword *keyword, const char *head)
{
    for (const struct dds_parameter *each = dds_parameter(keyword, 0); each; each = each->next) {
        if (each->members != NULL && strcmp(each->members->text, head) == 0)
            return each->members->next;
    }
    return NULL;
}

int dds_message_file_parameter(const struct dds_keyword *keyword)
{
    static const int parameters[KEYWORD_OTHER + 1] = {
        [KEYWORD_ERRMSGID] = 1, [KEYWORD_SFLMSGID] = 1, [KEYWORD_CHKMSGID] = 1,
        [KEYWORD_MSGID] = 1,    [KEYWORD_MSGCON] = 2,   [KEYWORD_CHCCTL] = 3,
    };

    /* MSGID may give its id in two parts. */
    return parameters[keyword->id] + (keyword->id == KEYWORD_MSGID && dds_parameter(keyword, 2));
}

bool dds_literal_number(const struct dds_field *field, const char *literal, struct decimal *number)
{
    char text[2 * DECIMAL_TEXT_SIZE];

    text_copy(text, sizeof(text), literal);
    char *comma = strchr(text, ',');
    if (comma != NULL)
        *comma = '.';
    return decimal_parse(text, field->length, field->decimals, number) == DECIMAL_OK;
}

struct dds_window_size dds_window_size(const struct dds_record *record, enum dds_size size)
{
    const struct dds_keyword *window = dds_for_size(record->keywords, KEYWORD_WINDOW, size);
    int first = dds_has_word(window, "*DFT") ? 1 : 2;

    return (struct dds_window_size){dds_number(window, first, 1), dds_number(window, first + 1, 1)};
}

bool dds_selects_fields(const struct dds_record *subfile, enum dds_size size)
{
    const struct dds_layout *layout = &subfile->layouts[size];

    for (int i = 0; i < layout->count && layout->page == layout->capacity; i++) {
        if (layout->places[i].field->condition != NULL)
            return true;
    }
    return false;
}
