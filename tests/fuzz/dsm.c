/*
 * The DSM's calls, with a program's parameters and a terminal's answers. The first piece chooses
 * the terminal and the character set, and the rest of it is what the terminal answers to each read.
 * Every other piece is a call: its number, its parameters, and then its data.
 */
#include "surroundings.h"

#include "base/json_text.h"

#include <gate5250/gate5250.h>
#include <gate5250/qsnapi.h>

enum {
    NUMBERS = 5,
    BYTES = 4,
    HANDLES = 4, /* 0, which is an omitted one, and then buffers */
    FIELD_IDS = 4,
    REQUESTS_A_CALL = 3,
    CAPABILITY_BYTES = 2,
    REPLIES_MAX = 1 << 20,
    EXTREME = 0x7FF0, /* from here on, a number stands for one near the limits of its type */
};

struct parameters {
    Q_Handle_T input;
    Q_Handle_T commands;
    Q_Bin4 id;
    Q_Bin4 numbers[NUMBERS];
    Q_Uchar bytes[BYTES];
    void *data; /* an allocation of just its length, so that the sanitizer sees a step beyond it */
    Q_Bin4 length;
};

static struct {
    Qus_EC_t fixed;
    char data[32];
} error = {{sizeof(error), 0, "", 0}, ""};

static Q_Handle_T handles[HANDLES];
static Qsn_Env_T environment;

static Q_Bin4 read_number(struct reader *piece)
{
    Q_Bin4 number = (int16_t)reader_u16(piece);

    if (number >= EXTREME)
        return INT32_MAX - (INT16_MAX - number);
    return number <= -EXTREME ? INT32_MIN + (number - INT16_MIN) : number;
}

static struct parameters read_parameters(struct reader piece)
{
    struct parameters given = {0};

    given.input = handles[reader_u8(&piece) % HANDLES];
    given.commands = handles[reader_u8(&piece) % HANDLES];
    given.id = reader_u8(&piece) % FIELD_IDS;
    for (size_t i = 0; i < NUMBERS; i++)
        given.numbers[i] = read_number(&piece);
    for (size_t i = 0; i < BYTES; i++)
        given.bytes[i] = reader_u8(&piece);
    given.length = (Q_Bin4)piece.left;
    if (piece.left > 0) {
        given.data = malloc(piece.left);
        require(given.data != NULL);
        memcpy(given.data, piece.next, piece.left);
    }
    return given;
}

/* Each field that is reported must lie within the buffer's data. */
static void check_fields(Qsn_Inp_Buf_T input, const Qsn_Read_Inf_T *read)
{
    for (int number = 1; number <= read->num_flds; number++) {
        Qsn_Fld_Inf_T field;

        require(QsnRtvFldInf(input, number, &field, sizeof(field), 0, &error) == 0);
        require(field.data >= read->fld_dta && field.data + field.len <= read->dta + read->dta_len);
    }
}

static void retrieve(const struct parameters *given)
{
    Qsn_Inp_Buf_T input = given->input;
    Qsn_Read_Inf_T read;
    Q_Bin4 row;

    QsnRtvReadInf(input, given->data, given->length, 0, &error);
    QsnRtvFldInf(input, given->numbers[0], given->data, given->length, 0, &error);
    QsnRtvReadAdr(input, &row, NULL, 0, &error);
    QsnRtvReadAID(input, NULL, &error);
    if (QsnRtvReadInf(input, &read, sizeof(read), 0, &error) != 0)
        return;
    require(read.dta_len <= read.read_len && read.dta_len <= QsnRtvBufSiz(input, NULL, &error));
    require(QsnRtvDta(input, NULL, &error) == read.dta);
    require(QsnRtvFldDtaLen(input, NULL, &error) == read.fld_dta_len);
    require(QsnRtvFldCnt(input, NULL, &error) == read.num_flds);
    check_fields(input, &read);
}

static Q_Bin4 replace_buffer(const struct parameters *given)
{
    Q_Handle_T *handle = &handles[1 + given->bytes[0] % (HANDLES - 1)];
    const Q_Bin4 *sizes = given->numbers;

    QsnDltBuf(*handle, &error);
    if (given->bytes[1] % 2 == 0)
        return QsnCrtCmdBuf(sizes[0], sizes[1], sizes[2], handle, &error);
    return QsnCrtInpBuf(sizes[0], sizes[1], sizes[2], handle, &error);
}

static Q_Bin4 save_and_restore(const struct parameters *given)
{
    Qsn_Cmd_Buf_T saved = QsnSavScr(NULL, given->commands, environment, &error);

    if (saved > 0) {
        QsnRstScr(saved, 0, environment, &error);
        QsnDltBuf(saved, &error);
    }
    return saved;
}

#define DATA given->data, given->length
#define PLACE given->id, number[0], number[1]
#define ATTRIBUTES byte[0], byte[1], byte[2], byte[3]
#define OUTPUT given->commands, environment, &error
#define INPUT NULL, given->input, OUTPUT

