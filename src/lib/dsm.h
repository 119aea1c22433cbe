/*
 * The inside of the Dynamic Screen Manager's calls.
 *
 * A call checks its parameters and builds its 5250 commands in `dsm_call.bytes`. Only if all went
 * well are those stored in the program's command buffer or sent, so a failed call changes nothing.
 * Functions that return false or NULL have failed the call.
 */
#ifndef GATE5250_LIB_DSM_H
#define GATE5250_LIB_DSM_H
#include "lib/api.h"

#include "base/codepage.h"
#include "stream/build.h"
#include "stream/reply.h"

#include <gate5250/qsnapi.h>

enum {
    DSM_BUFFER_MAX = 16368,
    DSM_ANSWER_MAX = 1 << 18, /* a terminal's longest record, at four bytes a character */
    DSM_NO_POSITION = -1,     /* a position counts the screen's cells from 0 */
};

enum dsm_write {
    WRITE_CLOSED,      /* the next order needs a Write To Display before it */
    WRITE_UNADDRESSED, /* one is open, but has not set the display address */
    WRITE_ADDRESSED,
    WRITE_RAW, /* the program made the open one itself, so its display address is not known */
};

/* What a buffer's bytes amount to. */
struct dsm_contents {
    /* Of an input buffer, the command that filled it; else the input or restore that closes it. */
    uint8_t command;
    bool is_text;       /* the answer to that command is converted for the program */
    size_t read_length; /* of that answer, before it was cut to the buffer's size */
    enum dsm_write write;
    int address;     /* the display address after the last order */
    char mode;       /* the screen size that a stored QsnClrScr sets, or 0 */
    size_t major_at; /* where the length of the last order is, if QsnWrtSFMaj made it; or 0 */
};

struct dsm_buffer {
    Q_Handle_T handle;
    bool is_input;
    size_t size; /* as the program sees it; it grows by `increment` */
    size_t increment;
    struct buffer bytes; /* its limit is the size to which it may grow */
    struct dsm_contents contents;
    struct dsm_buffer *next;
};

/* The job's terminal, and the size of its screen. */
struct dsm_display {
    int rows;
    int columns;
    bool can_be_wide;
    Qsn_WSC_display_T claims;
    const struct codepage *page;
};

struct dsm_call {
    struct api api;
    const Qsn_Env_Desc_T *environment;
    struct dsm_buffer *commands;  /* NULL for a direct operation */
    struct dsm_contents contents; /* of `commands`, once `bytes` are added */
    struct buffer bytes;
    struct dsm_display display;
};

/* dsm.c. Every dsm_begin is matched by dsm_end or dsm_end_output, even if it fails. */
bool dsm_begin(struct dsm_call *call, const char *name, Qsn_Cmd_Buf_T commands,
               Qsn_Env_T environment, void *error);

/* Fills `call->display`, with the size that the screen will have after the stored commands. */
bool dsm_find_display(struct dsm_call *call);

/* `number` is that of the data among the call's parameters. Its length is the next one. */
bool dsm_check_data(struct api *api, const void *data, Q_Bin4 length, int number);

void dsm_add_command(struct dsm_call *call, uint8_t command);

/* Stores or sends the call's commands. The second reads the answer into `input`, if there is one.
 */
bool dsm_put(struct dsm_call *call);
bool dsm_put_input(struct dsm_call *call, struct dsm_buffer *input);

/* Finds the input buffer of a read, which may be omitted if there is a command buffer. */
bool dsm_find_input(struct dsm_call *call, Qsn_Inp_Buf_T handle, struct dsm_buffer **input);

int dsm_end(struct dsm_call *call, int value);
int dsm_end_output(struct dsm_call *call); /* puts the commands first */

/* dsm_job.c: the requests to the daemon. `answer` is NULL for output. */
bool dsm_ask_display(struct api *api, struct dsm_display *display);
bool dsm_transmit(struct api *api, struct reader stream, struct buffer *answer);

/* dsm_buffers.c */
struct dsm_buffer *dsm_buffer_new(struct api *api, bool is_input, size_t size, size_t limit);
struct dsm_buffer *dsm_buffer_find_any(struct api *api, Q_Handle_T handle);
struct dsm_buffer *dsm_buffer_find(struct api *api, Q_Handle_T handle, bool is_input);
void dsm_buffer_clear(struct dsm_buffer *buffer);
bool dsm_buffer_append(struct api *api, struct dsm_buffer *buffer, struct reader bytes);

/* Replaces what an input buffer holds with as many of the bytes as fit. */
void dsm_buffer_fill(struct api *api, struct dsm_buffer *input, struct reader bytes);

/* Whether a command buffer takes one more command. */
bool dsm_buffer_is_open(struct api *api, const struct dsm_buffer *commands, bool for_input);

/* dsm_environment.c */
const Qsn_Env_Desc_T *dsm_environment_find(struct api *api, Qsn_Env_T handle);

/* dsm_address.c */
struct dsm_place {
    Q_Bin4 field_id;
    Q_Bin4 row;
    Q_Bin4 column;
};

/* Gives DSM_NO_POSITION for a place that is omitted. */
bool dsm_find_position(struct dsm_call *call, struct dsm_place place, int *position);
void dsm_add_address(struct dsm_call *call, enum order order, int position);

/* Makes sure that the call's next bytes are orders of a Write To Display. */
void dsm_open_write(struct dsm_call *call);

/*
 * Opens a write for `count` cells, and sets the display address to where the first of them goes.
 * That is `position`; or the one before, if the first is an attribute; or, for DSM_NO_POSITION,
 * where the last order ended. Afterwards `contents.address` is behind the cells.
 */
bool dsm_place_cells(struct dsm_call *call, int position, bool starts_with_attribute, size_t count);

/* Chooses the attribute that suits the terminal. It is 0 if it was omitted. */
bool dsm_choose_attribute(struct dsm_call *call, Q_Uchar mono, Q_Uchar color, uint8_t *attribute);

/* dsm_fields.c: replaces a field id with that field's row and column. */
bool dsm_field_place(struct api *api, struct dsm_place *place);

/* dsm_text.c: between the program's character set and the job's code page. */
bool dsm_text_to_cells(struct api *api, const struct codepage *page, struct reader text,
                       struct buffer *cells);
bool dsm_answer_to_text(struct api *api, const struct codepage *page, uint8_t command,
                        struct reader answer, struct buffer *text);

/* Whether the answer to a command has each field after its address. */
static inline bool dsm_gives_fields(uint8_t command)
{
    return command == COMMAND_READ_MDT_FIELDS || command == COMMAND_READ_MDT_FIELDS_ALTERNATE ||
           command == COMMAND_READ_MDT_IMMEDIATE_ALTERNATE;
}

/* Whether the answer to a command starts with the cursor and an AID. */
static inline bool dsm_gives_cursor(uint8_t command)
{
    return dsm_gives_fields(command) || command == COMMAND_READ_INPUT_FIELDS ||
           command == COMMAND_READ_IMMEDIATE;
}

/* dsm_retrieve.c: all that an input buffer says, as QsnRtvReadInf gives it. */
Qsn_Read_Inf_T dsm_describe_input(struct dsm_buffer *input);

#endif
