/* IBM's APIs, from a program that is a job; with an argument, from one that is not. */
#include "unit.h"

#include <gate5250/gate5250.h>
#include <gate5250/qsnapi.h>
#include <gate5250/qws.h>

#include <stdio.h>
#include <string.h>

static struct {
    Qus_EC_t fixed;
    char data[64];
} error = {{sizeof(error), 0, "", 0}, ""};

static char escaped[8];

#define assert_fails(call, id) \
    do { \
        assert_int_equal(call, -1); \
        assert_memory_equal(error.fixed.Exception_Id, id, 7); \
    } while (0)

static void note_escape(const char *id, const char *text, const void *data, int length)
{
    (void)text;
    (void)data;
    (void)length;
    snprintf(escaped, sizeof(escaped), "%s", id);
}

static void the_structures_have_ibms_offsets(void **state)
{
    (void)state;
    assert_int_equal(sizeof(Qus_EC_t), 16);
    assert_int_equal(sizeof(Qws_OINF0100_t), 38);
    assert_int_equal(sizeof(Qws_OINF0200_t), 40);
    assert_int_equal(sizeof(Qws_OINF0200_Entry_t), 36);
    assert_int_equal(sizeof(Qsn_Qry_5250_T), 72);
    assert_int_equal(offsetof(Qsn_Qry_5250_T, num_input_capable), 45);
    assert_int_equal(offsetof(Qsn_Qry_5250_T, WSC_display), 50);
    assert_int_equal(offsetof(Qsn_Qry_5250_T, invisible_tags), 69);
}

static void a_receiver_is_filled_no_further_than_its_length(void **state)
{
    struct {
        Qws_OINF0200_t header;
        Qws_OINF0200_Entry_t entry;
    } active;
    Qws_OINF0100_t last;
    int handle = 0;

    (void)state;
    /* The API takes the job up, and the other calls then find it. */
    assert_fails(QWSSPRST("0", &handle, "0", &error), "CPF5082");
    struct gate5250_job *job = gate5250_start();
    assert_true(gate5250_open(job, "SCREEN", GATE5250_NO_DFRWRT));
    assert_true(gate5250_write(gate5250_record_new(job, "SCREEN", "R")));

    memset(&last, '!', sizeof(last));
    assert_int_equal(QWSRTVOI(&last, 20, "OINF0100", "*", "", &error), 0);
    assert_int_equal(error.fixed.Bytes_Available, 0);
    assert_int_equal(last.Bytes_Returned, 20);
    assert_int_equal(last.Bytes_Available, 38);
    assert_memory_equal((char *)&last + 8, "SCREEN    TE!!!!!!!!", 20);
    QWSRTVOI(&active, sizeof(active), "OINF0200", "*INT", gate5250_job_value(job, "id"), NULL);
    assert_int_equal(active.header.Bytes_Available, 76);
    assert_int_equal(active.header.Offset_To_List, 40);
    assert_int_equal(active.header.Number_Of_Entries, 1);
    assert_memory_equal(&active.entry, "R                   ", 20);
    assert_int_equal(active.entry.Start_Row, 4);

    assert_int_equal(QWSSPRST("0", &handle, "1", &error), 0);
    QWSRTVOI(&last, sizeof(last), "OINF0100", "QPADEV0001QUSER     000001", NULL, NULL);
    assert_memory_equal(last.File_Name, "          ", 10);
    assert_int_equal(QWSSPRST("1", &handle, "1", &error), 0);
    assert_fails(QWSSPRST("1", &handle, "1", &error), "CPF5083");
    assert_fails(QWSSPRST("2", &handle, "1", &error), "CPF4738");
    assert_fails(QWSSPRST("0", &handle, "Y", &error), "CPF4738");
    assert_fails(QWSSPRST("0", NULL, "1", &error), "CPF24B4");
}

static void qwsrtvoi_has_ibms_errors(void **state)
{
    char receiver[38];

    (void)state;
    assert_fails(QWSRTVOI(NULL, 38, "OINF0100", "*", "", &error), "CPF3C19");
    assert_fails(QWSRTVOI(receiver, 7, "OINF0100", "*", "", &error), "CPF3C24");
    assert_fails(QWSRTVOI(receiver, 38, "OINF0100", "*", "X", &error), "CPF3C59");
    assert_fails(QWSRTVOI(receiver, 38, "OINF0100", "*         QUSER", "", &error), "CPF3C58");
    assert_fails(QWSRTVOI(receiver, 38, "OINF0100", "*INT", "X", &error), "CPF3C51");
    assert_fails(QWSRTVOI(receiver, 38, "OINF0100", "DSP01     QUSER     000009", "", &error),
                 "CPF3C53");
    assert_int_equal(error.fixed.Bytes_Available, 16 + 26);
    assert_memory_equal(error.data, "DSP01     QUSER     000009", 26);
    assert_fails(QWSRTVOI(receiver, 38, "OINF03", "*", "", &error), "CPF3C21");
    assert_memory_equal(error.data, "OINF03  ", 8);
}

