/* The DSM's calls that write data, padding, addresses, structured fields and the error line. */
#include "lib/dsm.h"

enum {
    STRUCTURE_LENGTH_SIZE = 2,
    MAJOR_STRUCTURE_MIN = 4, /* its length, class and type */
};

/* The attributes around data, as a call gets them. */
struct attribute_choices {
    Q_Uchar mono_start;
    Q_Uchar mono_end;
    Q_Uchar color_start;
    Q_Uchar color_end;
};

/* Data that is ready for the terminal. An attribute that was omitted is 0. */
struct output {
    int position;
    uint8_t start;
    uint8_t end;
    struct buffer cells;
};

static bool begin(struct dsm_call *call, const char *name, Qsn_Cmd_Buf_T commands,
                  Qsn_Env_T environment, void *error)
{
    return dsm_begin(call, name, commands, environment, error) && dsm_find_display(call);
}

Q_Bin4 QsnWTD(Q_Uchar cc1, Q_Uchar cc2, Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    struct dsm_call call;

    dsm_begin(&call, "QsnWTD", commands, environment, error);
    build_write(&call.bytes, cc1, cc2);
    call.contents.write = WRITE_UNADDRESSED;
    call.contents.address = 0;
    return dsm_end_output(&call);
}

Q_Bin4 QsnBeep(Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    struct dsm_call call;

    dsm_begin(&call, "QsnBeep", commands, environment, error);
    build_write(&call.bytes, CC1_NONE, CC2_ALARM);
    call.contents.write = WRITE_CLOSED;
    return dsm_end_output(&call);
}

static bool require_position(struct dsm_call *call, struct dsm_place place, int *position)
{
    if (!dsm_find_position(call, place, position))
        return false;
    return *position != DSM_NO_POSITION ||
           api_fail_parameter(&call->api, ERROR_OMITTED, 2, "is required without a field id");
}

static Q_Bin4 set_address(const char *name, enum order order, struct dsm_place place,
                          Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    struct dsm_call call;
    int position;

    if (!begin(&call, name, commands, environment, error) ||
        !require_position(&call, place, &position))
        return dsm_end(&call, 0);
    if (order == ORDER_MOVE_CURSOR && !call.display.claims.move_csr_order)
        order = ORDER_INSERT_CURSOR;
    if (order == ORDER_SET_BUFFER_ADDRESS) {
        dsm_place_cells(&call, position, false, 0);
    } else {
        dsm_open_write(&call);
        dsm_add_address(&call, order, position);
    }
    return dsm_end_output(&call);
}

Q_Bin4 QsnSetOutAdr(Q_Bin4 field_id, Q_Bin4 row, Q_Bin4 column, Qsn_Cmd_Buf_T commands,
                    Qsn_Env_T environment, void *error)
{
    return set_address(__func__, ORDER_SET_BUFFER_ADDRESS,
                       (struct dsm_place){field_id, row, column}, commands, environment, error);
}

Q_Bin4 QsnSetCsrAdr(Q_Bin4 field_id, Q_Bin4 row, Q_Bin4 column, Qsn_Cmd_Buf_T commands,
                    Qsn_Env_T environment, void *error)
{
    return set_address(__func__, ORDER_MOVE_CURSOR, (struct dsm_place){field_id, row, column},
                       commands, environment, error);
}

Q_Bin4 QsnInsCsr(Q_Bin4 field_id, Q_Bin4 row, Q_Bin4 column, Qsn_Cmd_Buf_T commands,
                 Qsn_Env_T environment, void *error)
{
    return set_address(__func__, ORDER_INSERT_CURSOR, (struct dsm_place){field_id, row, column},
                       commands, environment, error);
}

static size_t output_length(const struct output *output)
{
    return (output->start != 0) + output->cells.length + (output->end != 0);
}

static void add_attribute(struct dsm_call *call, uint8_t attribute)
{
    if (attribute != QSN_NO_SA)
        buffer_u8(&call->bytes, attribute);
}

static void add_text(struct dsm_call *call, const struct output *output)
{
    add_attribute(call, output->start);
    build_cells(&call->bytes, buffer_reader(&output->cells));
    add_attribute(call, output->end);
}

static void write_text(struct dsm_call *call, const struct output *output)
{
    if (dsm_place_cells(call, output->position, output->start != 0, output_length(output)))
        add_text(call, output);
}

static void write_transparently(struct dsm_call *call, const struct output *output)
{
    if (!dsm_place_cells(call, output->position, output->start != 0, output_length(output)))
        return;
    add_attribute(call, output->start);
    buffer_u8(&call->bytes, ORDER_TRANSPARENT_DATA);
    buffer_u16(&call->bytes, (unsigned)output->cells.length);
    buffer_append(&call->bytes, output->cells.data, output->cells.length);
    add_attribute(call, output->end);
}

