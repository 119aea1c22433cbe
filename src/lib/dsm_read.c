/* The DSM's calls that read the screen, its fields, the cursor or a key. */
#include "lib/dsm.h"

/* Waits for a key or asks at once, as the command does. Only one that waits has `cc1` and `cc2`. */
static void add_read(struct dsm_call *call, uint8_t command, Q_Uchar cc1, Q_Uchar cc2)
{
    dsm_add_command(call, command);
    if (command_waits_for_key(command)) {
        buffer_u8(&call->bytes, cc1);
        buffer_u8(&call->bytes, cc2);
    }
    call->contents.command = command;
}

static bool terminal_has(struct dsm_call *call, uint8_t command)
{
    if (command != COMMAND_READ_MDT_IMMEDIATE_ALTERNATE)
        return true;
    if (!dsm_find_display(call))
        return false;
    return call->display.claims.Read_MDT_Imm_Alt ||
           api_fail(&call->api, ERROR_NOT_SUPPORTED,
                    "The terminal lacks the command Read MDT Immediate Alternate.");
}

/* A read returns the number of fields if it has them, and else the number of bytes. */
static Q_Bin4 count_of(struct dsm_buffer *input)
{
    Qsn_Read_Inf_T read = dsm_describe_input(input);

    if (dsm_gives_fields(input->contents.command))
        return larger(read.num_flds, 0);
    if (dsm_gives_cursor(input->contents.command))
        return larger(read.fld_dta_len, 0);
    return read.dta_len;
}

static Q_Bin4 read_into(const char *name, uint8_t command, Q_Uchar cc1, Q_Uchar cc2, Q_Bin4 *count,
                        Qsn_Inp_Buf_T input, Qsn_Cmd_Buf_T commands, Qsn_Env_T environment,
                        void *error)
{
    struct dsm_buffer *filled;
    struct dsm_call call;

    if (!dsm_begin(&call, name, commands, environment, error) ||
        !dsm_find_input(&call, input, &filled) || !terminal_has(&call, command))
        return dsm_end(&call, 0);
    add_read(&call, command, cc1, cc2);
    call.contents.is_text = dsm_gives_cursor(command);
    if (!dsm_put_input(&call, filled) || filled == NULL)
        return dsm_end(&call, 0);
    return dsm_end(&call, api_give_integer(count, count_of(filled)));
}

Q_Bin4 QsnReadInp(Q_Uchar cc1, Q_Uchar cc2, Q_Bin4 *field_bytes, Qsn_Inp_Buf_T input,
                  Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    return read_into(__func__, COMMAND_READ_INPUT_FIELDS, cc1, cc2, field_bytes, input, commands,
                     environment, error);
}

Q_Bin4 QsnReadMDT(Q_Uchar cc1, Q_Uchar cc2, Q_Bin4 *field_count, Qsn_Inp_Buf_T input,
                  Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    return read_into(__func__, COMMAND_READ_MDT_FIELDS, cc1, cc2, field_count, input, commands,
                     environment, error);
}

Q_Bin4 QsnReadMDTAlt(Q_Uchar cc1, Q_Uchar cc2, Q_Bin4 *field_count, Qsn_Inp_Buf_T input,
                     Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error)
{
    return read_into(__func__, COMMAND_READ_MDT_FIELDS_ALTERNATE, cc1, cc2, field_count, input,
                     commands, environment, error);
}

Q_Bin4 QsnReadImm(Q_Bin4 *field_bytes, Qsn_Inp_Buf_T input, Qsn_Cmd_Buf_T commands,
                  Qsn_Env_T environment, void *error)
{
    return read_into(__func__, COMMAND_READ_IMMEDIATE, CC1_NONE, CC2_NONE, field_bytes, input,
                     commands, environment, error);
}

Q_Bin4 QsnReadMDTImmAlt(Q_Bin4 *field_count, Qsn_Inp_Buf_T input, Qsn_Cmd_Buf_T commands,
                        Qsn_Env_T environment, void *error)
{
    return read_into(__func__, COMMAND_READ_MDT_IMMEDIATE_ALTERNATE, CC1_NONE, CC2_NONE,
                     field_count, input, commands, environment, error);
}

Q_Bin4 QsnReadScr(Q_Bin4 *bytes_read, Qsn_Inp_Buf_T input, Qsn_Cmd_Buf_T commands,
                  Qsn_Env_T environment, void *error)
{
    return read_into(__func__, COMMAND_READ_SCREEN, CC1_NONE, CC2_NONE, bytes_read, input, commands,
                     environment, error);
}

/* Reads only the cursor and the AID. Each place for them may be NULL. Returns the AID, or 0. */
static Q_Uchar read_key(struct dsm_call *call, uint8_t command, Q_Bin4 *row, Q_Bin4 *column,
                        Q_Uchar *aid)
{
    uint8_t answer[KEY_LENGTH + 1] = {0};
    struct dsm_buffer input = {
        .is_input = true,
        .size = KEY_LENGTH,
        .bytes = buffer_in(answer, sizeof(answer), KEY_LENGTH),
    };

    add_read(call, command, CC1_NONE, CC2_NONE);
    if (!dsm_put_input(call, &input))
        return 0;
    if (input.bytes.length < KEY_LENGTH)
        return api_fail(&call->api, ERROR_SCREEN_IO, "The terminal's answer has no cursor.");
    Qsn_Read_Inf_T read = dsm_describe_input(&input);
    api_give_integer(row, read.read_row);
    api_give_integer(column, read.read_col);
    if (aid != NULL)
        *aid = read.AID;
    return read.AID;
}

Q_Uchar QsnGetAID(Q_Uchar *aid, Qsn_Env_T environment, void *error)
{
    struct dsm_call call;

    dsm_begin(&call, "QsnGetAID", Q_NO_HANDLE, environment, error);
    Q_Uchar key = read_key(&call, COMMAND_READ_INPUT_FIELDS, NULL, NULL, aid);
    dsm_end(&call, 0);
    return key;
}

static Q_Bin4 read_cursor(const char *name, uint8_t command, Q_Bin4 *row, Q_Bin4 *column,
                          Q_Uchar *aid, Qsn_Env_T environment, void *error)
{
    struct dsm_call call;

    dsm_begin(&call, name, Q_NO_HANDLE, environment, error);
    if (row == NULL && column == NULL)
        api_fail_parameter(&call.api, ERROR_OMITTED, 1, "or parameter 2 is required");
    read_key(&call, command, row, column, aid);
    return dsm_end(&call, 0);
}

Q_Bin4 QsnGetCsrAdr(Q_Bin4 *row, Q_Bin4 *column, Qsn_Env_T environment, void *error)
{
    return read_cursor(__func__, COMMAND_READ_IMMEDIATE, row, column, NULL, environment, error);
}

Q_Bin4 QsnGetCsrAdrAID(Q_Bin4 *row, Q_Bin4 *column, Q_Uchar *aid, Qsn_Env_T environment,
                       void *error)
{
    return read_cursor(__func__, COMMAND_READ_INPUT_FIELDS, row, column, aid, environment, error);
}
