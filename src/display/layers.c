/* Layers, shown records and the walk over their fields: see layers.h. */
#include "display/layers.h"

#include "display/subfile.h"

#include <stdlib.h>

struct spots spots_of(const struct screen *screen, struct placement placement)
{
    return (struct spots){.screen = screen, .placement = placement, .taken = NO_POSITION};
}

/* False if the field cannot be shown there. */
static bool locate(const struct spots *spots, const struct dds_place *place, struct spot *spot)
{
    const struct placement *placement = &spots->placement;
    const struct screen *screen = spots->screen;
    const struct dds_field *field = place->field;
    int column = place->column + placement->column_shift;
    bool continued = place->width < field->width && !dds_has_choices(field);

    *spot = (struct spot){field, screen_position(screen, place->row + placement->row_shift, column),
                          place->width, continued ? field->width : place->width};
    if (placement->first_line_only && place->row != placement->layout->first_row)
        return false;
    if (placement->first_line_only && column + spot->length - 1 > screen->columns) {
        if (dds_takes_input(field))
            return false;
        spot->width = screen->columns - column + 1;
        spot->length = spot->width;
    }
    int end = spot->position + spot->width;
    if (continued) {
        struct spot last = spot_segment(screen, spot, spot_segment_count(spot) - 1);

        end = last.position + last.width;
    }
    return spot->position > 0 && end <= screen_size(screen);
}

bool spots_next(struct spots *spots)
{
    const struct placement *placement = &spots->placement;

    while (placement->data != NULL && spots->next < placement->layout->count) {
        const struct dds_place *place = &placement->layout->places[spots->next++];

        if (dds_holds(place->field->condition, &placement->data->indicators) &&
            locate(spots, place, &spots->spot) && spots->spot.position - 1 > spots->taken) {
            spots->taken = spots->spot.position + spots->spot.width - 1;
            return true;
        }
    }
    return false;
}

int spot_segment_count(const struct spot *spot)
{
    return spot->length == spot->width ? 1 : (spot->length + spot->width - 1) / spot->width;
}

struct spot spot_segment(const struct screen *screen, const struct spot *spot, int index)
{
    int width = smaller(spot->width, spot->length - index * spot->width);

    return (struct spot){spot->field, spot->position + index * screen->columns, width, width};
}

int spot_offset(const struct screen *screen, const struct spot *spot, int position)
{
    for (int i = 0; i < spot_segment_count(spot); i++) {
        struct spot segment = spot_segment(screen, spot, i);

        if (position >= segment.position && position < segment.position + segment.width)
            return i * spot->width + position - segment.position;
    }
    return -1;
}

struct placement placement_of(const struct open_file *file, const struct shown *shown)
{
    return (struct placement){
        .data = shown->data,
        .layout = &shown->format->layouts[file->size],
        .row_shift = shown->row_shift,
        .column_shift = shown->column_shift,
        .protected = shown->protected,
    };
}

struct walk walk_shown(const struct screen *screen, const struct open_file *file,
                       struct shown *shown)
{
    return (struct walk){.file = file, .shown = shown, .single = true, .spots.screen = screen};
}

struct walk walk_layer(const struct screen *screen, const struct open_file *file)
{
    return (struct walk){.file = file, .shown = file->top->shown, .spots.screen = screen};
}

bool walk_next(struct walk *walk)
{
    while (walk->shown != NULL && !spots_next(&walk->spots)) {
        struct placement placement = placement_of(walk->file, walk->shown);
        bool more = dds_is_subfile(walk->shown->format)
                        ? subfile_place_row(walk->file, walk->shown, walk->slot, &placement)
                        : walk->slot == 0;

        if (more) {
            walk->spots = spots_of(walk->spots.screen, placement);
            walk->slot++;
        } else {
            walk->shown = walk->single ? NULL : walk->shown->next;
            walk->slot = 0;
        }
    }
    return walk->shown != NULL;
}

struct shown *layer_find(const struct layer *layer, const struct dds_record *format)
{
    struct shown *shown = layer->shown;

    while (shown != NULL && shown->format != format)
        shown = shown->next;
    return shown;
}

struct shown *layer_find_kind(const struct layer *layer, enum dds_record_kind kind)
{
    struct shown *shown = layer->shown;

    while (shown != NULL && shown->format->kind != kind)
        shown = shown->next;
    return shown;
}

struct shown *layer_add(struct display *display, struct open_file *file,
                        const struct dds_record *format, struct record_data *data, int start_line)
{
    const struct dds_layout *layout = &format->layouts[file->size];
    struct layer *layer = file->top;
    struct shown *shown = display_need(display, calloc(1, sizeof(*shown)));
    struct shown **tail = &layer->shown;

    if (shown == NULL) {
        record_data_free(data);
        return NULL;
    }
    shown->format = format;
    shown->data = data;
    if (data != NULL)
        shown->written = data->indicators;
    shown->row_shift = layer->frame.row + start_line - 1;
    shown->column_shift = layer->definition != NULL ? layer->frame.column + 1 : 0;
    if (layout->count > 0) {
        shown->first_row = layout->first_row + shown->row_shift;
        shown->last_row = layout->last_row + shown->row_shift;
    }
    while (*tail != NULL)
        tail = &(*tail)->next;
    *tail = shown;
    return shown;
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
            canvas_fill(canvas, start, ATTRIBUTE_NORMAL, 1);
        }
        return;
    }
    int start = screen_position(screen, first, 1);
    canvas_erase(canvas, start, (smaller(last, screen->rows) - first + 1) * screen->columns);
    /* A field that ends the row above had its closing attribute here. */
    if (screen_attribute_at(screen, start) != ATTRIBUTE_NORMAL)
        canvas_fill(canvas, start, ATTRIBUTE_NORMAL, 1);
}

static void drop_input_fields(struct display *display, const struct open_file *file,
                              struct shown *shown)
{
    struct canvas *canvas = display_canvas(display);

    if (canvas == NULL)
        return;
    for (struct walk walk = walk_shown(&canvas->screen, file, shown); walk_next(&walk);) {
        for (int i = 0; i < spot_segment_count(&walk.spots.spot); i++) {
            struct spot segment = spot_segment(&canvas->screen, &walk.spots.spot, i);

            canvas_drop_fields(canvas, segment.position, segment.width);
        }
    }
}

static void unlink_shown(struct layer *layer, struct shown *shown)
{
    struct shown **link = &layer->shown;

    while (*link != shown)
        link = &(*link)->next;
    *link = shown->next;
    record_data_free(shown->data);
    free(shown);
}

void layer_remove(struct display *display, struct open_file *file, struct shown *shown, bool erase)
{
    if (erase)
        layer_erase_rows(display, file->top, shown->first_row, shown->last_row);
    else
        drop_input_fields(display, file, shown);
    unlink_shown(file->top, shown);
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

    while (layer->shown != NULL)
        unlink_shown(layer, layer->shown);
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
    while (file->screen.shown != NULL)
        unlink_shown(&file->screen, file->screen.shown);
}

bool layer_contains(const struct layer *layer, int row, int column)
{
    const struct frame *frame = &layer->frame;

    return layer->definition == NULL ||
           (row > frame->row && row <= frame->row + frame->rows && column > frame->column &&
            column <= frame->column + frame->columns + 2);
}
