/*
 * A file's layers and the records in them, and iterators over the fields that they show.
 * Private to src/display.
 */
#ifndef GATE5250_DISPLAY_LAYERS_H
#define GATE5250_DISPLAY_LAYERS_H

#include "display/state.h"

/* One record, or one subfile row, at its place on the screen. */
struct placed_record {
    struct record_data *data;
    const struct dds_layout *layout;
    int row_shift;
    int column_shift;
    bool first_line_only; /* a truncated subfile row */
    bool protected;
    int rrn; /* 0 unless it is a subfile row */
};

/* A field that is shown. A continued field has further segments below the first. */
struct placed_field {
    const struct dds_field *field;
    int position;
    int width; /* of the first segment */
    int length;
};

struct field_iter {
    const struct screen *screen;
    struct placed_record placed_record;
    const struct dds_placed_field *next;
    int left;  /* places, from `next` on */
    int taken; /* the last cell of the field before */
    struct placed_field placed;
};

/* The fields of one placed record that its indicators select, less those that overlap. */
struct field_iter field_iter_start(const struct screen *screen, struct placed_record placed_record);

/* For a field that is continued, or in a truncated subfile row. False if it cannot be shown. */
bool field_iter_fit_unusual(struct field_iter *fields, const struct dds_placed_field *place);

/* False if the field cannot be shown there. */
static ALWAYS_INLINE bool field_iter_locate(struct field_iter *fields,
                                            const struct dds_placed_field *place)
{
    const struct placed_record *placed_record = &fields->placed_record;
    int position = screen_position(fields->screen, place->row + placed_record->row_shift,
                                   place->column + placed_record->column_shift);

    if (position - 1 <= fields->taken)
        return false;
    fields->placed = (struct placed_field){place->field, position, place->width, place->width};
    if (RARELY(place->width < place->field->width || placed_record->first_line_only))
        return field_iter_fit_unusual(fields, place);
    return position + place->width <= screen_size(fields->screen);
}

static inline bool field_iter_next(struct field_iter *fields)
{
    while (fields->left > 0) {
        const struct dds_placed_field *place = fields->next++;

        fields->left--;
        if (dds_holds(place->field->condition, &fields->placed_record.data->indicators) &&
            field_iter_locate(fields, place)) {
            fields->taken = fields->placed.position + fields->placed.width - 1;
            return true;
        }
    }
    return false;
}

static inline void field_iter_stop(struct field_iter *fields)
{
    fields->left = 0;
}

struct layer_iter {
    const struct open_file *file;
    struct active_record *active_record;
    int slot;
    bool single;
    struct field_iter fields; /* the current record and field */
};

/* Every field of the top layer; or of one record or subfile. */
struct layer_iter layer_iter_start(const struct screen *screen, const struct open_file *file);
struct layer_iter layer_iter_of_record(const struct screen *screen, const struct open_file *file,
                                       struct active_record *active_record);

/* Goes on to the next record or subfile row, in front of its first field. */
bool layer_iter_next_record(struct layer_iter *iter);

static inline bool layer_iter_next(struct layer_iter *iter)
{
    while (!field_iter_next(&iter->fields)) {
        if (!layer_iter_next_record(iter))
            return false;
    }
    return true;
}

static inline int placed_field_segment_count(const struct placed_field *placed)
{
    return dds_segment_count(placed->length, placed->width);
}

static inline struct placed_field placed_field_segment(const struct screen *screen,
                                                       const struct placed_field *placed, int index)
{
    int width = smaller(placed->width, placed->length - index * placed->width);

    return (struct placed_field){placed->field, placed->position + index * screen->columns, width,
                                 width};
}

/* The offset of a position within a field, from 0; -1 if it lies outside. */
int placed_field_offset(const struct screen *screen, const struct placed_field *placed,
                        int position);

struct placed_record placed_record_of(const struct open_file *file,
                                      const struct active_record *active_record);

struct active_record *layer_find(const struct layer *layer, const struct dds_record *format);
const struct layer *layer_holding(const struct open_file *file, const struct dds_record *format);
struct active_record *layer_find_kind(const struct layer *layer, enum dds_record_kind kind);

/* Takes over `data`, which is NULL for a subfile. NULL for want of memory. */
struct active_record *layer_add(struct display *display, struct open_file *file,
                                const struct dds_record *format, struct record_data *data,
                                int start_line);

/* Makes records inactive, and with `erase` takes them off the screen too. */
void layer_remove(struct display *display, struct open_file *file,
                  struct active_record *active_record, bool erase);
void layer_erase_rows(struct display *display, const struct layer *layer, int first, int last);

/* Takes over `beneath`, which may be NULL. The input fields below go out of use. */
struct layer *layer_push(struct display *display, struct open_file *file, enum layer_kind kind,
                         struct screen_image *beneath);

/* Removes the layers above `keep`, and puts back what they covered. */
void layers_pop_to(struct display *display, struct open_file *file, const struct layer *keep);

/* The same for help and pull-downs, which the program knows nothing of. */
void layers_pop_transient(struct display *display, struct open_file *file);

/* Forgets every layer and record, and leaves the screen alone. */
void layers_forget(struct open_file *file);

bool layer_contains(const struct layer *layer, int row, int column);

/* window.c */
struct frame window_frame(const struct display *display, const struct record_data *data,
                          const struct dds_record *definition, enum dds_size size);
bool frame_fits(struct frame frame, enum dds_size size);
void window_open(struct display *display, struct layer *layer, const struct dds_record *definition,
                 struct frame frame, enum dds_size size);

/* `data` is of the record being written, and gives the indicators and any title field. */
void window_draw_border(struct display *display, const struct layer *layer,
                        const struct record_data *data);

#endif
