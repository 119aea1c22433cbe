/* Layers, active records and the iterators over their fields: see layers.h. */
#include "display/layers.h"

#include "display/subfile.h"

#include <stdlib.h>

static void go_to_first_field(struct field_iter *fields)
{
    const struct dds_layout *layout = fields->placed_record.layout;

    fields->next = layout->places;
    fields->left = fields->placed_record.data != NULL ? layout->count : 0;
    fields->taken = NO_POSITION;
}

struct field_iter field_iter_start(const struct screen *screen, struct placed_record placed_record)
{
    struct field_iter fields = {.screen = screen, .placed_record = placed_record};

    go_to_first_field(&fields);
    return fields;
}

bool field_iter_fit_unusual(struct field_iter *fields, const struct dds_placed_field *place)
{
    const struct placed_record *placed_record = &fields->placed_record;
    const struct screen *screen = fields->screen;
    struct placed_field *placed = &fields->placed;
    int room = screen->columns - (place->column + placed_record->column_shift) + 1;

    if (!dds_has_choices(place->field))
        placed->length = larger(place->width, place->field->width);
    if (placed_record->first_line_only && place->row != placed_record->layout->first_row)
        return false;
    if (placed_record->first_line_only && placed->length > room) {
        if (dds_takes_input(place->field))
            return false;
        placed->width = room;
        placed->length = room;
    }
    struct placed_field last =
        placed_field_segment(screen, placed, placed_field_segment_count(placed) - 1);
    return last.position + last.width <= screen_size(screen);
}

int placed_field_offset(const struct screen *screen, const struct placed_field *placed,
                        int position)
{
    for (int i = 0; i < placed_field_segment_count(placed); i++) {
        struct placed_field segment = placed_field_segment(screen, placed, i);

        if (position >= segment.position && position < segment.position + segment.width)
            return i * placed->width + position - segment.position;
    }
    return -1;
}

struct placed_record placed_record_of(const struct open_file *file,
                                      const struct active_record *active_record)
{
    return (struct placed_record){
        .data = active_record->data,
        .layout = &active_record->format->layouts[file->size],
        .row_shift = active_record->row_shift,
        .column_shift = active_record->column_shift,
        .protected = active_record->protected,
    };
}

struct layer_iter layer_iter_of_record(const struct screen *screen, const struct open_file *file,
                                       struct active_record *active_record)
{
    return (struct layer_iter){
        .file = file, .active_record = active_record, .single = true, .fields.screen = screen};
}

struct layer_iter layer_iter_start(const struct screen *screen, const struct open_file *file)
{
    return (struct layer_iter){
        .file = file, .active_record = file->top->active_record, .fields.screen = screen};
}

bool layer_iter_next_record(struct layer_iter *iter)
{
    struct field_iter *fields = &iter->fields;

    while (iter->active_record != NULL) {
        fields->placed_record = placed_record_of(iter->file, iter->active_record);
        bool more = dds_is_subfile(iter->active_record->format)
                        ? subfile_place_row(iter->file, iter->active_record, iter->slot,
                                            &fields->placed_record)
                        : iter->slot == 0;

        if (more) {
            go_to_first_field(fields);
            iter->slot++;
            return true;
        }
        iter->active_record = iter->single ? NULL : iter->active_record->next;
        iter->slot = 0;
    }
    field_iter_stop(fields);
    return false;
}

struct active_record *layer_find(const struct layer *layer, const struct dds_record *format)
{
    struct active_record *active_record = layer->active_record;

    while (active_record != NULL && active_record->format != format)
        active_record = active_record->next;
    return active_record;
}

const struct layer *layer_holding(const struct open_file *file, const struct dds_record *format)
{
    const struct layer *layer = file->top;

    while (layer != NULL && (layer->kind == LAYER_HELP || layer_find(layer, format) == NULL))
        layer = layer->below;
    return layer;
}

struct active_record *layer_find_kind(const struct layer *layer, enum dds_record_kind kind)
{
    struct active_record *active_record = layer->active_record;

    while (active_record != NULL && active_record->format->kind != kind)
        active_record = active_record->next;
    return active_record;
}

struct active_record *layer_add(struct display *display, struct open_file *file,
                                const struct dds_record *format, struct record_data *data,
                                int start_line)
{
    const struct dds_layout *layout = &format->layouts[file->size];
    struct layer *layer = file->top;
    struct active_record *active_record = display_need(display, malloc(sizeof(*active_record)));
    struct active_record **tail = &layer->active_record;

    if (active_record == NULL) {
        record_data_free(data);
        return NULL;
    }
    *active_record = (struct active_record){
        .format = format,
        .data = data,
        .row_shift = layer->frame.row + start_line - 1,
        .column_shift = layer->definition != NULL ? layer->frame.column + 1 : 0,
    };
    if (data != NULL)
        active_record->written = data->indicators;
    if (layout->count > 0) {
        active_record->first_row = layout->first_row + active_record->row_shift;
        active_record->last_row =
            smaller(layout->last_row + active_record->row_shift, dds_size_rows(file->size));
    }
    while (*tail != NULL)
        tail = &(*tail)->next;
    *tail = active_record;
    return active_record;
}

