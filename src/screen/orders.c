/* The orders inside Write To Display: see orders.h. */
#include "screen/orders.h"

#include "screen/enhanced.h"

#include <string.h>

enum {
    EXTENDED_PRIMARY = 0x01,
    EXTENDED_COLOUR = 0x03,
    EXTENDED_DOUBLE_BYTE = 0x05,
    GRAPHIC_ON = 0x81,
    ERASE_SCREEN_DATA = 0x00,
    ERASE_ALL = 0xFF,
    FCW_FIRST_BYTE_LEAST = 0x80,
};

struct writer {
    struct screen *screen;
    struct reader data;
    int address; /* may be one before the first cell, or one past the last */
    int moved_to;
    int graphic_start; /* or NO_POSITION */
};

static ALWAYS_INLINE enum fault read_position(struct writer *writer, int *position)
{
    int row = reader_u8(&writer->data);
    int column = reader_u8(&writer->data);
    int found = screen_position(writer->screen, row, column);

    if (found == NO_POSITION)
        return FAULT_ADDRESS;
    *position = found;
    return FAULT_NONE;
}

static ALWAYS_INLINE enum fault put_cell(struct writer *writer, uint8_t cell)
{
    if (writer->address >= screen_size(writer->screen))
        return FAULT_WRITE_PAST_END;
    if (writer->address != BEFORE_FIRST_CELL)
        writer->screen->cells[writer->address] = cell;
    else if (is_attribute(cell))
        writer->screen->first_attribute = cell;
    else
        return FAULT_ADDRESS;
    writer->address++;
    return FAULT_NONE;
}

static ALWAYS_INLINE enum fault put_text(struct writer *writer, struct reader text)
{
    struct screen_observer *observer = writer->screen->observer;

    if (writer->address == BEFORE_FIRST_CELL && put_cell(writer, reader_u8(&text)) != FAULT_NONE)
        return FAULT_ADDRESS;
    size_t room = (size_t)(screen_size(writer->screen) - writer->address);
    size_t length = text.left < room ? text.left : room;

    if (observer != NULL && observer->text != NULL)
        observer->text(observer, writer->address, text);
    copy_short(writer->screen->cells + writer->address, text.next, length);
    writer->address += (int)length;
    return length == text.left ? FAULT_NONE : FAULT_WRITE_PAST_END;
}

static enum fault fill_through(struct writer *writer, int last, uint8_t cell)
{
    if (last < writer->address)
        return FAULT_ADDRESS_BEHIND;
    if (writer->address == BEFORE_FIRST_CELL)
        return FAULT_ADDRESS;
    memset(writer->screen->cells + writer->address, cell, (size_t)(last - writer->address) + 1);
    writer->address = last + 1;
    return FAULT_NONE;
}

static enum fault start_of_header(struct writer *writer)
{
    struct screen *screen = writer->screen;
    unsigned length = reader_u8(&writer->data);

    if (length < 1 || length > HEADER_ORDER_LENGTH)
        return FAULT_HEADER_LENGTH;
    /* A short header reads on as zeros. */
    struct reader header = reader_take(&writer->data, length);
    reader_take(&header, 3); /* flags, reserved, first field to resequence */
    screen->error_row = reader_u8(&header);
    screen->attention_keys = (uint32_t)reader_u8(&header) << 16;
    screen->attention_keys |= reader_u16(&header);
    screen->field_count = 0;
    screen->home = NO_POSITION;
    screen->locked = true;
    return FAULT_NONE;
}

static enum fault repeat_to_address(struct writer *writer)
{
    int last;
    enum fault fault = read_position(writer, &last);

    return fault != FAULT_NONE ? fault : fill_through(writer, last, reader_u8(&writer->data));
}

static enum fault erase_to_address(struct writer *writer)
{
    int last;
    enum fault fault = read_position(writer, &last);

    if (fault != FAULT_NONE)
        return fault;
    struct reader types = reader_take(&writer->data, reader_u8(&writer->data) - 1U);
    while (types.left > 0) {
        uint8_t type = reader_u8(&types);

        if (type == ERASE_ALL || type == ERASE_SCREEN_DATA)
            return fill_through(writer, last, CELL_NULL);
    }
    writer->address = last + 1;
    return FAULT_NONE;
}

static enum fault transparent_data(struct writer *writer)
{
    return put_text(writer, reader_take(&writer->data, reader_u16(&writer->data)));
}

static ALWAYS_INLINE enum fault set_buffer_address(struct writer *writer)
{
    static const uint8_t row_1_column_0[] = {1, 0};

    if (!reader_skip_prefix(&writer->data, row_1_column_0, sizeof(row_1_column_0)))
        return read_position(writer, &writer->address);
    writer->address = BEFORE_FIRST_CELL;
    return FAULT_NONE;
}

static enum fault write_extended_attribute(struct writer *writer)
{
    uint8_t type = reader_u8(&writer->data);

    uint8_t value = reader_u8(&writer->data);

    if (type == EXTENDED_DOUBLE_BYTE) {
        if (writer->graphic_start != NO_POSITION)
            screen_add_graphic(writer->screen,
                               (struct screen_span){(uint16_t)writer->graphic_start,
                                                    (uint16_t)larger(writer->address, 0)});
        writer->graphic_start = value == GRAPHIC_ON ? larger(writer->address, 0) : NO_POSITION;
    }
    if (type != EXTENDED_PRIMARY && type != EXTENDED_COLOUR && type != EXTENDED_DOUBLE_BYTE)
        return FAULT_ATTRIBUTE_TYPE;
    return FAULT_NONE;
}

