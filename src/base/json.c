/* JSON values: see json.h. A value, its name and its text are one piece of memory. */
#include "base/json.h"

#include "base/text.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t piece_size(size_t name_length, size_t length)
{
    size_t size = sizeof(struct json) + name_length + 1 + length + 1;

    return (size + _Alignof(struct json) - 1) / _Alignof(struct json) * _Alignof(struct json);
}

struct json *json_allocate(struct json_room *room, enum json_type type, size_t name_length,
                           size_t length)
{
    size_t size = piece_size(name_length, length);
    bool fits = room != NULL && size <= room->left;
    struct json *value = fits ? (void *)room->next : length < UINT32_MAX ? malloc(size) : NULL;

    if (value == NULL)
        return NULL;
    if (fits) {
        room->next += size;
        room->left -= size;
    }
    char *name = (char *)(value + 1);
    char *text = name + name_length + 1;
    name[0] = '\0';
    text[0] = '\0';
    *value = (struct json){.type = type, .name = name, .text = text, .is_in_room = fits};
    if (type == JSON_ARRAY || type == JSON_OBJECT)
        value->text = type == JSON_ARRAY ? "[...]" : "{...}";
    return value;
}

static struct json *new_value(struct json_room *room, enum json_type type, const char *name,
                              struct reader text)
{
    size_t name_length = strlen(name);
    struct json *value = json_allocate(room, type, name_length, text.left);

    if (value == NULL)
        return NULL;
    memcpy((char *)value->name, name, name_length + 1);
    if (text.left > 0) {
        *(char *)mempcpy((char *)value->text, text.next, text.left) = '\0';
        value->length = (uint32_t)text.left;
    }
    return value;
}

void json_free(struct json *value)
{
    struct json *next;

    if (value == NULL)
        return;
    for (struct json *each = value->first; each != NULL; each = next) {
        next = each->next;
        if (!each->is_in_room || each->owns_name || each->first != NULL)
            json_free(each);
    }
    if (value->owns_name)
        free((char *)value->name);
    if (!value->is_in_room)
        free(value);
}

static size_t whole_size(const struct json *value)
{
    size_t size = piece_size(strlen(value->name), value->length);

    for (const struct json *each = value->first; each != NULL; each = each->next)
        size += whole_size(each);
    return size;
}

static struct json *copy_into(struct json_room *room, const struct json *value)
{
    struct json *copy =
        new_value(room, value->type, value->name, reader_of(value->text, value->length));
    struct json **end = &copy->first;

    for (const struct json *each = value->first; each != NULL; each = each->next) {
        *end = copy_into(room, each);
        end = &(*end)->next;
    }
    copy->count = value->count;
    return copy;
}

/* The outermost value lies at the start of the block, so freeing it frees the block. */
struct json *json_copy(const struct json *value)
{
    size_t size = value != NULL ? whole_size(value) : 0;
    struct json *block = size > 0 ? malloc(size) : NULL;

    if (block == NULL)
        return NULL;
    copy_into(&(struct json_room){(char *)block, size}, value)->is_in_room = false;
    return block;
}

static bool has_name(const struct json *member, const char *name)
{
    return member->name[0] == name[0] && strcmp(member->name, name) == 0;
}

struct json *json_member(const struct json *object, const char *name)
{
    struct json *found = NULL;

    if (!json_is(object, JSON_OBJECT))
        return NULL;
    for (struct json *each = object->first; each != NULL; each = each->next) {
        if (has_name(each, name))
            found = each;
    }
    return json_is(found, JSON_NULL) ? NULL : found;
}

static struct json *move_finger(struct json *container, size_t index)
{
    if (container->finger == NULL || index < container->finger_index) {
        container->finger = container->first;
        container->finger_index = 0;
    }
    for (; container->finger != NULL && container->finger_index < index; container->finger_index++)
        container->finger = container->finger->next;
    return container->finger;
}

struct json *json_item(struct json *array, size_t index)
{
    struct json *item = index < json_array_length(array) ? move_finger(array, index) : NULL;

    return json_is(item, JSON_NULL) ? NULL : item;
}

const char *json_string(const struct json *value)
{
    return json_is(value, JSON_NULL) ? NULL : value->text;
}

int64_t json_integer(const struct json *value)
{
    return value != NULL ? strtoll(value->text, NULL, 10) : 0;
}

bool json_is_true(const struct json *value)
{
    return json_is(value, JSON_BOOLEAN) && strcmp(value->text, "true") == 0;
}

const char *json_string_member(const struct json *object, const char *name)
{
    const struct json *member = json_member(object, name);

    return member != NULL ? member->text : "";
}

const char *json_string_item(struct json *array, size_t index)
{
    const struct json *item = json_item(array, index);

    return item != NULL ? item->text : "";
}

int json_bounded_member(const struct json *object, const char *name, int least, int most)
{
    int64_t number = json_integer(json_member(object, name));

    if (number < least)
        return least;
    return number > most ? most : (int)number;
}

int json_integer_member(const struct json *object, const char *name)
{
    return json_bounded_member(object, name, INT_MIN, INT_MAX);
}

size_t json_array_length(const struct json *array)
{
    return json_is(array, JSON_ARRAY) ? array->count : 0;
}

