/* Decides where a write goes, and refuses it if it cannot go there. Changes nothing. */
#include "display/write.h"

#include "display/subfile.h"

#include <string.h>

static bool can_show(const struct writing *writing, enum dds_size size)
{
    return size != SIZE_ANY && writing->data->format->file->size_names[size] != NULL &&
           (size == SIZE_NARROW || writing->display->device.wide);
}

static enum dds_size shown_size(const struct writing *writing)
{
    return screen_is_wide(display_screen(writing->display)) ? SIZE_WIDE : SIZE_NARROW;
}

static enum dds_size choose_size(const struct writing *writing)
{
    const struct dds_file *source = writing->data->format->file;
    const struct dds_keyword *mode = on_record(writing->data, KEYWORD_DSPMOD);
    enum dds_size active_record = shown_size(writing);

    if (mode != NULL && can_show(writing, dds_size_named(source, dds_text(mode, 0))))
        return dds_size_named(source, dds_text(mode, 0));
    /* A window does not take away the screen that it lies on. */
    if (writing->data->format->window != NULL && writing->display->leftover != LEFT_TO_CLEAR &&
        can_show(writing, active_record))
        return active_record;
    return can_show(writing, source->primary) ? source->primary : SIZE_NARROW;
}

static bool any_record_shows_a_bar(const struct dds_file *source)
{
    const struct dds_record *record = source->records;

    while (record != NULL && dds_find(record->keywords, KEYWORD_MNUBARDSP) == NULL)
        record = record->next;
    return record != NULL;
}

static bool shows_record(const struct record_data *data, bool read_follows)
{
    switch (data->format->kind) {
    case RECORD_SUBFILE_CONTROL:
        return on_record(data, KEYWORD_SFLDSPCTL) != NULL;
    case RECORD_MENU_BAR:
        return read_follows || on_record(data, KEYWORD_MNUBARDSP) != NULL ||
               !any_record_shows_a_bar(data->format->file);
    case RECORD_PULL_DOWN:
        return false;
    default:
        /* Grid lines are not drawn here, and on an IBM i they leave all else as it is. */
        return read_follows || on_record(data, KEYWORD_GRDRCD) == NULL;
    }
}

static bool plan_start_line(struct writing *writing, int given, struct error *error)
{
    const struct dds_record *format = writing->data->format;
    const struct dds_keyword *keyword = on_record(writing->data, KEYWORD_SLNO);
    const struct dds_layout *layout = &format->layouts[writing->size];

    writing->start_line =
        dds_has_word(keyword, "*VAR") && given != 0 ? given : dds_number(keyword, 0, 1);
    /* IBM i refuses only if the first field does not fit. Later ones are then left out. */
    int first_field_end = 1;
    if (layout->count > 0)
        first_field_end =
            layout->places[0].row + (layout->places[0].column + layout->places[0].width - 2) /
                                        dds_size_columns(writing->size);
    return (writing->start_line >= 1 &&
            writing->start_line <= dds_size_rows(writing->size) - first_field_end + 1) ||
           fail(error, ERROR_START_LINE, "Starting at line %d puts %s off the screen.",
                writing->start_line, format->name);
}

static bool plan_window(struct writing *writing, struct error *error)
{
    const struct dds_record *definition = writing->data->format->window;
    bool defines = definition == writing->data->format;
    const struct dds_keyword *keyword =
        dds_for_size(definition->keywords, KEYWORD_WINDOW, writing->size);
    struct layer *layer = writing->continues ? writing->file->top : NULL;
    int depth = 0;

    if (defines && on_record(writing->data, KEYWORD_RMVWDW) != NULL)
        layer = NULL;
    for (; layer != NULL && (layer->kind != LAYER_WINDOW || layer->definition != definition);
         layer = layer->below)
        depth += layer->kind == LAYER_WINDOW && layer->beneath != NULL;
    writing->window = layer;
    if (layer != NULL && (!defines || dds_has_word(keyword, "*DFT")))
        writing->frame = layer->frame;
    else
        writing->frame = window_frame(writing->display, writing->data, definition, writing->size);
    if (!frame_fits(writing->frame, writing->size))
        return fail(error, ERROR_DOES_NOT_FIT,
                    "Window %s, %d by %d at line %d, position %d, does not fit the screen.",
                    definition->name, writing->frame.rows, writing->frame.columns,
                    writing->frame.row, writing->frame.column);
    return layer != NULL || depth < WINDOWS_MAX ||
           fail(error, ERROR_LIMIT, "%d windows are already on the screen.", WINDOWS_MAX);
}

