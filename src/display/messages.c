/* Message texts by id, and the job's program message queue. */
#include "display/state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    KEY_SERIAL_MASK = 0xFFFF,
    WORD_SIZE = 64
};

bool display_add_message_file(struct display *display, struct message_file *file,
                              struct error *error)
{
    for (size_t i = 0; i < MESSAGE_FILES_MAX; i++) {
        struct message_file **slot = &display->message_files[i];

        if (*slot == NULL || strcmp((*slot)->name, file->name) == 0) {
            message_file_release(*slot);
            *slot = file;
            return true;
        }
    }
    message_file_release(file);
    return fail(error, ERROR_LIMIT, "A job can have %d message files open.", MESSAGE_FILES_MAX);
}

static bool format_from(struct message_file *const *files, size_t count, const char *name,
                        const char *id, const char *data, struct buffer *text)
{
    for (size_t i = 0; i < count && files[i] != NULL; i++) {
        if (strcmp(files[i]->name, name) == 0 && message_file_format(files[i], id, data, text))
            return true;
    }
    return false;
}

bool display_message_text(const struct display *display, const char *id, const char *message_file,
                          const char *data, struct buffer *text)
{
    char library[NAME_SIZE];
    char name[NAME_SIZE];

    if (!name_parse_qualified(message_file, library, name))
        return false;
    if (format_from(display->message_files, MESSAGE_FILES_MAX, name, id, data, text))
        return true;
    for (const struct open_file *file = display->files; file != NULL; file = file->next) {
        if (format_from(file->bundle.message_files, COMPANIONS_MAX, name, id, data, text))
            return true;
    }
    /* IBM's two messages that are nothing but their data. */
    if (strcmp(name, "QCPFMSG") != 0 || !text_has_word("CPF9897 CPF9898", id))
        return false;
    buffer_printf(text, "%s%s", data, strcmp(id, "CPF9898") == 0 ? "." : "");
    return true;
}

/* A word of a keyword, or the value of the field if it reads "&NAME". Any library is dropped. */
static const char *resolve_word(const struct record_data *data, const char *word)
{
    const char *slash = strrchr(word, '/');
    const char *last = slash != NULL ? slash + 1 : word;
    const struct dds_field *field = last[0] == '&' ? dds_field_named(data->format, last + 1) : NULL;

    return field != NULL ? record_data_text(data, field) : last;
}

void message_of_keyword(const struct display *display, const struct record_data *data,
                        const struct dds_keyword *keyword, struct buffer *text)
{
    int file_index = dds_message_file_parameter(keyword);
    const struct dds_parameter *last = keyword->parameters;
    char id[WORD_SIZE];

    if (file_index == 0) {
        buffer_text(text, dds_text(keyword, 0));
        return;
    }
    const char *file = resolve_word(data, dds_text(keyword, file_index));
    snprintf(id, sizeof(id), "%s%s",
             keyword->id == KEYWORD_MSGID && file_index == 2 ? dds_text(keyword, 0) : "",
             resolve_word(data, dds_text(keyword, file_index - 1)));
    while (last->next != NULL)
        last = last->next;
    if (id[0] != '\0' &&
        !display_message_text(display, id, file,
                              last->field != NULL ? parameter_text(data, last) : "", text))
        buffer_printf(text, "%s (not found in message file %s)", id, file);
}

const struct program_message *message_with_key(const struct display *display, const char *key)
{
    const struct program_message *message = display->messages;

    while (message != NULL && strcmp(message->key, key) != 0)
        message = message->next;
    return message;
}

bool display_send_message(struct display *display, const char *text, char key[MESSAGE_KEY_SIZE],
                          struct error *error)
{
    struct program_message **tail = &display->messages;
    int count = 0;

    for (; *tail != NULL; tail = &(*tail)->next)
        count++;
    if (count == PROGRAM_MESSAGES_MAX)
        return fail(error, ERROR_LIMIT, "The program message queue holds %d messages; remove some.",
                    count);
    if (strlen(text) > MESSAGE_TEXT_MAX)
        return fail(error, ERROR_LIMIT, "A message has at most %d bytes.", MESSAGE_TEXT_MAX);
    do
        snprintf(key, MESSAGE_KEY_SIZE, "%04X", ++display->message_serial & KEY_SERIAL_MASK);
    while (message_with_key(display, key) != NULL);
    if ((*tail = calloc(1, sizeof(**tail) + strlen(text) + 1)) == NULL)
        return fail_no_memory(error);
    memcpy((*tail)->key, key, MESSAGE_KEY_SIZE);
    memcpy((*tail)->text, text, strlen(text) + 1);
    return true;
}

bool display_remove_messages(struct display *display, const char *key, struct error *error)
{
    if (key != NULL && message_with_key(display, key) == NULL)
        return fail(error, ERROR_UNKNOWN_MESSAGE, "No program message has the key \"%.10s\".", key);
    for (struct program_message **link = &display->messages; *link != NULL;) {
        struct program_message *message = *link;

        if (key != NULL && strcmp(message->key, key) != 0) {
            link = &message->next;
            continue;
        }
        *link = message->next;
        free(message);
    }
    return true;
}

void messages_release(struct display *display)
{
    display_remove_messages(display, NULL, NULL);
    for (size_t i = 0; i < MESSAGE_FILES_MAX; i++)
        message_file_release(display->message_files[i]);
}
