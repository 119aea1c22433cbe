/* Which keys are enabled, and whether the daemon acts on a key or hands it to the program. */
#include "display/fields.h"

#include "display/subfile.h"
#include "screen/input.h"

#include <string.h>

/* Keywords that are about one key. `usual_function` is that key if the keyword names none. */
static const struct key_keyword {
    uint8_t aid;
    int usual_function;
    bool enables;   /* for the program; otherwise the daemon acts on it */
    bool attention; /* unless the name says CF */
} key_keywords[KEYWORD_OTHER + 1] = {
    [KEYWORD_CAnn] = {.enables = true, .attention = true},
    [KEYWORD_CFnn] = {.enables = true},
    [KEYWORD_PAGEDOWN] = {AID_PAGE_DOWN, .enables = true},
    [KEYWORD_PAGEUP] = {AID_PAGE_UP, .enables = true},
    [KEYWORD_HELP] = {AID_HELP, .enables = true},
    [KEYWORD_HLPRTN] = {AID_HELP, .enables = true},
    [KEYWORD_PRINT] = {AID_PRINT, .enables = true},
    [KEYWORD_HOME] = {AID_HOME, .enables = true},
    [KEYWORD_CLEAR] = {AID_CLEAR, .enables = true},
    [KEYWORD_MNUCNL] = {.usual_function = 12, .enables = true, .attention = true},
    [KEYWORD_MNUBARSW] = {.usual_function = 10, .attention = true},
    [KEYWORD_ALTHELP] = {.usual_function = 1, .attention = true},
    [KEYWORD_ALTPAGEUP] = {.usual_function = 7},
    [KEYWORD_ALTPAGEDWN] = {.usual_function = 8},
    [KEYWORD_SFLDROP] = {.usual_function = -1},
    [KEYWORD_SFLFOLD] = {.usual_function = -1},
    [KEYWORD_SFLENTER] = {.usual_function = -1},
};

static const struct {
    enum dds_keyword_id keyword;
    uint8_t aid;
} alternatives[] = {
    {KEYWORD_ALTHELP, AID_HELP},
    {KEYWORD_ALTPAGEUP, AID_PAGE_UP},
    {KEYWORD_ALTPAGEDWN, AID_PAGE_DOWN},
};

static const struct {
    const char *name;
    uint8_t aid;
} button_keys[] = {
    {"HELP", AID_HELP}, {"PRINT", AID_PRINT},      {"CLEAR", AID_CLEAR},
    {"HOME", AID_HOME}, {"ROLLUP", AID_PAGE_DOWN}, {"ROLLDOWN", AID_PAGE_UP},
};

/* "CA03", from the keyword's name or its parameter. */
static const char *key_name(const struct dds_keyword *keyword)
{
    return keyword->id == KEYWORD_CAnn || keyword->id == KEYWORD_CFnn ? keyword->name
                                                                      : dds_text(keyword, 0);
}

int keyword_aid(const struct dds_keyword *keyword)
{
    const struct key_keyword *about = &key_keywords[keyword->id];

    if (about->aid != 0 || (!about->enables && about->usual_function == 0))
        return about->aid;
    int number = dds_key_number(key_name(keyword));
    return aid_of_function(number != 0 ? number : about->usual_function);
}

bool keys_have(const struct key_set *keys, int aid)
{
    return keys->enabled[aid / 8] >> (aid % 8) & 1;
}

static void enable(struct key_set *keys, int aid)
{
    keys->enabled[aid / 8] |= (uint8_t)(1 << (aid % 8));
}

static void add_key(struct key_set *keys, const struct dds_keyword *keyword)
{
    const struct key_keyword *about = &key_keywords[keyword->id];
    int aid = keyword_aid(keyword);
    int function = aid_function_number(aid);
    const char *name = key_name(keyword);

    if (about->enables)
        enable(keys, aid);
    if (function == 0)
        return;
    if (dds_key_number(name) != 0 ? name[1] == 'A' : about->attention)
        keys->attention |= 1U << (function - 1);
    else
        keys->attention &= ~(1U << (function - 1));
}

static uint8_t aid_of_button(const char *name)
{
    for (size_t i = 0; i < COUNT(button_keys); i++) {
        if (strcmp(button_keys[i].name, name) == 0)
            return button_keys[i].aid;
    }
    return dds_key_number(name) != 0 ? aid_of_function(dds_key_number(name)) : AID_ENTER;
}