/* Here the position is the cursor's. */
static void write_error_line(struct dsm_call *call, const struct output *output)
{
    if (output->cells.length == 0 && output->position == DSM_NO_POSITION)
        api_fail(&call->api, ERROR_CANNOT_ADD, "Give a message, a place for the cursor, or both.");
    if (output_length(output) > (size_t)call->display.columns)
        api_fail(&call->api, ERROR_MESSAGE_LENGTH,
                 "The message and its attributes take %zu positions, and a row has %d.",
                 output_length(output), call->display.columns);
    dsm_add_command(call, COMMAND_WRITE_ERROR_CODE);
    if (output->position != DSM_NO_POSITION)
        dsm_add_address(call, ORDER_INSERT_CURSOR, output->position);
    add_text(call, output);
}

/* The three calls that take data between attributes differ only in this. */
struct writer {
    const char *name;
    bool takes_text;
    void (*write)(struct dsm_call *call, const struct output *output);
};

static bool make_cells(struct dsm_call *call, bool is_text, struct reader data,
                       struct buffer *cells)
{
    if (data.left > DSM_BUFFER_MAX)
        return api_fail(&call->api, ERROR_PAST_END, "%zu bytes do not fit on a screen.", data.left);
    if (is_text)
        return dsm_text_to_cells(&call->api, call->display.page, data, cells);
    buffer_append(cells, data.next, data.left);
    return !cells->failed || api_fail(&call->api, ERROR_API_FAILED, "Out of memory.");
}

static Q_Bin4 write_data(struct writer writer, const void *data, Q_Bin4 length,
                         struct dsm_place place, struct attribute_choices choices,
                         Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    struct output output = {.cells = buffer_with_limit(DSM_ANSWER_MAX)};
    struct dsm_call call;

    if (begin(&call, writer.name, commands, environment, error) &&
        dsm_check_data(&call.api, data, length, 1) &&
        dsm_find_position(&call, place, &output.position) &&
        dsm_choose_attribute(&call, choices.mono_start, choices.color_start, &output.start) &&
        dsm_choose_attribute(&call, choices.mono_end, choices.color_end, &output.end) &&
        make_cells(&call, writer.takes_text, reader_of(data, (size_t)length), &output.cells))
        writer.write(&call, &output);
    buffer_release(&output.cells);
    return dsm_end_output(&call);
}

Q_Bin4 QsnWrtDta(const void *text, Q_Bin4 length, Q_Bin4 field_id, Q_Bin4 row, Q_Bin4 column,
                 Q_Uchar mono_start, Q_Uchar mono_end, Q_Uchar color_start, Q_Uchar color_end,
                 Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    return write_data((struct writer){__func__, true, write_text}, text, length,
                      (struct dsm_place){field_id, row, column},
                      (struct attribute_choices){mono_start, mono_end, color_start, color_end},
                      commands, environment, error);
}

Q_Bin4 QsnWrtTDta(const void *data, Q_Bin4 length, Q_Bin4 field_id, Q_Bin4 row, Q_Bin4 column,
                  Q_Uchar mono_start, Q_Uchar mono_end, Q_Uchar color_start, Q_Uchar color_end,
                  Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    return write_data((struct writer){__func__, false, write_transparently}, data, length,
                      (struct dsm_place){field_id, row, column},
                      (struct attribute_choices){mono_start, mono_end, color_start, color_end},
                      commands, environment, error);
}

Q_Bin4 QsnSetErr(const void *text, Q_Bin4 length, Q_Bin4 field_id, Q_Bin4 row, Q_Bin4 column,
                 Q_Uchar mono_start, Q_Uchar mono_end, Q_Uchar color_start, Q_Uchar color_end,
                 Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    return write_data((struct writer){__func__, true, write_error_line}, text, length,
                      (struct dsm_place){field_id, row, column},
                      (struct attribute_choices){mono_start, mono_end, color_start, color_end},
                      commands, environment, error);
}

static uint8_t pad_cell(struct dsm_call *call, char pad)
{
    struct buffer cells = buffer_with_limit(DSM_BUFFER_MAX);
    uint8_t cell = EBCDIC_BLANK;

    if (dsm_text_to_cells(&call->api, call->display.page, reader_of(&pad, 1), &cells) &&
        cells.length == 1)
        cell = cells.data[0];
    buffer_release(&cells);
    return cell;
}

static void write_padding(struct dsm_call *call, char pad, int position, size_t count)
{
    uint8_t cell = pad_cell(call, pad);

    if (!dsm_place_cells(call, position, false, count) || count == 0)
        return;
    /* Repeat To Address needs to know where the padding ends. */
    if (call->contents.write == WRITE_RAW) {
        buffer_fill(&call->bytes, cell, count);
        return;
    }
    dsm_add_address(call, ORDER_REPEAT_TO_ADDRESS, call->contents.address - 1);
    buffer_u8(&call->bytes, cell);
}