void layer_erase_rows(struct display *display, const struct layer *layer, int first, int last)
{
    struct canvas *canvas = display_canvas(display);

    if (canvas == NULL || first < 1 || first > canvas->screen.rows)
        return;
    const struct screen *screen = &canvas->screen;
    const struct frame *frame = &layer->frame;
    if (layer->definition != NULL) {
        for (int row = first; row <= smaller(last, frame->row + frame->rows); row++) {
            int start = screen_position(screen, row, frame->column + 1);

            canvas_erase(canvas, start, frame->columns + 1);
            canvas_put_cell(canvas, start, ATTRIBUTE_NORMAL);
        }
        return;
    }
    int start = screen_position(screen, first, 1);
    canvas_erase(canvas, start, (smaller(last, screen->rows) - first + 1) * screen->columns);
    /* A field that ends the row above had its closing attribute here. */
    if (screen_attribute_at(screen, start) != ATTRIBUTE_NORMAL)
        canvas_put_cell(canvas, start, ATTRIBUTE_NORMAL);
}

static void drop_input_fields(struct display *display, const struct open_file *file,
                              struct active_record *active_record)
{
    struct canvas *canvas = display_canvas(display);

    if (canvas == NULL)
        return;
    for (struct layer_iter iter = layer_iter_of_record(&canvas->screen, file, active_record);
         layer_iter_next(&iter);) {
        for (int i = 0; i < placed_field_segment_count(&iter.fields.placed); i++) {
            struct placed_field segment =
                placed_field_segment(&canvas->screen, &iter.fields.placed, i);

            canvas_drop_fields(canvas, segment.position, segment.width);
        }
    }
}

static void unlink_active_record(struct layer *layer, struct active_record *active_record)
{
    struct active_record **link = &layer->active_record;

    while (*link != active_record)
        link = &(*link)->next;
    *link = active_record->next;
    record_data_free(active_record->data);
    free(active_record);
}

void layer_remove(struct display *display, struct open_file *file,
                  struct active_record *active_record, bool erase)
{
    if (erase)
        layer_erase_rows(display, file->top, active_record->first_row, active_record->last_row);
    else
        drop_input_fields(display, file, active_record);
    unlink_active_record(file->top, active_record);
}

struct layer *layer_push(struct display *display, struct open_file *file, enum layer_kind kind,
                         struct screen_image *beneath)
{
    struct layer *layer = display_need(display, calloc(1, sizeof(*layer)));
    struct canvas *canvas = display_canvas(display);

    if (layer == NULL || canvas == NULL) {
        free(layer);
        screen_image_free(beneath);
        return NULL;
    }
    *layer = (struct layer){.kind = kind, .beneath = beneath, .below = file->top};
    file->top = layer;
    canvas_drop_fields(canvas, 0, screen_size(&canvas->screen));
    display->cursor = NO_POSITION;
    display->cursor_resets = true;
    return layer;
}

/* Returns what it covered. */
static struct screen_image *pop(struct open_file *file)
{
    struct layer *layer = file->top;
    struct screen_image *beneath = layer->beneath;

    while (layer->active_record != NULL)
        unlink_active_record(layer, layer->active_record);
    file->top = layer->below;
    free(layer);
    return beneath;
}

void layers_pop_to(struct display *display, struct open_file *file, const struct layer *keep)
{
    while (file->top != keep) {
        struct screen_image *beneath = pop(file);
        struct canvas *canvas = display_canvas(display);

        if (beneath == NULL && canvas != NULL)
            canvas_drop_fields(canvas, 0, screen_size(&canvas->screen));
        else if (beneath != NULL && beneath->saved.length > 0)
            files_put_back(display, beneath);
        else if (beneath != NULL)
            display_replace_canvas(display, canvas_new_redrawing(&beneath->copy));
        display->cursor = NO_POSITION;
        screen_image_free(beneath);
    }
}

void layers_pop_transient(struct display *display, struct open_file *file)
{
    const struct layer *keep = file->top;

    while (keep->kind == LAYER_HELP || keep->kind == LAYER_PULL_DOWN)
        keep = keep->below;
    layers_pop_to(display, file, keep);
}

void layers_forget(struct open_file *file)
{
    while (file->top != &file->screen)
        screen_image_free(pop(file));
    while (file->screen.active_record != NULL)
        unlink_active_record(&file->screen, file->screen.active_record);
}

bool layer_contains(const struct layer *layer, int row, int column)
{
    const struct frame *frame = &layer->frame;

    return layer->definition == NULL ||
           (row > frame->row && row <= frame->row + frame->rows && column > frame->column &&
            column <= frame->column + frame->columns + 2);
}
