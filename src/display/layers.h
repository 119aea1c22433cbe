/*
 * A file's layers and the records in them, and the walk over the fields that they show.
 * Private to src/display.
 */
#ifndef GATE5250_DISPLAY_LAYERS_H
#define GATE5250_DISPLAY_LAYERS_H

#include "display/state.h"

/* One record, or one subfile row, at its place on the screen. */
struct placement {
    struct record_data *data;
    const struct dds_layout *layout;
    int row_shift;
    int column_shift;
    bool first_line_only; /* a truncated subfile row */
    bool protected;
    int rrn; /* 0 unless it is a subfile row */
};

/* A field that is shown. A continued field has further segments below the first. */
struct spot {
    const struct dds_field *field;
    int position;
    int width; /* of the first segment */
    int length;
};

struct spots {
    const struct screen *screen;
    struct placement placement;
    int next;
    int taken; /* the last cell of the field before */
    struct spot spot;
};

/* The fields of one placement that its indicators select, less those that overlap. */
struct spots spots_of(const struct screen *screen, struct placement placement);
bool spots_next(struct spots *spots);

struct walk {
    const struct open_file *file;
    struct shown *shown;
    int slot;
    bool single;
    struct spots spots; /* the current placement and field */
};

/* Every field of the top layer; or of one record or subfile. */
struct walk walk_layer(const struct screen *screen, const struct open_file *file);
struct walk walk_shown(const struct screen *screen, const struct open_file *file,
                       struct shown *shown);
bool walk_next(struct walk *walk);

int spot_segment_count(const struct spot *spot);
struct spot spot_segment(const struct screen *screen, const struct spot *spot, int index);

/* The offset of a position within a field, from 0; -1 if it lies outside. */
int spot_offset(const struct screen *screen, const struct spot *spot, int position);

struct placement placement_of(const struct open_file *file, const struct shown *shown);

struct shown *layer_find(const struct layer *layer, const struct dds_record *format);
struct shown *layer_find_kind(const struct layer *layer, enum dds_record_kind kind);

/* Takes over `data`, which is NULL for a subfile. NULL for want of memory. */
struct shown *layer_add(struct display *display, struct open_file *file,
                        const struct dds_record *format, struct record_data *data, int start_line);

/* Makes records inactive, and with `erase` takes them off the screen too. */
void layer_remove(struct display *display, struct open_file *file, struct shown *shown, bool erase);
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