static int count_inputs_left_out(const struct dds_layout *layout,
                                 const struct indicators *indicators)
{
    int count = 0;

    for (int i = 0; i < layout->count; i++) {
        if (!dds_holds(layout->places[i].field->condition, indicators))
            count += dds_input_count(&layout->places[i]);
    }
    return count;
}

/* A terminal's field table is for all records together. */
static bool check_input_count(const struct writing *writing, struct error *error)
{
    const struct dds_record *format = writing->data->format;
    const struct dds_layout *layout = &format->layouts[writing->size];
    const struct screen *screen = display_screen(writing->display);
    int count = writing->shows_record ? layout->input_count : 0;
    int first = layout->first_row;
    int last = layout->last_row;

    if (writing->shows_subfile && !dds_selects_fields(format->partner, writing->size)) {
        const struct dds_layout *rows = &format->partner->layouts[writing->size];

        count += rows->input_count * rows->page;
        first = first > 0 ? smaller(first, rows->first_row) : rows->first_row;
        last = larger(last, subfile_last_line(writing->data, writing->size));
    }
    bool overlays = writing->continues && writing->file->top == &writing->file->screen &&
                    format->window == NULL && on_record(writing->data, KEYWORD_OVERLAY) != NULL;
    for (int i = 0; overlays && i < screen->field_count; i++) {
        int line = screen_row(screen, screen->fields[i].start) - writing->start_line + 1;

        count += line < first || line > last;
    }
    if (count > INPUT_FIELDS_MAX && writing->shows_record)
        count -= count_inputs_left_out(layout, &writing->data->indicators);
    return count <= INPUT_FIELDS_MAX ||
           fail(error, ERROR_DOES_NOT_FIT,
                "With %s the screen would have %d input fields; a terminal takes %d.", format->name,
                count, INPUT_FIELDS_MAX);
}

bool plan_write(struct writing *writing, const struct display_output *output, struct error *error)
{
    const struct record_data *data = writing->data;
    const struct dds_record *format = data->format;
    const struct open_file *file = writing->file;

    writing->size = choose_size(writing);
    writing->shows_record = shows_record(data, output->read_follows);
    writing->roll = output->roll;
    writing->shows_subfile =
        format->kind == RECORD_SUBFILE_CONTROL && on_record(data, KEYWORD_SFLDSP) != NULL;
    /* A raw stream may have changed the size behind the file's back. */
    writing->continues =
        writing->size == file->size && files_will_show(writing->display, file) &&
        (writing->display->drawn_by != file || writing->size == shown_size(writing));
    if (output->read_follows && !writing->shows_record)
        return fail(error, ERROR_NOT_SHOWN, "This write does not show %s, so it cannot be read%s.",
                    format->name,
                    format->kind == RECORD_SUBFILE_CONTROL ? ": SFLDSPCTL is off" : "");
    if (format->kind == RECORD_SUBFILE_CONTROL &&
        !subfile_check_control(writing->display, file, data, writing->size, error))
        return false;
    if (!writing->shows_record && !writing->shows_subfile)
        return true;
    return plan_start_line(writing, output->start_line, error) && roll_check(writing, error) &&
           (format->window == NULL || plan_window(writing, error)) &&
           check_input_count(writing, error);
}
