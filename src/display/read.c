/*
 * Reading a record. One key answers for every record on the screen, so each of them can
 * be read once before the user is asked again.
 */
#include "display/write.h"

#include "display/subfile.h"

#include <string.h>

struct indicators response_indicators(const struct record_data *data, struct indicators given)
{
    const struct dds_record *format = data->format;

    for (size_t i = 0; i < COUNT(given.bits); i++)
        given.bits[i] = (given.bits[i] & ~format->summary.responses.bits[i]) | data->raised.bits[i];
    FOR_EACH_KEYWORD(keyword, format->keywords, KEYWORD_CHANGE) {
        if (data->changed)
            indicator_set(&given, keyword->response, true);
    }
    return given;
}

static void raise_key_indicators(const struct active_record *active_record, int aid,
                                 struct indicators *indicators)
{
    const struct dds_keyword *lists[] = {active_record->format->file->keywords,
                                         active_record->format->keywords};

    for (size_t i = 0; i < COUNT(lists); i++) {
        for (const struct dds_keyword *keyword = lists[i]; keyword; keyword = keyword->next) {
            if ((keyword_aid(keyword) == aid &&
                 dds_holds(keyword->condition, &active_record->written)) ||
                (keyword->id == KEYWORD_VLDCMDKEY && aid != AID_ENTER))
                indicator_set(indicators, keyword->response, true);
        }
    }
}

static void store_text(struct display *display, struct record_data *data,
                       const struct dds_parameter *parameter, const char *text)
{
    struct error error;

    if (parameter != NULL &&
        !record_data_set(data, parameter->field, text, strlen(text), display->device.page, &error))
        record_data_store(data, parameter->field, "");
}

static void store_integer(struct display *display, struct record_data *data,
                          const struct dds_parameter *parameter, int value)
{
    display->broken |=
        parameter != NULL && !record_data_store_integer(data, parameter->field, value);
}

static void return_cursor_names(struct display *display, const struct open_file *file,
                                struct record_data *data, const struct dds_keyword *keyword)
{
    const struct screen *screen = display->port.screen;
    int cursor = screen_position(screen, display->key.row, display->key.column);
    int first = dds_has_word(keyword, "*RECNAME");
    const char *record = "";
    const char *field = "";
    int offset = -1;

    for (const struct active_record *active_record = file->top->active_record;
         active_record != NULL; active_record = active_record->next) {
        if (display->key.row >= active_record->first_row &&
            display->key.row <= active_record->last_row &&
            layer_contains(file->top, display->key.row, display->key.column))
            record = active_record->format->name;
    }
    for (struct layer_iter iter = layer_iter_start(screen, file);
         offset < 0 && layer_iter_next(&iter);) {
        const struct dds_field *each = iter.fields.placed.field;
        const struct dds_keyword *choice =
            dds_has_choices(each) ? selection_at(&iter.fields, cursor) : NULL;

        /* On a choice, the position is that choice's number. */
        if (choice != NULL)
            offset = dds_number(choice, 0, 0) - 1;
        else if (each->name != NULL)
            offset = placed_field_offset(screen, &iter.fields.placed, cursor);
        if (offset >= 0)
            field = each->name;
    }
    store_text(display, data, dds_parameter(keyword, first), record);
    store_text(display, data, dds_parameter(keyword, first + 1), field);
    store_integer(display, data, dds_parameter(keyword, first + 2), offset + 1);
}

static void return_cursor(struct display *display, const struct open_file *file,
                          struct record_data *data, const struct display_input *input)
{
    FOR_EACH_KEYWORD(keyword, data->format->keywords, KEYWORD_RTNCSRLOC) {
        bool in_window = dds_has_word(keyword, "*WINDOW");
        const struct layer *top = file->top;
        int row = input->key.row - top->frame.row;
        int column = input->key.column - (top->definition != NULL ? top->frame.column + 1 : 0);
        int values[] = {input->key.row, input->key.column, in_window ? row : 0,
                        in_window ? column : 0};

        if (!in_window && !dds_has_word(keyword, "*MOUSE")) {
            return_cursor_names(display, file, data, keyword);
            continue;
        }
        for (int i = 0; i < (int)COUNT(values); i++)
            store_integer(display, data, dds_parameter(keyword, i + 1), values[i]);
    }
}

static void return_menu_choice(struct display *display, const struct open_file *file,
                               struct record_data *data)
{
    const struct dds_keyword *keyword = on_record(data, KEYWORD_MNUBARDSP);
    bool names_bar = dds_parameter(keyword, 0) != NULL && keyword->parameters->record != NULL;

