/*
 * The DSM's calls, from a program that is a job. The argument names the test to run.
 * tests/test_dsm.py plays the terminal, and checks the bytes that it gets.
 */
#include "unit.h"

#include <gate5250/gate5250.h>
#include <gate5250/qsnapi.h>

#include <string.h>

static struct {
    Qus_EC_t fixed;
    Q_Bin4 data[8];
} error = {{sizeof(error), 0, "", 0}, {0}};

#define assert_fails(call, id) \
    do { \
        assert_int_equal(call, -1); \
        assert_memory_equal(error.fixed.Exception_Id, id, 7); \
    } while (0)

static Q_Bin4 put(const char *text, Q_Bin4 row, Q_Bin4 column, Qsn_Cmd_Buf_T commands)
{
    return QsnWrtDta(text, (Q_Bin4)strlen(text), 0, row, column, 0, 0, 0, 0, commands, 0, &error);
}

static Q_Bin4 define(Q_Bin4 id, Q_Bin4 length, Q_Bin4 row, Q_Bin4 column, Qsn_Cmd_Buf_T commands)
{
    return QsnSetFld(id, length, row, column, QSN_FFW_ALPHA_SHIFT, NULL, 0, QSN_SA_UL, QSN_SA_UL,
                     commands, 0, &error);
}

static void layouts(void **state)
{
    Qus_ERRC0200_t keyed[2] = {{.Key = -1, .Bytes_Provided = sizeof(keyed)}};
    Qsn_WSC_display_T display;
    Qsn_Qry_5250_T query;

    (void)state;
    assert_int_equal(offsetof(Qsn_Read_Inf_T, fld_dta), 32);
    assert_int_equal(offsetof(Qsn_Read_Inf_T, dta_len), 48);
    assert_int_equal(sizeof(Qsn_Read_Inf_T), 80);
    assert_int_equal(offsetof(Qsn_Fld_Inf_T, data), 32);
    assert_int_equal(sizeof(Qsn_Env_Desc_T), 38);
    assert_int_equal(sizeof(Qsn_Env_Ext_Inf_T), 48);
    assert_int_equal(offsetof(Qsn_Qry_5250_T, WSC_printer), 60);

    /* The terminal answers Query as tn5250 does, with 23 31. */
    QsnQry5250(&query, sizeof(query), NULL);
    memcpy(&display, query.WSC_display, sizeof(display));
    assert_true(display.Read_MDT_Alt && display.move_csr_order && display.Read_MDT_Imm_Alt);
    assert_false(display.row1_col1 || display.PA1_PA2 || display.light_pen);
    assert_int_equal(display.scr_size, QSN_27x132);
    assert_int_equal(display.color, 1);

    assert_int_equal(QsnDltFldId(77, keyed), -1);
    assert_memory_equal(keyed[0].Exception_Id, "CPFA33C", 7);
    assert_int_equal(keyed[0].Bytes_Available, 36);
    assert_int_equal(keyed[0].Offset_Exc_Data, 32);
    assert_int_equal(keyed[1].Key, 77);
}

static void direct_output(void **state)
{
    (void)state;
    QsnClrScr('0', 0, 0, NULL);
    QsnRollUp(3, 2, 20, 0, 0, NULL);
    QsnRollDown(3, 2, 20, 0, 0, NULL);
    QsnWrtDta("Hi", 2, 0, 5, 10, QSN_SA_HI, QSN_SA_NORM, QSN_SA_BLU, QSN_SA_GRN, 0, 0, NULL);
    QsnWrtDta("A", 1, 0, 2, 1, 0, 0, QSN_SA_RED, 0, 0, 0, NULL);
    put("A", 0, 0, 0);
    put("A", -1, -1, 0);
    QsnWrtTDta("\x11\xC1", 2, 0, 3, 3, 0, 0, 0, 0, 0, 0, NULL);
    QsnWrtPad('-', 82, 0, 3, 1, 0, 0, NULL);
    QsnWrtPadAdr('\0', 4, 9, 4, 2, 0, 0, NULL);
    QsnSetCsrAdr(0, 6, 7, 0, 0, NULL);
    QsnInsCsr(0, 6, 7, 0, 0, NULL);
    QsnBeep(0, 0, NULL);
    QsnSetErr("No", 2, 0, 6, 7, 0, 0, QSN_SA_WHT, 0, 0, 0, NULL);
    QsnClrFldTbl(0, 0, NULL);
    assert_int_equal(QsnPutOutCmd(0xFE, NULL, 0, 0, 0, &error), 0);
}

