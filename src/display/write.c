/* Writing a record: from the plan, through the drawing, to the decision to send. */
#include "display/write.h"

#include "display/subfile.h"

static void add_message(struct writing *writing, const struct dds_keyword *keyword)
{
    struct message_text message = message_text_empty();

    message_of_keyword(writing->display, writing->data, keyword, &message);
    error_messages_add(writing->display, &message);
}

static void add_message_field(struct writing *writing, const struct dds_field *field)
{
    struct message_text message = message_text_empty();

    buffer_text(&message.text, record_data_text(writing->data, field));
    error_messages_add(writing->display, &message);
}

static void add_messages(struct writing *writing, const struct dds_keyword *list,
                         enum dds_keyword_id id)
{
    FOR_EACH_KEYWORD(keyword, list, id) {
        if (dds_holds(keyword->condition, &writing->data->indicators))
            add_message(writing, keyword);
    }
}

/* In IBM's order of precedence, for only the first reaches the message line. */
static void add_field_errors(struct writing *writing, struct active_record *active_record)
{
    static const enum dds_keyword_id kinds[] = {KEYWORD_ERRMSG, KEYWORD_ERRMSGID};
    struct display *display = writing->display;

    for (const struct dds_field *field = active_record->format->fields; field;
         field = field->next) {
        for (size_t i = 0; i < COUNT(kinds); i++)
            add_messages(writing, field->keywords, kinds[i]);
    }
    if (display->error_messages.count == 0 || display_canvas(display) == NULL)
        return;
    for (struct layer_iter iter =
             layer_iter_of_record(display_screen(display), writing->file, active_record);
         layer_iter_next(&iter);) {
        const struct dds_field *field = iter.fields.placed.field;

        if (dds_takes_input(field) && (selected(writing->data, field->keywords, KEYWORD_ERRMSG) ||
                                       selected(writing->data, field->keywords, KEYWORD_ERRMSGID)))
            error_messages_mark(display, iter.fields.placed.position);
    }
}

static void add_record_messages(struct writing *writing)
{
    const struct record_data *data = writing->data;

    if (writing->shows_subfile) {
        add_messages(writing, data->format->keywords, KEYWORD_SFLMSG);
        add_messages(writing, data->format->keywords, KEYWORD_SFLMSGID);
    }
    if (!data->format->summary.has_message_field)
        return;
    for (const struct dds_field *field = data->format->fields; field != NULL; field = field->next) {
        if (field->usage == 'M' && writing->display->error_messages.count == 0 &&
            dds_holds(field->condition, &data->indicators) && data->values[field->index] != NULL)
            add_message_field(writing, field);
    }
}

static bool on_field_or_record(const struct record_data *data, const struct dds_field *field,
                               enum dds_keyword_id id)
{
    if (dds_find(field->keywords, id) != NULL)
        return selected(data, field->keywords, id) != NULL;
    return on_record(data, id) != NULL;
}

/* What PUTOVR or PUTRETAIN sends of a field whose record is on the screen. */
static enum drawing override_of(const struct record_data *data, const struct dds_field *field)
{
    if (on_record(data, KEYWORD_PUTOVR) == NULL)
        return on_field_or_record(data, field, KEYWORD_PUTRETAIN) ? DRAW_ATTRIBUTE : DRAW_ALL;
    if (on_field_or_record(data, field, KEYWORD_OVRDTA) && field->usage != 'I')
        return DRAW_ALL;
    return on_field_or_record(data, field, KEYWORD_OVRATR) ? DRAW_ATTRIBUTE : DRAW_NOTHING;
}

/* ERRMSG, PUTOVR and PUTRETAIN hold only while SLNO(*VAR) has not moved the record. */
static bool stays_in_place(const struct writing *writing, const struct layer *layer,
                           const struct active_record *active_record)
{
    return active_record->row_shift == layer->frame.row + writing->start_line - 1;
}

static bool initialises_input(const struct record_data *data)
{
    return on_record(data, KEYWORD_INZINP) != NULL && on_record(data, KEYWORD_PUTOVR) != NULL;
}

/* Whether a field that PUTOVR does not send still takes the program's value, by INZINP's tables. */
static bool is_initialised(const struct record_data *data, const struct dds_field *field)
{
    bool can_override = false;
    const struct dds_keyword *lists[] = {field->keywords, data->format->keywords};

    for (size_t i = 0; i < COUNT(lists); i++)
        can_override |= dds_find(lists[i], KEYWORD_OVRATR) != NULL ||
                        (field->usage == 'B' && dds_find(lists[i], KEYWORD_OVRDTA) != NULL);
    return can_override && dds_takes_input(field) && initialises_input(data) &&
           override_of(data, field) == DRAW_NOTHING;
}

static bool overrides(const struct record_data *data)
{
    enum drawing ordinary = on_record(data, KEYWORD_PUTOVR) != NULL ? DRAW_NOTHING : DRAW_ALL;

    for (const struct dds_field *field = data->format->fields; field != NULL; field = field->next) {
        if (dds_holds(field->condition, &data->indicators) && override_of(data, field) != ordinary)
            return true;
    }
    return initialises_input(data);
}