/* A push button's key is in use, even if no keyword of the file or record names it. */
static void add_button_keys(struct key_set *keys, const struct dds_field *field,
                            const struct indicators *indicators)
{
    FOR_EACH_KEYWORD(button, field->keywords, KEYWORD_PSHBTNCHC) {
        const char *name = dds_text(button, 2);
        int aid = aid_of_button(name);

        if (keys_have(keys, aid) || !dds_holds(button->condition, indicators))
            continue;
        enable(keys, aid);
        if (dds_key_number(name) != 0 && name[1] == 'A')
            keys->attention |= 1U << (dds_key_number(name) - 1);
    }
}

void keys_add(struct key_set *keys, const struct dds_record *format,
              const struct indicators *indicators)
{
    const struct dds_keyword *lists[] = {format->file->keywords, format->keywords};

    for (size_t i = 0; i < COUNT(lists); i++) {
        for (const struct dds_keyword *keyword = lists[i]; keyword; keyword = keyword->next) {
            if (keyword_aid(keyword) != 0 && dds_holds(keyword->condition, indicators))
                add_key(keys, keyword);
        }
    }
    if (!dds_fields_have(format, KEYWORD_PSHBTNCHC))
        return;
    for (const struct dds_field *field = format->fields; field != NULL; field = field->next) {
        if (field->kind == FIELD_PUSH_BUTTONS && dds_holds(field->condition, indicators))
            add_button_keys(keys, field, indicators);
    }
}

void keys_after_write(struct open_file *file, const struct record_data *data)
{
    bool keeps_functions = on_record_or_file(data, KEYWORD_RETCMDKEY) != NULL;
    bool keeps_others = on_record_or_file(data, KEYWORD_RETKEY) != NULL;
    struct key_set before = file->keys;

    memset(file->keys.enabled, 0, sizeof(file->keys.enabled));
    for (int aid = 0; (keeps_functions || keeps_others) && aid <= UINT8_MAX; aid++) {
        if (keys_have(&before, aid) &&
            (aid_function_number(aid) != 0 ? keeps_functions : keeps_others))
            enable(&file->keys, aid);
    }
    if (!keeps_functions)
        file->keys.attention = 0;
    keys_add(&file->keys, data->format, &data->indicators);
}

static uint8_t alternative_of(const struct open_file *file, uint8_t aid)
{
    for (size_t i = 0; i < COUNT(alternatives); i++) {
        const struct dds_keyword *keyword =
            dds_find(file->bundle.file->keywords, alternatives[i].keyword);

        if (keyword != NULL && keyword_aid(keyword) == aid && !keys_have(&file->keys, aid))
            return alternatives[i].aid;
    }
    return aid;
}

static bool has_buttons(const struct layer *layer)
{
    const struct active_record *each = layer->active_record;

    while (each != NULL && !dds_fields_have(each->format, KEYWORD_PSHBTNCHC))
        each = each->next;
    return each != NULL;
}

/* Enter on a push button stands for the button's key. Returns that key's name, or NULL. */
static const char *pushed_key(const struct display *display, struct key key)
{
    const struct screen *screen = display->port.screen;

    if (key.aid != AID_ENTER || !has_buttons(display->active->top))
        return NULL;
    for (struct layer_iter iter = layer_iter_start(screen, display->active);
         layer_iter_next(&iter);) {
        const struct dds_field *field = iter.fields.placed.field;
        const struct dds_keyword *button =
            field->kind == FIELD_PUSH_BUTTONS ? selection_at(&iter.fields, screen->cursor) : NULL;

        if (button != NULL &&
            selection_is_available(iter.fields.placed_record.data, field, dds_number(button, 0, 0)))
            return dds_text(button, 2);
    }
    return NULL;
}

static bool returns_data(const struct open_file *file, int aid)
{
    int function = aid_function_number(aid);

    return function != 0 ? !(file->keys.attention & 1U << (function - 1))
                         : aid_can_return_fields(aid);
}

static enum display_result print_key(struct display *display, const struct active_record *reading)
{
    const struct dds_keyword *keyword = on_record_or_file(reading->data, KEYWORD_PRINT);

    if (keyword != NULL && (keyword->response != 0 || dds_has_word(keyword, "*PGM")))
        return DISPLAY_DONE;
    display_ask_again(display, display->port.print(display->port.context) ? MESSAGE_PRINTED
                                                                          : MESSAGE_NO_PRINTER);
    return DISPLAY_WAITING;
}