/* tests/tools/fuzz_seeds.py knows these by their order. */
/* clang-format off */
#define CALLS(CALL) \
    CALL(QsnWrtDta, DATA, PLACE, ATTRIBUTES, OUTPUT) \
    CALL(QsnWrtTDta, DATA, PLACE, ATTRIBUTES, OUTPUT) \
    CALL(QsnSetErr, DATA, PLACE, ATTRIBUTES, OUTPUT) \
    CALL(QsnWrtPad, (char)byte[0], number[2], PLACE, OUTPUT) \
    CALL(QsnWrtPadAdr, (char)byte[0], number[2], number[3], number[0], number[1], OUTPUT) \
    CALL(QsnWrtSFMaj, DATA, PLACE, OUTPUT) \
    CALL(QsnWrtSFMin, DATA, OUTPUT) \
    CALL(QsnSetFld, given->id, number[2], number[0], number[1], (Q_UBin2)number[4], given->data, \
         given->length / 2, byte[0], byte[1], OUTPUT) \
    CALL(QsnSetOutAdr, PLACE, OUTPUT) \
    CALL(QsnSetCsrAdr, PLACE, OUTPUT) \
    CALL(QsnWTD, byte[0], byte[1], OUTPUT) \
    CALL(QsnClrScr, (char)byte[0], OUTPUT) \
    CALL(QsnRollUp, number[0], number[1], number[2], OUTPUT) \
    CALL(QsnPutOutCmd, byte[0], DATA, OUTPUT) \
    CALL(QsnPutInpCmd, byte[0], DATA, INPUT) \
    CALL(QsnReadInp, byte[0], byte[1], INPUT) \
    CALL(QsnReadMDT, byte[0], byte[1], INPUT) \
    CALL(QsnReadImm, INPUT) \
    CALL(QsnReadMDTImmAlt, INPUT) \
    CALL(QsnReadScr, INPUT) \
    CALL(QsnGetCsrAdrAID, &row, NULL, NULL, environment, &error) \
    CALL(QsnPutBuf, OUTPUT) \
    CALL(QsnPutGetBuf, given->commands, given->input, environment, &error) \
    CALL(QsnRstScr, given->input, OUTPUT) \
    CALL(QsnCpyBuf, given->input, given->commands, &error) \
    CALL(QsnClrBuf, given->commands, &error) \
    CALL(QsnChgEnv, DATA, environment, &error) \
    CALL(QsnRtvEnvD, DATA, environment, &error) \
    CALL(replace_buffer, given) \
    CALL(save_and_restore, given)
/* clang-format on */

enum call {
#define AS_ENUMERATOR(name, ...) CALL_##name,
    CALLS(AS_ENUMERATOR) CALL_COUNT
#undef AS_ENUMERATOR
};

static Q_Bin4 make_call(enum call call, const struct parameters *given)
{
    const Q_Bin4 *number = given->numbers;
    const Q_Uchar *byte = given->bytes;
    Q_Bin4 row;

    switch (call) {
#define AS_CASE(name, ...) \
    case CALL_##name: \
        return name(__VA_ARGS__);
        CALLS(AS_CASE)
#undef AS_CASE
    default:
        abort();
    }
}

/* A call that fails stores nothing. */
static void check_call(struct reader piece)
{
    enum call call = reader_u8(&piece) % CALL_COUNT;
    struct parameters given = read_parameters(piece);
    Q_Bin4 stored = QsnRtvBufLen(given.commands, NULL, &error);

    if (make_call(call, &given) == QSN_FAIL && call != CALL_replace_buffer)
        require(QsnRtvBufLen(given.commands, NULL, &error) == stored);
    retrieve(&given);
    free(given.data);
}

/* One reply has the members for every request, and so suits whichever a call makes. */
static void write_replies(struct reader terminal, struct buffer *out)
{
    static const int ccsids[] = {37, 273, 939};
    int ccsid = ccsids[reader_u8(&terminal) % COUNT(ccsids)];
    bool is_wide = reader_u8(&terminal) % 2 == 1;
    struct reader capabilities = reader_take(&terminal, CAPABILITY_BYTES);

    for (int i = 0; i < REQUESTS_A_CALL; i++) {
        buffer_printf(out, "{\"ok\":true,\"rows\":%d,\"columns\":%d,\"maximum_columns\":132",
                      is_wide ? 27 : 24, is_wide ? 132 : 80);
        json_text_integer(out, "ccsid", ccsid);
        json_text_hex(out, "capabilities", capabilities);
        json_text_hex(out, "data", terminal);
        buffer_text(out, "}\n");
    }
}

static void start_program(uint8_t charset)
{
    static const char *const charsets[] = {NULL, "UTF-8", "EBCDIC", "SHIFT_JIS", "CP850"};
    Qsn_Env_Desc_T description;

    require(gate5250_dsm_charset(charsets[charset % COUNT(charsets)]) == 0);
    handles[1] = QsnCrtInpBuf(64, 0, 0, NULL, NULL);
    handles[2] = QsnCrtCmdBuf(16, 16, 0, NULL, NULL);
    handles[3] = QsnCrtCmdBuf(64, 0, 0, NULL, NULL);
    QsnInzEnvD(&description, sizeof(description), NULL);
    environment = QsnCrtEnv(&description, sizeof(description), NULL, 0, NULL, NULL);
}

static void end_program(void)
{
    for (size_t i = 1; i < HANDLES; i++)
        QsnDltBuf(handles[i], &error);
    for (Q_Bin4 id = 1; id < FIELD_IDS; id++)
        QsnDltFldId(id, &error);
    QsnDltEnv(environment, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct buffer replies = buffer_with_limit(REPLIES_MAX);
    struct reader input = reader_of(data, size);
    struct reader terminal = next_piece(&input);
    int ends[2];

    start_program(reader_u8(&terminal));
    write_replies(terminal, &replies);
    while (input.left > 0) {
        connect_to_replies(ends, buffer_reader(&replies));
        struct gate5250_job *job = gate5250_attach(ends[0]);
        require(job != NULL);
        check_call(next_piece(&input));
        gate5250_end(job);
        close(ends[1]);
    }
    end_program();
    buffer_release(&replies);
    return 0;
}
