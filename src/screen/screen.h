/*
 * What a terminal shows: cells, input fields, cursor and keyboard.
 *
 * A position counts cells from 0 at the top left. A screen owns its cells and fields;
 * a zeroed one is valid to release or copy into. Functions that allocate return false
 * for want of memory, and leave the screen as it was.
 */
#ifndef GATE5250_SCREEN_SCREEN_H
#define GATE5250_SCREEN_SCREEN_H

#include "base/buffer.h"
#include "stream/wire.h"

enum {
    NO_POSITION = -1,
    BEFORE_FIRST_CELL = -1, /* as a buffer address: row 1, column 0 (RFC 1205) */
};

struct screen_field {
    uint16_t start; /* of its data; the attribute is one cell earlier */
    uint16_t length;
    uint16_t format;  /* the field format word, with the modified bit kept current */
    uint16_t control; /* the field control word that matters most, or 0 */
    uint8_t attribute;
};

/* For tools that want to see a stream's parts as it is applied. Either function may be NULL. */
struct screen_observer {
    void (*text)(struct screen_observer *observer, int address, struct reader text);
    void (*order)(struct screen_observer *observer, int order, struct reader operands);
};

/* Decides, after each record, which more cells are non-display. It calls screen_hide. */
struct screen;
struct screen_hider {
    void (*hide)(struct screen_hider *hider, struct screen *screen);
};

/* The cells from `start` up to `end`. */
struct screen_span {
    uint16_t start;
    uint16_t end;
};

struct screen {
    int rows;
    int columns;
    uint8_t first_attribute;     /* from row 1, column 0, where it governs the first cell; or 0 */
    uint8_t *cells;              /* EBCDIC and attributes */
    struct screen_field *fields; /* in order of position */
    int field_count;
    int field_room;
    int cursor;
    bool cursor_owed;        /* after a redraw, the terminal's gets there only with an unlock */
    int home;                /* from Insert Cursor, or NO_POSITION */
    uint32_t attention_keys; /* bit n-1: Fn returns no fields */
    uint8_t error_row;       /* as the host gave it, which may lie below the screen */
    uint8_t read;            /* the command that waits for a key, or 0 */
    uint8_t asked;           /* the last command that the terminal answers at once */
    uint16_t read_controls;
    bool uncertain; /* something since the last clear could not be followed */
    bool enhanced;  /* it has windows or choices that only the terminal can put back */
    struct screen_span *graphics; /* double-byte characters without shifts */
    int graphic_count;
    uint8_t *hidden; /* NULL, or for each cell whether screen_hide has made it non-display */
    struct screen_hider *hider; /* or NULL */
    struct screen_observer *observer;
    bool locked;
    bool message_light;
    /* An error message covers its row until Reset, which a host cannot see: so until a key. */
    uint8_t error_column; /* from 0 */
    uint8_t error_length;
    uint8_t error[WIDE_COLUMNS];
};

/* Blanks the screen at the given size, drops its fields and locks the keyboard. */
bool screen_clear(struct screen *screen, bool wide);
bool screen_copy(struct screen *to, const struct screen *from);
void screen_release(struct screen *screen);

void screen_add_graphic(struct screen *screen, struct screen_span span);

/* Makes cells non-display until the next clear, whatever is written over them. */
void screen_hide(struct screen *screen, struct screen_span span);
void screen_hide_same_cells(struct screen *screen, const struct screen *other);

static inline void screen_set_hider(struct screen *screen, struct screen_hider *hider)
{
    screen->hider = hider;
}

static inline void screen_run_hider(struct screen *screen)
{
    if (screen->hider != NULL)
        screen->hider->hide(screen->hider, screen);
}

struct screen_field *screen_field_starting(const struct screen *screen, int position);

/* The index of the first field that starts at `position` or later. */
int screen_field_index(const struct screen *screen, int position);

/* The position behind the last field; 0 if there is none. */
static inline int screen_fields_end(const struct screen *screen)
{
    if (screen->field_count == 0)
        return 0;
    const struct screen_field *last = &screen->fields[screen->field_count - 1];
    return last->start + last->length;
}

/* From the start of the first modified field to the end of the last; empty if there is none. */
struct screen_span screen_modified_span(const struct screen *screen);

/* Where an unlocking write leaves the cursor. */
int screen_home(const struct screen *screen);

/* The attribute that governs a cell: the nearest one at or before it. */
uint8_t screen_attribute_at(const struct screen *screen, int position);

/* The attribute in front of a field, which a host may have written over. */
uint8_t screen_field_attribute(const struct screen *screen, const struct screen_field *field);

/* The row on which an error message appears. */
int screen_error_row(const struct screen *screen);

/* Something passed that could not be followed. Only the next clear makes the screen certain. */
static inline void screen_lose_track(struct screen *screen)
{
    screen->uncertain = true;
}

static inline int screen_size(const struct screen *screen)
{
    return screen->rows * screen->columns;
}

static inline bool screen_is_wide(const struct screen *screen)
{
    return screen->columns == WIDE_COLUMNS;
}

static inline int screen_row(const struct screen *screen, int position)
{
    /* To divide by a constant is several times faster. */
    return (screen_is_wide(screen) ? position / WIDE_COLUMNS : position / NARROW_COLUMNS) + 1;
}

static inline int screen_column(const struct screen *screen, int position)
{
    return position - (screen_row(screen, position) - 1) * screen->columns + 1;
}

/* NO_POSITION if the place is off the screen. */
static inline int screen_position(const struct screen *screen, int row, int column)
{
    if (row < 1 || row > screen->rows || column < 1 || column > screen->columns)
        return NO_POSITION;
    return (row - 1) * screen->columns + column - 1;
}

/* Adds a field, or replaces the one that starts at the same cell. */
enum fault screen_insert_field(struct screen *screen, struct screen_field field);

/* The same, but quicker for a field that comes in order, as most do. */
static inline enum fault screen_add_field(struct screen *screen, struct screen_field field)
{
    bool has_room = screen->field_count < smaller(screen->field_room, INPUT_FIELDS_MAX);

    if (!has_room || field.start <= screen_fields_end(screen) ||
        field.start + field.length > screen_size(screen))
        return screen_insert_field(screen, field);
    screen->fields[screen->field_count++] = field;
    return FAULT_NONE;
}

/* The screen at one moment, to be put back later. */
struct screen_image {
    struct screen copy;
    struct buffer saved; /* the terminal's answer to Save Screen; empty if there is none */
    unsigned serial;     /* which of the terminal's saves that was */
};

/* NULL for want of memory. */
struct screen_image *screen_image_new(const struct screen *screen);
void screen_image_free(struct screen_image *image);

#endif