static void stored_output(void **state)
{
    static const Q_UBin2 controls[] = {QSN_FCW_MOD10};
    Qsn_Cmd_Buf_T commands = QsnCrtCmdBuf(10, 30, 0, NULL, NULL);
    Qsn_Cmd_Buf_T copy = QsnCrtCmdBuf(100, 0, 0, NULL, NULL);
    Q_Bin4 rows;

    (void)state;
    assert_int_equal(QsnQryModSup('4', NULL, 0, NULL), 1);
    QsnClrScr('4', commands, 0, NULL);
    QsnSetFld(5, 3, 27, 100, QSN_FFW_DIGIT_ONLY, controls, 1, 0, QSN_SA_PNK, commands, 0, NULL);
    QsnWrtDta("1", 1, 5, 0, 0, 0, 0, 0, 0, commands, 0, NULL);
    QsnWrtPad('0', 2, 0, 0, 0, commands, 0, NULL);
    assert_int_equal(QsnRtvBufLen(commands, NULL, NULL), 26);
    assert_int_equal(QsnRtvBufSiz(commands, NULL, NULL), 40);
    assert_int_equal(QsnRtvMod(NULL, 0, NULL), '3');
    QsnCpyBuf(commands, copy, NULL);
    QsnPutBuf(copy, 0, NULL);
    QsnRtvScrDim(&rows, NULL, 0, NULL);
    assert_int_equal(rows, 27);

    QsnClrBuf(commands, NULL);
    QsnWTD(QSN_CC1_LOCKBD, QSN_CC2_NULL, commands, 0, NULL);
    QsnSetFld(5, 0, 0, 0, QSN_FFW_BYPASS, NULL, 0, 0, 0, commands, 0, NULL);
    QsnWrtSFMaj("\0\x09\xD9\x51\0\0\0\x02\x08", 9, 0, 2, 2, commands, 0, NULL);
    QsnWrtSFMin("\x05\x01\x80\x38\x38", 5, commands, 0, NULL);
    QsnPutBuf(commands, 0, NULL);
    QsnDltFldId(5, NULL);
    assert_fails(QsnInsCsr(5, 0, 0, 0, 0, &error), "CPFA33C");
}

