/*
 * The low-level calls of IBM's Dynamic Screen Manager: Query, and raw 5250 commands.
 *
 * A parameter is omitted by passing 0 or NULL. Commands and input data are the terminal's own
 * bytes, and so EBCDIC. `error` is the structure of <gate5250/qusec.h>. The only low-level
 * environment is the default one, 0. Buffers belong to the thread that made them.
 */
#ifndef GATE5250_QSNAPI_H
#define GATE5250_QSNAPI_H

#include <gate5250/qusec.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef int32_t Q_Bin4;
typedef int16_t Q_Bin2;
typedef unsigned char Q_Uchar;
typedef Q_Bin4 Q_Handle_T;
typedef Q_Handle_T Qsn_Cmd_Buf_T;
typedef Q_Handle_T Qsn_Inp_Buf_T;
typedef Q_Handle_T Qsn_Env_T;

#define Q_NO_HANDLE 0
#define QSN_FAIL (-1)

/* The query status, under the names of IBM's header and of its manual. */
#define QSN_5250Q_YES '1'
#define QSN_5250Q_NO '2'
#define QSN_5250Q_FAIL '3'
#define DSM_5250Q_YES QSN_5250Q_YES
#define DSM_5250Q_NO QSN_5250Q_NO
#define DSM_5250Q_FAIL QSN_5250Q_FAIL

/* AID bytes. */
#define QSN_F(number) ((number) <= 12 ? 0x30 + (number) : 0xA4 + (number))
#define QSN_F3 0x33
#define QSN_F12 0x3C
#define QSN_CLEAR 0xBD
#define QSN_ENTER 0xF1
#define QSN_HELP 0xF3
#define QSN_PAGEUP 0xF4
#define QSN_PAGEDOWN 0xF5
#define QSN_PRINT 0xF6

#pragma pack(push, 1)
typedef struct {
    Q_Bin4 provided;
    Q_Bin4 available;
    char exception_id[7];
    char reserved;
    char exception_data[1];
} Q_Fdbk_T;

/* Integers are native, and the status, machine type and model are ASCII. */
typedef struct Qsn_Qry_5250 {
    Q_Bin4 bytes_returned;
    Q_Bin4 bytes_available;
    char query_status;
    Q_Bin2 hardware_class; /* of the control unit */
    Q_Uchar WSC_code_level[3];
    char reserved[16];
    Q_Uchar device_type1; /* 1 for a display */
    char device_type2[4]; /* the machine type */
    char device_model[3];
    Q_Uchar keyboard_id;
    Q_Uchar ext_keyboard_id;
    Q_Uchar PC_keyboard_id;
    Q_Uchar serial_number[4];
    Q_Bin2 num_input_capable;
    Q_Uchar WSC_support[2]; /* the control unit's customization */
    char reserved3[1];
    Q_Uchar WSC_display[12]; /* the device's capabilities */
    Q_Uchar grid_buffers;
    Q_Uchar grid_line_type;
    char reserved4[1];
    Q_Uchar images;
    Q_Uchar image_scaling;
    Q_Uchar image_rotating;
    Q_Uchar image_support;
    Q_Uchar invisible_tags;
    char reserved5[2];
} Qsn_Qry_5250_T;
#pragma pack(pop)

Q_Bin4 QsnQry5250(void *receiver, Q_Bin4 length, void *error);

Qsn_Cmd_Buf_T QsnCrtCmdBuf(Q_Bin4 size, Q_Bin4 increment, Q_Bin4 maximum, Qsn_Cmd_Buf_T *handle,
                           void *error);
Qsn_Inp_Buf_T QsnCrtInpBuf(Q_Bin4 size, Q_Bin4 increment, Q_Bin4 maximum, Qsn_Inp_Buf_T *handle,
                           void *error);
Q_Bin4 QsnClrBuf(Q_Handle_T buffer, void *error);
Q_Bin4 QsnDltBuf(Q_Handle_T buffer, void *error);

Q_Bin4 QsnPutOutCmd(Q_Uchar command, const void *data, Q_Bin4 length, Qsn_Cmd_Buf_T commands,
                    Qsn_Env_T environment, void *error);
Q_Bin4 QsnPutInpCmd(Q_Uchar command, const void *data, Q_Bin4 length, Q_Bin4 *bytes_read,
                    Qsn_Inp_Buf_T input, Qsn_Cmd_Buf_T commands, Qsn_Env_T environment,
                    void *error);
Q_Bin4 QsnPutBuf(Qsn_Cmd_Buf_T commands, Qsn_Env_T environment, void *error);
Q_Bin4 QsnPutGetBuf(Qsn_Cmd_Buf_T commands, Qsn_Inp_Buf_T input, Qsn_Env_T environment,
                    void *error);

/* The data of a read starts with the cursor's row and column, and the AID. */
char *QsnRtvDta(Qsn_Inp_Buf_T input, char **data, void *error);
Q_Bin4 QsnRtvDtaLen(Qsn_Inp_Buf_T input, Q_Bin4 *length, void *error);
Q_Uchar QsnRtvReadAID(Qsn_Inp_Buf_T input, Q_Uchar *aid, void *error);

#ifdef __cplusplus
}
#endif

#endif