    if (names_bar)
        store_integer(display, data, dds_parameter(keyword, 1), file->menu_choice);
    store_integer(display, data, dds_parameter(keyword, names_bar ? 2 : 0), file->pull_down_input);
}

static void deliver(struct display *display, const struct open_file *file,
                    struct active_record *active_record, const struct indicators *given,
                    struct display_input *input)
{
    const struct layer *top = file->top;
    struct key key = display->key;

    *input = (struct display_input){.data = active_record->data,
                                    .key = key,
                                    .window_row = key.row,
                                    .window_column = key.column};
    if (top->definition != NULL) {
        bool inside = layer_contains(top, key.row, key.column);

        input->window_row = inside ? key.row - top->frame.row : 0;
        input->window_column = inside ? key.column - top->frame.column - 1 : 0;
    }
    if (active_record->format->kind == RECORD_USER_DEFINED)
        input->raw = buffer_reader(&display->raw_reply);
    if (active_record->format->kind == RECORD_SUBFILE_CONTROL)
        subfile_feedback(display, file, active_record->data, input);
    return_cursor(display, file, active_record->data, input);
    return_menu_choice(display, file, active_record->data);
    input->indicators =
        response_indicators(active_record->data, given != NULL ? *given : active_record->written);
    raise_key_indicators(active_record, key.aid, &input->indicators);
    active_record->unread = false;
    active_record->was_read = true;
}

/* UNLOCK: the user can type the next entry while the program works on this one. */
static void unlock_after_read(struct display *display, const struct open_file *file,
                              struct active_record *active_record)
{
    const struct dds_keyword *keyword = on_record(active_record->data, KEYWORD_UNLOCK);

    if (keyword == NULL || display_canvas(display) == NULL)
        return;
    bool resets = dds_has_word(keyword, "*MDTOFF") ||
                  on_record(active_record->data, KEYWORD_GETRETAIN) != NULL;
    bool erases = dds_has_word(keyword, "*ERASE") || !resets;
    struct canvas *canvas = display->canvas;

    for (struct layer_iter iter = layer_iter_of_record(&canvas->screen, file, active_record);
         layer_iter_next(&iter);) {
        for (int i = 0; i < placed_field_segment_count(&iter.fields.placed); i++) {
            struct placed_field segment =
                placed_field_segment(&canvas->screen, &iter.fields.placed, i);
            struct screen_field *field = screen_field_starting(&canvas->screen, segment.position);

            if (field == NULL || !(field->format & FFW_MODIFIED))
                continue;
            if (erases)
                canvas_fill(canvas, segment.position, CELL_NULL, segment.width);
            if (resets)
                field->format &= (uint16_t)~FFW_MODIFIED;
        }
    }
    canvas->fields_changed = true;
    display->stays_locked = false;
    display->cursor_resets = true;
    display_flush(display);
}

/* Looks through help and pull-downs, which come and go during one read. */
static struct active_record *find_readable(const struct open_file *file,
                                           const struct dds_record *format)
{
    const struct layer *layer = file->top;

    while (layer->kind == LAYER_HELP ||
           (layer->kind == LAYER_PULL_DOWN && !layer_find(layer, format)))
        layer = layer->below;
    return layer_find(layer, format);
}

/* The record counts as shown already: its input fields are laid over whatever is there. */
static void assume(struct display *display, struct open_file *file, const struct dds_record *format)
{
    struct record_data *data = display_need(display, record_data_new(format));
    bool fits = screen_is_wide(display_screen(display)) == (file->size == SIZE_WIDE);

    overlay_take_over(display, file, file->size, !fits || display->leftover == LEFT_TO_CLEAR);
    struct active_record *active_record =
        data != NULL ? layer_add(display, file, format, data, 1) : NULL;
    if (active_record == NULL || display->canvas == NULL)
        return;
    for (struct layer_iter iter =
             layer_iter_of_record(&display->canvas->screen, file, active_record);
         layer_iter_next(&iter);) {
        if (!dds_takes_input(iter.fields.placed.field))
            continue;
        draw_field(display, &iter.fields, DRAW_ATTRIBUTE);
        struct screen_field *field =
            screen_field_starting(&display->canvas->screen, iter.fields.placed.position);
        if (field != NULL)
            field->format |= FFW_MODIFIED;
    }
    display->cursor_resets = true;
}