Q_Bin4 QsnWrtPad(char pad, Q_Bin4 count, Q_Bin4 field_id, Q_Bin4 row, Q_Bin4 column,
                 Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    struct dsm_call call;
    int position;

    if (begin(&call, "QsnWrtPad", commands, environment, error) &&
        dsm_check_data(&call.api, &pad, count, 1) &&
        dsm_find_position(&call, (struct dsm_place){field_id, row, column}, &position))
        write_padding(&call, pad, position, (size_t)count);
    return dsm_end_output(&call);
}

static void refuse_backwards(struct dsm_call *call, int from, int to)
{
    int columns = call->display.columns;
    const Q_Bin4 ends[] = {from / columns + 1, from % columns + 1, to / columns + 1,
                           to % columns + 1};

    api_fail(&call->api, ERROR_PAD_BACKWARDS,
             "The padding would run backwards, from %d,%d to %d,%d.", ends[0], ends[1], ends[2],
             ends[3]);
    api_substitute(&call->api, "CPFA31B", ends, sizeof(ends));
}

Q_Bin4 QsnWrtPadAdr(char pad, Q_Bin4 to_row, Q_Bin4 to_column, Q_Bin4 from_row, Q_Bin4 from_column,
                    Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    struct dsm_call call;
    int from;
    int to;

    if (!begin(&call, "QsnWrtPadAdr", commands, environment, error) ||
        !require_position(&call, (struct dsm_place){0, to_row, to_column}, &to) ||
        !dsm_find_position(&call, (struct dsm_place){0, from_row, from_column}, &from) ||
        !dsm_place_cells(&call, from, false, 0))
        return dsm_end(&call, 0);
    if (call.contents.write == WRITE_ADDRESSED && call.contents.address > to)
        refuse_backwards(&call, call.contents.address, to);
    dsm_add_address(&call, ORDER_REPEAT_TO_ADDRESS, to);
    buffer_u8(&call.bytes, pad_cell(&call, pad));
    call.contents.write = WRITE_ADDRESSED;
    call.contents.address = to + 1;
    return dsm_end_output(&call);
}

Q_Bin4 QsnWrtSFMaj(const void *structure, Q_Bin4 length, Q_Bin4 field_id, Q_Bin4 row, Q_Bin4 column,
                   Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    struct dsm_call call;
    int position;

    if (!begin(&call, "QsnWrtSFMaj", commands, environment, error) ||
        !dsm_check_data(&call.api, structure, length, 1) ||
        !dsm_find_position(&call, (struct dsm_place){field_id, row, column}, &position) ||
        !dsm_place_cells(&call, position, false, 0))
        return dsm_end(&call, 0);
    if (length < MAJOR_STRUCTURE_MIN)
        api_fail_parameter(&call.api, ERROR_NOT_POSITIVE, 2, "must be 4 or more");
    buffer_u8(&call.bytes, ORDER_STRUCTURED_FIELD);
    if (call.commands != NULL)
        call.contents.major_at = call.commands->bytes.length + call.bytes.length;
    buffer_append(&call.bytes, structure, (size_t)length);
    return dsm_end_output(&call);
}

static void lengthen_major_structure(struct dsm_buffer *commands, Q_Bin4 added)
{
    uint8_t *place = commands->bytes.data + commands->contents.major_at;
    struct reader stored = reader_of(place, STRUCTURE_LENGTH_SIZE);
    unsigned length = reader_u16(&stored) + (unsigned)added;

    place[0] = (uint8_t)(length >> 8);
    place[1] = (uint8_t)length;
}

Q_Bin4 QsnWrtSFMin(const void *structure, Q_Bin4 length, Qsn_Cmd_Buf_T commands,
                   Qsn_Env_T environment, void *error)
{
    struct dsm_call call;

    if (!dsm_begin(&call, "QsnWrtSFMin", commands, environment, error) ||
        !dsm_check_data(&call.api, structure, length, 1))
        return dsm_end(&call, 0);
    if (call.commands == NULL) {
        api_fail_parameter(&call.api, ERROR_OMITTED, 3, "is required");
        return dsm_end(&call, 0);
    }
    call.contents.major_at = call.commands->contents.major_at;
    if (call.contents.major_at == 0)
        api_fail(&call.api, ERROR_CANNOT_ADD, "Buffer %d does not end in a structured field.",
                 commands);
    buffer_append(&call.bytes, structure, (size_t)length);
    if (dsm_put(&call))
        lengthen_major_structure(call.commands, length);
    return dsm_end(&call, 0);
}