static void refusals(void **state)
{
    static const char row[81];
    Qsn_Cmd_Buf_T commands = QsnCrtCmdBuf(12, 0, 0, NULL, NULL);
    Qsn_Inp_Buf_T input = QsnCrtInpBuf(12, 0, 0, NULL, NULL);

    (void)state;
    assert_fails(QsnRollUp(2, 20, 3, 0, 0, &error), "CPFA315");
    assert_memory_equal(error.data, ((Q_Bin4[]){2, 20, 3}), 12);
    assert_fails(QsnRollDown(1, 2, 25, 0, 0, &error), "CPFA315");
    assert_fails(QsnClrScr('4', 0, 0, &error), "CPFA306");
    assert_fails(QsnClrScr('5', 0, 0, &error), "CPFA322");
    assert_fails(put("A", 25, 1, 0), "CPFA307");
    assert_fails(put("A", 1, -81, 0), "CPFA307");
    assert_fails(put("A", INT32_MIN, INT32_MAX, 0), "CPFA307");
    assert_fails(put("AB", 24, 80, 0), "CPFA308");
    assert_fails(QsnWrtDta("A", 1, 0, 1, 1, 0, 0, QSN_SA_RED, 0, 0, 0, &error), "CPFA307");
    assert_fails(QsnWrtDta("A", 1, 0, 2, 2, 0, 0, 0x11, 0, 0, 0, &error), "CPFA30D");
    assert_fails(QsnWrtDta("A", -1, 0, 2, 2, 0, 0, 0, 0, 0, 0, &error), "CPFA333");
    assert_fails(QsnWrtDta(NULL, 1, 0, 2, 2, 0, 0, 0, 0, 0, 0, &error), "CPFA31E");
    assert_fails(QsnWrtPad(' ', INT32_MAX, 0, 2, 2, 0, 0, &error), "CPFA308");
    assert_fails(QsnWrtPadAdr(' ', 2, 1, 2, 2, 0, 0, &error), "CPFA31B");
    assert_memory_equal(error.data, ((Q_Bin4[]){2, 2, 2, 1}), 16);
    assert_fails(QsnSetErr(row, 81, 0, 0, 0, 0, 0, 0, 0, 0, 0, &error), "CPFA310");
    assert_fails(QsnSetErr(NULL, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, &error), "CPFA305");
    assert_fails(define(1, 0, 2, 2, 0), "CPFA30A");
    assert_fails(define(1, 2, 24, 80, 0), "CPFA308");
    assert_fails(QsnSetOutAdr(1, 0, 0, 0, 0, &error), "CPFA33C");
    assert_fails(QsnSetFld(0, 1, 2, 2, 0x8000, NULL, 0, 0, 0, 0, 0, &error), "CPFA30E");
    assert_fails(QsnSetFld(0, 1, 2, 2, 0x4000, &(Q_UBin2){1}, 1, 0, 0, 0, 0, &error), "CPFA332");
    assert_fails(QsnRtvScrDim(NULL, NULL, 0, &error), "CPFA31E");
    assert_fails(QsnBeep(0, 9, &error), "CPFA334");
    assert_fails(QsnBeep(input, 0, &error), "CPFA331");
    assert_fails(QsnReadMDT(0, 0, NULL, 0, 0, 0, &error), "CPFA331");
    assert_fails(QsnRtvFldCnt(input, NULL, &error), "CPFA319");
    assert_fails(QsnRtvFldCnt(commands, NULL, &error), "CPFA32F");
    assert_fails(QsnRstScr(input, 0, 0, &error), "CPFA316");
    assert_fails(QsnCpyBuf(input, commands, &error), "CPFA330");
    assert_fails(QsnWrtSFMin("\2\1", 2, commands, 0, &error), "CPFA305");

    assert_int_equal(put("A", 2, 2, commands), 0);
    assert_fails(put("BCDEF", 0, 0, commands), "CPFA301");
    assert_fails(QsnClrScr('3', commands, 0, &error), "CPFA321");
    assert_int_equal(QsnRtvBufLen(commands, NULL, NULL), 8);
    QsnReadMDT(0, 0, NULL, 0, commands, 0, NULL);
    assert_fails(QsnSavScr(NULL, commands, 0, &error), "CPFA313");
    assert_fails(QsnBeep(commands, 0, &error), "CPFA305");
}

