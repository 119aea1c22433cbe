/*
 * Draws a screen with raw 5250 commands, and names each key until F3.
 *
 *   cc -o keys keys.c $(pkg-config --cflags --libs gate5250)
 *
 * No call is given an error code, so a failure logs its message and ends the program.
 */
#include <gate5250/qsnapi.h>

#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    CLEAR_UNIT = 0x40,
    WRITE_TO_DISPLAY = 0x11,
    READ_MDT_FIELDS = 0x52,
    UNLOCK_KEYBOARD = 0x08,
    SET_BUFFER_ADDRESS = 0x11,
    LINE_LENGTH = 78,
    BUFFER_SIZE = 512,
};

static void put_line(Qsn_Cmd_Buf_T commands, iconv_t to_ebcdic, int row, char *text)
{
    char data[BUFFER_SIZE] = {0, UNLOCK_KEYBOARD, SET_BUFFER_ADDRESS, (char)row, 2};
    char *end = data + 5;
    size_t length = strlen(text);
    size_t room = LINE_LENGTH;

    iconv(to_ebcdic, &text, &length, &end, &room);
    QsnPutOutCmd(WRITE_TO_DISPLAY, data, (Q_Bin4)(end - data), commands, 0, NULL);
}

int main(void)
{
    static const char no_controls[2];
    Qsn_Cmd_Buf_T commands = QsnCrtCmdBuf(BUFFER_SIZE, 0, 0, NULL, NULL);
    Qsn_Inp_Buf_T input = QsnCrtInpBuf(BUFFER_SIZE, 0, 0, NULL, NULL);
    iconv_t to_ebcdic = iconv_open("IBM037", "ASCII");
    char heading[LINE_LENGTH];
    char last[LINE_LENGTH] = "Press any function key. F3 ends.";
    Qsn_Qry_5250_T query;
    Q_Uchar aid;

    QsnQry5250(&query, sizeof(query), NULL);
    snprintf(heading, sizeof(heading), "This terminal says that it is a %.4s.", query.device_type2);
    do {
        QsnClrBuf(commands, NULL);
        QsnPutOutCmd(CLEAR_UNIT, NULL, 0, commands, 0, NULL);
        put_line(commands, to_ebcdic, 1, heading);
        put_line(commands, to_ebcdic, 3, last);
        QsnPutInpCmd(READ_MDT_FIELDS, no_controls, sizeof(no_controls), NULL, input, commands, 0,
                     NULL);

        const char *cursor = QsnRtvDta(input, NULL, NULL);
        aid = QsnRtvReadAID(input, NULL, NULL);
        snprintf(last, sizeof(last), "AID %02X at row %d, column %d.", aid, cursor[0],
                 (Q_Uchar)cursor[1]);
    } while (aid != QSN_F3);

    iconv_close(to_ebcdic);
    QsnDltBuf(input, NULL);
    QsnDltBuf(commands, NULL);
    return EXIT_SUCCESS;
}
