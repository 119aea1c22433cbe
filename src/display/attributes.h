/* From a field's keywords to its attribute byte and format word. Private to src/display. */
#ifndef GATE5250_DISPLAY_ATTRIBUTES_H
#define GATE5250_DISPLAY_ATTRIBUTES_H

#include "display/state.h"

/* Aligned so that it is put together in one register. */
struct field_look {
    _Alignas(uint64_t) uint16_t format; /* these two for an input field */
    uint16_t control;
    uint8_t attribute;
    bool takes_cursor;
};

struct field_look field_look(const struct display *display, const struct record_data *data,
                             const struct dds_field *field);

/* Whether its look is the normal attribute and no more, whatever the indicators say. */
static inline bool field_is_plain_output(const struct dds_record *format,
                                         const struct dds_field *field)
{
    return !dds_takes_input(field) && format->kind != RECORD_MESSAGE_SUBFILE &&
           dds_find(field->keywords, KEYWORD_DSPATR) == NULL &&
           dds_find(field->keywords, KEYWORD_COLOR) == NULL;
}

/* From the members of (*COLOR ...) and (*DSPATR ...), either of which may be NULL. */
uint8_t attribute_of_looks(const struct display *display, const struct dds_parameter *colour,
                           const struct dds_parameter *attributes, uint8_t usual_colour);

#endif
