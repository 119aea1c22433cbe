/*
 * What the application protocol and the management port share on top of json-c: strict
 * parsing of an outsider's object, typed access to its members, and short ways to build.
 */
#ifndef GATE5250_BASE_JSON_H
#define GATE5250_BASE_JSON_H

#include "base/buffer.h"
#include "base/error.h"

#include <json-c/json.h>

/* One object and nothing else; the caller puts it. Long integers keep all their digits. */
json_object *json_parse_object(struct reader text, struct error *error);

/* `allowed` is a blank-separated list of member names. */
bool json_check_members(json_object *object, const char *allowed, struct error *error);

/* An absent or null member is an error if `required`, and else leaves `value` alone. */
bool json_get_string(json_object *object, const char *name, bool required, const char **value,
                     struct error *error);
bool json_get_integer(json_object *object, const char *name, bool required, int *value,
                      struct error *error);

/* Takes true and false, and IBM's spellings of them: "1", "0", "*YES", "*NO". */
bool json_get_flag(json_object *object, const char *name, bool *value, struct error *error);

/* Appends a string's text with a blank for each NUL. Anything but a string is empty. */
void json_string_without_nuls(json_object *string, struct buffer *text);

/* These take over `value`, and do nothing to a parent that could not be allocated. */
json_object *json_add(json_object *object, const char *name, json_object *value);
json_object *json_append(json_object *array, json_object *value);
void json_add_string(json_object *object, const char *name, const char *value);
void json_add_integer(json_object *object, const char *name, int64_t value);
void json_add_flag(json_object *object, const char *name, bool value);
void json_add_hex(json_object *object, const char *name, struct reader bytes);
void json_add_position(json_object *object, const char *name, int row, int column);
void json_add_error(json_object *object, const struct error *error);

/* For reading our own answers: "" or 0 where the member is missing. */
const char *json_string_member(json_object *object, const char *name);
int json_integer_member(json_object *object, const char *name);
size_t json_array_length(json_object *array);

/* The object on one line. The text belongs to the object. */
const char *json_line(json_object *object);

#endif