/* Under RSTDSP(*NO) another file has drawn over this one's records, which can still be read. */
static void redraw_top_layer(struct display *display, struct open_file *file)
{
    struct layer *layer = file->top;
    bool wide = file->size == SIZE_WIDE;

    if (layer->definition == NULL || screen_is_wide(display_screen(display)) != wide)
        display_replace_canvas(display, canvas_new_blank(wide));
    if (display_canvas(display) == NULL)
        return;
    canvas_drop_fields(display->canvas, 0, screen_size(&display->canvas->screen));
    if (layer->definition != NULL)
        window_open(display, layer, layer->definition, layer->frame, file->size);
    for (struct active_record *each = layer->active_record; each != NULL; each = each->next) {
        if (layer->definition != NULL && each->data != NULL)
            window_draw_border(display, layer, each->data);
        if (dds_is_subfile(each->format))
            subfile_draw_page(display, file, each);
        else
            draw_active_record(display, file, each);
    }
    display->drawn_by = file;
    display->leftover = LEFT_AS_IT_WAS;
    display->cursor_resets = true;
}

static enum display_result come_back(struct display *display, struct open_file *file)
{
    if (files_activate(display, file) == DISPLAY_NEEDS_IMAGE)
        return DISPLAY_NEEDS_IMAGE;
    redraw_top_layer(display, file);
    /* Their last key came before they were covered, so the user is asked again. */
    for (struct active_record *each = file->top->active_record; each != NULL; each = each->next)
        each->unread = false;
    return DISPLAY_DONE;
}

/* For a record that is not on the screen. INZRCD and ASSUME put it there. */
static enum display_result make_readable(struct display *display, struct open_file *file,
                                         const struct dds_record *format, struct error *error)
{
    struct record_state *state = &file->records[format->index];
    enum display_result result = DISPLAY_FAILED;

    if (format->kind != RECORD_USER_DEFINED && layer_holding(file, format) == file->top)
        return come_back(display, file);
    if (format == file->last_written && format->kind == RECORD_PLAIN && state->stored != NULL &&
        files_will_show(display, file)) {
        if ((result = files_activate(display, file)) == DISPLAY_DONE) {
            layer_add(display, file, format, state->stored, state->start_line);
            state->stored = NULL;
        }
    } else if (dds_find(format->keywords, KEYWORD_INZRCD) != NULL) {
        struct display_output output = {.data = record_data_new(format), .read_follows = true};

        if (output.data != NULL || fail_no_memory(error)) {
            output.data->without_values = true;
            result = display_write(display, file, &output, error);
        }
        record_data_free(output.data);
    } else if (dds_find(format->keywords, KEYWORD_ASSUME) != NULL && file->last_written == NULL) {
        if ((result = files_activate(display, file)) == DISPLAY_DONE)
            assume(display, file, format);
    } else {
        error_set(error, ERROR_NOT_SHOWN, "%s is not active on the screen; write it first.",
                  format->name);
    }
    return result;
}

enum display_result display_read(struct display *display, struct open_file *file,
                                 const struct dds_record *format,
                                 const struct indicators *indicators, struct display_input *input,
                                 struct error *error)
{
    if (dds_is_subfile(format)) {
        error_set(error, ERROR_RECORD_KIND, "%s is a subfile; use readc or chain.", format->name);
        return DISPLAY_FAILED;
    }
    bool shown_already = files_will_show(display, file) && find_readable(file, format) != NULL;
    enum display_result result =
        shown_already ? files_activate(display, file) : make_readable(display, file, format, error);
    if (result != DISPLAY_DONE)
        return result;

    struct active_record *active_record = find_readable(file, format);
    if (active_record == NULL) {
        (void)fail_no_memory(error);
        return DISPLAY_FAILED;
    }
    if (active_record->unread ||
        (active_record->was_read && on_record(active_record->data, KEYWORD_RTNDTA) != NULL)) {
        bool is_new = active_record->unread;

        deliver(display, file, active_record, indicators, input);
        if (is_new)
            unlock_after_read(display, file, active_record);
        return DISPLAY_DONE;
    }
    if (format->kind == RECORD_PULL_DOWN) {
        error_set(error, ERROR_NOT_SHOWN, "Pull-down %s has no input waiting.", format->name);
        return DISPLAY_FAILED;
    }
    display->reading = format;
    keys_add(&file->keys, format, &active_record->written);
    if (display->port.screen->read == 0) {
        menu_before_read(display, file);
        display_invite(display);
    }
    return DISPLAY_WAITING;
}
