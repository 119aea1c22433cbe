/*
 * Appends commands and orders to a host's data stream. Only forms that every known
 * client accepts are offered. Rows and columns count from 1.
 */
#ifndef GATE5250_STREAM_BUILD_H
#define GATE5250_STREAM_BUILD_H

#include "base/buffer.h"
#include "stream/wire.h"

void build_clear(struct buffer *out, bool wide);
void build_write(struct buffer *out, unsigned cc1, unsigned cc2);
void build_read(struct buffer *out, enum command read);
void build_read_with(struct buffer *out, enum command read, unsigned controls);
void build_save_screen(struct buffer *out);
void build_query(struct buffer *out);

/* The type-ahead data stream, for terminals whose answer to Query asks for it. */
void build_set_buffering(struct buffer *out, unsigned flags);
void build_ask_buffering(struct buffer *out);

/* Shows `cells` on the message line until the user presses Reset. At most one row. */
void build_error(struct buffer *out, struct reader cells);

/* `attention_keys` has bit n-1 set if Fn returns no fields. */
void build_header(struct buffer *out, int error_row, uint32_t attention_keys);

/* One of the orders that take a row and a column. */
static inline void build_address(struct buffer *out, enum order order, int row, int column)
{
    uint8_t *bytes = buffer_extend(out, 3);

    if (bytes == NULL)
        return;
    bytes[0] = (uint8_t)order;
    bytes[1] = (uint8_t)row;
    bytes[2] = (uint8_t)column;
}

void build_repeat(struct buffer *out, int row, int column, uint8_t cell);
void build_field(struct buffer *out, unsigned format, unsigned control, unsigned attribute,
                 unsigned length);

/* Characters and attributes. Whatever they hold, the terminal will only show them. */
void build_cell_array(struct buffer *out, const uint8_t *array, size_t count);

static inline void build_cells(struct buffer *out, struct reader cells)
{
    build_cell_array(out, cells.next, cells.left);
}

#endif
