/*
 * JSON values: the one parser, typed access to members, and changes to what was parsed. Writing
 * is in json_text.h.
 *
 * A value has one owner: the object or array that it is in, or else whoever must call json_free.
 * Every function takes NULL for a value that is absent, or that could not be allocated.
 */
#ifndef GATE5250_BASE_JSON_H
#define GATE5250_BASE_JSON_H

#include "base/buffer.h"
#include "base/error.h"

enum json_type {
    JSON_NULL,
    JSON_BOOLEAN,
    JSON_NUMBER,
    JSON_STRING,
    JSON_ARRAY,
    JSON_OBJECT
};

struct json {
    enum json_type type;
    uint32_t length;  /* of `text`, in which a string may have NULs */
    const char *text; /* a number keeps all its digits; a container has "[...]" or "{...}" */
    const char *name; /* in an object; else "" */
    struct json *next;

    /* The rest is private to src/base. */
    struct json *first;
    struct json *finger; /* the item last asked for or added, so that a walk by index is linear */
    uint32_t finger_index;
    uint32_t count;
    bool is_in_room;
    bool owns_name;
};

/* Memory of the caller's, aligned for a struct json. What does not fit in it is allocated. */
struct json_room {
    char *next;
    size_t left;
};

/*
 * json_parse.c: one object and nothing else. Of two members with one name, the last counts.
 * json_parse_in allocates nothing while `room` lasts; its value still needs json_free.
 */
struct json *json_parse_object(struct reader text, struct error *error);
struct json *json_parse_in(struct json_room *room, struct reader text, struct error *error);

/* For the daemon's answers, whose strings may quote bytes that are not UTF-8. NULL if not JSON. */
struct json *json_parse_answer(const char *text);

/* For the parser: a value with space for a name and a text of these lengths, both still empty. */
struct json *json_allocate(struct json_room *room, enum json_type type, size_t name_length,
                           size_t length);

/* A copy in one allocation. */
struct json *json_copy(const struct json *value) __attribute__((warn_unused_result));
void json_free(struct json *value);

static inline bool json_is(const struct json *value, enum json_type type)
{
    return (value != NULL ? value->type : JSON_NULL) == type;
}

/* The first member or item. The others follow through `next`. */
static inline struct json *json_first(const struct json *container)
{
    return container != NULL ? container->first : NULL;
}

/* These give NULL for what is absent or null. */
struct json *json_member(const struct json *object, const char *name);
struct json *json_item(struct json *array, size_t index);
const char *json_string(const struct json *value);

/* For reading our own answers: "", 0 or false where the value is missing. */
int64_t json_integer(const struct json *value);
bool json_is_true(const struct json *value);
const char *json_string_member(const struct json *object, const char *name);
const char *json_string_item(struct json *array, size_t index);
int json_integer_member(const struct json *object, const char *name);
size_t json_array_length(const struct json *array);

/* For a number that goes into arithmetic: the nearest one from `least` to `most`. */
int json_bounded_member(const struct json *object, const char *name, int least, int most);

/* For reading an outsider's. `allowed` is a blank-separated list of member names. */
bool json_check_members(const struct json *object, const char *allowed, struct error *error);

/* An absent or null member is an error if `required`, and else leaves `value` alone. */
bool json_get_string(const struct json *object, const char *name, bool required, const char **value,
                     struct error *error);
bool json_get_integer(const struct json *object, const char *name, bool required, int *value,
                      struct error *error);

/* Takes true and false, and IBM's spellings of them: "1", "0", "*YES", "*NO". */
bool json_get_flag(const struct json *object, const char *name, bool *value, struct error *error);

/* Appends a string's text with a blank for each NUL. Anything but a string is empty. */
void json_string_without_nuls(const struct json *string, struct buffer *text);

struct json *json_new_object(void);
struct json *json_new_array(void);
struct json *json_new_string(struct reader text);
struct json *json_new_integer(int64_t number);

/* These take over `value` and return it, or NULL. A member replaces any other of its name. */
struct json *json_add(struct json *object, const char *name, struct json *value);
struct json *json_append(struct json *array, struct json *value);
void json_add_string(struct json *object, const char *name, const char *value);
void json_add_integer(struct json *object, const char *name, int64_t value);
void json_add_flag(struct json *object, const char *name, bool value);
void json_remove(struct json *object, const char *name);

/* `compare` is as for qsort, over pointers to the items. False if there is no memory for it. */
bool json_sort(struct json *array, int (*compare)(const void *, const void *));

#endif
