/*
 * Where the choices of a selection field, push-button field or menu bar stand, drawn with
 * characters. The compiler asks in order to learn the room they need, the run time to draw.
 *
 *     _  1. Single        _ Multiple        <Button>        Menu   Bar
 *        2. choice        _ choice
 */
#ifndef GATE5250_DDS_CHOICES_H
#define GATE5250_DDS_CHOICES_H

#include "dds/file.h"
#include "stream/wire.h"

enum {
    CHOICES_MAX = 99,
    CHOICE_TEXT_SIZE = 3 * WIDE_COLUMNS
};

struct choice {
    const struct dds_keyword *keyword;
    int number;
    int row; /* from the field's own place, counting from 0 */
    int column;
    int width;
    char text[CHOICE_TEXT_SIZE]; /* with its number or brackets */
};

struct choices {
    int count;
    int entry_width; /* of the input field that takes a single choice's number */
    int rows;
    int width;
    struct choice items[CHOICES_MAX];
};

/*
 * `room` is the columns from the field's place to the right edge. Without `indicators` and
 * `values`, every choice is there at its greatest length.
 */
void choices_arrange(const struct dds_field *field, const struct indicators *indicators,
                     char *const *values, int room, struct choices *choices);

/* The keyword that gives a field of this kind its choices. */
enum dds_keyword_id choices_keyword(enum dds_field_kind kind);

#endif