static enum fault insert_cursor(struct writer *writer)
{
    return read_position(writer, &writer->screen->home);
}

static enum fault move_cursor(struct writer *writer)
{
    return read_position(writer, &writer->moved_to);
}

static enum fault structured_field(struct writer *writer)
{
    unsigned length = reader_u16(&writer->data);

    if (length < 4)
        return FAULT_STRUCTURED_FIELD_LENGTH;
    if (writer->address == BEFORE_FIRST_CELL)
        return FAULT_ADDRESS;
    screen_apply_enhanced(writer->screen, writer->address, reader_take(&writer->data, length - 2));
    return FAULT_NONE;
}

/* All of the field but its start. */
static ALWAYS_INLINE struct screen_field read_field(struct reader *data)
{
    struct screen_field field = {0};

    if (!is_attribute(reader_peek(data, 0)))
        field.format = reader_u16(data);
    while (reader_peek(data, 0) >= FCW_FIRST_BYTE_LEAST) {
        uint16_t control = reader_u16(data);

        if (field.control == 0 ||
            (control >= FCW_CONTINUED_FIRST && control <= FCW_CONTINUED_MIDDLE))
            field.control = control;
    }
    field.attribute = reader_u8(data);
    field.length = reader_u16(data);
    return field;
}

static ALWAYS_INLINE enum fault start_of_field(struct writer *writer)
{
    struct screen *screen = writer->screen;
    struct screen_field field = read_field(&writer->data);

    field.start = (uint16_t)(writer->address + 1);
    if (!is_attribute(field.attribute))
        return FAULT_FIELD_ATTRIBUTE;
    if (field.length == 0)
        return FAULT_FIELD_LENGTH;
    if (field.format == 0)
        return put_cell(writer, field.attribute);

    enum fault fault = screen_add_field(screen, field);
    if (fault != FAULT_NONE)
        return fault;
    if (field.start + field.length < screen_size(screen))
        screen->cells[field.start + field.length] = ATTRIBUTE_NORMAL;
    screen->locked = true;
    return put_cell(writer, field.attribute);
}

static enum fault (*const orders[ATTRIBUTE_NORMAL])(struct writer *) = {
    [ORDER_START_OF_HEADER] = start_of_header,
    [ORDER_REPEAT_TO_ADDRESS] = repeat_to_address,
    [ORDER_ERASE_TO_ADDRESS] = erase_to_address,
    [ORDER_TRANSPARENT_DATA] = transparent_data,
    [ORDER_SET_BUFFER_ADDRESS] = set_buffer_address,
    [ORDER_WRITE_EXTENDED_ATTRIBUTE] = write_extended_attribute,
    [ORDER_INSERT_CURSOR] = insert_cursor,
    [ORDER_MOVE_CURSOR] = move_cursor,
    [ORDER_STRUCTURED_FIELD] = structured_field,
    [ORDER_START_OF_FIELD] = start_of_field,
};

static bool is_order(uint8_t byte)
{
    return byte < COUNT(orders) && orders[byte] != NULL;
}

static bool ends_text(int byte)
{
    return byte < 0 || byte == ESCAPE || is_order((uint8_t)byte);
}

static struct reader take_text(struct reader *data)
{
    struct reader rest = *data;

    for (;;) {
        reader_take_unmarked(&rest, mark_small, COUNT(orders));
        if (ends_text(reader_peek(&rest, 0)))
            return reader_take(data, data->left - rest.left);
        reader_u8(&rest);
    }
}

static NOT_INLINE enum fault apply_by_table(struct writer *writer, uint8_t order)
{
    struct screen_observer *observer = writer->screen->observer;
    struct reader operands = writer->data;
    enum fault fault = orders[order](writer);

    if (observer != NULL && observer->order != NULL)
        observer->order(observer, order, reader_take(&operands, operands.left - writer->data.left));
    return fault;
}

/* Two orders make up most of a screen. The others work on a copy, so that these use registers. */
static ALWAYS_INLINE enum fault apply_order(struct writer *writer, uint8_t order)
{
    if (order == ORDER_SET_BUFFER_ADDRESS && writer->screen->observer == NULL)
        return set_buffer_address(writer);
    if (order == ORDER_START_OF_FIELD && writer->screen->observer == NULL)
        return start_of_field(writer);

    struct writer copy = *writer;
    enum fault fault = apply_by_table(&copy, order);
    *writer = copy;
    return fault;
}

enum fault screen_apply_orders(struct screen *screen, struct reader *data, int *moved_to)
{
    struct writer writer = {screen, *data, screen->cursor, NO_POSITION, NO_POSITION};
    enum fault fault = FAULT_NONE;

    while (fault == FAULT_NONE && writer.data.left > 0 && reader_peek(&writer.data, 0) != ESCAPE) {
        if (is_order((uint8_t)reader_peek(&writer.data, 0)))
            fault = apply_order(&writer, reader_u8(&writer.data));
        else
            fault = put_text(&writer, take_text(&writer.data));
    }
    *data = writer.data;
    *moved_to = writer.moved_to;
    return fault;
}