static void the_error_code_is_filled_no_further_than_provided(void **state)
{
    Qus_EC_t code = {11, 0, "!!!!!!!", 0};
    char receiver[38];

    (void)state;
    QWSRTVOI(receiver, 38, "OINF0300", "*", "", &code);
    assert_int_equal(code.Bytes_Available, 24);
    assert_memory_equal(code.Exception_Id, "CPF!!!!", 7);
    assert_null(gate5250_set_escape_handler(note_escape));
    code.Bytes_Provided = 0;
    assert_int_equal(QWSRTVOI(receiver, 38, "OINF0300", "*", "", &code), -1);
    assert_string_equal(escaped, "CPF3C21");
    code.Bytes_Provided = 7;
    QWSRTVOI(receiver, 38, "OINF0100", "*", "", &code);
    assert_string_equal(escaped, "CPF3CF1");
}

static void the_device_is_optional(void **state)
{
    char mode[2] = "!!";

    (void)state;
    assert_int_equal(QWSSETWS("2"), 0);
    assert_int_equal(QWSQRYWS(mode, "qPadev0001"), 0);
    assert_memory_equal(mode, "2!", 2);
    assert_int_equal((QWSSETWS)("0", "*requester"), 0);
    assert_int_equal(QWSQRYWS(mode, NULL), 0);
    assert_int_equal(mode[0], '0');
    assert_int_equal(QWSSETWS("3"), -1);
    assert_string_equal(escaped, "CPF94FD");
}

static void the_query_data_is_native(void **state)
{
    Qsn_Qry_5250_T query;

    (void)state;
    memset(&query, '!', sizeof(query));
    assert_int_equal(QsnQry5250(&query, 52, &error), 0);
    assert_int_equal(query.bytes_returned, 52);
    assert_int_equal(query.bytes_available, 72);
    assert_int_equal(query.query_status, DSM_5250Q_YES);
    assert_int_equal(query.hardware_class, 0x0600);
    assert_memory_equal(query.device_type2, "3179", 4);
    assert_memory_equal(query.WSC_display, "\x23\x31!", 3);
    assert_fails(QsnQry5250(&query, 7, &error), "CPF3C24");
    assert_fails(QsnQry5250(NULL, 72, &error), "CPFA31E");
}

static void buffers_refuse_what_ibms_do(void **state)
{
    Qsn_Cmd_Buf_T commands = QsnCrtCmdBuf(2, 2, 7, NULL, NULL);
    Qsn_Inp_Buf_T input = QsnCrtInpBuf(8, 0, 0, NULL, NULL);
    Q_Bin4 count = 77;

    (void)state;
    assert_fails(QsnCrtCmdBuf(0, 0, 0, NULL, &error), "CPFA333");
    assert_fails(QsnCrtInpBuf(20000, 0, 0, NULL, &error), "CPFA312");
    assert_fails(QsnRtvDtaLen(input, NULL, &error), "CPFA319");
    assert_fails(QsnPutGetBuf(commands, input, 0, &error), "CPFA333");
    assert_fails(QsnPutInpCmd(0x52, "\0\0", 2, NULL, 0, 0, 0, &error), "CPFA331");
    assert_fails(QsnPutInpCmd(0x52, "\0\0", 2, NULL, commands, 0, 0, &error), "CPFA331");
    assert_fails(QsnPutInpCmd(0x52, NULL, 2, NULL, input, 0, 0, &error), "CPFA31E");
    assert_fails(QsnPutInpCmd(0x52, "\0\0", -1, NULL, input, 0, 0, &error), "CPFA333");
    assert_fails(QsnPutInpCmd(0x52, "\0\0", 2, NULL, input, 0, 5, &error), "CPFA334");
    assert_fails(QsnPutInpCmd(0x99, NULL, 0, NULL, input, 0, 0, &error), "CPFA304");
    assert_memory_equal(error.data, &(uint32_t){0x10030101}, 4);
    assert_fails(QsnPutInpCmd(0x03, "\0\0\0\0\0\0", 6, NULL, 0, commands, 0, &error), "CPFA301");
    assert_int_equal(QsnPutInpCmd(0x52, "\0\0", 2, &count, 0, commands, 0, &error), 0);
    assert_int_equal(count, 77);
    assert_fails(QsnPutInpCmd(0x62, NULL, 0, NULL, 0, commands, 0, &error), "CPFA313");
    assert_fails(QsnPutInpCmd(0x62, NULL, 0, NULL, input, commands, 0, &error), "CPFA313");
    assert_fails(QsnPutOutCmd(0x40, NULL, 0, commands, 0, &error), "CPFA305");
    assert_fails(QsnPutBuf(commands, 0, &error), "CPFA338");
    assert_int_equal(QsnClrBuf(commands, NULL), 0);
    assert_int_equal(QsnPutOutCmd(0x12, "x", 1, commands, 0, NULL), 0);
    assert_fails(QsnPutInpCmd(0x62, NULL, 0, NULL, 0, commands, 0, &error), "CPFA305");
    assert_int_equal(QsnDltBuf(commands, NULL), 0);
    assert_fails(QsnClrBuf(commands, &error), "CPFA331");
    QsnDltBuf(input, NULL);
}