bool json_check_members(const struct json *object, const char *allowed, struct error *error)
{
    for (const struct json *member = json_first(object); member != NULL; member = member->next) {
        if (!text_has_word(allowed, member->name))
            return fail(error, ERROR_BAD_REQUEST, "\"%.40s\" is not known here; valid are: %s.",
                        member->name, allowed);
    }
    return true;
}

static bool absent(const char *name, bool required, struct error *error)
{
    return !required || fail(error, ERROR_BAD_REQUEST, "\"%s\" is missing.", name);
}

bool json_get_string(const struct json *object, const char *name, bool required, const char **value,
                     struct error *error)
{
    const struct json *member = json_member(object, name);

    if (member == NULL)
        return absent(name, required, error);
    if (member->type != JSON_STRING || strlen(member->text) != member->length)
        return fail(error, ERROR_BAD_REQUEST, "\"%s\" must be a string without NULs.", name);
    *value = member->text;
    return true;
}

bool json_get_integer(const struct json *object, const char *name, bool required, int *value,
                      struct error *error)
{
    const struct json *member = json_member(object, name);
    long parsed;

    if (member == NULL)
        return absent(name, required, error);
    if (!text_to_integer(member->text, INT_MIN, INT_MAX, &parsed))
        return fail(error, ERROR_BAD_REQUEST, "\"%s\" must be a whole number of 32 bits.", name);
    *value = (int)parsed;
    return true;
}

bool json_get_flag(const struct json *object, const char *name, bool *value, struct error *error)
{
    const struct json *member = json_member(object, name);

    if (member == NULL)
        return true;
    if (!text_has_word("true false 1 0 *YES *NO", member->text))
        return fail(error, ERROR_PARAMETER_VALUE,
                    "\"%s\" must be true or false (\"1\" or \"0\"), not %.20s.", name,
                    member->text);
    *value = text_has_word("true 1 *YES", member->text);
    return true;
}

void json_string_without_nuls(const struct json *string, struct buffer *text)
{
    if (!json_is(string, JSON_STRING))
        return;
    for (size_t i = 0; i < string->length; i++)
        buffer_u8(text, string->text[i] != '\0' ? (uint8_t)string->text[i] : ' ');
}

struct json *json_new_object(void)
{
    return json_allocate(NULL, JSON_OBJECT, 0, 0);
}

struct json *json_new_array(void)
{
    return json_allocate(NULL, JSON_ARRAY, 0, 0);
}

struct json *json_new_string(struct reader text)
{
    return new_value(NULL, JSON_STRING, "", text);
}

struct json *json_new_integer(int64_t number)
{
    char digits[sizeof("-9223372036854775808")];

    snprintf(digits, sizeof(digits), "%" PRId64, number);
    return new_value(NULL, JSON_NUMBER, "", reader_of_string(digits));
}

struct json *json_append(struct json *array, struct json *value)
{
    if (array == NULL || value == NULL) {
        json_free(value);
        return NULL;
    }
    if (array->count == 0)
        array->first = value;
    else
        move_finger(array, array->count - 1)->next = value;
    array->count++;
    return value;
}

/* Removes the members of that name. Returns the link to where the first was, or else to the end. */
static struct json **remove_members(struct json *object, const char *name)
{
    struct json **place = NULL;
    struct json **link = &object->first;

    while (*link != NULL) {
        struct json *member = *link;

        if (!has_name(member, name)) {
            link = &member->next;
            continue;
        }
        place = place != NULL ? place : link;
        *link = member->next;
        object->count--;
        json_free(member);
    }
    object->finger = NULL;
    return place != NULL ? place : link;
}

void json_remove(struct json *object, const char *name)
{
    if (object != NULL)
        remove_members(object, name);
}

struct json *json_add(struct json *object, const char *name, struct json *value)
{
    char *own_name = object != NULL && value != NULL ? strdup(name) : NULL;

    if (own_name == NULL) {
        json_free(value);
        return NULL;
    }
    if (value->owns_name)
        free((char *)value->name);
    value->name = own_name;
    value->owns_name = true;

    struct json **place = remove_members(object, own_name);
    value->next = *place;
    *place = value;
    object->count++;
    return value;
}

void json_add_string(struct json *object, const char *name, const char *value)
{
    json_add(object, name, json_new_string(reader_of_string(value)));
}

void json_add_integer(struct json *object, const char *name, int64_t value)
{
    json_add(object, name, json_new_integer(value));
}

void json_add_flag(struct json *object, const char *name, bool value)
{
    struct reader spelling = reader_of_string(value ? "true" : "false");

    json_add(object, name, new_value(NULL, JSON_BOOLEAN, "", spelling));
}

bool json_sort(struct json *array, int (*compare)(const void *, const void *))
{
    size_t count = json_array_length(array);

    if (count == 0)
        return true;
    struct json **items = calloc(count, sizeof(struct json *));
    if (items == NULL)
        return false;
    for (size_t i = 0; i < count; i++)
        items[i] = move_finger(array, i);
    qsort(items, count, sizeof(struct json *), compare);
    for (size_t i = 0; i < count; i++)
        items[i]->next = i + 1 < count ? items[i + 1] : NULL;
    array->first = items[0];
    array->finger = NULL;
    free(items);
    return true;
}