/* The new data takes the old one's place, but keeps each shown value that is not sent again. */
static void override(struct writing *writing, struct active_record *active_record)
{
    struct record_data *data = writing->data;
    struct record_data *old = active_record->data;

    for (const struct dds_field *field = data->format->fields; field != NULL; field = field->next) {
        if (field->name == NULL || field->locations == NULL ||
            override_of(data, field) == DRAW_ALL || is_initialised(data, field))
            continue;
        writing->display->broken |= !record_data_store(data, field, record_data_text(old, field));
    }
    record_data_free(old);
    active_record->data = data;
    active_record->written = data->indicators;
    for (struct layer_iter iter =
             layer_iter_of_record(display_screen(writing->display), writing->file, active_record);
         layer_iter_next(&iter);) {
        const struct dds_field *field = iter.fields.placed.field;

        draw_field(writing->display, &iter.fields, override_of(data, field));
    }
}

static void place_cursor(struct writing *writing, int earlier)
{
    struct display *display = writing->display;
    const struct dds_keyword *keyword = on_record(writing->data, KEYWORD_CSRLOC);
    const struct layer *layer = writing->file->top;

    if (keyword != NULL) {
        int row = parameter_integer(writing->data, dds_parameter(keyword, 0));
        int column = parameter_integer(writing->data, dds_parameter(keyword, 1));
        int position =
            screen_position(display_screen(display), row + layer->frame.row,
                            column + (layer->definition != NULL ? layer->frame.column + 1 : 0));

        if (row > 0 && column > 0 && position != NO_POSITION)
            display->cursor = position;
    }
    if (display->cursor == NO_POSITION)
        display->cursor = earlier;
    display->cursor_resets = true;
}

/* A CLRL record without input fields is not active, but the program may go on to read it. */
static void set_aside_untracked(struct writing *writing, struct active_record *active_record)
{
    struct record_state *state = &writing->file->records[active_record->format->index];

    record_data_free(state->stored);
    state->stored = active_record->data;
    state->start_line = writing->start_line;
    active_record->data = NULL;
    layer_remove(writing->display, writing->file, active_record, false);
}

/* PROTECT lasts until the record is written again, even if that write sends only a part of it. */
static void lift_protection(struct writing *writing, struct active_record *active_record)
{
    if (!active_record->protected)
        return;
    active_record->protected = false;
    draw_active_record(writing->display, writing->file, active_record);
}

/* Returns whether the display has taken over the data. */
static bool draw_record(struct writing *writing)
{
    struct display *display = writing->display;
    struct open_file *file = writing->file;
    struct record_data *data = writing->data;
    struct active_record *active_record = layer_find(file->top, data->format);
    struct active_record *rows =
        writing->shows_subfile ? layer_find(file->top, data->format->partner) : NULL;
    bool overridden = active_record != NULL && writing->shows_record && overrides(data) &&
                      stays_in_place(writing, file->top, active_record);
    int earlier = display->cursor;

    roll_apply(writing);
    overlay_change_others(writing);
    active_record = layer_find(file->top, data->format);
    overridden = overridden && active_record != NULL;
    if (!overridden)
        overlay_make_room(writing);
    else if (rows != NULL && layer_find(file->top, data->format->partner) != NULL)
        layer_remove(display, file, rows, true);
    if (overridden)
        lift_protection(writing, active_record);
    display->cursor = NO_POSITION;
    menu_show_bar(display, file, data);
    if (writing->shows_subfile)
        subfile_show(display, file, data, writing->start_line);

    /* DSPATR(PC) in the control record comes before anything in its rows. */
    int in_rows = display->cursor;
    display->cursor = NO_POSITION;
    if (overridden) {
        override(writing, active_record);
    } else if (writing->shows_record) {
        struct record_data *kept = overlay_tracks(writing) ? data : record_data_copy(data);

        active_record = display_need(display, kept)
                            ? layer_add(display, file, data->format, kept, writing->start_line)
                            : NULL;
        draw_active_record(display, file, active_record);
        if (active_record == NULL)
            return kept == data;
        if (kept != data)
            set_aside_untracked(writing, active_record);
    }
    place_cursor(writing, in_rows != NO_POSITION ? in_rows : earlier);
    add_record_messages(writing);
    return overridden || (writing->shows_record && overlay_tracks(writing));
}

static void set_blinking(struct display *display, bool blinks)
{
    if (!blinks && !display->blinks)
        return;
    display->control &= ~(unsigned)(CC2_BLINK | CC2_BLINK_OFF);
    display->control |= blinks ? CC2_BLINK : CC2_BLINK_OFF;
    display->blinks = blinks;
}