/* The test's terminal answers three reads: with Enter, F5, and F6 after typing AB. */
static void input_commands_are_direct_or_stored(void **state)
{
    static const char screen[] = "\0\x08\x11\x02\x01\x1D\x40\0\x24\0\x04";
    Qsn_Cmd_Buf_T commands = QsnCrtCmdBuf(64, 0, 0, NULL, NULL);
    Qsn_Inp_Buf_T input = QsnCrtInpBuf(7, 0, 0, NULL, NULL);
    Q_Bin4 count;

    (void)state;
    QsnPutOutCmd(0x40, NULL, 0, commands, 0, NULL);
    QsnPutOutCmd(0x11, screen, sizeof(screen) - 1, commands, 0, NULL);
    assert_int_equal(QsnPutInpCmd(0x52, "\0\0", 2, &count, input, commands, 0, &error), 3);
    assert_int_equal(count, 3);
    assert_int_equal(QsnRtvReadAID(input, NULL, NULL), QSN_ENTER);
    assert_int_equal(QsnPutBuf(commands, 0, &error), 0);
    assert_int_equal(QsnPutInpCmd(0x52, "\0\0", 2, NULL, input, 0, 0, &error), 3);
    assert_int_equal(QsnRtvReadAID(input, NULL, NULL), QSN_F(5));
    QsnPutInpCmd(0x52, "\0\0", 2, NULL, 0, commands, 0, NULL);
    assert_int_equal(QsnPutGetBuf(commands, input, 0, &error), 0);
    assert_int_equal(QsnRtvDtaLen(input, NULL, NULL), 7);
    assert_memory_equal(QsnRtvDta(input, NULL, NULL), "\x02\x02\x36\x11\x02\x02\xC1", 7);
    assert_fails(QsnPutInpCmd(0x64, NULL, 0, NULL, input, 0, 0, &error), "CPFA303");
    QsnDltBuf(commands, NULL);
    QsnDltBuf(input, NULL);
    gate5250_end(gate5250_start());
}

/* Prints the job's last record. A failure is an escape, and so ends the program. */
static int look_from_outside(const char *job)
{
    Qws_OINF0100_t last;
    char mode;

    QWSRTVOI(&last, sizeof(last), "OINF0100", job, "", NULL);
    QWSSETWS("1", job);
    QWSQRYWS(&mode, job);
    printf("%.10s%.10s%c\n", last.File_Name, last.Record_Format_Name, mode);
    return 0;
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_structures_have_ibms_offsets),
        cmocka_unit_test(a_receiver_is_filled_no_further_than_its_length),
        cmocka_unit_test(qwsrtvoi_has_ibms_errors),
        cmocka_unit_test(the_error_code_is_filled_no_further_than_provided),
        cmocka_unit_test(the_device_is_optional),
        cmocka_unit_test(the_query_data_is_native),
        cmocka_unit_test(buffers_refuse_what_ibms_do),
        cmocka_unit_test(input_commands_are_direct_or_stored),
    };

    return argc > 1 ? look_from_outside(argv[1]) : cmocka_run_group_tests(tests, NULL, NULL);
}
