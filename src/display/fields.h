/*
 * One field's way to the screen and back: its text, its drawing, and the reading and
 * checking of what was typed into it. Private to src/display.
 */
#ifndef GATE5250_DISPLAY_FIELDS_H
#define GATE5250_DISPLAY_FIELDS_H

#include "display/attributes.h"
#include "display/layers.h"

enum {
    FIELD_TEXT_MAX = 4 * CELLS_MAX,
    USUAL_TEXT_SIZE = 64, /* a longer text is allocated */
};

/* field_format.c: appends the text that a field shows. */
void field_format(const struct display *display, const struct record_data *data,
                  const struct dds_field *field, struct buffer *text);

/* The same, where the text needs no making; else NULL. */
const char *field_plain_text(const struct record_data *data, const struct dds_field *field);

/* Applies MAPVAL from the program's side (`from` 0) or the screen's (1). */
const char *field_map_datetime(const struct dds_field *field, int from, const char *value,
                               char *spare);

/* draw.c */
enum drawing {
    DRAW_NOTHING,
    DRAW_ATTRIBUTE,
    DRAW_ALL
};

void draw_field(struct display *display, const struct field_iter *fields, enum drawing drawing);
void draw_active_record(struct display *display, const struct open_file *file,
                        struct active_record *active_record);

void draw_text(struct display *display, int position, int width, struct field_look look,
               const char *text);

/* field_parse.c: turns typed text into a value. A refusal leaves its reason in `error_message`. */
struct typed {
    const struct display *display;
    const struct dds_field *field;
    const struct record_data *data;
    const struct codepage *page;
    const char *text;
    struct reader cells; /* the same, as the screen has it */
    struct buffer value;
    struct message_text error_message;
    bool failed_check; /* of the kind that CHKMSGID speaks for */
};

bool field_parse(const struct display *display, struct typed *typed);
bool field_parse_duplicated(const struct display *display, struct typed *typed); /* after Dup */

/* Returns false. `first` and `second` are the message's data, or NULL. */
bool typed_refuse(struct typed *typed, enum system_message why, const char *first,
                  const char *second);
bool typed_refuse_digits(struct typed *typed); /* the number has more than the field */

/* field_number.c: the same two for a numeric field. */
bool number_parse(const struct display *display, struct typed *typed);
bool number_parse_duplicated(const struct display *display, struct typed *typed);

/*
 * Whether a modified field that looks as it was shown keeps its value. Otherwise the user has
 * typed the same digits again, and means them without any sign that the editing hid.
 */
bool number_keeps_value(const struct typed *typed);

/* field_validate.c: CHECK, COMP, RANGE and VALUES on an accepted value. */
bool field_validate(struct typed *typed);

/* input.c: checks all modified fields of the top layer, and stores them only if all pass. */
bool input_take(struct display *display, struct open_file *file, struct key key);

/* Stores only which push button the cursor is on, for a button whose key returns no data. */
void input_take_buttons(struct display *display, struct open_file *file);

/* selection.c: fields with choices. */
void selection_draw(struct display *display, const struct field_iter *fields);
bool selection_take(struct display *display, const struct field_iter *fields, int cursor,
                    bool store);

/* The keyword of the choice at `position`, or NULL. */
const struct dds_keyword *selection_at(const struct field_iter *fields, int position);
int selection_rows(const struct field_iter *fields);

/* Gives a menu bar's choice the look that it has while its pull-down is open. */
void selection_highlight(struct display *display, const struct field_iter *fields, int number);
int selection_position(const struct field_iter *fields, int number);
bool selection_is_available(const struct record_data *data, const struct dds_field *field,
                            int number);

/* menu.c. A key that it does not use up gives DISPLAY_DONE. */
void menu_show_bar(struct display *display, struct open_file *file, const struct record_data *data);
enum display_result menu_key(struct display *display, const struct active_record *reading,
                             struct key key);
void menu_before_read(struct display *display, struct open_file *file);

#endif