static void reads(void **state)
{
    Qsn_Cmd_Buf_T commands = QsnCrtCmdBuf(100, 0, 0, NULL, NULL);
    Qsn_Inp_Buf_T input = QsnCrtInpBuf(100, 0, 0, NULL, NULL);
    Qsn_Inp_Buf_T small = QsnCrtInpBuf(10, 0, 0, NULL, NULL);
    Qsn_Read_Inf_T read;
    Qsn_Fld_Inf_T field;
    Q_Bin4 row;
    Q_Bin4 column;

    (void)state;
    define(0, 4, 5, 10, commands);
    define(0, 2, 17, 17, commands);
    assert_int_equal(QsnReadMDT(0, 0, NULL, input, commands, 0, NULL), 2);
    const char *kept = QsnRtvDta(input, NULL, NULL);
    QsnRtvFldInf(input, 2, &field, sizeof(field), 0, NULL);
    assert_true(field.row == 17 && field.col == 17 && field.len == 1 && field.data[0] == '7');
    assert_fails(QsnRtvFldInf(input, 3, &field, sizeof(field), 0, &error), "CPFA31A");
    QsnRtvReadInf(input, &read, sizeof(read), 0, NULL);
    assert_true(read.AID == QSN_ENTER && read.read_row == 5 && read.read_col == 12);
    assert_int_equal(read.fld_dta_len, 9);
    assert_memory_equal(read.fld_dta,
                        "\x11\x05\x0A"
                        "A\xE9",
                        5);

    assert_int_equal(QsnReadMDTAlt(0, 0, NULL, small, 0, 0, NULL), 1);
    assert_int_equal(QsnRtvDtaLen(small, NULL, NULL), 10);
    assert_int_equal(QsnRtvReadLen(small, NULL, NULL), 12);

    /* The control character empties the fields once the read is answered. */
    assert_int_equal(QsnReadInp(QSN_CC1_MDTALL_CLRALL, 0, NULL, input, 0, 0, NULL), 6);
    assert_memory_equal(kept + 3, "A\xE9  7 ", 6);
    assert_int_equal(QsnReadInp(0, 0, NULL, input, 0, 0, NULL), 0);
    assert_null(QsnRtvFldDta(input, NULL, NULL));

    assert_int_equal(QsnReadImm(NULL, input, 0, 0, NULL), 6);
    assert_fails(QsnRtvFldCnt(input, NULL, &error), "CPFA32E");
    assert_int_equal(QsnReadMDTImmAlt(NULL, input, 0, 0, NULL), 1);
    assert_memory_equal(QsnRtvFldDta(input, NULL, NULL), "\x11\x05\x0A\0B", 5);
    QsnPutInpCmd(0x83, NULL, 0, NULL, input, 0, 0, NULL);
    assert_memory_equal(QsnRtvFldDta(input, NULL, NULL), "\x11\x05\x0A\0\xC2", 5);
    assert_int_equal(QsnReadScr(NULL, input, 0, 0, NULL), 100);
    assert_memory_equal(QsnRtvDta(input, NULL, NULL), "\x20\xC1", 2);
    assert_fails(QsnRtvReadAdr(input, &row, NULL, 0, &error), "CPFA32E");
    QsnGetCsrAdr(&row, &column, 0, NULL);
    assert_true(row == 20 && column == 7);
    assert_int_equal(QsnGetAID(NULL, 0, NULL), QSN_F24);
}

static void saving(void **state)
{
    Qsn_Cmd_Buf_T commands = QsnCrtCmdBuf(100, 0, 0, NULL, NULL);
    Qsn_Inp_Buf_T input = QsnCrtInpBuf(100, 0, 0, NULL, NULL);
    Qsn_Inp_Buf_T small = QsnCrtInpBuf(3, 0, 0, NULL, NULL);
    Qsn_Cmd_Buf_T saved = QsnSavScr(NULL, 0, 0, NULL);

    (void)state;
    QsnPutBuf(saved, 0, NULL);
    QsnRstScr(saved, 0, 0, NULL);
    assert_int_equal(QsnSavScr(NULL, commands, 0, NULL), 0);
    QsnPutGetBuf(commands, input, 0, NULL);
    QsnRstScr(input, 0, 0, NULL);
    QsnPutGetBuf(commands, small, 0, NULL);
    assert_fails(QsnRstScr(small, 0, 0, &error), "CPFA316");
}

/* IBM's page on QsnCpyBuf: commands are appended, and input is cut without an error. */
static void copying(void **state)
{
    Qsn_Cmd_Buf_T whole = QsnCrtCmdBuf(100, 0, 0, NULL, NULL);
    Qsn_Cmd_Buf_T part = QsnCrtCmdBuf(100, 0, 0, NULL, NULL);
    Qsn_Inp_Buf_T input = QsnCrtInpBuf(100, 0, 0, NULL, NULL);
    Qsn_Inp_Buf_T small = QsnCrtInpBuf(4, 0, 0, NULL, NULL);

    (void)state;
    QsnClrScr('4', whole, 0, NULL);
    QsnCpyBuf(part, whole, NULL);
    QsnWrtSFMaj("\0\x09\xD9\x51\0\0\0\x02\x08", 9, 0, 2, 2, part, 0, NULL);
    QsnCpyBuf(part, whole, NULL);
    QsnWrtSFMin("\x05\x01\x80\x38\x38", 5, whole, 0, NULL);
    assert_int_equal(put("A", 27, 100, whole), 0);
    assert_fails(QsnCpyBuf(part, QsnCrtCmdBuf(4, 0, 0, NULL, NULL), &error), "CPFA301");

    QsnClrBuf(part, NULL);
    QsnReadImm(NULL, 0, part, 0, NULL);
    QsnCpyBuf(part, whole, NULL);
    assert_fails(QsnCpyBuf(part, whole, &error), "CPFA313");
    QsnClrBuf(part, NULL);
    QsnBeep(part, 0, NULL);
    assert_fails(QsnCpyBuf(part, whole, &error), "CPFA305");

    QsnPutGetBuf(whole, input, 0, NULL);
    assert_int_equal(QsnCpyBuf(input, small, &error), 0);
    assert_int_equal(QsnRtvDtaLen(small, NULL, NULL), 4);
    assert_int_equal(QsnRtvReadLen(small, NULL, NULL), 6);
}