static void finish(struct writing *writing)
{
    struct display *display = writing->display;
    struct open_file *file = writing->file;
    const struct record_data *data = writing->data;

    for (struct active_record *active_record = file->top->active_record; active_record != NULL;
         active_record = active_record->next) {
        active_record->unread = false;
        active_record->was_read &= active_record->format != data->format;
    }
    error_messages_show(display, data);
    keys_after_write(file, data);
    file->last_written = data->format;
    file->records[data->format->index].was_written = true;
    display->stays_locked = on_record(data, KEYWORD_LOCK) != NULL;
    if (on_record(data, KEYWORD_ALARM) != NULL && !writing->shows_error)
        display->control |= CC2_ALARM;
    set_blinking(display, on_record(data, KEYWORD_BLINK) != NULL);
    if (writing->read_follows)
        return;
    if (on_record_or_file(data, KEYWORD_INVITE) != NULL &&
        layer_find(file->top, data->format) != NULL) {
        display->reading = data->format;
        display_invite(display);
    } else if (!file->options.defer_writes || on_record(data, KEYWORD_FRCDTA) != NULL) {
        display_flush(display);
    }
}

static bool has_field_errors(const struct record_data *data)
{
    if (!dds_fields_have(data->format, KEYWORD_ERRMSG) &&
        !dds_fields_have(data->format, KEYWORD_ERRMSGID))
        return false;
    for (const struct dds_field *field = data->format->fields; field != NULL; field = field->next) {
        if (selected(data, field->keywords, KEYWORD_ERRMSG) != NULL ||
            selected(data, field->keywords, KEYWORD_ERRMSGID) != NULL)
            return true;
    }
    return false;
}

/* The record that this write's ERRMSG is for, once any windows above it are removed; else NULL. */
static struct active_record *uncover_record_in_error(struct writing *writing)
{
    const struct dds_record *format = writing->data->format;
    const struct layer *layer = writing->continues ? layer_holding(writing->file, format) : NULL;
    bool removes_windows =
        format->window == format && on_record(writing->data, KEYWORD_RMVWDW) != NULL;

    if (layer == NULL || removes_windows || !has_field_errors(writing->data) ||
        !stays_in_place(writing, layer, layer_find(layer, format)))
        return NULL;
    layers_pop_to(writing->display, writing->file, layer);
    return layer_find(layer, format);
}

/* Returns whether the display has taken over the data. */
static bool carry_out(struct writing *writing)
{
    struct display *display = writing->display;
    struct open_file *file = writing->file;
    bool kept = false;

    /* Help on a message covers the errors, so it must go before they can be undone. */
    if (file->top->kind != LAYER_HELP)
        error_messages_undo(display);
    if (writing->continues)
        layers_pop_transient(display, file);
    error_messages_undo(display);
    struct active_record *active_record = uncover_record_in_error(writing);
    if (active_record != NULL) {
        lift_protection(writing, active_record);
        add_field_errors(writing, active_record);
    }
    /* With an error message, nothing else of the record is sent. */
    writing->shows_error = active_record != NULL && display->error_messages.count > 0;
    if (writing->shows_error)
        active_record->written = writing->data->indicators;
    else if (overlay_choose_layer(writing))
        kept = draw_record(writing);
    if (!display->broken)
        finish(writing);
    return kept;
}

/* DFT and DFTVAL show at the first write, and again whenever a record's PUTOVR is off. */
static bool shows_defaults(const struct open_file *file, const struct record_data *data)
{
    return !file->records[data->format->index].was_written ||
           (dds_find(data->format->keywords, KEYWORD_PUTOVR) != NULL &&
            on_record(data, KEYWORD_PUTOVR) == NULL);
}

static void store_for_later(struct open_file *file, struct display_output *output)
{
    struct record_state *state = &file->records[output->data->format->index];

    record_data_free(state->stored);
    state->stored = output->data;
    output->data = NULL;
}

enum display_result display_write(struct display *display, struct open_file *file,
                                  struct display_output *output, struct error *error)
{
    const struct dds_record *format = output->data->format;
    struct writing writing = {display, file, output->data, .read_follows = output->read_follows};

    if (!record_data_apply_defaults(output->data, shows_defaults(file, output->data))) {
        (void)fail_no_memory(error);
        return DISPLAY_FAILED;
    }
    if (dds_is_subfile(format) && output->read_follows) {
        error_set(error, ERROR_RECORD_KIND, "%s is a subfile; read its control record %s.",
                  format->name, format->partner->name);
        return DISPLAY_FAILED;
    }
    if (dds_is_subfile(format))
        return subfile_write_row(display, file, output, error) ? DISPLAY_DONE : DISPLAY_FAILED;
    if (format->kind == RECORD_USER_DEFINED)
        return write_raw(display, file, output, error);
    if (!plan_write(&writing, output, error))
        return DISPLAY_FAILED;

    bool shows = writing.shows_record || writing.shows_subfile;
    if (shows && files_activate(display, file) == DISPLAY_NEEDS_IMAGE)
        return DISPLAY_NEEDS_IMAGE;
    if (format->kind == RECORD_SUBFILE_CONTROL)
        subfile_apply_control(display, file, output->data, writing.size);
    if (shows && carry_out(&writing))
        output->data = NULL;
    else if (!shows && format->kind != RECORD_SUBFILE_CONTROL)
        store_for_later(file, output);
    return DISPLAY_DONE;
}
