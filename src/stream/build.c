/* Commands and orders: see build.h. */
#include "stream/build.h"

#include "base/codepage.h"

enum {
    QUERY_LENGTH = 5
};

/*
 * The mark of IBM's STRPCCMD. Wherever tn5250j meets it in a write, it runs the text at
 * the top of the screen as a command on the user's computer.
 */
static const uint8_t pc_command_mark[] = {0x80, 0xFC, 0xD7, 0xC3, 0xD6,
                                          0x40, 0x83, 0x80, 0xA1, 0x80};

static void build_command(struct buffer *out, enum command command)
{
    buffer_u8(out, ESCAPE);
    buffer_u8(out, command);
}

void build_clear(struct buffer *out, bool wide)
{
    build_command(out, wide ? COMMAND_CLEAR_UNIT_ALTERNATE : COMMAND_CLEAR_UNIT);
    if (wide)
        buffer_u8(out, CLEAR_TO_WIDE);
}

void build_write(struct buffer *out, unsigned cc1, unsigned cc2)
{
    build_command(out, COMMAND_WRITE_TO_DISPLAY);
    buffer_u8(out, cc1);
    buffer_u8(out, cc2);
}

void build_read(struct buffer *out, enum command read)
{
    build_read_with(out, read, 0);
}

void build_read_with(struct buffer *out, enum command read, unsigned controls)
{
    build_command(out, read);
    buffer_u16(out, controls);
}

void build_save_screen(struct buffer *out)
{
    build_command(out, COMMAND_SAVE_SCREEN);
}

void build_query(struct buffer *out)
{
    build_command(out, COMMAND_WRITE_STRUCTURED_FIELD);
    buffer_u16(out, QUERY_LENGTH);
    buffer_u8(out, STRUCTURED_FIELD_CLASS);
    buffer_u8(out, STRUCTURED_FIELD_QUERY);
    buffer_u8(out, 0);
}

static void build_station_field(struct buffer *out, enum command command, unsigned type,
                                size_t body)
{
    enum {
        HEADER_LENGTH = 6
    };

    buffer_u8(out, ESCAPE);
    buffer_u8(out, command);
    buffer_u16(out, (unsigned)(HEADER_LENGTH + body));
    buffer_u8(out, STRUCTURED_FIELD_CLASS);
    buffer_u8(out, type);
    buffer_u16(out, 0); /* flags */
}

void build_set_buffering(struct buffer *out, unsigned flags)
{
    build_station_field(out, COMMAND_WRITE_SINGLE_STRUCTURED_FIELD, STRUCTURED_FIELD_CUSTOMIZE,
                        BUFFERING_LENGTH);
    buffer_u8(out, BUFFERING_LENGTH);
    buffer_u8(out, BUFFERING_TYPE);
    buffer_u8(out, flags);
}

void build_ask_buffering(struct buffer *out)
{
    build_station_field(out, COMMAND_WRITE_STRUCTURED_FIELD, STRUCTURED_FIELD_STATION_STATE, 0);
}

void build_error(struct buffer *out, struct reader cells)
{
    build_command(out, COMMAND_WRITE_ERROR_CODE);
    build_cells(out, cells);
}

void build_header(struct buffer *out, int error_row, uint32_t attention_keys)
{
    buffer_u8(out, ORDER_START_OF_HEADER);
    buffer_u8(out, HEADER_ORDER_LENGTH);
    buffer_fill(out, 0, 3); /* flags, reserved, first field to resequence */
    buffer_u8(out, (unsigned)error_row);
    buffer_u8(out, attention_keys >> 16);
    buffer_u16(out, attention_keys);
}

void build_repeat(struct buffer *out, int row, int column, uint8_t cell)
{
    build_address(out, ORDER_REPEAT_TO_ADDRESS, row, column);
    buffer_u8(out, cell);
}

void build_field(struct buffer *out, unsigned format, unsigned control, unsigned attribute,
                 unsigned length)
{
    const uint8_t before[] = {ORDER_START_OF_FIELD, (uint8_t)(format >> 8), (uint8_t)format};
    const uint8_t after[] = {(uint8_t)attribute, (uint8_t)(length >> 8), (uint8_t)length};

    buffer_append(out, before, sizeof(before));
    if (control != 0)
        buffer_u16(out, control);
    buffer_append(out, after, sizeof(after));
}

static bool is_data(uint8_t cell)
{
    return cell >= ATTRIBUTE_NORMAL || cell == CELL_NULL || cell == CELL_DUP ||
           cell == EBCDIC_SHIFT_OUT || cell == EBCDIC_SHIFT_IN;
}

/* Compares what would be sent, since a control in the blank's place is sent as a blank. */
static bool starts_pc_command(struct reader cells)
{
    for (size_t i = 0; i < sizeof(pc_command_mark); i++) {
        uint8_t cell = reader_u8(&cells);

        if ((is_data(cell) ? cell : EBCDIC_BLANK) != pc_command_mark[i])
            return false;
    }
    return true;
}

/* Marks the cells that could be an order, or could start that mark. */
static inline mark_vector mark_doubtful(byte_vector cells, uint8_t start_of_mark)
{
    return mark_small(cells, ATTRIBUTE_NORMAL) | (cells == start_of_mark);
}

void build_cell_array(struct buffer *out, const uint8_t *array, size_t count)
{
    for (struct reader cells = reader_of(array, count);;) {
        struct reader harmless = reader_take_unmarked(&cells, mark_doubtful, pc_command_mark[0]);

        buffer_append(out, harmless.next, harmless.left);
        if (cells.left == 0)
            return;
        bool marked = starts_pc_command(cells);
        uint8_t cell = reader_u8(&cells);
        buffer_u8(out, is_data(cell) && !marked ? cell : EBCDIC_BLANK);
    }
}