static void text(void **state)
{
    (void)state;
    put("\xC3\xA4[", 1, 1, 0);
    put("\xE4\x04\x11", 1, 1, 0);
    put("\xC3\xB6 \xFC\xDF\xE9\xC3\xA4\xC3", 1, 1, 0);
    assert_int_equal(gate5250_dsm_charset("UTF-16"), -1);
    assert_int_equal(gate5250_dsm_charset("no such set"), -1);
    gate5250_dsm_charset("CP850");
    put("\x84", 1, 1, 0);
    gate5250_dsm_charset("EBCDIC");
    put("\x28\xC1", 1, 1, 0);
}

static void double_byte_text(void **state)
{
    Qsn_Inp_Buf_T input = QsnCrtInpBuf(100, 0, 0, NULL, NULL);

    (void)state;
    gate5250_dsm_charset("UTF-8");
    put("A日", 1, 1, 0);
    define(0, 6, 5, 10, 0);
    QsnReadMDT(0, 0, NULL, input, 0, 0, NULL);
    assert_string_equal(QsnRtvFldDta(input, NULL, NULL) + 3, "日");
    gate5250_dsm_charset("SHIFT_JIS");
    assert_int_equal(QsnReadInp(0, 0, NULL, input, 0, 0, NULL), 6);
    assert_string_equal(QsnRtvFldDta(input, NULL, NULL), "\x0E\x93\xFA\x0F  ");
}

static void count_call(const Qsn_Env_T *environment)
{
    ++*(int *)QsnRtvEnvDta(*environment, NULL, NULL);
}

static void environments(void **state)
{
    int calls = 0;
    Qsn_Env_Ext_Inf_T extension = {&calls, count_call, count_call};
    Qsn_Env_Rtv_Desc_T found;
    Qsn_Env_Desc_T wanted;

    (void)state;
    assert_fails(QsnInzEnvD(&wanted, 17, &error), "CPF3C1D");
    QsnInzEnvD(&wanted, sizeof(wanted), NULL);
    assert_int_equal(wanted.color_support, '3');
    wanted.color_support = QSN_COLOR_NO;
    Qsn_Env_T mono = QsnCrtEnv(&wanted, 16, &extension, sizeof(extension), NULL, NULL);
    wanted.color_support = '4';
    assert_fails(QsnChgEnv(&wanted, 16, mono, &error), "CPFA327");
    wanted.color_support = QSN_ENV_SAME;
    wanted.alt_help = (char)QSN_F24;
    QsnChgEnv(&wanted, 16, mono, NULL);
    QsnRtvEnvD(&found, sizeof(found), mono, NULL);
    assert_true(found.bytes_returned == 46 && found.color_support == QSN_COLOR_NO);
    QsnWrtDta("A", 1, 0, 2, 2, QSN_SA_HI, 0, QSN_SA_RED, 0, 0, mono, NULL);
    assert_int_equal(QsnGetAID(NULL, mono, NULL), QSN_HELP);
    QsnDltEnv(mono, NULL);
    assert_int_equal(calls, 2);
    assert_fails(QsnBeep(0, mono, &error), "CPFA334");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layouts),       cmocka_unit_test(direct_output),
        cmocka_unit_test(stored_output), cmocka_unit_test(refusals),
        cmocka_unit_test(reads),         cmocka_unit_test(saving),
        cmocka_unit_test(text),          cmocka_unit_test(double_byte_text),
        cmocka_unit_test(environments),  cmocka_unit_test(copying),
    };

    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    /* What was sent arrives before this does. */
    QsnWTD(QSN_CC1_NULL, QSN_CC2_MSG_OFF, 0, 0, NULL);
    gate5250_end(gate5250_start());
    return failures;
}
