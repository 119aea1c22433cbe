/* From a field's keywords to its attribute byte and format word. Private to src/display. */
#ifndef GATE5250_DISPLAY_ATTRIBUTES_H
#define GATE5250_DISPLAY_ATTRIBUTES_H

#include "display/state.h"

struct field_look {
    uint8_t attribute;
    uint16_t format; /* these two for an input field */
    uint16_t control;
    bool takes_cursor;
};

struct field_look field_look(const struct display *display, const struct record_data *data,
                             const struct dds_field *field);

/* From the members of (*COLOR ...) and (*DSPATR ...), either of which may be NULL. */
uint8_t attribute_of_looks(const struct display *display, const struct dds_parameter *colour,
                           const struct dds_parameter *attributes, uint8_t usual_colour);

#endif