static enum display_result end_read(struct display *display, struct key key)
{
    struct layer *top = display->active->top;

    display->key = key;
    top->finished = top->kind == LAYER_PULL_DOWN;
    for (struct layer *layer = top; layer != NULL; layer = layer->finished ? layer->below : NULL) {
        for (struct active_record *active_record = layer->active_record; active_record != NULL;
             active_record = active_record->next)
            active_record->unread = true;
    }
    return DISPLAY_DONE;
}

/* Each key sets CHANGE afresh. Only a subfile row stays changed, until the program reads it. */
static void forget_changes(const struct layer *layer)
{
    for (struct active_record *active_record = layer->active_record; active_record != NULL;
         active_record = active_record->next) {
        if (active_record->data != NULL) {
            active_record->data->changed = false;
            active_record->data->raised = (struct indicators){0};
        }
    }
}

static enum display_result program_key(struct display *display, const struct active_record *reading,
                                       struct key key, const char *button)
{
    struct open_file *file = display->active;
    struct key typed = key;
    enum display_result result = DISPLAY_DONE;

    if (key.aid != AID_ENTER && button == NULL && !keys_have(&file->keys, key.aid)) {
        display_ask_again(display, MESSAGE_KEY_NOT_ALLOWED);
        return DISPLAY_WAITING;
    }
    if (key.aid == AID_HELP)
        result = help_show(display, reading, key);
    else if (key.aid == AID_PRINT)
        result = print_key(display, reading);
    if (result != DISPLAY_DONE)
        return result;
    if (button != NULL)
        typed.aid = AID_ENTER;
    if (button != NULL && (strncmp(button, "CA", 2) == 0 || !aid_can_return_fields(key.aid))) {
        input_take_buttons(display, file);
    } else if ((button != NULL || returns_data(file, key.aid)) &&
               !input_take(display, file, typed)) {
        error_messages_show(display, reading->data);
        display_invite(display);
        return DISPLAY_WAITING;
    }
    return end_read(display, key);
}

static const struct active_record *record_being_read(const struct display *display)
{
    for (const struct layer *layer = display->active ? display->active->top : NULL; layer;
         layer = layer->below) {
        const struct active_record *active_record = layer_find(layer, display->reading);

        if (active_record != NULL && layer->kind != LAYER_HELP)
            return active_record;
    }
    return NULL;
}

static bool pulls_cursor_in(struct display *display, struct key key)
{
    const struct layer *top = display->active->top;

    if (!top->holds_cursor || aid_function_number(key.aid) == 0 ||
        layer_contains(top, key.row, key.column))
        return false;
    display->control |= CC2_ALARM;
    display->cursor_resets = true;
    return true;
}

enum display_result display_key(struct display *display, struct key key, struct reader raw)
{
    const struct active_record *reading = record_being_read(display);
    enum display_result result;

    if (reading == NULL)
        return DISPLAY_DONE;
    if (reading->format->kind == RECORD_USER_DEFINED) {
        buffer_release(&display->raw_reply);
        if (reader_peek(&raw, KEY_LENGTH) == ORDER_SET_BUFFER_ADDRESS)
            screen_build_reply(display->port.screen, COMMAND_READ_MDT_FIELDS, raw,
                               &display->raw_reply);
        else
            buffer_append(&display->raw_reply, raw.next, raw.left);
        return end_read(display, key);
    }
    struct open_file *file = display->active;
    bool bounced = pulls_cursor_in(display, key);
    key.aid = alternative_of(file, key.aid);
    if (!bounced && (result = message_help_key(display, key)) != DISPLAY_DONE)
        return result;
    if (bounced || error_messages_page(display, key)) {
        display_invite(display);
        return DISPLAY_WAITING;
    }
    error_messages_undo(display);
    if (file->top->kind == LAYER_HELP && (result = help_key(display, key)) != DISPLAY_DONE)
        return result;
    forget_changes(file->top);

    const char *button = pushed_key(display, key);
    if (button != NULL)
        key.aid = aid_of_button(button);
    if (button == NULL && (result = menu_key(display, reading, key)) != DISPLAY_DONE)
        return result;
    if (file->menu_choice != 0 || file->pending_choice != 0)
        return end_read(display, key);
    if ((result = subfile_key(display, reading, &key)) != DISPLAY_DONE)
        return result;
    return program_key(display, reading, key, button);
}
